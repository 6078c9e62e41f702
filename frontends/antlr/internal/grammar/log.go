package grammar

import (
	"context"
	"fmt"

	"github.com/frontd/frontd/frontends/source"
)

// maxWarnings bounds the warnings, which can grow with the square of a block's alternatives.
const maxWarnings = 10_000

// A Log collects the diagnostics of a piece of work, and holds it to the limits.
type Log struct {
	Limits      *source.Limits
	Diagnostics []source.Diagnostic
	Bytes       int64 // held by the results

	ctx                     context.Context
	errors, warnings, steps int64
}

// stop is what a Log panics with to end the work.
type stop struct{}

// Run does some work, which ends early at a limit or when the context is cancelled.
func Run(ctx context.Context, limits *source.Limits, work func(*Log)) (log *Log) {
	log = &Log{Limits: limits, ctx: ctx}
	defer func() {
		if r := recover(); r != nil {
			if _, ours := r.(stop); !ours {
				panic(r)
			}
		}
	}()
	work(log)
	return log
}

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

// Add records an error.
func (l *Log) Add(d source.Diagnostic) {
	l.Diagnostics = append(l.Diagnostics, d)
	if l.errors++; l.errors >= l.Limits.Max(source.Errors) {
		panic(stop{})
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
	l.warnings++
	if l.Full() {
		message = fmt.Sprintf("there are more than %d warnings, and the rest are left out", maxWarnings)
	}
	l.Diagnostics = append(l.Diagnostics, source.Diagnostic{Severity: source.Warning, At: at.Position(), Message: message})
	l.Hold(at, len(message))
}

// Stop ends the work with an error.
func (l *Log) Stop(d source.Diagnostic) {
	l.Add(d)
	panic(stop{})
}

// Exceed ends the work for going past a limit.
func (l *Log) Exceed(at Place, limit source.Limit, what string) {
	l.Stop(source.Diagnostic{At: at.Position(), Message: l.Limits.Exceeded(limit, what)})
}

// Hold counts memory that is about to be taken.
func (l *Log) Hold(at Place, bytes int) {
	if l.Bytes += int64(bytes); l.Bytes > l.Limits.Max(source.MemoryBytes) {
		l.Exceed(at, source.MemoryBytes, "the grammar needs too much memory")
	}
}

// Step counts some work.
func (l *Log) Step(at Place, steps int) {
	const checkEvery = 1 << 12
	before := l.steps
	if l.steps += int64(steps); l.steps > l.Limits.Max(source.Steps) {
		l.Exceed(at, source.Steps, "the work takes too many steps")
	}
	if before/checkEvery != l.steps/checkEvery && l.ctx.Err() != nil {
		l.Stop(source.Diagnostic{At: at.Position(), Message: l.ctx.Err().Error()})
	}
}
