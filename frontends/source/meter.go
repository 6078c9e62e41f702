package source

// No input may hang a request or exhaust the machine. So a front end tells a Meter
// of its work before doing it: Spend in each loop whose length the input decides,
// Charge before each allocation whose size the input decides, and Enter and Leave
// around each recursion. The meter calls Abort at a limit, or once the request is
// cancelled. It knows nothing of positions: whoever catches the error adds one.
//
//	meter := source.NewMeter(ctx, limits, source.MeterOptions{TooManySteps: "the module takes too many steps"})
//	err := source.Catch(func() { elaborate(&meter, module) })
//	if limit, ok := errors.AsType[*source.LimitError](err); ok {
//		report(module.At, limit.Message)
//	}
//
// Spend, Charge and Enter run in the hottest loops, and must stay small enough to
// be inlined. Each only adds to a count and compares it with a threshold. A slower
// function does the rest when the count passes the threshold, and sets the next one.

import (
	"context"
	"sync/atomic"
)

const (
	// stepsPerCheck is how many steps may go by before a meter looks at its context again.
	stepsPerCheck = 1 << 12
	// bytesPerFlush is how much a meter counts alone before it adds to a shared total.
	bytesPerFlush = 1 << 16
)

// A LimitError is what a Meter aborts with at a limit. When it is cancelled, it aborts with its context's error.
type LimitError struct {
	Limit   Limit
	Message string // as Limits.Exceeded words it
}

func (e *LimitError) Error() string { return e.Message }

// MeterOptions adapts a Meter to one kind of work.
type MeterOptions struct {
	// TooManySteps and TooMuchMemory start the messages for these limits, as in "the design takes too much memory".
	TooManySteps, TooMuchMemory string
	// MaxSteps, unless it is 0, lowers the limit on steps. It is for an attempt whose failure no user sees.
	MaxSteps int64
	// Bytes is memory that the work holds from the start.
	Bytes int64
	// SharedBytes, unless it is nil, is the total of several meters, and the limit on memory applies to that.
	// A meter adds to it in batches, so each must end its work with Flush.
	SharedBytes *atomic.Int64
}

// A Meter counts one goroutine's steps, memory and depth of recursion against the limits.
// Its methods may abort, so they must be called under Catch. Parallel workers
// have a Meter each, and count their memory together through MeterOptions.SharedBytes.
type Meter struct {
	steps, stepThreshold int64
	bytes, byteThreshold int64
	depth, deepest       int64
	flushedBytes         int64 // the part of bytes that is in options.SharedBytes

	ctx     context.Context
	limits  *Limits
	options MeterOptions
}

// NewMeter returns a meter for work that ends when ctx is cancelled.
func NewMeter(ctx context.Context, limits *Limits, options MeterOptions) Meter {
	m := Meter{ctx: ctx, limits: limits, options: options, bytes: options.Bytes}
	m.byteThreshold = limits.Max(MemoryBytes)
	if options.SharedBytes != nil {
		m.byteThreshold = bytesPerFlush
	}
	return m
}

// Limits returns the limits that the meter keeps to.
func (m *Meter) Limits() *Limits { return m.limits }

// Check aborts if n is past a limit. What is a clause such as "the list is too long".
func (m *Meter) Check(limit Limit, n int64, what string) {
	if n > m.limits.Max(limit) {
		m.Exceed(limit, what)
	}
}

// Exceed aborts for going past a limit. What is as for Check.
func (m *Meter) Exceed(limit Limit, what string) {
	Abort(&LimitError{Limit: limit, Message: m.limits.Exceeded(limit, what)})
}

// Spend counts steps of work. It also notices, within a few thousand steps, that the work is cancelled.
func (m *Meter) Spend(steps int) {
	m.steps += int64(steps)
	if m.steps > m.stepThreshold {
		m.checkSteps()
	}
}

func (m *Meter) checkSteps() {
	allowed := m.limits.Max(Steps)
	if m.options.MaxSteps != 0 {
		allowed = min(allowed, m.options.MaxSteps)
	}
	if m.steps > allowed {
		m.Exceed(Steps, m.options.TooManySteps)
	}
	m.checkContext()
	m.stepThreshold = min(m.steps+stepsPerCheck, allowed)
}

func (m *Meter) checkContext() {
	if err := m.ctx.Err(); err != nil {
		Abort(err)
	}
}

// Steps returns how many steps have been spent.
func (m *Meter) Steps() int64 { return m.steps }

// Charge counts memory, before it is allocated.
func (m *Meter) Charge(bytes int) {
	m.bytes += int64(bytes)
	if m.bytes > m.byteThreshold {
		m.Flush()
	}
}

// Flush brings the shared total of memory up to date, if there is one.
// It aborts if the memory is past the limit, or if the work is cancelled.
func (m *Meter) Flush() {
	total := m.bytes
	if shared := m.options.SharedBytes; shared != nil {
		total = shared.Add(m.bytes - m.flushedBytes)
		m.flushedBytes = m.bytes
		m.byteThreshold = m.bytes + bytesPerFlush
	}
	m.Check(MemoryBytes, total, m.options.TooMuchMemory)
	m.checkContext()
}

// Bytes returns the memory that this meter has counted.
func (m *Meter) Bytes() int64 { return m.bytes }

// Enter counts a level of recursion against the limit Recursion. Leave must follow. What is as for Check.
func (m *Meter) Enter(what string) {
	m.depth++
	if m.depth > m.deepest {
		m.checkDepth(what)
	}
}

// checkDepth must not be inlined, or Enter would be too large to be.
//
//go:noinline
func (m *Meter) checkDepth(what string) {
	m.Check(Recursion, m.depth, what)
	m.deepest = m.depth
}

// Leave ends the level that Enter started.
func (m *Meter) Leave() { m.depth-- }

// Depth returns the levels of recursion in use.
func (m *Meter) Depth() int64 { return m.depth }

// Deepest returns the greatest Depth that has been allowed so far.
func (m *Meter) Deepest() int64 { return m.deepest }

// SetDepth goes back to an earlier Depth. It is for work that goes on after an abort, which skips the calls of Leave.
func (m *Meter) SetDepth(depth int64) { m.depth = depth }
