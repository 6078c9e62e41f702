package netlist

import (
	"fmt"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/source"
)

// A Budget counts the memory of a whole design against the limit. It is safe for concurrent use.
type Budget struct {
	Limits    *source.Limits
	Cancelled <-chan struct{}
	bytes     atomic.Int64
}

// Bytes returns what has been charged.
func (b *Budget) Bytes() int64 { return b.bytes.Load() }

// A Job is one goroutine's work on one module: what it reports, and what it spends.
type Job struct {
	*Budget
	Module      *Module
	Diagnostics []source.Diagnostic

	errors, warnings int64
	unpaid           int
	steps, checked   int64
}

// stop is the panic that ends a job.
type stop struct{}

// Run does the job's work, which a limit or cancellation may end early. It reports whether there was no error.
func (j *Job) Run(work func()) (ok bool) {
	defer func() {
		if r := recover(); r != nil && r != (stop{}) {
			panic(r)
		}
	}()
	work()
	j.pay()
	return j.errors == 0
}

// Describe returns a diagnostic at an offset in the module's file.
func (m *Module) Describe(severity source.Severity, at uint32, format string, args ...any) source.Diagnostic {
	return source.Diagnostic{Severity: severity, At: m.Text.Position(m.File, at), Message: fmt.Sprintf(format, args...)}
}

// Error reports an error, and ends the job if it is the last one allowed.
func (j *Job) Error(at uint32, format string, args ...any) {
	j.Diagnostics = append(j.Diagnostics, j.Module.Describe(source.Error, at, format, args...))
	if j.errors++; j.errors >= j.Limits.Max(source.Errors) {
		panic(stop{})
	}
}

// maxWarnings is the most that one module gets.
const maxWarnings = 100

// Warn reports a warning, and returns false if the module has had enough of them.
func (j *Job) Warn(at uint32, format string, args ...any) bool {
	switch j.warnings++; {
	case j.warnings <= maxWarnings:
		j.Diagnostics = append(j.Diagnostics, j.Module.Describe(source.Warning, at, format, args...))
	case j.warnings == maxWarnings+1:
		j.Diagnostics = append(j.Diagnostics, j.Module.Describe(source.Note, j.Module.At, "further warnings for this module are left out"))
	}
	return j.warnings <= maxWarnings
}

// Note adds a note to the last diagnostic.
func (j *Job) Note(in *Module, at uint32, format string, args ...any) {
	last := &j.Diagnostics[len(j.Diagnostics)-1]
	last.Notes = append(last.Notes, in.Describe(source.Note, at, format, args...))
}

// Check ends the job with an error if n is past a limit.
func (j *Job) Check(at uint32, limit source.Limit, n int64, what string) {
	if n > j.Limits.Max(limit) {
		j.Error(at, "%s", j.Limits.Exceeded(limit, what))
		panic(stop{})
	}
}

// Charge counts memory against the limit, before it is allocated.
func (j *Job) Charge(bytes int) {
	if j.unpaid += bytes; j.unpaid > 1<<16 {
		j.pay()
	}
}

func (j *Job) pay() {
	total := j.bytes.Add(int64(j.unpaid))
	j.unpaid = 0
	j.Check(j.Module.At, source.MemoryBytes, total, "the design takes too much memory")
	j.heed()
}

// Spend counts steps of work on the module against the limit.
func (j *Job) Spend(steps int) {
	if j.steps += int64(steps); j.steps > j.checked {
		j.Check(j.Module.At, source.Steps, j.steps, "the module takes too many steps")
		j.checked = min(j.steps+1<<16, j.Limits.Max(source.Steps))
		j.heed()
	}
}

func (j *Job) heed() {
	select {
	case <-j.Cancelled:
		panic(stop{})
	default:
	}
}

// BitName names a bit for a diagnostic.
func (m *Module) BitName(b Bit) string {
	if b.IsConstant() {
		return "1'" + Signal{b}.Constant().Text
	}
	w := m.WireOf(b)
	if w.Width == 1 {
		return w.Name
	}
	return fmt.Sprintf("%s [%d]", w.Name, b-w.First)
}

// Failed reports whether the job has had an error.
func (j *Job) Failed() bool { return j.errors > 0 }

// RunName names a signal for a diagnostic, by its most significant chunk.
func (m *Module) RunName(s Signal) string {
	switch chunk, _ := m.LastChunk(s); {
	case chunk.IsWhole():
		return chunk.Wire.Name
	case chunk.Wire == nil || len(chunk.Bits) == 1:
		return m.BitName(chunk.Bits[0])
	default:
		return fmt.Sprintf("%s [%d:%d]", chunk.Wire.Name, chunk.Low()+len(chunk.Bits)-1, chunk.Low())
	}
}
