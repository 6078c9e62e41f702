package resolve

import (
	"slices"
	"unsafe"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// assertsThenDumps has the values of Check.IsDump in the order in which a record's checks are handled.
var assertsThenDumps = [...]bool{false, true}

// Check resolves an assert or a dump.
func (p *Pass) Check(c value.Check) value.Check {
	c.Condition = p.Value(c.Condition)
	c.Message = p.Value(c.Message)
	return c
}

// checks resolves a record's checks. Other records share the list, so it makes a copy before the first change.
func (p *Pass) checks(checks []value.Check) []value.Check {
	resolved := checks
	copied := false
	p.m.Spend(len(checks))
	for _, dump := range assertsThenDumps {
		for i, c := range checks {
			if c.IsDump() != dump {
				continue
			}
			c = p.Check(c)
			if c == checks[i] {
				continue
			}
			if !copied {
				resolved = p.m.JoinChecks(checks, nil)
				copied = true
			}
			resolved[i] = c
		}
	}
	return resolved
}

// JoinChecks returns a new list with the checks of both.
func (m *Machine) JoinChecks(a, b []value.Check) []value.Check {
	m.CheckLength(int64(len(a) + len(b)))
	m.Spend((len(a) + len(b)) * int(unsafe.Sizeof(value.Check{})) / 8)
	return slices.Concat(a, b)
}

// runChecks carries out the checks of a finished record, which has no more use for them.
func (m *Machine) runChecks(r *value.Record) {
	for _, dump := range assertsThenDumps {
		for _, c := range r.Checks {
			if c.IsDump() == dump {
				m.Run(c, r)
			}
		}
	}
	r.Checks = nil
}

// Run carries out an assert or a dump. The record that it belongs to may be nil.
func (m *Machine) Run(c value.Check, r *value.Record) {
	problem := Problem{At: c.At}
	holds, known := m.AsInt(c.Condition)
	switch {
	case c.IsDump() && c.Message.IsString():
		m.Report(&Problem{Severity: source.Note, At: c.At, Message: m.TextOf(c.Message)})
		return
	case c.IsDump():
		problem.Message = "dump needs a string, not " + m.Describe(c.Message)
	case !known:
		problem.Message = "an assert's condition must be a known bit, bits or int, not " + m.Describe(c.Condition)
	case holds != 0:
		return
	case c.Message.IsString():
		problem.Message = "assertion failed: " + m.TextOf(c.Message)
	default:
		problem.Message = "assertion failed: " + m.Brief(c.Message)
	}
	if r != nil {
		in := m.ErrorAt(r, "in '%s'", m.NameOf(r))
		problem.Notes = append([]Problem{Note(in.At, in.Message)}, in.Notes...)
	}
	m.Report(&problem)
}
