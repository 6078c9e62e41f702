package eval

import (
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// Stats counts how many of a run's top-level statements were replayed, for --explain.
type Stats struct {
	// Resumed says that the run started from a checkpoint.
	Resumed bool
	// Abandoned says that the run started from nothing, because a first try from a checkpoint came near a limit.
	Abandoned bool

	Replayed, Evaluated           int
	ReplayedSteps, EvaluatedSteps int64
	// Reasons says why the first few statements of a resumed run were evaluated.
	Reasons []source.Diagnostic

	misses []miss
}

// A miss is a statement that a resumed run could not replay.
type miss struct {
	*trace
	conflict  *value.Entry
	traceable bool
}

func (e *evaluator) countEvaluated(tr *trace, conflict *value.Entry, traceable bool) {
	const mostReasons = 8
	t := &e.tracer.stats
	t.Evaluated++
	t.EvaluatedSteps += tr.steps
	if e.tracer.base != nil && len(t.misses) < mostReasons {
		t.misses = append(t.misses, miss{trace: tr, conflict: conflict, traceable: traceable})
	}
}

func (e *evaluator) finalStats() Stats {
	t := e.tracer.stats
	t.Resumed = e.tracer.base != nil
	for _, m := range t.misses {
		note := resolve.Note(value.Loc{Site: m.site}, "evaluated: "+e.reason(m))
		t.Reasons = append(t.Reasons, e.result.diagnostic(note))
	}
	return t
}

func (e *evaluator) reason(m miss) string {
	if m.conflict != nil {
		return e.Cause(m.conflict)
	}
	if !m.traceable {
		return "it has a directive, an !instances or a !repr of an anonymous def, or is too large to trace"
	}
	old := e.tracer.base.traces
	i := slices.IndexFunc(old, func(t *trace) bool { return t.key.shape == m.key.shape })
	switch {
	case i < 0 || old[i].key == m.key:
		return "it is new or has changed"
	case old[i].key.lastCompletion != m.key.lastCompletion:
		return "a class that was declared forward has changed"
	}
	return "a let, defvar or defset around it has changed"
}
