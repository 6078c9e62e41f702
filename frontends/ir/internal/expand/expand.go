// Package expand takes a tree through verification and optimisation, with the functions spread over the cores.
package expand

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/ir/internal/opt"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/verify"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
)

// Options say how to expand.
type Options struct {
	Optimize bool
	Limits   source.Limits
	// AfterPass, if set, sees each function after each pass.
	AfterPass func(pass string, e *ssa.Editor)
}

// A Result is a module with its functions' bodies.
type Result struct {
	*ssa.Module
	Bytes int64
}

type expander struct {
	*ssa.Module
	options  Options
	problems [][]syntax.Problem // by function
	bytes    atomic.Int64

	mu                 sync.Mutex
	errors, lastFailed int
	enoughAfter        atomic.Int64 // the functions up to this one have all the errors that are reported
}

var errTooLarge = errors.New("past the limit on memory")

// Run returns nothing but diagnostics if the module has errors. Any other failure is a panic, as on one core it would be.
func Run(ctx context.Context, tree *syntax.Tree, options Options) (*Result, []source.Diagnostic) {
	m := ssa.NewModule(tree, options.Limits)
	m.Optimized = options.Optimize
	x := &expander{Module: m, options: options, problems: make([][]syntax.Problem, len(m.Functions))}
	x.bytes.Store(tree.Size())
	x.enoughAfter.Store(int64(len(m.Functions)))
	err := parallel.ForWorkers(ctx, len(m.Functions), x.newBuilder)
	diagnostics := tree.Diagnostics(slices.Concat(append(x.problems, verify.Declarations(m))...))
	if err == nil && !source.HasErrors(diagnostics) && options.Optimize {
		err = x.inline(ctx)
	}
	switch {
	case ctx.Err() != nil:
		return nil, nil
	case err != nil && !errors.Is(err, errTooLarge):
		panic(err)
	case x.bytes.Load() > m.Limits.Max(source.MemoryBytes):
		return nil, []source.Diagnostic{{Message: m.Limits.Exceeded(source.MemoryBytes, "the module needs too much memory")}}
	case source.HasErrors(diagnostics):
		return nil, diagnostics
	}
	return &Result{Module: m, Bytes: x.bytes.Load()}, diagnostics
}

func (x *expander) newOptimizer() *opt.Optimizer {
	o := opt.New(&ssa.Editor{Module: x.Module})
	if x.options.AfterPass != nil {
		o.AfterPass = func(pass string) { x.options.AfterPass(pass, o.Editor) }
	}
	return o
}

func (x *expander) newBuilder() func(int) error {
	o := x.newOptimizer()
	checker := verify.New(o.Editor)
	return func(i int) error {
		if int64(i) > x.enoughAfter.Load() {
			return nil
		}
		id := x.Functions[i]
		problems, ok := checker.Function(id)
		x.problems[i] = problems
		if !ok {
			x.fail(i)
			return nil
		}
		if x.options.Optimize {
			o.Clean()
			o.Hoist()
		}
		x.Symbols[id].Body = o.Save()
		return x.hold(x.Symbols[id].Body.Size())
	}
}

func (x *expander) fail(i int) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.errors = x.errors + len(x.problems[i])
	x.lastFailed = max(x.lastFailed, i)
	if int64(x.errors) > x.Limits.Max(source.Errors) {
		x.enoughAfter.Store(int64(x.lastFailed))
	}
}

func (x *expander) hold(bytes int64) error {
	if x.bytes.Add(bytes) > x.Limits.Max(source.MemoryBytes) {
		return errTooLarge
	}
	return nil
}

// inline works again on the functions that may call small ones. All of them read the bodies from before.
func (x *expander) inline(ctx context.Context) error {
	small := make([]bool, len(x.Symbols))
	for _, id := range x.Functions {
		small[id] = opt.IsSmall(x.Module, x.Symbols[id].Body)
	}
	bodies := make([]*ssa.Func, len(x.Functions))
	err := parallel.ForWorkers(ctx, len(bodies), func() func(int) error {
		o := x.newOptimizer()
		return func(i int) error {
			before := x.Symbols[x.Functions[i]].Body
			bodies[i] = before
			if !opt.Mentions(x.Module, before, func(id ssa.SymbolID) bool { return small[id] }) {
				return nil
			}
			o.Load(before)
			if !o.Inline() {
				return nil
			}
			o.Clean()
			o.Hoist()
			bodies[i] = o.Save()
			return x.hold(max(0, bodies[i].Size()-before.Size()))
		}
	})
	for i, id := range x.Functions {
		x.Symbols[id].Body = bodies[i]
	}
	return err
}
