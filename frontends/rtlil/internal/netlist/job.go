package netlist

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/source"
)

// A Job is one goroutine's work on one module: what it reports, and what it uses of the limits.
// Steps are counted for each job, and memory for all the jobs of a design together.
type Job struct {
	source.Meter
	Module   *Module
	Findings []Finding

	ctx              context.Context
	designBytes      *atomic.Int64
	errors, warnings int64
}

// NewJob returns a job that adds the memory that it is charged to designBytes.
func NewJob(ctx context.Context, m *Module, limits *source.Limits, designBytes *atomic.Int64) *Job {
	options := source.MeterOptions{
		TooManySteps:  "the module takes too many steps",
		TooMuchMemory: "the design takes too much memory",
		SharedBytes:   designBytes,
	}
	return &Job{Meter: source.NewMeter(ctx, limits, options), Module: m, ctx: ctx, designBytes: designBytes}
}

// Split returns a job for a part of this one's work, which another goroutine may run.
func (j *Job) Split(part *Module) *Job { return NewJob(j.ctx, part, j.Limits(), j.designBytes) }

// Join takes over the steps, the memory and the warnings of a part that has run without errors.
func (j *Job) Join(part *Job) {
	j.designBytes.Add(-part.Bytes())
	j.Charge(int(part.Bytes()))
	j.Spend(int(part.Steps()))
	for _, f := range part.Findings {
		j.Warn(f.At, "%s", f.Message)
	}
}

// Run does the job's work, which a limit or cancellation may end early. It reports whether it got to the end with no error.
func (j *Job) Run(work func()) (ok bool) {
	err := source.Catch(func() {
		work()
		j.Flush()
	})
	if limit, ok := errors.AsType[*source.LimitError](err); ok {
		j.addError(j.Module.At, "%s", limit.Message)
	}
	return err == nil && !j.Failed()
}

// Failed reports whether the job has had an error.
func (j *Job) Failed() bool { return j.errors > 0 }

func (j *Job) add(severity source.Severity, at uint32, format string, args ...any) {
	j.Findings = append(j.Findings, Finding{Severity: severity, At: at, Message: fmt.Sprintf(format, args...)})
}

func (j *Job) addError(at uint32, format string, args ...any) {
	j.add(source.Error, at, format, args...)
	j.errors++
}

// Error reports an error, and ends the job if it is the last one allowed.
func (j *Job) Error(at uint32, format string, args ...any) {
	j.addError(at, format, args...)
	if j.errors >= j.Limits().Max(source.Errors) {
		source.Abort(source.ErrReported)
	}
}

// CheckAt is like Check, but reports the error at a statement. The meter's own errors are reported at the module.
func (j *Job) CheckAt(at uint32, limit source.Limit, n int64, what string) {
	if n > j.Limits().Max(limit) {
		j.addError(at, "%s", j.Limits().Exceeded(limit, what))
		source.Abort(source.ErrReported)
	}
}

// maxWarnings is the most that one module gets.
const maxWarnings = 100

// Warn reports a warning, and returns false if the module has had enough of them.
func (j *Job) Warn(at uint32, format string, args ...any) bool {
	j.warnings++
	if j.warnings <= maxWarnings {
		j.add(source.Warning, at, format, args...)
		return true
	}
	if j.warnings == maxWarnings+1 {
		j.add(source.Note, j.Module.At, "further warnings for this module are left out")
	}
	return false
}

// Note adds a note to the last finding.
func (j *Job) Note(at uint32, format string, args ...any) {
	last := &j.Findings[len(j.Findings)-1]
	last.Notes = append(last.Notes, Finding{Severity: source.Note, At: at, Message: fmt.Sprintf(format, args...)})
}
