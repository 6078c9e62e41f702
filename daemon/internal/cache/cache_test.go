package cache

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"

	"github.com/frontd/frontd/internal/sharing"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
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
		first := ask(leaving, c, work)
		second := ask(t.Context(), c, work)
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
	const size = 1000 - entryOverhead
	budget := NewBudget(3000)
	a := New[number]("a", budget)
	b := New[number]("b", budget)
	has := func(c *Cache[number], key byte) bool {
		_, ok := c.Peek(Key{key})
		return ok
	}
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
	if freed, left := budget.Evict(1); freed != 1000 || left != 2000 || has(a, 1) || b.Status().GetBytes() != 2000 {
		t.Errorf("%d left; a: %v; b: %v", left, a.Status(), b.Status())
	}
	if _, left := budget.Evict(2500); left != 0 || b.Status().GetEntries() != 0 {
		t.Errorf("%d left; b: %v", left, b.Status())
	}
}

func TestGetCountsAndPeekDoesNot(t *testing.T) {
	c := New[number]("test", NewBudget(1<<20))
	seven := func(context.Context) (number, error) { return 7, nil }
	c.Peek(Key{})
	for _, want := range []frontdv1.Origin{frontdv1.Origin_ORIGIN_COMPUTED, frontdv1.Origin_ORIGIN_MEMORY, frontdv1.Origin_ORIGIN_MEMORY} {
		if v, origin, err := c.Get(t.Context(), Key{}, seven); v != 7 || origin != want || err != nil {
			t.Errorf("got %d from %v, and %v; want 7 from %v", v, origin, err, want)
		}
	}
	c.Peek(Key{})
	if status := c.Status(); status.GetHits() != 2 || status.GetMisses() != 1 {
		t.Errorf("got %v", status)
	}
}

// A holder has 1000 bytes of its own with its entry, and holds a part of 10,000 too.
type holder struct{ part *int }

func (holder) Size() int64             { return 11_000 - entryOverhead }
func (h holder) Shared() sharing.Parts { return sharing.Parts{sharing.IDOf(h.part): 10_000} }

func TestASharedPartCountsOnceWhileAnythingHoldsIt(t *testing.T) {
	budget := NewBudget(15_000)
	first := New[holder]("first", budget)
	second := New[holder]("second", budget)
	want := func(when string, inFirst, inSecond int64) {
		t.Helper()
		got := [2]int64{first.Status().GetBytes(), second.Status().GetBytes()}
		if got != [2]int64{inFirst, inSecond} {
			t.Errorf("%s, the caches have %d bytes, not %d and %d", when, got, inFirst, inSecond)
		}
	}
	h := holder{part: new(int)}
	second.Put(Key{1}, h)
	second.Put(Key{2}, h)
	want("with two holders", 0, 12_000)
	first.Put(Key{1}, h)
	want("with a holder in the first cache", 11_000, 2000)
	first.Forget(Key{1})
	want("without it", 0, 12_000)
	first.Put(Key{1}, holder{part: new(int)})
	want("once another part has needed the room", 11_000, 0)

	freed, left := budget.Evict(1)
	if freed != 11_000 || left != 0 || len(budget.parts) != 0 {
		t.Errorf("evicting freed %d bytes, and left %d and %d parts", freed, left, len(budget.parts))
	}
}
