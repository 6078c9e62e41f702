package syntax

import (
	"math/bits"
	"strings"
)

// maxToken is the language's own limit on a token's length.
const maxToken = 4095

const (
	ordinary = iota
	space
	stop  // nothing more on this line counts
	slash // may start a comment
)

var classes = [256]uint8{' ': space, '\t': space, '\r': space, '\n': stop, '#': stop, 0: stop, '/': slash}

func load8(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 | uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// Prefix returns the first 8 bytes of a token as a number. No token has a NUL, so that tells all shorter ones apart.
func (t Token) Prefix(text string) (prefix uint64) {
	if int(t.At)+8 <= len(text) {
		return load8(text[t.At:]) & (1<<(8*uint64(t.End-t.At)) - 1)
	}
	for i, c := range []byte(text[t.At:t.End]) {
		prefix |= uint64(c) << (8 * i)
	}
	return prefix
}

func tokenEnd(text string, at uint32) uint32 {
	// Most tokens end within 8 bytes, and where is found with no branch to mispredict.
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	i := int(at)
	for i+8 <= len(text) {
		word := load8(text[i:])
		slashes := word ^ '/'*ones
		if suspects := ((word-('#'+1)*ones)&^word | (slashes-ones)&^slashes) & tops; suspects != 0 {
			i += bits.TrailingZeros64(suspects) / 8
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

	// These are for the outline.
	nextFunc, nextBrace cachedSearch
	ignored             Problems
}

// NewReader returns a reader for the tree's functions.
func (t *Tree) NewReader() *Reader {
	return &Reader{tree: t, text: t.Text.String(), keywords: keywords()}
}

// scan makes the first token from an offset on the current one.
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

// fail reports the line's first error, and leaves it no more tokens.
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
	return r.word != "" && ((r.word[0]|0x20)-'a' < 26 || r.hasOperand() && !isNumeric(r.word) && !isPunctuation(r.word))
}

// name takes a text token.
func (r *Reader) name(what string) Token {
	if !r.atName() {
		r.unexpected(what)
	}
	return r.take()
}
