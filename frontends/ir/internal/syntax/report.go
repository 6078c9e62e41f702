package syntax

import (
	"cmp"
	"slices"

	"github.com/frontd/frontd/frontends/source"
)

// Check returns the syntax errors of the whole file.
func (t *Tree) Check() []source.Diagnostic {
	problems, r := NewProblems(&t.limits), t.NewReader()
	for i := range t.Declarations {
		for r.Open(&t.Declarations[i], &problems); r.Next(); {
			continue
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
		if counts[p.Severity]++; counts[p.Severity] > t.limits.Max(source.Errors) {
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
