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
	// isSkimmed says that nothing has checked the lines yet.
	isSkimmed bool
}

// A problem is a syntax error. The scanner aborts with it.
type problem struct {
	offset  int
	message string
}

func (p problem) Error() string { return p.message }

func (s *scanner) fail(offset int, format string, args ...any) {
	if s.isSkimmed {
		source.Abort(ErrMisread)
	}
	source.Abort(problem{offset: offset, message: fmt.Sprintf(format, args...)})
}

func (s *scanner) expected(what string) {
	found := "the end of the line"
	if !s.atLineEnd() {
		found = fmt.Sprintf("%+.40q", s.src[s.pos:max(s.wordEnd(), s.pos+1)])
	}
	s.fail(s.pos, "expected %s, found %s", what, found)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// isBitDigit reports whether c is one of logic.Digits. It tries the usual two first.
func isBitDigit(c byte) bool {
	return c == '0' || c == '1' || strings.IndexByte(logic.Digits, c) >= 0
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

// wordEnd returns the offset of the first space or control character from here.
//
// Most of a netlist is long names, so it tests eight bytes at a time. Subtracting
// '!' from every byte of x sets the top bit of the first byte that is below '!'.
// Masking with the complement of x leaves out the bytes whose top bit was set before.
func (s *scanner) wordEnd() int {
	const everyByte = 0x0101010101010101
	i := s.pos
	for ; i+8 <= len(s.src); i += 8 {
		b := s.src[i : i+8]
		x := uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
			uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
		if spaces := (x - everyByte*'!') &^ x & (everyByte * 0x80); spaces != 0 {
			return i + bits.TrailingZeros64(spaces)/8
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
	for i < len(s.src) && 'a' <= s.src[i] && s.src[i] <= 'z' {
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
	for ; i < len(s.src) && isDigit(s.src[i]); i++ {
		n = min(10*n+int64(s.src[i]-'0'), 1<<40)
	}
	return n, i
}

func (s *scanner) integer() int32 {
	start := s.pos
	negative := s.peek() == '-'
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
	n := s.integer()
	s.checkWidth(s.pos, int64(n))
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
	if c != '-' && !isDigit(c) {
		s.expected("a constant")
	}
	width, i := s.digits(s.pos)
	if i == s.pos || i == len(s.src) || s.src[i] != '\'' {
		return logic.Int(int(s.integer()))
	}

	value := logic.Constant{Form: logic.Bits}
	i++ // past the apostrophe
	if i < len(s.src) && s.src[i] == 's' {
		value.Flags = logic.Signed
		i++
	}
	start := i
	for i < len(s.src) && isBitDigit(s.src[i]) {
		i++
	}
	// The limit is for a short text that stands for many bits. A constant with all its digits
	// written out, such as a large memory's contents, is already bounded by the file's size.
	if width > int64(i-start) {
		s.checkWidth(s.pos, width)
	}
	value.Text = s.src[start:i]
	value.Number = int32(width)
	s.moveTo(i)
	return value
}

// quoted reads a string. One without escapes is a part of the source, and needs no copy.
func (s *scanner) quoted() string {
	var unescaped []byte
	start := s.pos + 1 // of what has not been read yet
	quote := s.pos     // the first one from start on, once it is found
	for {
		if quote < start { // it is the opening quote, or an escaped one
			n := strings.IndexByte(s.src[start:], '"')
			if n < 0 {
				s.fail(s.pos, "this string is never closed")
			}
			quote = start + n
			if s.isSkimmed && strings.IndexByte(s.src[start:quote], '\n') >= 0 {
				source.Abort(ErrMisread)
			}
		}
		plain := s.src[start:quote]
		escape := strings.IndexByte(plain, '\\')
		if escape >= 0 {
			plain = plain[:escape]
		}
		if nul := strings.IndexByte(plain, 0); nul >= 0 {
			s.fail(start+nul, `a string cannot hold a NUL byte; write \000`)
		}
		if escape < 0 {
			s.moveTo(quote + 1)
			if unescaped == nil {
				return plain
			}
			return string(append(unescaped, plain...))
		}
		start += escape + 1
		c, size := unescape(s.src[start:])
		start += size
		unescaped = append(unescaped, plain...)
		unescaped = append(unescaped, c)
	}
}

// unescape reads what follows a backslash, which is not empty.
func unescape(text string) (c byte, size int) {
	for size < min(3, len(text)) && '0' <= text[size] && text[size] <= '7' {
		c = c<<3 | (text[size] - '0')
		size++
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
