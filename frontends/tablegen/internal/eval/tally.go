package eval

import (
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A Tally is the account of a run's top-level statements.
type Tally struct {
	// Resumed says that the run started from a checkpoint, and Abandoned that one which did came too near a limit.
	Resumed, Abandoned bool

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

func (e *evaluator) tallyEvaluated(tr *trace, conflict *value.Entry, traceable bool) {
	const mostReasons = 8
	t := &e.tracer.tally
	t.Evaluated++
	t.EvaluatedSteps += tr.steps
	if e.tracer.base != nil && len(t.misses) < mostReasons {
		t.misses = append(t.misses, miss{tr, conflict, traceable})
	}
}

func (e *evaluator) finalTally() Tally {
	t := e.tracer.tally
	t.Resumed = e.tracer.base != nil
	for _, m := range t.misses {
		t.Reasons = append(t.Reasons, e.result.diagnostic(resolve.Note(value.Loc{Site: m.site}, "evaluated: "+e.reason(m))))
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
	switch i := slices.IndexFunc(old, func(t *trace) bool { return t.key.shape == m.key.shape }); {
	case i < 0 || old[i].key == m.key:
		return "it is new or has changed"
	case old[i].key.epoch != m.key.epoch:
		return "a class that was declared forward has changed"
	}
	return "a let, defvar or defset around it has changed"
}
