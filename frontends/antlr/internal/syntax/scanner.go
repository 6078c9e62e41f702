package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A Kind is a kind of token.
type Kind uint8

// The kinds of token. Those from Colon on are punctuation.
const (
	Absent Kind = iota
	End
	Invalid // Text says what is wrong
	Lower   // a name that starts in lower case
	Upper
	Keyword
	Int
	Char
	String
	Code      // {...}
	Condition // {...}?
	Arguments // [...]
	Doc
	OptionsStart // "options {"
	TokensStart
	Colon
	Semicolon
	Comma
	Bar
	Open
	Close
	CloseBrace
	Question
	Star
	Plus
	Bang
	Caret
	Tilde
	Less
	Greater
	Equals
	Dot
	Arrow
	DotDot
	TreeOpen
)

// punctuation has the spellings of Colon to Dot, in their order.
const punctuation = ":;,|()}?*+!^~<>=."

// pairs has the punctuation of two characters.
var pairs = [...]struct {
	spelling string
	kind     Kind
}{{"=>", Arrow}, {"..", DotDot}, {"#(", TreeOpen}}

// Mark returns the spelling of a kind that is one character, or else "".
func (k Kind) Mark() string {
	if k < Colon || k > Dot {
		return ""
	}
	i := k - Colon
	return punctuation[i : i+1]
}

// A Token is a word of the grammar. The zero Token stands for one that is left out.
type Token struct {
	Text string // code is without its brackets, and literals are with their quotes
	Span
	Kind Kind
}

// Present reports whether the grammar has the token.
func (t Token) Present() bool { return t.Kind != Absent }

// Unquoted returns the text without the quotes of a string, and with its escapes as they are.
func (t Token) Unquoted() string {
	if t.Kind == String {
		return t.Text[1 : len(t.Text)-1]
	}
	return t.Text
}

func (t Token) describe() string {
	switch t.Kind {
	case End:
		return "the end of the file"
	case Code:
		return "an action"
	case Condition:
		return "a predicate"
	case Arguments:
		return "arguments"
	case Doc:
		return "a /** comment, which may stand only before a class or a rule"
	case OptionsStart:
		return "an options section"
	case TokensStart:
		return "a tokens section"
	case Char, String:
		return fmt.Sprintf("%.40s", t.Text)
	}
	return fmt.Sprintf("'%.40s'", t.Text)
}

type scanner struct {
	text string
	at   int
}

func (s *scanner) next() Token {
	s.skipSpace()
	start := s.at
	kind, text := s.scan()
	if text == "" && kind != Code && kind != Condition && kind != Arguments {
		text = s.text[start:s.at]
	}
	return Token{Kind: kind, Text: UnixLines(text), Span: Span{Start: uint32(start), End: uint32(s.at)}}
}

// UnixLines ends every line with a line feed alone.
func UnixLines(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	text = strings.ReplaceAll(text, "\r\n", "\n")
	return strings.ReplaceAll(text, "\r", "\n")
}

// skipSpace stops at a documenting comment, and at one that has no end.
func (s *scanner) skipSpace() {
	for s.at < len(s.text) {
		rest := s.text[s.at:]
		switch rest[0] {
		case ' ', '\t', '\n', '\r', '\f':
			s.at++
			continue
		case '/':
			if n := CommentLength(rest); n > 0 && (!strings.HasPrefix(rest, "/**") || n == len("/**/")) {
				s.at += n
				continue
			}
		}
		return
	}
}

// scan reads a token. It returns a text only for code, which is without its brackets, and for an error.
func (s *scanner) scan() (Kind, string) {
	rest := s.text[s.at:]
	if rest == "" {
		return End, ""
	}
	switch c := rest[0]; {
	case isLetter(c):
		return s.word(), ""
	case isDigit(c):
		s.at += len(rest) - len(strings.TrimLeft(rest, "0123456789"))
		return Int, ""
	case c == '\'' || c == '"':
		return s.literal()
	case c == '{' || c == '[':
		return s.code()
	case strings.HasPrefix(rest, "/*"):
		if n := CommentLength(rest); n > 0 {
			s.at += n
			return Doc, ""
		}
		s.at = len(s.text)
		return Invalid, "the comment has no end"
	}
	for _, pair := range pairs {
		if strings.HasPrefix(rest, pair.spelling) {
			s.at += len(pair.spelling)
			return pair.kind, ""
		}
	}
	if i := strings.IndexByte(punctuation, rest[0]); i >= 0 {
		s.at++
		return Colon + Kind(i), ""
	}
	_, size := utf8.DecodeRuneInString(rest)
	s.at += size
	return Invalid, fmt.Sprintf("unexpected character %q", rest[:size])
}

func (s *scanner) word() Kind {
	rest := s.text[s.at:]
	word := rest[:NameLength(rest)]
	s.at += len(word)
	switch word {
	case "header", "class", "extends", "public", "protected", "private", "returns", "throws", "exception", "catch":
		return Keyword
	case "options", "tokens": // these are keywords only before a brace
		after := *s
		for after.skipSpace(); CommentLength(after.text[after.at:]) > 0; after.skipSpace() {
			after.at += CommentLength(after.text[after.at:])
		}
		if strings.HasPrefix(after.text[after.at:], "{") {
			s.at = after.at + 1
			if word == "options" {
				return OptionsStart
			}
			return TokensStart
		}
	}
	if word[0] <= 'Z' {
		return Upper
	}
	return Lower
}

func (s *scanner) literal() (Kind, string) {
	rest := s.text[s.at:]
	n := quotedLength(rest)
	if n == 0 {
		// Skip all that has been searched for the quote. Otherwise each quote in it would start the same search again.
		n = strings.IndexByte(rest, '\n')
		if n < 0 || rest[0] == '"' {
			n = len(rest)
		}
		s.at += n
		return Invalid, "the literal has no closing quote"
	}
	s.at += n
	chars := 0
	problem := decode(rest[1:n-1], func(rune) { chars++ })
	switch {
	case problem != "":
		return Invalid, problem
	case rest[0] == '"':
		return String, ""
	case chars != 1:
		return Invalid, "a character literal has exactly one character; a string takes double quotes"
	}
	return Char, ""
}

// code reads an action or arguments. Brackets in literals do not count, nor those in an action's comments.
func (s *scanner) code() (Kind, string) {
	start := s.at
	depth := 0
	kind := Code
	opening := s.text[start]
	closing := byte('}')
	if opening == '[' {
		kind = Arguments
		closing = ']'
	}
	for s.at < len(s.text) {
		n := 1
		switch rest := s.text[s.at:]; rest[0] {
		case opening:
			depth++
		case closing:
			depth--
		case '"', '\'':
			if n = LiteralLength(rest); n == 0 && rest[0] == '"' {
				n = len(rest)
			}
		case '/':
			if kind == Code {
				if n = CommentLength(rest); n == 0 && strings.HasPrefix(rest, "/*") {
					n = len(rest)
				}
			}
		}
		s.at += max(n, 1)
		if depth > 0 {
			continue
		}
		text := s.text[start+1 : s.at-1]
		if kind == Code && strings.HasPrefix(s.text[s.at:], "?") {
			s.at++
			kind = Condition
		}
		return kind, text
	}
	return Invalid, fmt.Sprintf("this '%c' has no closing '%c'", opening, closing)
}
