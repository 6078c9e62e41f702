package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

// A lexer splits one file into tokens. Directives are tokens too: it does not obey them.
type lexer struct {
	*literals
	src  string
	pos  int
	base uint32 // added to every offset
	// midLine says that a token precedes pos on its line, so that "#" is a paste.
	midLine bool
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isAlpha(c byte) bool  { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
func isLetter(c byte) bool { return isAlpha(c) || c == '_' }
func isHex(c byte) bool    { return isDigit(c) || 'a' <= c && c <= 'f' || 'A' <= c && c <= 'F' }
func isBinary(c byte) bool { return c == '0' || c == '1' }
func isWord(c byte) bool   { return wordBytes[c] }

var wordBytes = func() (set [256]bool) {
	for c := range set {
		set[c] = isLetter(byte(c)) || isDigit(byte(c))
	}
	return set
}()

var punctuation = [256]tokenKind{
	']': tRBracket, '{': tLBrace, '}': tRBrace, '(': tLParen, ')': tRParen, '<': tLess, '>': tGreater,
	':': tColon, ';': tSemicolon, ',': tComma, '=': tEqual, '?': tQuestion,
}

// at returns the byte at i, or 0 past the end.
func (l *lexer) at(i int) byte {
	if i < len(l.src) {
		return l.src[i]
	}
	return 0
}

// span returns the end of the run of bytes from i that all match.
func (l *lexer) span(i int, match func(byte) bool) int {
	for i < len(l.src) && match(l.src[i]) {
		i++
	}
	return i
}

// emit returns the token from the current position to end, and moves past it.
func (l *lexer) emit(kind tokenKind, data uint32, end int) token {
	t := token{kind: kind, data: data, start: l.base + uint32(l.pos), end: l.base + uint32(end)}
	l.pos = end
	l.midLine = true
	return t
}

func (l *lexer) emitText(kind tokenKind, text string, end int) token {
	return l.emit(kind, uint32(l.intern(text)), end)
}

// fail returns an error token for the byte at offset, and goes on at resume.
func (l *lexer) fail(offset, resume int, message string) token {
	l.pos = resume
	l.midLine = true
	return l.errorToken(problem{offset: l.base + uint32(offset), message: message})
}

func (l *lexer) next() token {
	l.skipBlanks()
	if l.pos == len(l.src) {
		return l.emit(tEOF, 0, l.pos)
	}
	c := l.src[l.pos]
	if isLetter(c) {
		return l.word()
	}
	if kind := punctuation[c]; kind != tEOF {
		return l.emit(kind, 0, l.pos+1)
	}
	switch c {
	case '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '-', '+':
		return l.number()
	case '"':
		return l.quoted()
	case '[':
		return l.bracket()
	case '!':
		return l.operator()
	case '$':
		if !isLetter(l.at(l.pos + 1)) {
			return l.fail(l.pos, l.pos+1, "expected a name after '$'")
		}
		end := l.span(l.pos+1, isWord)
		return l.emitText(tVarName, l.src[l.pos+1:end], end)
	case '.':
		if l.at(l.pos+1) != '.' {
			return l.emit(tDot, 0, l.pos+1)
		}
		if l.at(l.pos+2) != '.' {
			return l.fail(l.pos, l.pos+2, "a range is written with three dots")
		}
		return l.emit(tEllipsis, 0, l.pos+3)
	case '#':
		if kind := l.directiveAhead(); kind != tEOF && !l.midLine {
			return l.directive(kind)
		}
		return l.emit(tPaste, 0, l.pos+1)
	}
	return l.stray()
}

// stray returns the error for text that starts no token.
func (l *lexer) stray() token {
	if strings.HasPrefix(l.src[l.pos:], "/*") {
		return l.fail(l.pos, len(l.src), "this comment is never closed")
	}
	if l.src[l.pos] == 0 {
		t := l.fail(l.pos, len(l.src), "unexpected NUL byte")
		l.problems[t.data].hint = "is this a binary file, or UTF-16 without a byte-order mark?"
		return t
	}
	_, size := utf8.DecodeRuneInString(l.src[l.pos:])
	return l.fail(l.pos, l.pos+size, fmt.Sprintf("unexpected character %+q", l.src[l.pos:l.pos+size]))
}

// skipBlanks moves past white space and comments. It stops at a comment that is never closed.
func (l *lexer) skipBlanks() {
	src := l.src
	i := l.pos
	for i < len(src) {
		switch c := src[i]; {
		case c == ' ' || c == '\t':
			i++
			continue
		case c == '\n' || c == '\r':
			l.midLine = false
			i++
			continue
		case c == '/' && l.at(i+1) == '/':
			i = l.lineEnd(i)
			continue
		case c == '/':
			if end := l.skipInline(i); end > i {
				i = end
				continue
			}
		}
		break
	}
	l.pos = i
}

// skipInline returns the end of the spaces and block comments from i.
func (l *lexer) skipInline(i int) int {
	for {
		switch c := l.at(i); {
		case c == ' ' || c == '\t':
			i++
		case c == '/' && l.at(i+1) == '*':
			end, closed := l.commentEnd(i)
			if !closed {
				return i
			}
			i = end
		default:
			return i
		}
	}
}

// commentEnd finds the end of the block comment at i. Block comments nest.
func (l *lexer) commentEnd(i int) (end int, closed bool) {
	for depth := 0; i+1 < len(l.src); {
		switch l.src[i : i+2] {
		case "/*":
			depth++
			i += 2
		case "*/":
			depth--
			i += 2
			if depth == 0 {
				return i, true
			}
		default:
			i++
		}
	}
	return 0, false
}

// lineEnd returns the offset of the first CR or LF from i, or the end of the file.
func (l *lexer) lineEnd(i int) int {
	// Searching a window at a time keeps a file with only CRs linear.
	const window = 256
	for ; i < len(l.src); i += window {
		line := l.src[i:min(i+window, len(l.src))]
		end := strings.IndexByte(line, '\n')
		if end >= 0 {
			line = line[:end]
		}
		if cr := strings.IndexByte(line, '\r'); cr >= 0 {
			end = cr
		}
		if end >= 0 {
			return i + end
		}
	}
	return len(l.src)
}

func (l *lexer) word() token {
	end := l.span(l.pos+1, isWord)
	symbol := l.intern(l.src[l.pos:end])
	if symbol >= keywordCount {
		return l.emit(tIdentifier, uint32(symbol), end)
	}
	t := l.emit(firstKeyword+tokenKind(symbol), 0, end)
	if t.kind == tIncludeWord {
		return l.include()
	}
	return t
}

// include reads the file name of an include directive, which is where the token points.
func (l *lexer) include() token {
	l.skipBlanks()
	if l.at(l.pos) != '"' {
		return l.fail(l.pos, l.pos, "expected a file name in quotes after 'include'")
	}
	t := l.quoted()
	if t.kind == tString {
		t.kind = tInclude
	}
	return t
}

// number reads a sign, a number, or an identifier that starts with digits.
func (l *lexer) number() token {
	first, second := l.src[l.pos], l.at(l.pos+1)
	if !isDigit(first) && !isDigit(second) {
		if first == '-' {
			return l.emit(tMinus, 0, l.pos+1)
		}
		return l.emit(tPlus, 0, l.pos+1)
	}
	end := l.span(l.pos+1, isDigit)
	// Digits before what looks like a radix stay a number even if they are not "0".
	radix := l.at(end) == 'x' && isHex(l.at(end+1)) || l.at(end) == 'b' && isBinary(l.at(end+1))
	switch {
	case radix && first == '0' && second == 'x':
		return l.integer(l.pos+2, l.span(end+1, isHex), 16)
	case radix && first == '0' && second == 'b':
		return l.integer(l.pos+2, l.span(end+1, isBinary), 2)
	case !radix && isDigit(first) && isLetter(l.at(end)):
		return l.word()
	case isDigit(first):
		return l.integer(l.pos, end, 10)
	}
	return l.integer(l.pos+1, end, 10)
}

func (l *lexer) integer(start, end, radix int) token {
	n, err := strconv.ParseUint(l.src[start:end], radix, 64)
	negative := l.src[l.pos] == '-'
	if err != nil || negative && n > 1<<63 {
		return l.fail(l.pos, end, "this number does not fit in 64 bits")
	}
	if radix == 2 {
		return l.emitText(tBinary, l.src[start:end], end)
	}
	if negative {
		n = -n
	}
	return l.emit(tInt, l.addInt(int64(n)), end)
}

// In a string, a backslash and one of escapeLetters stands for the byte at the same index of escapedBytes.
const (
	escapeLetters = `\'"tn`
	escapedBytes  = "\\'\"\t\n"
)

func (l *lexer) quoted() token {
	var unescaped []byte
	start := l.pos + 1
	for i := start; i < len(l.src); i++ {
		switch l.src[i] {
		case '"':
			if unescaped == nil {
				return l.emitText(tString, l.src[start:i], i+1)
			}
			return l.emitText(tString, string(unescaped)+l.src[start:i], i+1)
		case '\n', '\r':
			return l.fail(l.pos, i, "this string is not closed on its line")
		case '\\':
			escape := strings.IndexByte(escapeLetters, l.at(i+1))
			if escape < 0 {
				return l.fail(i, l.lineEnd(i), `unknown escape: a string has only \\, \', \", \t and \n`)
			}
			unescaped = append(unescaped, l.src[start:i]...)
			unescaped = append(unescaped, escapedBytes[escape])
			i++
			start = i + 1
		}
	}
	return l.fail(l.pos, len(l.src), "this string is never closed")
}

func (l *lexer) bracket() token {
	if l.at(l.pos+1) != '{' {
		return l.emit(tLBracket, 0, l.pos+1)
	}
	// A "}" that does not close the code takes the next byte with it, so "}}]" closes nothing.
	start := l.pos + 2
	for i := start; i < len(l.src); i += 2 {
		n := strings.IndexByte(l.src[i:], '}')
		if n < 0 {
			break
		}
		i += n
		if l.at(i+1) == ']' {
			return l.emitText(tCode, l.src[start:i], i+2)
		}
	}
	return l.fail(l.pos, len(l.src), "this code literal is never closed with '}]'")
}

func (l *lexer) operator() token {
	end := l.span(l.pos+1, isAlpha)
	name := l.src[l.pos+1 : end]
	if op, ok := bang.Lookup(name); ok {
		return l.emit(tBang, uint32(op), end)
	}
	t := l.fail(l.pos, end, fmt.Sprintf("unknown operator '!%.40s'", name))
	if guess := source.Closest(name, bang.Names()); guess != "" {
		l.problems[t.data].hint = fmt.Sprintf("did you mean '!%s'?", guess)
	}
	return t
}
