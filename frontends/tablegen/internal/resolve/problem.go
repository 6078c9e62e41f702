package resolve

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// An Edge says which token of a node a problem is reported at. The line has to
// be llvm-tblgen's, which is wherever its parser happened to be.
type Edge uint8

// The edges.
const (
	AtStart       Edge = iota
	AtSecondToken      // the one after an opening bracket
	AtLastToken
	AtNextToken // the one after the node
)

// A Problem is a diagnostic whose place is still a node.
type Problem struct {
	Severity source.Severity
	At       value.Loc
	Edge     Edge
	Message  string
	Notes    []Problem
	// Missing is the name that could not be found, if that is the problem.
	Missing value.Name
}

func (p *Problem) Error() string { return p.Message }

// Note returns a problem that explains another.
func Note(at value.Loc, message string) Problem {
	return Problem{Severity: source.Note, At: at, Message: message}
}

// Report records a problem and goes on, unless it is the last error allowed.
func (m *Machine) Report(p *Problem) {
	const overhead = 512 // the diagnostic with its excerpt and notes
	m.Charge(overhead + len(p.Message))
	m.Problems = append(m.Problems, m.withStatement(*p))
	if p.Severity != source.Error {
		return
	}
	m.errors++
	if m.errors >= m.Limits().Max(source.Errors) {
		m.Problems = append(m.Problems, Note(p.At, m.Limits().Exceeded(source.Errors, "stopping after too many errors")))
		source.Abort(source.ErrReported)
	}
}

// withStatement adds a note to an error that has no place in the top-level statement under way,
// as a multiclass's own assert has none in the defm.
func (m *Machine) withStatement(p Problem) Problem {
	isInStatement := func(p Problem) bool { return p.At.Site == m.Statement.Site }
	if p.Severity == source.Error && !isInStatement(p) && !slices.ContainsFunc(p.Notes, isInStatement) {
		p.Notes = append(slices.Clip(p.Notes), Note(m.Statement, "reached from here"))
	}
	return p
}

// ErrorAt returns an error at a record's definition, with a note for each defm
// that instantiated it. The record may be nil.
func (m *Machine) ErrorAt(r *value.Record, format string, args ...any) *Problem {
	p := &Problem{At: m.Statement, Message: fmt.Sprintf(format, args...)}
	if r == nil {
		return p
	}
	for i, at := range m.AppendLocs(nil, r.Origin) {
		if i == 0 {
			p.At = at
		} else {
			p.Notes = append(p.Notes, Note(at, "instantiated from here"))
		}
	}
	return p
}
