package antlr

import (
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf16"
)

// EOFChar is the character after the last.
const EOFChar = -1

// LexerOptions are what a grammar says of its lexer.
type LexerOptions struct {
	// Dispatch runs the rule that the next characters pick, and reports whether there is one.
	Dispatch   func() bool
	FilterRule func()
	Literals   map[string]int

	IgnoreCase, IgnoreLiteralCase, TestLiterals, Filter, Recover bool
}

// A Lexer is the base of a generated lexer. It reads UTF-8, and takes any other byte for Latin-1.
// As in Java, a character past U+FFFF counts as its two UTF-16 surrogates.
type Lexer struct {
	Recognizer
	// Line and Column are those of the next character. As in Java, only Newline starts a line.
	Line, Column int
	TabSize      int
	// Token is what the last rule has made, or nil.
	Token *Token
	// CommitToPath makes a filter report the error of the token at hand, and not pass over it.
	CommitToPath bool

	options                LexerOptions
	input                  input
	at                     int
	text                   []byte
	startLine, startColumn int
}

// Init prepares the lexer to read an input.
func (l *Lexer) Init(text string, options LexerOptions) {
	l.input = input{bytes: []byte(text)}
	l.reported = nil
	l.options = options
	l.at = 0
	l.Line = 1
	l.Column = 1
	l.TabSize = 8
}

// SetReader has the lexer read its input from r, no further ahead than it has to look and one buffer more.
// NextToken returns any error of r's but io.EOF.
func (l *Lexer) SetReader(r io.Reader) {
	l.input = input{reader: r}
	l.at = 0
}

// LA returns the kth character ahead, in lower case if the grammar ignores case.
func (l *Lexer) LA(k int) int {
	c, size := l.input.decode(l.at)
	for at := l.at; k > 1; k-- {
		at += size
		c, size = l.input.decode(at)
	}
	if l.options.IgnoreCase {
		c = unicode.ToLower(c)
	}
	return int(c)
}

// Consume takes the next character.
func (l *Lexer) Consume() {
	c, size := l.input.decode(l.at)
	if !l.Guessing() {
		l.text = append(l.text, l.input.slice(l.at, size)...)
		if c == '\t' {
			tabStops := (l.Column-1)/l.TabSize + 1
			l.Column = tabStops*l.TabSize + 1
		} else {
			l.Column++
		}
	}
	l.at += size
}

// Newline starts the next line.
func (l *Lexer) Newline() {
	l.Line++
	l.Column = 1
}

// errorHere takes the message as a function, so that a wrong guess, which is common, does not pay for wording it.
func (l *Lexer) errorHere(message func() string) *Error {
	if l.Guessing() {
		return errGuess
	}
	return &Error{Filename: l.Filename, Line: l.Line, Column: l.Column, Message: message()}
}

func quote(c int) string {
	switch c {
	case EOFChar:
		return "'<EOF>'"
	case '\n':
		return `'\n'`
	case '\r':
		return `'\r'`
	case '\t':
		return `'\t'`
	}
	return "'" + string(rune(c)) + "'"
}

// Match takes a character.
func (l *Lexer) Match(c int) {
	if l.LA(1) != c {
		panic(l.errorHere(func() string { return "expecting " + quote(c) + ", found " + quote(l.LA(1)) }))
	}
	l.Consume()
}

// MatchString takes some characters.
func (l *Lexer) MatchString(text string) {
	for _, c := range text {
		if utf16.RuneLen(c) == 2 {
			high, low := utf16.EncodeRune(c)
			l.Match(int(high))
			c = low
		}
		l.Match(int(c))
	}
}

// MatchNot takes any character but one.
func (l *Lexer) MatchNot(c int) {
	if l.LA(1) == c {
		panic(l.errorHere(func() string { return "expecting anything but " + quote(c) + "; got it anyway" }))
	}
	l.Consume()
}

// MatchRange takes a character from lo to hi.
func (l *Lexer) MatchRange(lo, hi int) {
	if c := l.LA(1); c < lo || c > hi {
		panic(l.errorHere(func() string {
			return "expecting token in range: " + quote(lo) + ".." + quote(hi) + ", found " + quote(c)
		}))
	}
	l.Consume()
}

