package grammar

import (
	"cmp"
	"errors"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
)

var errOverLimit = errors.New("the pieces so far are past a limit")

// Parallel does independent pieces of work on all cores. Each has a log of its own, and the logs
// are added to this one in order, so the outcome does not depend on which piece ends first.
func (l *Log) Parallel(pieces int, work func(piece int, log *Log)) {
	if pieces == 1 {
		work(0, l)
		return
	}
	logs := make([]*Log, pieces)
	var steps, bytes atomic.Int64
	err := parallel.For(l.ctx, pieces, func(i int) error {
		logs[i] = Run(l.ctx, l.Limits, func(log *Log) { work(i, log) })
		tooManySteps := steps.Add(logs[i].meter.Steps()) > l.Limits.Max(source.Steps)
		tooMuchMemory := bytes.Add(logs[i].Bytes()) > l.Limits.Max(source.MemoryBytes)
		if tooManySteps || tooMuchMemory {
			return errOverLimit
		}
		return nil
	})
	if err != nil && !errors.Is(err, errOverLimit) && l.ctx.Err() == nil {
		panic(err) // a piece has panicked
	}
	for i, log := range logs {
		if log == nil { // it was not started, since a later piece had gone past a limit or the work was cancelled
			log = Run(l.ctx, l.Limits, func(log *Log) { work(i, log) })
		}
		l.merge(log)
	}
}

// merge adds the diagnostics and the counts of a piece of work. If that has ended early, so does this.
func (l *Log) merge(piece *Log) {
	l.place = cmp.Or(piece.place, l.place)
	for _, d := range piece.Diagnostics {
		if d.Severity == source.Error {
			l.Add(d)
		} else {
			l.addWarning(d)
		}
	}
	if piece.stopped {
		source.Abort(source.ErrReported)
	}
	l.meter.Spend(int(piece.meter.Steps()))
	l.meter.Charge(int(piece.Bytes()))
}
