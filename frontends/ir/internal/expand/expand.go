// Package expand takes a tree through verification and optimisation, with the functions spread over the cores.
//
// There are two rounds. The first verifies and cleans each function alone. The second (optimize.go) inlines, and runs the other passes.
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
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/verify"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
)

// Options say how to expand.
type Options struct {
	Optimize  bool
	Target    target.Target
	DebugInfo bool
	Limits    source.Limits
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
	bytes    atomic.Int64       // the memory that the tree and the bodies hold, which all meters add to

	// Only the first errors in the file are reported. Once the functions up to some index have
	// more than that, the later ones are skipped. All earlier ones are still checked.
	mu         sync.Mutex
	errors     int
	lastFailed int
	skipAfter  atomic.Int64

	optimizers []*opt.Optimizer // by worker; mu guards it
}

// Run returns a nil Result if the module has errors, or if ctx is cancelled.
func Run(ctx context.Context, tree *syntax.Tree, options Options) (*Result, []source.Diagnostic) {
	m := ssa.NewModule(tree, options.Limits)
	m.Optimized = options.Optimize
	m.Target = options.Target
	m.DebugInfo = options.DebugInfo
	x := &expander{Module: m, options: options, problems: make([][]syntax.Problem, len(m.Functions))}
	x.skipAfter.Store(int64(len(m.Functions)))

	diagnostics, err := x.run(ctx)
	if ctx.Err() != nil {
		return nil, nil
	}
	if limit, ok := errors.AsType[*source.LimitError](err); ok {
		return nil, []source.Diagnostic{{Message: limit.Message}}
	}
	if err != nil {
		panic(err) // a worker panicked, which is a bug, and package parallel made an error of it
	}
	if source.HasErrors(diagnostics) {
		return nil, diagnostics
	}
	return &Result{Module: m, Bytes: x.bytes.Load() + m.Size()}, diagnostics
}

func (x *expander) run(ctx context.Context) ([]source.Diagnostic, error) {
	meter := x.newMeter(ctx)
	if err := charge(&meter, x.Tree.Size()); err != nil {
		return nil, err
	}
	if err := x.build(ctx); err != nil {
		return nil, err
	}
	problems := slices.Concat(x.problems...)
	problems = append(problems, verify.Declarations(x.Module)...)
	diagnostics := x.Tree.Diagnostics(problems)
	if source.HasErrors(diagnostics) || !x.options.Optimize {
		return diagnostics, nil
	}
	return diagnostics, x.optimize(ctx)
}

// newMeter returns a meter for one goroutine.
func (x *expander) newMeter(ctx context.Context) source.Meter {
	return source.NewMeter(ctx, &x.Limits, source.MeterOptions{
		TooMuchMemory: "the module needs too much memory",
		SharedBytes:   &x.bytes,
	})
}

// charge adds memory to the module's total, and returns an error if that is now past the limit.
func charge(meter *source.Meter, bytes int64) error {
	return source.Catch(func() {
		meter.Charge(int(bytes))
		meter.Flush()
	})
}

// build is the first round: it verifies and optimises each function.
func (x *expander) build(ctx context.Context) error {
	var workers atomic.Int32
	return parallel.ForWorkers(ctx, len(x.Functions), func() func(int) error {
		meter := x.newMeter(ctx)
		o := x.optimizer(int(workers.Add(1)) - 1)
		checker := verify.New(o.Editor)
		return func(i int) error {
			if int64(i) > x.skipAfter.Load() {
				return nil
			}
			id := x.Functions[i]
			problems, ok := checker.Function(id)
			x.problems[i] = problems
			if !ok {
				x.noteFailure(i)
				return nil
			}
			if x.options.Optimize {
				o.Prepare()
			}
			body := o.Save()
			x.Symbols[id].Body = body
			return charge(&meter, body.Size())
		}
	})
}

// noteFailure counts the errors of the ith function.
func (x *expander) noteFailure(i int) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.errors += len(x.problems[i])
	x.lastFailed = max(x.lastFailed, i)
	if int64(x.errors) > x.Limits.Max(source.Errors) {
		x.skipAfter.Store(int64(x.lastFailed))
	}
}

func (x *expander) newOptimizer() *opt.Optimizer {
	o := opt.New(&ssa.Editor{Module: x.Module})
	if x.options.AfterPass != nil {
		o.AfterPass = func(pass string) { x.options.AfterPass(pass, o.Editor) }
	}
	return o
}
