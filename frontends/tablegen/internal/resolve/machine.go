// Package resolve does TableGen's late binding: it substitutes variables, folds
// operators, and builds records from classes.
//
// Binding is late because a name in a class's body stays a variable until a def gives it a value:
//
//	class Op<int n> { int Size = n; int Bits = !mul(Size, 8); }
//	def add : Op<2> { let Size = 4; }
//
// The class holds Size = Op:n and Bits = !mul(Size, 8). Inherit copies those to
// the def and substitutes 2 for Op:n. The let then replaces Size. Only when the def
// is complete does AddDef substitute its fields for their names. The operands of !mul
// are then known, so it is folded, that is, carried out, and Bits is 32 and not 16.
//
// Each of these substitutions is a Pass, which pass.go explains. Their order shows in
// the output, because each Class<...> value takes the next anonymous number at the
// moment when its arguments become known. So nothing is put off that llvm-tblgen does at once.
package resolve

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A Machine resolves values in one store.
//
// It ends the statement under way by calling source.Abort with a *Problem, after which
// Unwind lets it go on to the next. An abort with any other error ends the whole run.
type Machine struct {
	*value.Store

	// Statement is the one under way, at which a problem with no other place is reported.
	Statement value.Loc
	// Problems has the errors, warnings and notes so far.
	Problems []Problem
	errors   int64

	patterns     map[value.Name]compiledPattern
	constructing []mention // the Class<...> values that are becoming defs, outermost first

	stack     []value.Value // operands under construction
	text      []byte        // a string under construction
	idle      []*Pass       // for reuse
	immediate Pass          // folds what the evaluator has just read

	memo   *[1 << memoBits]memoEntry // recent results of all passes
	modeID uint32                    // the last that was given out
	// uncacheable counts the results that depended on more than a pass's bindings, such as a def that
	// does not exist yet. A result goes into the memo only if the count stayed the same while it was worked out.
	uncacheable uint32
}

// New returns a machine that works in a store.
func New(store *value.Store) *Machine {
	m := &Machine{
		Store:    store,
		patterns: map[value.Name]compiledPattern{},
		memo:     new([1 << memoBits]memoEntry),
	}
	m.immediate.m = m
	return m
}

// Unwind readies the machine, after an abort, for the next statement at this depth.
func (m *Machine) Unwind(depth int64) {
	m.stack = m.stack[:0]
	m.constructing = m.constructing[:0]
	m.SetDepth(depth)
}

// Failed reports whether there has been an error.
func (m *Machine) Failed() bool { return m.errors > 0 }
