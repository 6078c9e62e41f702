package eval

import (
	"context"
	"iter"
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A Checkpoint is a run's store with the traces of its statements. It is immutable, holds no tree,
// and serves any unit: a run from it replays the statements that they share, wherever those now are.
type Checkpoint struct {
	// IsPrefix says that it was taken after the root's first large include, rather than at the end.
	IsPrefix bool
	// Steps is the work that its traces stand for. Filled is all that went into the store, which keeps what older runs made too.
	Steps, Filled int64

	store        *value.Store
	traces       []*trace
	traceBytes   int64
	multiclasses []*multiclass
	sites        int
}

// Size is the memory that the checkpoint holds, in bytes.
func (c *Checkpoint) Size() int64 { return c.store.Size() + c.traceBytes }

// Statements yields the shape and the steps of each statement that has a trace.
func (c *Checkpoint) Statements() iter.Seq2[syntax.Shape, int64] {
	return func(yield func(syntax.Shape, int64) bool) {
		for _, t := range c.traces {
			if !yield(t.key.shape, t.steps) {
				return
			}
		}
	}
}

// A Shelf keeps checkpoints between runs.
type Shelf interface {
	// Choose returns the checkpoint to start from, or nil.
	Choose() *Checkpoint
	Keep(*Checkpoint)
	// Report takes the account of a run that is over.
	Report(Tally)
}

// Resume gives what Run gives. It starts from one of the shelf's checkpoints, and adds to them.
func Resume(ctx context.Context, in Input, shelf Shelf) (*Result, []source.Diagnostic) {
	var e *evaluator
	base := shelf.Choose()
	if base != nil {
		e = newEvaluator(in, base.store.Fork(in.Limits, ctx.Done()))
		e.tracer, e.multiclasses = newTracer(shelf, base), slices.Clip(base.multiclasses)
		e.result.sites = make([]site, base.sites, base.sites+base.sites/8)
		if e.run() || e.Strained() {
			e = nil
		}
	}
	if e == nil {
		e = newEvaluator(in, value.NewStore(in.Limits, ctx.Done()))
		e.tracer = newTracer(shelf, nil)
		e.tracer.tally.Abandoned = base != nil
		e.run()
	}
	result, diagnostics := e.conclude(ctx)
	if result != nil && e.tracer.hasNews() && !e.Strained() {
		shelf.Keep(e.checkpoint(e.Store))
	}
	shelf.Report(e.finalTally())
	return result, diagnostics
}

func (e *evaluator) checkpoint(store *value.Store) *Checkpoint {
	t := e.tracer
	c := &Checkpoint{
		store: store, traces: slices.Clip(t.traces), traceBytes: t.traceBytes,
		multiclasses: slices.Clip(e.multiclasses), sites: len(e.result.sites),
	}
	for _, steps := range c.Statements() {
		c.Steps += steps
	}
	c.Filled = t.tally.EvaluatedSteps
	if t.base != nil {
		const stepsPerFork = 1000 // for the slabs that each run starts
		c.Filled += t.base.Filled + stepsPerFork
	}
	return c
}

// offerPrefix follows an include in the root file. The first large one is likely to start other
// units too, as Target.td does, and they should not have to carry the rest of this one.
func (e *evaluator) offerPrefix() {
	const large = 100_000 // steps
	t := e.tracer
	steps := t.tally.EvaluatedSteps + t.tally.ReplayedSteps
	if t.hasPrefix || steps < large {
		return
	}
	t.hasPrefix = true
	isNew, isLean := 8*t.tally.EvaluatedSteps > steps, t.base == nil || t.base.Filled+t.tally.EvaluatedSteps < steps+steps/2
	if isNew && isLean && !e.Failed() && !e.Strained() {
		c := e.checkpoint(e.Snapshot())
		c.IsPrefix = true
		t.shelf.Keep(c)
	}
}
