package queue

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A run is a job on the test's own clock.
type run struct {
	attempts int
	took     time.Duration // from its arrival to its end
	err      error
}

type simulation struct {
	*Queue
	jobs sync.WaitGroup
}

func (b *simulation) submit(ctx context.Context, expected, actual time.Duration) *run {
	r := &run{}
	since := time.Now()
	b.jobs.Go(func() {
		_, r.err = b.Do(ctx, since, expected, func(ctx context.Context) error {
			r.attempts++
			select {
			case <-time.After(actual):
			case <-ctx.Done():
			}
			return nil // as a front end does, even if it was cut short
		})
		r.took = time.Since(since)
	})
	synctest.Wait()
	return r
}

func simulate(t *testing.T, longJobs int, do func(*testing.T, *simulation)) {
	synctest.Test(t, func(t *testing.T) {
		b := &simulation{Queue: New(1, longJobs, 10<<20)}
		do(t, b)
		var load frontdv1.Load
		b.Report(&load)
		if load.GetQueued()+load.GetRunning() != 0 || b.cancelling != 0 {
			t.Errorf("in the end: %v", &load)
		}
	})
}

func want(t *testing.T, name string, got *run, want run) {
	t.Helper()
	if *got != want {
		t.Errorf("%s: got %+v, want %+v", name, *got, want)
	}
}

const ms, second = time.Millisecond, time.Second

func TestShortJobsPassLongOnes(t *testing.T) {
	simulate(t, 1, func(t *testing.T, b *simulation) {
		var last *run
		for range 20 {
			last = b.submit(t.Context(), 2*second, 10*second)
		}
		tiny := b.submit(t.Context(), ms, ms)
		looksLong := b.submit(t.Context(), second, 50*ms)
		b.jobs.Wait()
		want(t, "tiny", tiny, run{attempts: 1, took: ms})
		want(t, "one that looks long", looksLong, run{attempts: 1, took: timeSlice + 50*ms})
		want(t, "the last long one", last, run{attempts: 2, took: 200 * second})
	})
}

func TestAJobThatOnlyLooksShortMakesWay(t *testing.T) {
	simulate(t, 1, func(t *testing.T, b *simulation) {
		moved := b.submit(t.Context(), ms, 10*second)
		time.Sleep(timeSlice + ms)
		requeued := b.submit(t.Context(), ms, 10*second)
		tiny := b.submit(t.Context(), ms, ms)
		b.jobs.Wait()
		want(t, "the first", moved, run{attempts: 1, took: 10 * second})
		want(t, "the second", requeued, run{attempts: 2, took: 20*second - timeSlice - ms})
		want(t, "tiny", tiny, run{attempts: 1, took: timeSlice + ms})
	})
}

func TestALongJobIsNotPassedForEver(t *testing.T) {
	simulate(t, 1, func(t *testing.T, b *simulation) {
		b.submit(t.Context(), second, 2*second)
		longer := b.submit(t.Context(), 3*second, 3*second)
		for range 100 {
			b.submit(t.Context(), second, 2*second)
			time.Sleep(2 * second)
		}
		b.jobs.Wait()
		if longer.took > dueFactor*3*second {
			t.Errorf("it took %v", longer.took)
		}
	})
}

func TestHalvingRequeuesTheNewerHalf(t *testing.T) {
	simulate(t, 4, func(t *testing.T, b *simulation) {
		var runs []*run
		for n := range time.Duration(4) {
			runs = append(runs, b.submit(t.Context(), second+n, 10*second))
		}
		for range 5 {
			b.HalveLongJobs()
			synctest.Wait()
		}
		b.jobs.Wait()
		want(t, "the oldest", runs[0], run{attempts: 1, took: 10 * second})
		want(t, "the next", runs[1], run{attempts: 2, took: 20 * second})
		if b.places[long] != 4 {
			t.Errorf("the lane is left with %d places", b.places[long])
		}
	})
}

func TestLongJobsWaitForReadersButNotForStalledOnes(t *testing.T) {
	simulate(t, 1, func(t *testing.T, b *simulation) {
		time.AfterFunc(100*ms, b.Sending(20<<20))
		afterAReader := b.submit(t.Context(), second, ms)
		tiny := b.submit(t.Context(), ms, ms)
		b.jobs.Wait()
		defer b.Sending(20 << 20)()
		afterAStall := b.submit(t.Context(), second, ms)
		b.jobs.Wait()
		want(t, "tiny", tiny, run{attempts: 1, took: ms})
		want(t, "after a reader", afterAReader, run{attempts: 1, took: 101 * ms})
		want(t, "after a stall", afterAStall, run{attempts: 1, took: second + ms})
	})
}

func TestLeavingWhileWaiting(t *testing.T) {
	simulate(t, 1, func(t *testing.T, b *simulation) {
		b.submit(t.Context(), second, second/2)
		b.submit(t.Context(), second, second/2)
		ctx, leave := context.WithCancel(t.Context())
		left := b.submit(ctx, second, second)
		leave()
		b.jobs.Wait()
		want(t, "the one that left", left, run{err: context.Canceled})
	})
}

func TestAStalledUploadGivesUpItsRoom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in := NewIntake(4 << 20)
		start := time.Now()
		admit := func(bytes int64, wantAt time.Duration) *Permit {
			t.Helper()
			permit, err := in.Admit(t.Context(), bytes)
			if err != nil || time.Since(start) != wantAt {
				t.Fatalf("admitted after %v: %v", time.Since(start), err)
			}
			return permit
		}
		stalled := admit(40<<20, 0)
		admit(1000, 0)
		prompt := admit(3<<20, second)
		prompt.Arrived()
		stalled.Release()
		time.AfterFunc(time.Minute, prompt.Release)
		admit(3<<20, second+time.Minute).Release()
	})
}
