// Package syntax reads the text of a module.
//
// Lines mean the same wherever they stand, so a Tree holds only the outline: the
// symbols, their types, and where each function's body lies. A Reader turns a body
// into statements when they are needed, on any core and with no memory per line.
package syntax

import (
	"strings"
	"unsafe"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
)

// A Tree is the outline of a file. It is immutable.
type Tree struct {
	Text         *source.Text
	Types        types.Table
	Declarations []Declaration
	Problems     Problems // those outside the functions' bodies
	limits       source.Limits
}

// A Declaration is a func, a global or a static.
type Declaration struct {
	Statement
	Params []types.Type
	Body   Token // the lines after func, up to endfunc
	Closed bool  // whether there is an endfunc
}

// A Token is a stretch of the text.
type Token struct{ At, End uint32 }

// Empty reports whether the token is absent.
func (t Token) Empty() bool { return t.At == t.End }

// Spelling returns a token's text.
func (t *Tree) Spelling(token Token) string { return t.Text.String()[token.At:token.End] }

// WordAt returns the token that starts at an offset.
func (t *Tree) WordAt(at uint32) string {
	text := t.Text.String()
	return text[at:tokenEnd(text, at)]
}

// LineAt returns the line that has an offset, without the spaces around it.
func (t *Tree) LineAt(at uint32) Token {
	text := t.Text.String()
	return trimmed(text, uint32(strings.LastIndexByte(text[:at], '\n')+1), lineEnd(text, at))
}

func trimmed(text string, from, to uint32) Token {
	const spaces = " \t\r"
	rest := strings.TrimLeft(text[from:to], spaces)
	from = to - uint32(len(rest))
	return Token{At: from, End: from + uint32(len(strings.TrimRight(rest, spaces)))}
}

// Size is the memory that the tree holds.
func (t *Tree) Size() int64 {
	size := len(t.Text.String()) + cap(t.Declarations)*int(unsafe.Sizeof(Declaration{}))
	for i := range t.Declarations {
		size += cap(t.Declarations[i].Bytes) + 2*cap(t.Declarations[i].Params)
	}
	return int64(size)
}

// Parse outlines a file.
func Parse(text string, limits source.Limits) *Tree {
	t := &Tree{Text: source.NewText(text), limits: limits, Problems: NewProblems(&limits)}
	r := t.NewReader()
	r.Problems = &t.Problems
	r.end = uint32(len(text))
	strayed := false // one error does for a whole stretch of stray statements
	for !t.Problems.Full() && r.readLine() {
		s := &r.Statement
		switch s.Op {
		case op.Func, op.Global, op.Static:
			if int64(len(t.Declarations)) == limits.Max(source.Records) {
				t.Problems.Add(s.At, "%s", limits.Exceeded(source.Records, "there are too many symbols"))
				return t
			}
			d := Declaration{Statement: *s}
			s.Bytes = nil // they are the declaration's now
			s.Decorators = nil
			if d.Op == op.Func {
				r.outlineFunction(&d)
			}
			t.Declarations = append(t.Declarations, d)
			strayed = false
		default:
			if !s.Broken && !strayed {
				t.Problems.Add(s.At, "%s is outside a function", Quote(t.Spelling(s.Word)))
			}
			strayed = s.Op != op.EndFunc
		}
	}
	return t
}

// outlineFunction finds a function's parameters and its end. It also reads each line that may
// have an aggregate, so that Readers of the body find the table of types complete.
func (r *Reader) outlineFunction(d *Declaration) {
	problems := r.Problems
	r.Problems = &r.ignored // the body's own Reader reports them
	d.Body = Token{At: r.next, End: r.end}
	for inHeader := true; ; {
		if !inHeader {
			next := min(r.nextFunc.next(r.text, r.next, "func"), r.nextBrace.next(r.text, r.next, "{"))
			r.next = max(r.next, uint32(strings.LastIndexByte(r.text[:next], '\n')+1))
		}
		start := r.next
		if !r.readLine() {
			break
		}
		s := &r.Statement
		if s.Op == op.EndFunc {
			d.Body.End = min(r.next, r.end)
			d.Closed = true
			break
		}
		if s.Op == op.Func {
			d.Body.End = start
			r.next = start
			break
		}
		inHeader = inHeader && s.Op == op.Arg
		if inHeader {
			d.Params = append(d.Params, s.Type)
		}
	}
	r.Problems = problems
	if !d.Closed {
		problems.Add(d.At, "the function has no 'endfunc'")
	}
}

// A cachedSearch remembers where some text comes next, so that no stretch is searched twice.
type cachedSearch uint32

func (s *cachedSearch) next(text string, at uint32, sought string) uint32 {
	at = min(at, uint32(len(text)))
	if uint32(*s) < at {
		*s = cachedSearch(len(text))
		if i := strings.Index(text[at:], sought); i >= 0 {
			*s = cachedSearch(at + uint32(i))
		}
	}
	return uint32(*s)
}
