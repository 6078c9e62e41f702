// Package syntax reads the text of a module.
//
// The language has one statement to a line, and a line can be parsed without knowing the lines
// around it. So there is no tree of statements. Parse makes only an outline of the file, called a
// Tree: the symbols, their types, and where each function's body lies. A Reader parses a body when
// it is needed, one line at a time into one Statement that it reuses:
//
//	r := tree.NewReader()
//	r.Open(&tree.Declarations[i], &problems)
//	for r.Next() {
//		use(&r.Statement)
//	}
//
// Each core has a Reader of its own, so the bodies are parsed in parallel.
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
	return trimmed(text, lineStart(text, at), lineEnd(text, at))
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
	text = withLineFeeds(text)
	t := &Tree{Text: source.NewText(text), limits: limits}
	t.Problems = NewProblems(&t.limits)
	r := t.NewReader()
	r.Problems = &t.Problems
	r.end = uint32(len(text))
	inStrayLines := false // a stretch of statements outside any function gets one error
	for !t.Problems.Full() && r.readLine() {
		s := &r.Statement
		switch s.Op {
		case op.Func, op.Global, op.Static:
			if int64(len(t.Declarations)) == limits.Max(source.Records) {
				t.Problems.Exceeded(s.At, source.Records, "there are too many symbols")
				return t
			}
			d := Declaration{Statement: *s}
			// The declaration keeps these slices, so the reader must not reuse them.
			s.Bytes = nil
			s.Decorators = nil
			if d.Op == op.Func {
				r.outlineFunction(&d)
			}
			t.Declarations = append(t.Declarations, d)
			inStrayLines = false
		default:
			if !s.Broken && !inStrayLines {
				t.Problems.Add(s.At, "%s is outside a function", Quote(t.Spelling(s.Word)))
			}
			inStrayLines = s.Op != op.EndFunc
		}
	}
	return t
}

// outlineFunction finds the parameters and the end of the function whose first line was just read.
//
// After the parameters, it parses only the lines that contain "func" or "{". The first may be an endfunc, or
// the next function. The second may have an aggregate type, which must get its number now, because
// the Readers of the bodies run in parallel and may not write to the table of types.
func (r *Reader) outlineFunction(d *Declaration) {
	problems := r.Problems
	r.Problems = &r.ignored // they are reported when the body is read
	d.Body = Token{At: r.next, End: r.end}
	inParams := true
	for {
		if !inParams {
			nextFunc := r.nextFunc.next(r.text, r.next, "func")
			nextBrace := r.nextBrace.next(r.text, r.next, "{")
			r.next = max(r.next, lineStart(r.text, min(nextFunc, nextBrace)))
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
		inParams = inParams && s.Op == op.Arg
		if inParams {
			d.Params = append(d.Params, s.Type)
		}
	}
	r.Problems = problems
	if !d.Closed {
		problems.Add(d.At, "the function has no 'endfunc'")
	}
}

// A cachedSearch remembers where a string was last found, so that no part of the file is searched for it twice.
type cachedSearch struct{ found uint32 }

// next returns the first offset of sought from at on, or the length of the text if there is none.
func (s *cachedSearch) next(text string, at uint32, sought string) uint32 {
	at = min(at, uint32(len(text)))
	if s.found >= at {
		return s.found
	}
	s.found = uint32(len(text))
	if i := strings.Index(text[at:], sought); i >= 0 {
		s.found = at + uint32(i)
	}
	return s.found
}
