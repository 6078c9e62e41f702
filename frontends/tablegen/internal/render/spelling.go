package render

import (
	"fmt"
	"strconv"
	"strings"
)

// Case is that of ASCII, as for !toupper, so that text in any encoding survives.

func isUpper(c byte) bool { return 'A' <= c && c <= 'Z' }
func isLower(c byte) bool { return 'a' <= c && c <= 'z' }
func isDigit(c byte) bool { return '0' <= c && c <= '9' }
func isWord(c byte) bool  { return isUpper(c) || isLower(c) || isDigit(c) }

func flipCase(text string, flips func(byte) bool) string {
	bytes := []byte(text)
	for i, c := range bytes {
		if flips(c) {
			bytes[i] ^= 'a' - 'A' // the two cases differ in this one bit
		}
	}
	return string(bytes)
}

func upper(text string) string { return flipCase(text, isLower) }
func lower(text string) string { return flipCase(text, isUpper) }

// snake joins the words of a name with underscores, in lower case. "HTTPServer2Go" is http_server2_go.
func snake(name string) string {
	var out []byte
	afterSeparator := false
	for i := range len(name) {
		c := name[i]
		if !isWord(c) && c < 0x80 {
			afterSeparator = true
			continue
		}
		startsWord := i > 0 && isUpper(c) && (!isUpper(name[i-1]) || i+1 < len(name) && isLower(name[i+1]))
		if len(out) > 0 && (afterSeparator || startsWord) {
			out = append(out, '_')
		}
		out = append(out, c)
		afterSeparator = false
	}
	return lower(string(out))
}

func pascal(name string) string {
	var out strings.Builder
	for word := range strings.SplitSeq(snake(name), "_") {
		first := min(1, len(word))
		out.WriteString(upper(word[:first]) + word[first:])
	}
	return out.String()
}

func camel(name string) string {
	name = pascal(name)
	first := min(1, len(name))
	return lower(name[:first]) + name[first:]
}

// identifier replaces what C and Go do not allow in a name.
func identifier(text string) string {
	name := []byte(text)
	for i, c := range name {
		if !isWord(c) {
			name[i] = '_'
		}
	}
	if len(name) == 0 || isDigit(name[0]) {
		return "_" + string(name)
	}
	return string(name)
}

func quoteGo(text string) string { return strconv.Quote(text) }

// quoteC uses octal escapes, which unlike hexadecimal ones have an end, and breaks up trigraphs.
func quoteC(text string) string {
	out := []byte{'"'}
	for i := range len(text) {
		switch c := text[i]; {
		case c == '"' || c == '\\' || c == '?' && i > 0 && text[i-1] == '?':
			out = append(out, '\\', c)
		case c == '\n':
			out = append(out, `\n`...)
		case c == '\t':
			out = append(out, `\t`...)
		case c < ' ' || c > '~':
			out = fmt.Appendf(out, `\%03o`, c)
		default:
			out = append(out, c)
		}
	}
	return string(append(out, '"'))
}
