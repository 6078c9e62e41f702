// Package eval runs TableGen's statements and builds the records.
//
// The body of a class, multiclass or loop is read once, into records whose values
// may have variables in them. Using it copies those records, and package resolve
// substitutes the variables. entry.go explains that for multiclasses and loops.
//
// Run starts from nothing. Resume gives the same result, but skips the statements
// that an earlier run has evaluated: trace.go explains how one statement is replayed,
// and checkpoint.go how runs pass their work on.
package eval

import (
	"context"
	"errors"
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// Input is what Run evaluates.
type Input struct {
	// Root is file 0, or the spliced tree of the whole unit.
	Root         *syntax.Tree
	Find         syntax.Finder
	Macros       []string
	WarnOfUnused bool // template arguments
	Limits       *source.Limits
}

// Run evaluates a unit. The result is nil if there are errors.
func Run(ctx context.Context, in Input) (*Result, []source.Diagnostic) {
	e := newEvaluator(in, value.NewStore(ctx, in.Limits))
	e.run()
	return e.conclude(ctx)
}

func (e *evaluator) conclude(ctx context.Context) (*Result, []source.Diagnostic) {
	e.Seal()
	diagnostics := e.diagnostics()
	if source.HasErrors(diagnostics) || ctx.Err() != nil {
		return nil, diagnostics
	}
	return e.result, diagnostics
}

type evaluator struct {
	*resolve.Machine
	in     Input
	result *Result

	// These say what is being read.
	file
	record *value.Record // the class, def or multiclass whose values these are, or nil

	symbols      map[source.FileID][]value.Name // the file.names of each file
	reached      map[string]bool                // the names of the includes
	macros       map[string]bool
	multiclasses []*multiclass // by their meanings in value.MulticlassSpace, less 1

	// These are what encloses the statement under way, outermost first.
	scopes     []scope
	locals     []local
	lets       []assignment
	loops      []*loop
	defsets    []*defset
	multiclass *multiclass
	outerLets  letID // the innermost top-level let

	failed failedNames
	tracer *tracer // nil in a run that leaves no checkpoint

	// Scratch space.
	draft       value.Record // the def under way
	defmEntries []entry      // what the defm under way has made
	stack       []value.Value
	indices     []int
	bindings    []resolve.Binding
}

// A file is one inclusion of a tree.
type file struct {
	tree      *syntax.Tree
	names     []value.Name // by syntax.Symbol, or 0 until it is needed
	inclusion uint32
	site      uint32        // the file's own, or that of the top-level statement under way
	first     syntax.NodeID // of the site
	ordinal   int           // of the last of the tree's Statements that was traced
}

func newEvaluator(in Input, store *value.Store) *evaluator {
	e := &evaluator{
		Machine: resolve.New(store),
		in:      in,
		result: &Result{
			Store:      store,
			inclusions: make([]inclusion, 1),
			sites:      make([]site, 1),
			lets:       make([]outerLet, 1),
		},
		symbols: map[source.FileID][]value.Name{},
		reached: map[string]bool{},
		macros:  map[string]bool{},
	}
	if in.Root.Spliced() {
		e.result.Includes = slices.Compact(slices.Sorted(slices.Values(in.Root.Includes)))
	}
	for _, macro := range in.Macros {
		e.macros[macro] = true
	}
	return e
}

// run evaluates the unit, and reports whether it ended at a limit.
func (e *evaluator) run() (limited bool) {
	err := source.Catch(func() {
		e.pushScope(scope{})
		e.readFile(0, e.in.Root, value.Loc{})
	})
	// Any other error has been reported already, or is a cancellation, which the caller sees in its context.
	limit, limited := errors.AsType[*source.LimitError](err)
	if limited {
		e.Problems = append(e.Problems, e.AtLimit(limit))
	}
	return limited
}

func (e *evaluator) node(id syntax.NodeID) *syntax.Node { return &e.tree.Nodes[id] }

func (e *evaluator) loc(id syntax.NodeID) value.Loc {
	return value.Loc{Site: e.site, Node: uint32(id - e.first)}
}

// name returns a node's text.
func (e *evaluator) name(id syntax.NodeID) value.Name {
	symbol := e.node(id).Symbol()
	if e.names[symbol] == 0 {
		e.names[symbol] = e.Intern(e.tree.Symbols[symbol])
	}
	return e.names[symbol]
}

// next returns the next child. Evaluation ends where it meets a syntax error.
func (e *evaluator) next(c *syntax.Children) syntax.NodeID {
	if !c.More() || e.node(c.Peek()).Kind == syntax.Bad {
		source.Abort(source.ErrReported)
	}
	return c.Next(e.tree)
}

// optional returns the next child if it is of this kind.
func (e *evaluator) optional(c *syntax.Children, kind syntax.Kind) (syntax.NodeID, bool) {
	if c.More() && e.node(c.Peek()).Kind == kind {
		return c.Next(e.tree), true
	}
	return 0, false
}

// last must be called after a node's last child. Anything that is left is a syntax error, which ends the evaluation.
func (e *evaluator) last(c *syntax.Children) {
	if c.More() {
		source.Abort(source.ErrReported)
	}
}

// pop takes what is on the scratch stack from start. It is valid until the next push.
func (e *evaluator) pop(start int) []value.Value {
	top := e.stack[start:]
	e.stack = e.stack[:start]
	return top
}
