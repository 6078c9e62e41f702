package syntax

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/source"
)

// A Problem is a diagnostic whose line has not been looked up.
type Problem struct {
	Severity source.Severity
	At       uint32
	Message  string
	NoteAt   uint32
	Note     string
}

// Problems gathers errors and warnings. It keeps one error more than the limit allows, so that Diagnostics can say where it stopped.
// The zero Problems drops them all.
type Problems struct {
	List []Problem

	limits           *source.Limits
	capacity         int64
	errors, warnings int64
	dropped          Problem // what Add returns once the list is full, so that callers can add a note regardless
}

// NewProblems returns an empty list.
func NewProblems(limits *source.Limits) Problems {
	return Problems{limits: limits, capacity: limits.Max(source.Errors) + 1}
}

// Exceeded reports an error for going past a limit. What is a clause such as "the list is too long".
func (ps *Problems) Exceeded(at uint32, limit source.Limit, what string) {
	ps.Add(at, "%s", ps.limits.Exceeded(limit, what))
}

// Add reports an error, and returns it so that a note can be added. The pointer is valid until the next report.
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
	ps.warnings++
	if ps.warnings < ps.capacity {
		ps.List = append(ps.List, Problem{Severity: source.Warning, At: at, Message: fmt.Sprintf(format, args...)})
	}
}

// Failed reports whether there is an error.
func (ps *Problems) Failed() bool { return ps.errors > 0 }

// Full reports whether further errors would be dropped.
func (ps *Problems) Full() bool { return ps.errors >= ps.capacity }

// Noting adds a note.
func (p *Problem) Noting(at uint32, format string, args ...any) {
	p.NoteAt = at
	p.Note = fmt.Sprintf(format, args...)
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

// Check returns the syntax errors of the whole file.
func (t *Tree) Check() []source.Diagnostic {
	problems := NewProblems(&t.limits)
	r := t.NewReader()
	for i := range t.Declarations {
		r.Open(&t.Declarations[i], &problems)
		for r.Next() {
			continue // reading a line is what reports its errors
		}
	}
	return t.Diagnostics(problems.List)
}

// Diagnostics puts the outline's problems and further ones in the order of the text, up to the limit.
func (t *Tree) Diagnostics(further []Problem) []source.Diagnostic {
	problems := slices.Concat(t.Problems.List, further)
	slices.SortStableFunc(problems, func(a, b Problem) int { return cmp.Compare(a.At, b.At) })
	var diagnostics []source.Diagnostic
	var counts [source.Note]int64
	for _, p := range problems {
		counts[p.Severity]++
		if counts[p.Severity] > t.limits.Max(source.Errors) {
			if p.Severity == source.Warning {
				continue
			}
			message := t.limits.Exceeded(source.Errors, "stopping after too many errors")
			return append(diagnostics, source.Diagnostic{Severity: source.Note, At: t.Text.Position(0, p.At), Message: message})
		}
		d := source.Diagnostic{Severity: p.Severity, At: t.Text.Position(0, p.At), Message: p.Message}
		if p.Note != "" {
			d.Notes = []source.Diagnostic{{Severity: source.Note, At: t.Text.Position(0, p.NoteAt), Message: p.Note}}
		}
		diagnostics = append(diagnostics, d)
	}
	return diagnostics
}
