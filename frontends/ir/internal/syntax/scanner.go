package syntax

// A token is any stretch of bytes between spaces, so "x=1" is one token. A Reader holds the
// current token, and the grammar takes tokens one by one until the line ends.
//
// A syntax error does not unwind the parser. Instead fail marks the statement as Broken and makes
// the current token empty, as it is at the end of a line. Every loop in the grammar ends at an empty
// token or a broken statement, and only a line's first error is reported. The next line starts afresh.

import (
	"math/bits"
	"strings"
)

// maxToken is the language's own limit on a token's length.
const maxToken = 4095

// The classes of bytes.
const (
	ordinary = iota
	space
	stop  // nothing more on this line counts
	slash // may start a comment
)

var classes = [256]uint8{' ': space, '\t': space, '\r': space, '\n': stop, '#': stop, 0: stop, '/': slash}

// load8 returns the first 8 bytes of s in little-endian order. The compiler makes it one load.
func load8(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// Prefix returns the first 8 bytes of a token as a number, padded with zeros.
// No token contains a NUL, so two tokens of under 8 bytes are equal if their prefixes are.
func (t Token) Prefix(text string) (prefix uint64) {
	if int(t.At)+8 <= len(text) {
		mask := uint64(1)<<(8*uint64(t.End-t.At)) - 1 // all ones for 8 bytes or more, since the shift then gives 0
		return load8(text[t.At:]) & mask
	}
	for i, c := range []byte(text[t.At:t.End]) {
		prefix |= uint64(c) << (8 * i)
	}
	return prefix
}

// tokenEnd returns the end of the token that starts at an offset.
func tokenEnd(text string, at uint32) uint32 {
	// A loop over single bytes would mispredict a branch at the end of each token. So first skip, 8 bytes
	// at a time, to the first byte that may end it: a '/', or one that is not above '#'.
	i := int(at)
	for i+8 <= len(text) {
		word := load8(text[i:])
		candidates := bytesBelow(word, '#'+1) | bytesBelow(word^('/'*eachByte), 1)
		if candidates != 0 {
			i += bits.TrailingZeros64(candidates) / 8
			break
		}
		i += 8
	}
	for ; i < len(text); i++ {
		class := classes[text[i]]
		if class != ordinary && (class != slash || strings.HasPrefix(text[i:], "//")) {
			break
		}
	}
	return uint32(i)
}

// eachByte repeats a byte 8 times when it is multiplied by it.
const eachByte = 0x0101010101010101

// bytesBelow sets the top bit of the first of 8 bytes that is less than n, which is at most 128.
// It returns 0 if there is none. The bits for the bytes after that one mean nothing.
func bytesBelow(word, n uint64) uint64 { return (word - n*eachByte) &^ word & (0x80 * eachByte) }

// withLineFeeds replaces each CR that ends a line by itself with a line feed, so that the scanner has one line end to look for.
// A CR before a line feed stays, and counts as a space. No offset changes.
func withLineFeeds(text string) string {
	var replaced []byte
	for at := 0; ; {
		n := strings.IndexByte(text[at:], '\r')
		if n < 0 {
			break
		}
		start := at + n
		at = len(text) - len(strings.TrimLeft(text[start:], "\r"))
		if strings.HasPrefix(text[at:], "\n") {
			continue
		}
		if replaced == nil {
			replaced = []byte(text)
		}
		for i := start; i < at; i++ {
			replaced[i] = '\n'
		}
	}
	if replaced == nil {
		return text
	}
	return string(replaced)
}

func lineStart(text string, at uint32) uint32 {
	return uint32(strings.LastIndexByte(text[:at], '\n') + 1)
}

func lineEnd(text string, at uint32) uint32 {
	if int(at) < len(text) && text[at] == '\n' {
		return at
	}
	if n := strings.IndexByte(text[at:], '\n'); n >= 0 {
		return at + uint32(n)
	}
	return uint32(len(text))
}

// A Reader reads one statement at a time.
type Reader struct {
	Statement Statement // good until the next one is read
	Problems  *Problems

	tree      *Tree
	text      string
	keywords  *keywordTable
	next, end uint32 // the next line, and where the lines end
	token     Token  // the one that has not been taken yet; empty at the end of the line
	word      string // its text
	part      part

	// Only outlineFunction uses these.
	nextFunc, nextBrace cachedSearch
	ignored             Problems
}

// NewReader returns a reader for the tree's functions.
func (t *Tree) NewReader() *Reader {
	return &Reader{tree: t, text: t.Text.String(), keywords: keywords()}
}

// scan makes the first token at or after an offset the current one.
func (r *Reader) scan(from uint32) {
	text := r.text
	i := int(from)
	for i < len(text) && classes[text[i]] == space {
		i++
	}
	r.token = Token{At: uint32(i), End: tokenEnd(text, uint32(i))}
	r.word = text[i:r.token.End]
	if len(r.word) > maxToken {
		r.fail(r.token.At, "the token is too long: the limit is %d bytes", maxToken)
	}
}

// take returns the current token and moves on.
func (r *Reader) take() Token {
	token := r.token
	if !token.Empty() {
		r.Statement.End = token.End
		r.scan(token.End)
	}
	return token
}

func (r *Reader) accept(word string) bool {
	if r.word != word {
		return false
	}
	r.take()
	return true
}

func (r *Reader) expect(word string) {
	if !r.accept(word) {
		r.unexpected("'" + word + "'")
	}
}

// hasOperand reports whether there is another token before the decorators.
func (r *Reader) hasOperand() bool { return r.word != "" && r.word[0] != '!' }

// fail reports an error, unless the line has one already, and skips the rest of the line.
func (r *Reader) fail(at uint32, format string, args ...any) *Problem {
	r.token.End = r.token.At
	r.word = ""
	if r.Statement.Broken {
		return &r.Problems.dropped
	}
	r.Statement.Broken = true
	return r.Problems.Add(at, format, args...)
}

func (r *Reader) unexpected(wanted string) {
	switch {
	case r.atNUL():
		r.fail(r.token.End, "the line has a NUL byte")
	case r.word == "":
		r.fail(r.Statement.End, "expected %s before the end of the line", wanted)
	default:
		r.fail(r.token.At, "expected %s, not %s", wanted, Quote(r.word))
	}
}

func (r *Reader) atNUL() bool { return int(r.token.End) < len(r.text) && r.text[r.token.End] == 0 }

func isNumeric(word string) bool {
	return word != "" && (word[0] == '.' || word[0] == '-' || '0' <= word[0] && word[0] <= '9')
}

func isPunctuation(word string) bool {
	return word == "=" || word == "<-" || word == "{" || word == "}"
}

func (r *Reader) atName() bool {
	if r.word == "" {
		return false
	}
	if c := r.word[0]; 'a' <= c && c <= 'z' {
		return true // a shortcut for most names
	}
	return r.hasOperand() && !isNumeric(r.word) && !isPunctuation(r.word)
}

// name takes a name. What describes it for the error message.
func (r *Reader) name(what string) Token {
	if !r.atName() {
		r.unexpected(what)
	}
	return r.take()
}
