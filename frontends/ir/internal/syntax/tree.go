// Package syntax reads the text of a module.
//
// Lines mean the same wherever they stand, so a Tree holds only the outline: the
// symbols, their types, and where each function's body lies. A Reader turns a body
// into statements when they are needed, on any core and with no memory per line.
package syntax

import (
	"fmt"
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
	return Token{from, from + uint32(len(strings.TrimRight(rest, spaces)))}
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
	r.Problems, r.end = &t.Problems, uint32(len(text))
	strayed := false // one error does for a whole stretch of stray statements
	for !t.Problems.Full() && r.line() {
		switch s := &r.Statement; s.Op {
		case op.Func, op.Global, op.Static:
			if int64(len(t.Declarations)) == limits.Max(source.Records) {
				t.Problems.Add(s.At, "%s", limits.Exceeded(source.Records, "there are too many symbols"))
				return t
			}
			d := Declaration{Statement: *s}
			s.Bytes, s.Decorators = nil, nil // they are the declaration's now
			if d.Op == op.Func {
				r.skim(&d)
			}
			t.Declarations, strayed = append(t.Declarations, d), false
		default:
			if !s.Broken && !strayed {
				t.Problems.Add(s.At, "%s is outside a function", Quote(t.Spelling(s.Word)))
			}
			strayed = s.Op != op.EndFunc
		}
	}
	return t
}

// skim finds a function's parameters and its end. It also reads each line that may
// have an aggregate, so that Readers of the body find the table of types complete.
func (r *Reader) skim(d *Declaration) {
	problems := r.Problems
	r.Problems = &r.unheard // the body's own Reader reports them
	d.Body = Token{r.next, r.end}
	for inHeader := true; ; {
		if !inHeader {
			next := min(r.nextFunc.from(r.text, r.next, "func"), r.nextBrace.from(r.text, r.next, "{"))
			r.next = max(r.next, uint32(strings.LastIndexByte(r.text[:next], '\n')+1))
		}
		start := r.next
		if !r.line() {
			break
		}
		s := &r.Statement
		if s.Op == op.EndFunc {
			d.Body.End, d.Closed = min(r.next, r.end), true
			break
		} else if s.Op == op.Func {
			d.Body.End, r.next = start, start
			break
		}
		if inHeader = inHeader && s.Op == op.Arg; inHeader {
			d.Params = append(d.Params, s.Type)
		}
	}
	if r.Problems = problems; !d.Closed {
		problems.Add(d.At, "the function has no 'endfunc'")
	}
}

// A sighting remembers where some text comes next, so that no stretch is searched twice.
type sighting uint32

func (s *sighting) from(text string, at uint32, sought string) uint32 {
	if at = min(at, uint32(len(text))); uint32(*s) < at {
		*s = sighting(len(text))
		if i := strings.Index(text[at:], sought); i >= 0 {
			*s = sighting(at + uint32(i))
		}
	}
	return uint32(*s)
}

// A Problem is a diagnostic whose line has not been looked up.
type Problem struct {
	Severity source.Severity
	At       uint32
	Message  string
	NoteAt   uint32
	Note     string
}

// Problems gathers problems, up to just past the limit on errors. The zero Problems drops them all.
type Problems struct {
	List                  []Problem
	errors, warnings, cap int64
	dropped               Problem
}

// NewProblems returns an empty list.
func NewProblems(limits *source.Limits) Problems {
	return Problems{cap: limits.Max(source.Errors) + 1}
}

// Add reports an error. The result is good until the next one.
func (ps *Problems) Add(at uint32, format string, args ...any) *Problem {
	if ps.Full() {
		return &ps.dropped
	}
	ps.errors++
	ps.List = append(ps.List, Problem{At: at, Message: fmt.Sprintf(format, args...)})
	return &ps.List[len(ps.List)-1]
}

// Warn reports a warning.
func (ps *Problems) Warn(at uint32, format string, args ...any) {
	if ps.warnings++; ps.warnings < ps.cap {
		ps.List = append(ps.List, Problem{Severity: source.Warning, At: at, Message: fmt.Sprintf(format, args...)})
	}
}

// Failed reports whether there is an error.
func (ps *Problems) Failed() bool { return ps.errors > 0 }

// Full reports whether further errors would be dropped.
func (ps *Problems) Full() bool { return ps.errors >= ps.cap }

// Noting adds a note.
func (p *Problem) Noting(at uint32, format string, args ...any) {
	p.NoteAt, p.Note = at, fmt.Sprintf(format, args...)
}

// Suggesting adds a note with what may have been meant, unless that is empty.
func (p *Problem) Suggesting(name string) {
	if name != "" {
		p.Noting(p.At, "did you mean %s?", Quote(name))
	}
}

// Quote makes a piece of the input fit for a message.
func Quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = text[:longest] + "..."
	}
	quoted := fmt.Sprintf("%q", text)
	return "'" + strings.NewReplacer(`\"`, `"`, `\\`, `\`).Replace(quoted[1:len(quoted)-1]) + "'"
}
