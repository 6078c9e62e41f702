package cache

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
)

type number int

func (n number) Size() int64 { return int64(n) }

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
		value, _, err := c.Get(ctx, Key{}, work.run)
		answers <- answer{value, err}
	}()
	synctest.Wait()
	return answers
}

func TestOneCallerLeavingDoesNotFailTheRest(t *testing.T) {
	c := New[number]("test", NewBudget(1<<20))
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
	c := New[number]("test", NewBudget(1<<20))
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

func TestTheLeastRecentlyUsedOfAnyCacheMakesRoom(t *testing.T) {
	const size = 1000 - overhead
	budget := NewBudget(3000)
	a, b := New[number]("a", budget), New[number]("b", budget)
	has := func(c *Cache[number], key byte) bool { _, ok := c.Peek(Key{key}); return ok }
	a.Put(Key{1}, size)
	a.Put(Key{2}, size)
	b.Put(Key{1}, size)
	for range 100 { // how often an entry was used does not count
		has(a, 2)
	}
	has(a, 1)
	has(b, 1)
	b.Put(Key{2}, size)
	b.Put(Key{3}, 3000) // too large to keep, so it evicts nothing
	if !has(a, 1) || has(a, 2) || !has(b, 1) || !has(b, 2) || has(b, 3) {
		t.Errorf("a: %v; b: %v", a.Status(), b.Status())
	}
	if freed, left := budget.Shed(1); freed != 1000 || left != 2000 || has(a, 1) || b.Status().GetBytes() != 2000 {
		t.Errorf("%d left; a: %v; b: %v", left, a.Status(), b.Status())
	}
	if _, left := budget.Shed(2500); left != 0 || b.Status().GetEntries() != 0 {
		t.Errorf("%d left; b: %v", left, b.Status())
	}
}
