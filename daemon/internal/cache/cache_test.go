package cache

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
)

type number int

func (number) Size() int64 { return 1 }

// A computation runs until it is released or cancelled.
type computation struct {
	started, cancelled int
	release            chan struct{}
}

func (c *computation) run(ctx context.Context) (number, error) {
	c.started++
	select {
	case <-c.release:
		return 7, nil
	case <-ctx.Done():
		c.cancelled++
		return -1, nil // cut short, as a front end's result is
	}
}

type answer struct {
	value number
	err   error
}

func ask(ctx context.Context, c *Cache[number], work *computation) <-chan answer {
	answers := make(chan answer, 1)
	go func() {
		value, err := c.Get(ctx, Key{}, work.run)
		answers <- answer{value, err}
	}()
	synctest.Wait()
	return answers
}

func TestOneCallerLeavingDoesNotFailTheRest(t *testing.T) {
	c := New[number]("test", 1<<20)
	synctest.Test(t, func(t *testing.T) {
		work := &computation{release: make(chan struct{})}
		leaving, leave := context.WithCancel(t.Context())
		first, second := ask(leaving, c, work), ask(t.Context(), c, work)
		leave()
		if got := <-first; !errors.Is(got.err, context.Canceled) {
			t.Errorf("the one that left got %v", got)
		}
		close(work.release)
		if got := <-second; got != (answer{value: 7}) {
			t.Errorf("the one that stayed got %v", got)
		}
		if got := <-ask(t.Context(), c, work); got != (answer{value: 7}) || work.started != 1 {
			t.Errorf("a later one got %v after %d computations", got, work.started)
		}
	})
}

func TestAbandonedWorkIsCancelledAndNotKept(t *testing.T) {
	c := New[number]("test", 1<<20)
	synctest.Test(t, func(t *testing.T) {
		work := &computation{release: make(chan struct{})}
		leaving, leave := context.WithCancel(t.Context())
		ask(leaving, c, work)
		leave()
		synctest.Wait()
		close(work.release)
		if got := <-ask(t.Context(), c, work); got != (answer{value: 7}) || work.cancelled != 1 {
			t.Errorf("got %v after %d cancellations", got, work.cancelled)
		}
	})
}

func TestKeysTellPartsApart(t *testing.T) {
	if (Key{}).With("ab", "c") == (Key{}).With("a", "bc") {
		t.Error("the keys are equal")
	}
}