// MatchSet takes a character of a set.
func (l *Lexer) MatchSet(s Set) {
	if !s.Has(l.LA(1)) {
		panic(l.errorHere(func() string {
			var members strings.Builder
			for c := range s.all() {
				members.WriteString(quote(c))
			}
			return "expecting one of (" + members.String() + "), found " + quote(l.LA(1))
		}))
	}
	l.Consume()
}

// NoViableAlt returns the error for a character that no alternative starts with.
func (l *Lexer) NoViableAlt() *Error {
	return l.errorHere(func() string {
		if c := l.LA(1); c < ' ' || c > '~' {
			return fmt.Sprintf("unexpected char: 0x%X", uint16(c))
		}
		return "unexpected char: " + quote(l.LA(1))
	})
}

// Recover skips a character, and then all up to one of a set.
func (l *Lexer) Recover(follow Set) {
	l.Consume()
	for l.LA(1) != EOFChar && !follow.Has(l.LA(1)) {
		l.Consume()
	}
}

// Guess reports whether a syntactic predicate matches, and consumes nothing.
func (l *Lexer) Guess(body func()) bool {
	start := l.at
	matched := l.guess(body)
	l.at = start
	return matched
}

// Len returns the length of the token's text so far, in bytes.
func (l *Lexer) Len() int { return len(l.text) }

// Truncate cuts the token's text to a length.
func (l *Lexer) Truncate(length int) { l.text = l.text[:length] }

// Text returns the token's text from an offset on.
func (l *Lexer) Text(begin int) string { return string(l.text[begin:]) }

// SetText replaces the token's text from an offset on.
func (l *Lexer) SetText(begin int, text string) { l.text = append(l.text[:begin], text...) }

// Append adds to the token's text.
func (l *Lexer) Append(text string) { l.text = append(l.text, text...) }

// TestLiterals returns the type of the literal that the text from an offset on is, or else typ.
func (l *Lexer) TestLiterals(begin, typ int) int {
	literal, found := l.options.Literals[string(l.text[begin:])]
	if !found && l.options.IgnoreLiteralCase {
		literal, found = l.options.Literals[strings.ToLower(l.Text(begin))]
	}
	if found {
		return literal
	}
	return typ
}

// Emit ends a rule. If it is to make a token and its actions have made none, that has the text from begin on.
func (l *Lexer) Emit(wanted bool, made *Token, typ, begin int) {
	l.Token = made
	if wanted && made == nil && typ != Skip {
		l.Token = &Token{Type: typ, Text: l.Text(begin), Line: l.startLine, Column: l.startColumn}
	}
}

// NextToken returns the next token that is not skipped.
func (l *Lexer) NextToken() (_ *Token, err error) {
	defer Catch(&err)
	o := &l.options
	for {
		l.input.forgetBefore(l.at)
		start := l.at
		picked := false
		l.text = l.text[:0]
		l.startLine = l.Line
		l.startColumn = l.Column
		l.CommitToPath = false
		wrong := attempt(func() { picked = o.Dispatch() })
		matched := wrong == nil && picked
		if matched && l.Token == nil {
			continue // the token is skipped
		}
		switch {
		case matched:
			if o.TestLiterals {
				l.Token.Type = l.TestLiterals(0, l.Token.Type)
			}
			return l.Token, nil
		case wrong == nil && l.LA(1) == EOFChar:
			return &Token{Type: EOF, Line: l.Line, Column: l.Column}, nil
		case o.Filter && !l.CommitToPath:
			l.filter(start)
		default:
			if wrong == nil {
				wrong = l.NoViableAlt()
			}
			if !o.Recover {
				return nil, wrong
			}
			l.Report(wrong)
			l.Consume()
		}
	}
}

func (l *Lexer) filter(start int) {
	if l.options.FilterRule == nil {
		l.Consume()
		return
	}
	l.at = start
	l.text = l.text[:0]
	if wrong := attempt(l.options.FilterRule); wrong != nil {
		l.Report(wrong)
		l.Consume()
	}
}

// Trace prints a rule's start, and returns the function that prints its end.
func (l *Lexer) Trace(rule string) func() {
	return l.trace(func() string { return "lexer " + rule + "; c==" + strings.Trim(quote(l.LA(1)), "'") })
}
