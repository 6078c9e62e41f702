package source_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func newMeter(t *testing.T, request *frontdv1.Limits, options source.MeterOptions) *source.Meter {
	t.Helper()
	limits, err := source.NewLimits(request)
	if err != nil {
		t.Fatal(err)
	}
	options.TooManySteps = "too slow"
	options.TooMuchMemory = "too large"
	meter := source.NewMeter(t.Context(), &limits, options)
	return &meter
}

func wantAllowed(t *testing.T, work func()) {
	t.Helper()
	if err := source.Catch(work); err != nil {
		t.Fatal(err)
	}
}

func wantLimit(t *testing.T, limit source.Limit, message string, work func()) {
	t.Helper()
	err := source.Catch(work)
	got, ok := errors.AsType[*source.LimitError](err)
	if !ok || got.Limit != limit || got.Error() != message {
		t.Fatalf("got %v, want %s", err, message)
	}
}

func TestStepsEndExactlyAtTheLimit(t *testing.T) {
	m := newMeter(t, &frontdv1.Limits{Steps: 10_000}, source.MeterOptions{})
	wantAllowed(t, func() {
		for range 10_000 {
			m.Spend(1)
		}
	})
	if m.Steps() != 10_000 {
		t.Errorf("counted %d steps", m.Steps())
	}
	wantLimit(t, source.Steps, "too slow: the limit is 10000 (--max-steps)", func() { m.Spend(1) })
}

func TestMaxStepsOnlyLowersTheLimit(t *testing.T) {
	for maxSteps, allowed := range map[int64]int{50: 50, 500: 100} {
		m := newMeter(t, &frontdv1.Limits{Steps: 100}, source.MeterOptions{MaxSteps: maxSteps})
		wantAllowed(t, func() { m.Spend(allowed) })
		wantLimit(t, source.Steps, "too slow: the limit is 100 (--max-steps)", func() { m.Spend(1) })
	}
}

func TestMemoryEndsExactlyAtTheLimit(t *testing.T) {
	m := newMeter(t, &frontdv1.Limits{MemoryBytes: 100}, source.MeterOptions{Bytes: 30})
	wantAllowed(t, func() { m.Charge(70) })
	if m.Bytes() != 100 {
		t.Errorf("counted %d bytes", m.Bytes())
	}
	wantLimit(t, source.MemoryBytes, "too large: the limit is 100 ("+source.MemoryBytes.Flag()+")", func() { m.Charge(1) })
}

func TestWorkersShareTheLimitOnMemory(t *testing.T) {
	const workers, charges, size = 4, 1000, 250
	request := &frontdv1.Limits{MemoryBytes: workers * charges * size}
	var total atomic.Int64
	var group sync.WaitGroup
	for range workers {
		m := newMeter(t, request, source.MeterOptions{SharedBytes: &total})
		group.Go(func() {
			err := source.Catch(func() {
				for range charges {
					m.Charge(size)
				}
				m.Flush()
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if total.Load() != workers*charges*size {
		t.Fatalf("the total is %d", total.Load())
	}

	message := "too large: the limit is 1000000 (" + source.MemoryBytes.Flag() + ")"
	small := newMeter(t, request, source.MeterOptions{SharedBytes: &total})
	wantAllowed(t, func() { small.Charge(1) })
	wantLimit(t, source.MemoryBytes, message, small.Flush)
	large := newMeter(t, request, source.MeterOptions{SharedBytes: &total})
	wantLimit(t, source.MemoryBytes, message, func() { large.Charge(100_000) })
}

func TestRecursionEndsAtTheLimitEveryTime(t *testing.T) {
	m := newMeter(t, &frontdv1.Limits{Recursion: 3}, source.MeterOptions{})
	var recurse func(levels int)
	recurse = func(levels int) {
		if levels > 0 {
			m.Enter("too deep")
			recurse(levels - 1)
			m.Leave()
		}
	}
	for range 2 {
		wantAllowed(t, func() { recurse(3) })
		if m.Depth() != 0 || m.Deepest() != 3 {
			t.Errorf("the depth is %d, and was at most %d", m.Depth(), m.Deepest())
		}
		wantLimit(t, source.Recursion, "too deep: the limit is 3 (--max-recursion)", func() { recurse(4) })
		m.SetDepth(0)
	}
}

func TestCheckAllowsTheLimitItself(t *testing.T) {
	m := newMeter(t, &frontdv1.Limits{Width: 8}, source.MeterOptions{})
	wantAllowed(t, func() { m.Check(source.Width, 8, "too wide") })
	wantLimit(t, source.Width, "too wide: the limit is 8 (--max-width)", func() { m.Check(source.Width, 9, "too wide") })
}

func TestCancellationEndsTheWorkSoon(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	m := source.NewMeter(ctx, &source.Limits{}, source.MeterOptions{})
	wantAllowed(t, func() { m.Spend(1) })
	cancel()
	err := source.Catch(func() {
		for range 10_000 {
			m.Spend(1)
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("Spend gave %v", err)
	}
	if err := source.Catch(m.Flush); !errors.Is(err, context.Canceled) {
		t.Errorf("Flush gave %v", err)
	}
}
