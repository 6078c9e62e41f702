// Package cache has memory caches that share a bound in bytes and compute each missing value once.
package cache

import (
	"container/list"
	"context"
	"sync"
	"sync/atomic"

	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Value is immutable, and knows the memory that it holds.
type Value interface{ Size() int64 }

// A Cache is safe for concurrent use. A nil Cache holds nothing and computes every time.
type Cache[V Value] struct {
	name   string
	budget *Budget
	shelf  shelf

	hits, misses atomic.Int64

	mu      sync.Mutex
	flights map[Key]*flight[V]
}

// A flight is a computation under way.
type flight[V Value] struct {
	waiters int
	cancel  context.CancelFunc
	done    chan struct{}
	value   V
	err     error
}

// New returns an empty cache that draws on a budget.
func New[V Value](name string, budget *Budget) *Cache[V] {
	return &Cache[V]{name: name, budget: budget, shelf: shelf{entries: map[Key]*list.Element{}}, flights: map[Key]*flight[V]{}}
}

// Peek returns a value if the cache has it, and counts neither a hit nor a miss.
func (c *Cache[V]) Peek(key Key) (v V, ok bool) {
	if c != nil {
		v, ok = c.budget.get(&c.shelf, key).(V)
	}
	return v, ok
}

// Find is Peek that counts a hit. It leaves a miss for Get to count.
func (c *Cache[V]) Find(key Key) (v V, ok bool) {
	if v, ok = c.Peek(key); ok {
		c.hits.Add(1)
	}
	return v, ok
}

// Lookup is Find for a value that Get is not asked for.
func (c *Cache[V]) Lookup(key Key) (v V, ok bool) {
	if v, ok = c.Find(key); !ok && c != nil {
		c.misses.Add(1)
	}
	return v, ok
}

// Put stores a value.
func (c *Cache[V]) Put(key Key, v V) {
	if c != nil {
		c.budget.put(&c.shelf, key, v)
	}
}

// Forget drops a value, if the cache has it.
func (c *Cache[V]) Forget(key Key) {
	if c != nil {
		c.budget.remove(&c.shelf, key)
	}
}

// Get returns a value, and computes it if need be. Callers that want the same
// key share one computation, which is cancelled only when all of them have left.
// An error, or a panic turned into one, is never stored.
func (c *Cache[V]) Get(ctx context.Context, key Key, compute func(context.Context) (V, error)) (v V, origin frontdv1.Origin, err error) {
	origin = frontdv1.Origin_ORIGIN_COMPUTED
	if c == nil {
		v, err = run(ctx, compute)
		return v, origin, err
	}
	c.mu.Lock()
	if v, ok := c.Find(key); ok {
		c.mu.Unlock()
		return v, frontdv1.Origin_ORIGIN_MEMORY, nil
	}
	f := c.flights[key]
	if f == nil {
		c.misses.Add(1)
		f = c.launch(ctx, key, compute)
	} else {
		c.hits.Add(1)
		origin = frontdv1.Origin_ORIGIN_ANOTHER_REQUEST
	}
	f.waiters++
	c.mu.Unlock()

	select {
	case <-f.done:
		return f.value, origin, f.err
	case <-ctx.Done():
		c.leave(key, f)
		return v, origin, ctx.Err()
	}
}

// launch is called with the lock held.
func (c *Cache[V]) launch(ctx context.Context, key Key, compute func(context.Context) (V, error)) *flight[V] {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	f := &flight[V]{cancel: cancel, done: make(chan struct{})}
	c.flights[key] = f
	go func() {
		defer cancel()
		if f.value, f.err = run(ctx, compute); f.err == nil {
			c.Put(key, f.value)
		}
		c.mu.Lock()
		c.land(key, f)
		c.mu.Unlock()
		close(f.done)
	}()
	return f
}

func (c *Cache[V]) leave(key Key, f *flight[V]) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if f.waiters--; f.waiters == 0 {
		f.cancel()
		c.land(key, f)
	}
}

// land stops new callers from joining a flight. A later one may have taken its key.
func (c *Cache[V]) land(key Key, f *flight[V]) {
	if c.flights[key] == f {
		delete(c.flights, key)
	}
}

func run[V Value](ctx context.Context, compute func(context.Context) (V, error)) (v V, err error) {
	defer parallel.Recover(&err)
	v, err = compute(ctx)
	if ctx.Err() != nil {
		err = ctx.Err() // the value may have been cut short
	}
	return v, err
}

// Status reports on the cache.
func (c *Cache[V]) Status() *frontdv1.CacheStatus {
	entries, bytes := c.budget.spent(&c.shelf)
	return &frontdv1.CacheStatus{
		Name:     c.name,
		Hits:     c.hits.Load(),
		Misses:   c.misses.Load(),
		Entries:  int64(entries),
		Bytes:    bytes,
		MaxBytes: c.budget.maxBytes,
	}
}
