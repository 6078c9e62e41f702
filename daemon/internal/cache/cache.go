// Package cache is a memory cache that is bounded in bytes and computes each missing value once.
package cache

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Value is immutable, and knows the memory that it holds.
type Value interface{ Size() int64 }

// A Cache is safe for concurrent use. A nil Cache holds nothing and computes every time.
type Cache[V Value] struct {
	name     string
	maxBytes int64
	entries  *otter.Cache[Key, V]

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

// unit is the size of a unit of weight, which has only 32 bits. It also covers an entry's overhead.
const unit = 256

// New returns an empty cache.
func New[V Value](name string, maxBytes int64) *Cache[V] {
	return &Cache[V]{
		name:     name,
		maxBytes: maxBytes,
		flights:  map[Key]*flight[V]{},
		entries: otter.Must(&otter.Options[Key, V]{
			MaximumWeight: uint64(max(maxBytes/unit, 1)),
			Weigher:       func(_ Key, v V) uint32 { return uint32(min(v.Size()/unit+2, math.MaxUint32)) },
		}),
	}
}

// Lookup returns a value if the cache has it. Only Get counts a miss.
func (c *Cache[V]) Lookup(key Key) (v V, ok bool) {
	if c == nil {
		return v, false
	}
	if v, ok = c.entries.GetIfPresent(key); ok {
		c.hits.Add(1)
	}
	return v, ok
}

// Put stores a value.
func (c *Cache[V]) Put(key Key, v V) {
	if c != nil {
		c.entries.Set(key, v)
	}
}

// Get returns a value, and computes it if need be. Callers that want the same
// key share one computation, which is cancelled only when all of them have left.
// An error, or a panic turned into one, is never stored.
func (c *Cache[V]) Get(ctx context.Context, key Key, compute func(context.Context) (V, error)) (v V, err error) {
	if c == nil {
		return run(ctx, compute)
	}
	c.mu.Lock()
	if v, ok := c.Lookup(key); ok {
		c.mu.Unlock()
		return v, nil
	}
	f := c.flights[key]
	if f == nil {
		c.misses.Add(1)
		f = c.launch(ctx, key, compute)
	} else {
		c.hits.Add(1)
	}
	f.waiters++
	c.mu.Unlock()

	select {
	case <-f.done:
		return f.value, f.err
	case <-ctx.Done():
		c.leave(key, f)
		return v, ctx.Err()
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
	c.entries.CleanUp()
	return &frontdv1.CacheStatus{
		Name:     c.name,
		Hits:     c.hits.Load(),
		Misses:   c.misses.Load(),
		Entries:  int64(c.entries.EstimatedSize()),
		Bytes:    int64(c.entries.WeightedSize()) * unit,
		MaxBytes: c.maxBytes,
	}
}
