package syntax

import (
	"fmt"
	"math"
	"math/bits"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/source"
)

// A scanner reads the tokens of a line. It always stands at a token, a line's end or a comment.
type scanner struct {
	src    string
	pos    int
	limits *source.Limits
}

// A problem is a syntax error. It is also the scanner's panic.
type problem struct {
	offset  int
	message string
}

func (s *scanner) fail(offset int, format string, args ...any) {
	panic(problem{offset, fmt.Sprintf(format, args...)})
}

func (s *scanner) expected(what string) {
	found := "the end of the line"
	if !s.atLineEnd() {
		found = fmt.Sprintf("%+.40q", s.src[s.pos:max(s.wordEnd(), s.pos+1)])
	}
	s.fail(s.pos, "expected %s, found %s", what, found)
}

// peek returns the current byte, or a newline at the end of the file.
func (s *scanner) peek() byte {
	if s.pos < len(s.src) {
		return s.src[s.pos]
	}
	return '\n'
}

func (s *scanner) atLineEnd() bool {
	c := s.peek()
	return c == '\n' || c == '\r' || c == '#'
}

// moveTo goes to the next token from i.
func (s *scanner) moveTo(i int) {
	for i < len(s.src) && (s.src[i] == ' ' || s.src[i] == '\t') {
		i++
	}
	s.pos = i
}

func (s *scanner) accept(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.moveTo(s.pos + 1)
	return true
}

// skipBlankLines moves past line ends and comments, to a statement or the end of the file.
func (s *scanner) skipBlankLines() {
	for s.pos < len(s.src) {
		switch s.src[s.pos] {
		case ' ', '\t', '\n', '\r':
			s.pos++
		case '#':
			s.skipLine()
		default:
			return
		}
	}
}

func (s *scanner) skipLine() {
	if n := strings.IndexAny(s.src[s.pos:], "\r\n"); n >= 0 {
		s.pos += n
	} else {
		s.pos = len(s.src)
	}
}

// wordEnd returns the offset of the first space or control character from here. It looks at eight bytes at a time.
func (s *scanner) wordEnd() int {
	const ones = 0x0101010101010101
	i := s.pos
	for ; i+8 <= len(s.src); i += 8 {
		b := s.src[i : i+8]
		x := uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
			uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
		if low := (x - ones*(' '+1)) &^ x & (ones * 0x80); low != 0 {
			return i + bits.TrailingZeros64(low)/8
		}
	}
	for i < len(s.src) && s.src[i] > ' ' {
		i++
	}
	return i
}

// word returns the keyword here, or "". It does not move.
func (s *scanner) word() string {
	i := s.pos
	for i < len(s.src) && s.src[i]-'a' < 26 {
		i++
	}
	return s.src[s.pos:i]
}

func (s *scanner) atName() bool { return s.peek() == '\\' || s.peek() == '$' }

func (s *scanner) name() string {
	end := s.wordEnd()
	if !s.atName() || end == s.pos+1 {
		s.expected(`a name that starts with \ or $`)
	}
	name := s.src[s.pos:end]
	s.moveTo(end)
	return name
}

// digits reads an unsigned number from i, which stops growing once it is past 32 bits.
func (s *scanner) digits(i int) (n int64, end int) {
	for ; i < len(s.src) && s.src[i]-'0' < 10; i++ {
		n = min(10*n+int64(s.src[i]-'0'), 1<<40)
	}
	return n, i
}

func (s *scanner) integer() int32 {
	start, negative := s.pos, s.peek() == '-'
	if negative {
		start++
	}
	n, end := s.digits(start)
	if end == start {
		s.expected("an integer")
	}
	if negative {
		n = -n
	}
	if n < math.MinInt32 || n > math.MaxInt32 {
		s.fail(s.pos, "the integer %.40s does not fit in 32 bits", s.src[s.pos:end])
	}
	s.moveTo(end)
	return int32(n)
}

// width reads a number of bits.
func (s *scanner) width() int32 {
	at, n := s.pos, s.integer()
	s.checkWidth(at, int64(n))
	return n
}

func (s *scanner) checkWidth(at int, n int64) {
	if n < 0 {
		s.fail(at, "a width cannot be negative")
	}
	if n > s.limits.Max(source.Width) {
		s.fail(at, "%s", s.limits.Exceeded(source.Width, "the value has too many bits"))
	}
}

func (s *scanner) constant() logic.Constant {
	c := s.peek()
	if c == '"' {
		return logic.Text(s.quoted())
	}
	if c != '-' && c-'0' >= 10 {
		s.expected("a constant")
	}
	width, i := s.digits(s.pos)
	if i == s.pos || i == len(s.src) || s.src[i] != '\'' {
		return logic.Int(int(s.integer()))
	}

	value := logic.Constant{Form: logic.Bits}
	if i++; i < len(s.src) && s.src[i] == 's' {
		value.Flags = logic.Signed
		i++
	}
	start := i
	for i < len(s.src) && (s.src[i]|1 == '1' || strings.IndexByte(logic.Digits, s.src[i]) >= 0) {
		i++
	}
	// What is written out in full has been paid for by the file's size, as a large memory's contents are.
	if width > int64(i-start) {
		s.checkWidth(s.pos, width)
	}
	value.Text, value.Number = s.src[start:i], int32(width)
	s.moveTo(i)
	return value
}

func (s *scanner) quoted() string {
	var unescaped []byte
	for start := s.pos + 1; ; {
		rest := s.src[start:]
		n := strings.IndexByte(rest, '"')
		if n < 0 {
			s.fail(s.pos, "this string is never closed")
		}
		for plain := rest[:n]; ; plain = rest[:n] {
			escape := strings.IndexByte(plain, '\\')
			if escape >= 0 {
				plain = plain[:escape]
			}
			if nul := strings.IndexByte(plain, 0); nul >= 0 {
				s.fail(start+nul, `a string cannot hold a NUL byte; write \000`)
			}
			if escape < 0 {
				if s.moveTo(start + n + 1); unescaped == nil {
					return plain
				}
				return string(append(unescaped, plain...))
			}
			c, size := unescape(rest[escape+1:])
			unescaped = append(append(unescaped, plain...), c)
			used := escape + 1 + size
			if start, rest, n = start+used, rest[used:], n-used; n < 0 {
				break // the quote was escaped
			}
		}
	}
}

// unescape reads what follows a backslash, which is not empty.
func unescape(text string) (c byte, size int) {
	for size < min(3, len(text)) && text[size]-'0' < 8 {
		c, size = c<<3|(text[size]-'0'), size+1
	}
	switch {
	case size > 0:
		return c, size
	case text[0] == 'n':
		return '\n', 1
	case text[0] == 't':
		return '\t', 1
	}
	return text[0], 1
}
