package grammar

import (
	"context"
	"errors"
	"fmt"

	"github.com/frontd/frontd/frontends/source"
)

// maxWarnings bounds the warnings and the conflicts, whose number can grow with the square of a block's
// alternatives. The engine shows fewer diagnostics than this, so only a list of conflicts gets so far.
const maxWarnings = 10_000

// A Log collects the diagnostics of a piece of work, and has the meter that holds it to the limits.
type Log struct {
	Limits      *source.Limits
	Diagnostics []source.Diagnostic

	ctx              context.Context
	meter            source.Meter
	place            Place // where an error of the meter's is reported
	errors, warnings int64
	stopped          bool // whether the work has ended early
}

// Run does some work, which ends early at a limit or when the context is cancelled.
func Run(ctx context.Context, limits *source.Limits, work func(*Log)) *Log {
	options := source.MeterOptions{TooManySteps: "the work takes too many steps", TooMuchMemory: "the grammar needs too much memory"}
	log := &Log{Limits: limits, ctx: ctx, meter: source.NewMeter(ctx, limits, options)}
	err := source.Catch(func() { work(log) })
	log.stopped = err != nil
	if err != nil && !errors.Is(err, source.ErrReported) {
		log.addError(source.Diagnostic{At: log.place.Position(), Message: err.Error()})
	}
	return log
}

// At returns the meter, and makes this the place at which going past a limit is reported, as in log.At(rule.At).Spend(1).
func (l *Log) At(place Place) *source.Meter {
	l.place = place
	return &l.meter
}

// Bytes returns the memory that the results hold.
func (l *Log) Bytes() int64 { return l.meter.Bytes() }

// Failed reports whether there has been an error.
func (l *Log) Failed() bool { return l.errors > 0 }

// Err returns the first error, or nil.
func (l *Log) Err() error {
	for i := range l.Diagnostics {
		if l.Diagnostics[i].Severity == source.Error {
			return &l.Diagnostics[i]
		}
	}
	return nil
}

func (l *Log) addError(d source.Diagnostic) {
	l.Diagnostics = append(l.Diagnostics, d)
	l.errors++
}

// Add records an error, and ends the work if it is the last one allowed.
func (l *Log) Add(d source.Diagnostic) {
	l.addError(d)
	if l.errors >= l.Limits.Max(source.Errors) {
		source.Abort(source.ErrReported)
	}
}

// Errorf records an error.
func (l *Log) Errorf(at Place, format string, args ...any) {
	l.Add(source.Diagnostic{At: at.Position(), Message: fmt.Sprintf(format, args...)})
}

// ErrorWithNote records an error and a note on it.
func (l *Log) ErrorWithNote(at Place, message string, noteAt Place, note string) {
	notes := []source.Diagnostic{{Severity: source.Note, At: noteAt.Position(), Message: note}}
	l.Add(source.Diagnostic{At: at.Position(), Message: message, Notes: notes})
}

// Full reports whether any more warnings would be dropped.
func (l *Log) Full() bool { return l.warnings > maxWarnings }

// Warnf records a warning.
func (l *Log) Warnf(at Place, format string, args ...any) {
	if l.Full() {
		return
	}
	message := fmt.Sprintf(format, args...)
	l.addWarning(source.Diagnostic{Severity: source.Warning, At: at.Position(), Message: message})
	l.At(at).Charge(len(message))
}

func (l *Log) addWarning(d source.Diagnostic) {
	if l.Full() {
		return
	}
	l.warnings++
	if l.Full() {
		d.Message = fmt.Sprintf("there are more than %d warnings, and the rest are left out", maxWarnings)
	}
	l.Diagnostics = append(l.Diagnostics, d)
}

// CheckOutput ends the work if an output of this size is past the limit.
func (l *Log) CheckOutput(bytes int) {
	if int64(bytes) > l.Limits.Max(source.OutputBytes) {
		l.Stop(*l.Limits.OutputTooLarge())
	}
}

// Stop ends the work with an error.
func (l *Log) Stop(d source.Diagnostic) {
	l.addError(d)
	source.Abort(source.ErrReported)
}
