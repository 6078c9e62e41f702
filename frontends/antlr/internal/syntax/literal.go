package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }

// NameLength measures the letters, digits and underscores that a text starts with.
func NameLength(text string) (n int) {
	for n < len(text) && (isLetter(text[n]) || isDigit(text[n]) || text[n] == '_') {
		n++
	}
	return n
}

// CommentLength measures the whole comment that a text starts with, if it does.
func CommentLength(text string) int {
	switch {
	case strings.HasPrefix(text, "//"):
		if end := strings.IndexAny(text, "\r\n"); end >= 0 {
			return end
		}
		return len(text)
	case strings.HasPrefix(text, "/*"):
		if end := strings.Index(text[2:], "*/"); end >= 0 {
			return end + len("/**/")
		}
	}
	return 0
}

// LiteralLength measures the string or character literal that some code starts with, if it does.
func LiteralLength(code string) int {
	switch {
	case strings.HasPrefix(code, `"`):
		return quotedLength(code)
	case strings.HasPrefix(code, `'\`):
		return quotedLength(code[:min(len(code), len(`'\U00000000'`))])
	case strings.HasPrefix(code, `'`):
		if _, size := utf8.DecodeRuneInString(code[1:]); strings.HasPrefix(code[1+size:], `'`) {
			return size + 2
		}
	}
	return 0
}

func quotedLength(text string) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case text[0]:
			return i + 1
		case '\\':
			i++
		case '\n':
			if text[0] == '\'' {
				return 0
			}
		}
	}
	return 0
}

// Chars returns the UTF-16 code units of a literal, which is given with its quotes.
func Chars(literal string) []rune {
	chars := make([]rune, 0, len(literal)-len(`""`))
	decode(literal[1:len(literal)-1], func(c rune) { chars = append(chars, c) })
	return chars
}

// Bytes returns a literal as C++ reads it: an octal escape is one byte, and \u is UTF-8.
func Bytes(literal string) string {
	var out []byte
	rest := literal[1 : len(literal)-1]
	for rest != "" {
		c := rune(rest[0])
		size := 1
		if c == '\\' {
			c, size = escape(rest)
		}
		if strings.HasPrefix(rest, `\u`) {
			out = utf8.AppendRune(out, c)
		} else {
			out = append(out, byte(c))
		}
		rest = rest[max(size, 1):]
	}
	return string(out)
}

// DecodeChar reads a character of UTF-8, or else of Latin-1.
func DecodeChar(text string) (c rune, size int) {
	c, size = utf8.DecodeRuneInString(text)
	if size == 1 {
		c = rune(text[0])
	}
	return c, size
}

// decode passes each UTF-16 code unit of a literal's text to take. It stops at a wrong escape, and says what is wrong.
func decode(text string, take func(rune)) (problem string) {
	for text != "" {
		c, size := DecodeChar(text)
		if c == '\\' {
			if c, size = escape(text); size == 0 {
				return fmt.Sprintf("%q is not an escape of ANTLR's", text[:min(len(text), 2)])
			}
		}
		if c > 0xFFFF {
			high, low := utf16.EncodeRune(c)
			take(high)
			take(low)
		} else {
			take(c)
		}
		text = text[size:]
	}
	return ""
}

// escape reads what starts with a backslash. The size is 0 if that is wrong.
func escape(text string) (c rune, size int) {
	if len(text) < 2 {
		return 0, 0
	}
	const letters, meanings = `nrtbfa"'\`, "\n\r\t\b\f\a\"'\\"
	if i := strings.IndexByte(letters, text[1]); i >= 0 {
		return rune(meanings[i]), 2
	}
	if text[1] == 'u' && len(text) >= len(`\u0000`) {
		if n, err := strconv.ParseUint(text[2:6], 16, 16); err == nil {
			return rune(n), len(`\u0000`)
		}
	}
	// An octal escape has up to three digits, and ends before one that would take it past a byte.
	size = 1
	for size < min(len(text), len(`\377`)) && '0' <= text[size] && text[size] <= '7' && c*8 <= 0xFF {
		c = c*8 + rune(text[size]-'0')
		size++
	}
	if size == 1 {
		return 0, 0
	}
	return c, size
}
