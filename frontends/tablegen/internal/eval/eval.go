// Package eval runs TableGen's statements and builds the records.
//
// A class, multiclass or loop body is read once, into records whose values may
// have variables in them. Using it copies those records and substitutes.
package eval

import (
	"context"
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
	e := newEvaluator(ctx, in)
	e.run()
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

	symbols      map[source.FileID][]value.Name
	reached      map[string]bool // the names of the includes
	macros       map[string]bool
	globals      map[value.Name]value.Value
	typedefs     map[value.Name]value.Type
	multiclasses map[value.Name]*multiclass

	// These are what encloses the statement under way, outermost first.
	scopes     []scope
	locals     []local
	lets       []assignment
	loops      []*loop
	defsets    []*defset
	multiclass *multiclass

	damage damage

	// Scratch space.
	draft    value.Record // the def under way
	fresh    []entry      // what the defm under way has made
	stack    []value.Value
	indices  []int
	bindings []resolve.Binding
}

// A file is one inclusion of a tree.
type file struct {
	tree      *syntax.Tree
	names     []value.Name // by syntax.Symbol, or 0 until it is needed
	inclusion uint32
}

func newEvaluator(ctx context.Context, in Input) *evaluator {
	store := value.NewStore(in.Limits, ctx.Done())
	e := &evaluator{
		Machine:      resolve.New(store),
		in:           in,
		result:       &Result{Store: store, inclusions: make([]inclusion, 1)},
		symbols:      map[source.FileID][]value.Name{},
		reached:      map[string]bool{},
		macros:       map[string]bool{},
		globals:      map[value.Name]value.Value{},
		typedefs:     map[value.Name]value.Type{},
		multiclasses: map[value.Name]*multiclass{},
	}
	e.result.globals = e.globals
	if in.Root.Spliced() {
		e.result.Includes = slices.Compact(slices.Sorted(slices.Values(in.Root.Includes)))
	}
	for _, macro := range in.Macros {
		e.macros[macro] = true
	}
	return e
}

func (e *evaluator) run() {
	defer func() {
		switch failure := recover().(type) {
		case nil, value.Halt:
		case value.LimitError:
			e.Problems = append(e.Problems, resolve.Problem{At: e.Statement, Message: failure.Message})
		default:
			panic(failure)
		}
	}()
	e.pushScope(scope{})
	e.readFile(0, e.in.Root, value.Loc{})
}

func (e *evaluator) node(id syntax.NodeID) *syntax.Node { return &e.tree.Nodes[id] }

func (e *evaluator) loc(id syntax.NodeID) value.Loc {
	return value.Loc{Inclusion: e.inclusion, Node: uint32(id)}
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
		panic(value.Halt{})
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

// last follows a node's last child, which a syntax error may come after.
func (e *evaluator) last(c *syntax.Children) {
	if c.More() {
		panic(value.Halt{})
	}
}

// pop takes what is on the scratch stack from start. It is valid until the next push.
func (e *evaluator) pop(start int) []value.Value {
	top := e.stack[start:]
	e.stack = e.stack[:start]
	return top
}
