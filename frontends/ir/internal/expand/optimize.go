package expand

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/ir/internal/opt"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/internal/parallel"
)

// optimize is the second round. It inlines in the order of a plan, and finishes each function once no other needs its body.
func (x *expander) optimize(ctx context.Context) error {
	plan := opt.NewPlan(x.Module)
	for _, wave := range plan.Waves {
		wave = slices.DeleteFunc(slices.Clone(wave), func(id ssa.SymbolID) bool { return !plan.HasCandidates(x.Symbols[id].Body) })
		if err := x.rework(ctx, wave, func(o *opt.Optimizer) { o.Inline(plan) }); err != nil {
			return err
		}
	}
	err := x.rework(ctx, plan.Others, func(o *opt.Optimizer) {
		o.Inline(plan)
		o.Finish()
	})
	if err != nil {
		return err
	}
	used := plan.MarkUnused()
	x.Compiled = slices.DeleteFunc(slices.Clone(x.Functions), func(id ssa.SymbolID) bool { return x.Symbols[id].Unused })
	return x.rework(ctx, used, (*opt.Optimizer).Finish)
}

// rework gives functions new bodies. The work on one must not read the body of another among them.
func (x *expander) rework(ctx context.Context, functions []ssa.SymbolID, work func(*opt.Optimizer)) error {
	functions = x.LargestFirst(functions)
	var workers atomic.Int32
	return parallel.ForWorkers(ctx, len(functions), func() func(int) error {
		meter := x.newMeter(ctx)
		o := x.optimizer(int(workers.Add(1)) - 1)
		return func(i int) error {
			s := &x.Symbols[functions[i]]
			before := s.Body.Size()
			o.Load(s.Body)
			o.FindPreds(o.Blocks)
			work(o)
			s.Body = o.SaveOver(s.Body)
			return charge(&meter, max(0, s.Body.Size()-before))
		}
	})
}

// optimizer returns that of the nth worker. Each step has new workers, but they take over the tables that earlier ones have grown.
func (x *expander) optimizer(n int) *opt.Optimizer {
	x.mu.Lock()
	defer x.mu.Unlock()
	for len(x.optimizers) <= n {
		x.optimizers = append(x.optimizers, x.newOptimizer())
	}
	return x.optimizers[n]
}
