// Package resolve does TableGen's late binding: it substitutes variables, folds
// operators, and builds records from classes.
//
// The order of this work can be seen, because each Class<...> value takes the
// next anonymous number at the moment when its arguments become known. So
// substitution is as eager as llvm-tblgen's. It is cheap because it skips every
// value whose value.Uses it does not meet, and visits a shared value only once.
package resolve

import (
	"fmt"
	"regexp"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A Machine resolves values in one store.
//
// A fault that ends the statement under way is a panic with a *Problem, or with
// a value.LimitError or value.Halt if it ends the whole run. Unwind must follow it.
type Machine struct {
	*value.Store

	// Statement is the one under way, which gets the blame for a problem with no other place.
	Statement value.Loc
	// Problems has the errors, warnings and notes so far.
	Problems []Problem
	errors   int64

	patterns map[value.Name]*regexp.Regexp

	stack   []value.Value // operands under construction
	text    []byte        // a string under construction
	idle    []*Pass
	literal Pass // folds what the evaluator has just read

	memo  *[1 << memoBits]memoEntry
	stamp uint32
	// volatility counts the results that depended on more than a pass's
	// bindings, such as a def that does not exist yet. Those are never remembered.
	volatility uint32
}

// New returns a machine that works in a store.
func New(store *value.Store) *Machine {
	m := &Machine{
		Store:    store,
		patterns: map[value.Name]*regexp.Regexp{},
		memo:     new([1 << memoBits]memoEntry),
	}
	m.literal.m = m
	return m
}

// Unwind readies the machine, after a panic, for the next statement at this depth.
func (m *Machine) Unwind(depth int64) {
	m.stack = m.stack[:0]
	m.SetDepth(depth)
}

// Failed reports whether there has been an error.
func (m *Machine) Failed() bool { return m.errors > 0 }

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

// Note returns a problem that explains another.
func Note(at value.Loc, message string) Problem {
	return Problem{Severity: source.Note, At: at, Message: message}
}

// Report records a problem and goes on, unless it is the last error allowed.
func (m *Machine) Report(p *Problem) {
	const overhead = 512 // the diagnostic with its excerpt and notes
	m.Charge(overhead + len(p.Message))
	m.Problems = append(m.Problems, *p)
	if p.Severity != source.Error {
		return
	}
	if m.errors++; m.errors >= m.Limits().Max(source.Errors) {
		m.Problems = append(m.Problems, Note(p.At, m.Limits().Exceeded(source.Errors, "stopping after too many errors")))
		panic(value.Halt{})
	}
}

// Blame returns an error at a record's definition, with a note for each defm
// that instantiated it. The record may be nil.
func (m *Machine) Blame(r *value.Record, format string, args ...any) *Problem {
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
