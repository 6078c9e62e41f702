package eval

// A checkpoint is a run's store together with the traces of its statements. A later
// run forks the store, walks its own statements as usual, and replays each one whose
// trace still holds. It need not be a run of the same files: a trace is checked before
// it is used, so any checkpoint gives the right result, and a poor choice costs only time.
//
// A run without errors leaves up to two checkpoints. One is at its end, for the same
// unit after an edit. The other, the prefix, is taken after the root file's first large
// include, for other units that start with the same include.
//
// A fork keeps all that the earlier runs made, needed or not, and a replay counts steps
// and memory a little differently from an evaluation. A request must still meet exactly the
// limits that it would meet with no checkpoint. So a run from a checkpoint that uses over half of
// a limit is thrown away and done again from nothing, and such a run leaves no checkpoint.

import (
	"context"
	"iter"
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/internal/sharing"
)

// A Checkpoint is a run's store with the traces of its statements. It is immutable, and holds no syntax tree.
type Checkpoint struct {
	// IsPrefix says that it was taken after the root's first large include, rather than at the end.
	IsPrefix bool
	// Steps is the work that its traces stand for.
	Steps int64
	// StoredSteps is all the work that went into its store, which keeps what older runs made too.
	StoredSteps int64

	store        *value.Store
	traces       []*trace
	batches      []*traceBatch // those of the traces
	multiclasses []*multiclass
	sites        int
}

// Size is the memory that the checkpoint holds, in bytes.
func (c *Checkpoint) Size() int64 {
	return total(c.Shared()) + value.SliceBytes(c.traces) + value.SliceBytes(c.batches)
}

// Shared lists the memory of the store and the traces, as sharing.Holder asks.
func (c *Checkpoint) Shared() sharing.Parts {
	parts := sharing.Parts{}
	c.store.AddParts(parts)
	for _, batch := range c.batches {
		parts[sharing.IDOf(batch)] = batch.bytes
	}
	return parts
}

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

// A Catalog keeps checkpoints between runs.
type Catalog interface {
	// Choose returns the checkpoint to start from, or nil.
	Choose() *Checkpoint
	Keep(*Checkpoint)
	// Report takes the statistics of a run that is over.
	Report(Stats)
}

// Resume gives what Run gives. It starts from one of the catalog's checkpoints, and adds to them.
func Resume(ctx context.Context, in Input, catalog Catalog) (*Result, []source.Diagnostic) {
	var e *evaluator
	base := catalog.Choose()
	if base != nil {
		e = runFrom(ctx, in, catalog, base)
	}
	if e == nil {
		e = newEvaluator(in, value.NewStore(ctx, in.Limits))
		e.tracer = newTracer(catalog, nil)
		e.tracer.stats.Abandoned = base != nil
		e.run()
	}
	nearLimit := e.NearLimit() // conclude seals the store, which drops the counts
	result, diagnostics := e.conclude(ctx)
	if result != nil && e.tracer.hasNewTraces() && !nearLimit {
		catalog.Keep(e.checkpoint(e.Store))
	}
	catalog.Report(e.finalStats())
	return result, diagnostics
}

// runFrom evaluates a unit in a fork of a checkpoint's store. It returns nil if the run came near a limit.
func runFrom(ctx context.Context, in Input, catalog Catalog, base *Checkpoint) *evaluator {
	e := newEvaluator(in, base.store.Fork(ctx, in.Limits))
	e.tracer = newTracer(catalog, base)
	e.multiclasses = slices.Clip(base.multiclasses)
	e.result.sites = make([]site, base.sites, base.sites+base.sites/8)
	limited := e.run()
	if limited || e.NearLimit() {
		return nil
	}
	return e
}

func (e *evaluator) checkpoint(store *value.Store) *Checkpoint {
	t := e.tracer
	c := &Checkpoint{
		store:        store,
		traces:       slices.Clip(t.traces),
		batches:      t.endBatch(),
		multiclasses: slices.Clip(e.multiclasses),
		sites:        len(e.result.sites),
	}
	for _, steps := range c.Statements() {
		c.Steps += steps
	}
	c.StoredSteps = t.stats.EvaluatedSteps
	if t.base != nil {
		const stepsPerFork = 1000 // for the slabs that each run starts
		c.StoredSteps += t.base.StoredSteps + stepsPerFork
	}
	return c
}

// keepPrefix is called after each include in the root file, and may keep a checkpoint there. The first large include is
// likely to start other units too, as Target.td does, and their stores should not have to hold the rest of this unit.
func (e *evaluator) keepPrefix() {
	const large = 100_000 // steps
	t := e.tracer
	steps := t.stats.EvaluatedSteps + t.stats.ReplayedSteps
	if t.hasPrefix || steps < large {
		return
	}
	t.hasPrefix = true
	// If nearly all was replayed, an existing checkpoint serves as well as a new one would.
	isNew := t.stats.EvaluatedSteps*8 > steps
	// A store that holds half as much again as the prefix needs would burden every unit that used it.
	isCompact := t.base == nil || t.base.StoredSteps+t.stats.EvaluatedSteps < steps+steps/2
	if isNew && isCompact && !e.Failed() && !e.NearLimit() {
		c := e.checkpoint(e.Snapshot())
		c.IsPrefix = true
		t.catalog.Keep(c)
	}
}
