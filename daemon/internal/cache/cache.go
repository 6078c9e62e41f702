// Package cache has memory caches that share a bound in bytes and compute each missing value once.
//
// There are two ways to read a cache. Get computes a value that is missing, and counts a hit or a miss for the status.
// Peek only looks. Callers that Get the same missing key share one computation. It runs on a goroutine of its own, so
// that it goes on when the caller that began it leaves, and it is cancelled when the last caller has left.
package cache

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/frontd/frontd/internal/parallel"
	"github.com/frontd/frontd/internal/sharing"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Value is immutable, and knows the memory that it holds. It may be a sharing.Holder.
type Value interface{ Size() int64 }

// SharedBy returns the parts of a value's memory that other values may hold too. The value may be nil.
func SharedBy(v Value) sharing.Parts {
	if sharer, ok := v.(sharing.Holder); ok {
		return sharer.Shared()
	}
	return nil
}

// StringsSize is the memory that a list of strings holds, for a Value that has one.
func StringsSize(list []string) (size int64) {
	const headerBytes = 16
	for _, s := range list {
		size += int64(headerBytes + len(s))
	}
	return size
}

// A Cache is safe for concurrent use. A nil Cache holds nothing and computes every time.
type Cache[V Value] struct {
	name   string
	budget *Budget
	table  *table

	hits, misses atomic.Int64

	mu      sync.Mutex
	futures map[Key]*future[V]
}

// A future is a value that is being computed.
type future[V Value] struct {
	waiters int // guarded by the cache's lock
	cancel  context.CancelFunc

	done  chan struct{} // closed once value and err are set
	value V
	err   error
}

// New returns an empty cache that draws on a budget. All of a budget's caches must be made before any is used.
func New[V Value](name string, budget *Budget) *Cache[V] {
	return &Cache[V]{
		name:    name,
		budget:  budget,
		table:   budget.newTable(),
		futures: map[Key]*future[V]{},
	}
}

// Peek returns a value if the cache has it, which makes it the most recently used. It counts neither a hit nor a miss.
func (c *Cache[V]) Peek(key Key) (v V, ok bool) {
	if c != nil {
		v, ok = c.budget.get(c.table, key).(V)
	}
	return v, ok
}

// CountHit counts a hit, for a caller that has used Peek in the place of Get.
func (c *Cache[V]) CountHit() {
	if c != nil {
		c.hits.Add(1)
	}
}

// CountMiss counts a miss, for a caller that has used Peek in the place of Get.
func (c *Cache[V]) CountMiss() {
	if c != nil {
		c.misses.Add(1)
	}
}

// Put stores a value.
func (c *Cache[V]) Put(key Key, v V) {
	if c != nil {
		c.budget.put(c.table, key, v)
	}
}

// Forget drops a value, if the cache has it.
func (c *Cache[V]) Forget(key Key) {
	if c != nil {
		c.budget.remove(c.table, key)
	}
}

// Get returns a value and where it came from, and computes it if need be. An error, or a panic turned into one, is never stored.
func (c *Cache[V]) Get(ctx context.Context, key Key, compute func(context.Context) (V, error)) (v V, origin frontdv1.Origin, err error) {
	if c == nil {
		v, err = run(ctx, compute)
		return v, frontdv1.Origin_ORIGIN_COMPUTED, err
	}
	c.mu.Lock()
	if v, ok := c.Peek(key); ok {
		c.mu.Unlock()
		c.CountHit()
		return v, frontdv1.Origin_ORIGIN_MEMORY, nil
	}
	f := c.futures[key]
	if f == nil {
		c.CountMiss()
		origin = frontdv1.Origin_ORIGIN_COMPUTED
		f = c.startLocked(ctx, key, compute)
	} else {
		c.CountHit()
		origin = frontdv1.Origin_ORIGIN_ANOTHER_REQUEST
	}
	f.waiters++
	c.mu.Unlock()

	select {
	case <-f.done:
		return f.value, origin, f.err
	case <-ctx.Done():
		c.stopWaiting(key, f)
		return v, origin, ctx.Err()
	}
}

func (c *Cache[V]) startLocked(ctx context.Context, key Key, compute func(context.Context) (V, error)) *future[V] {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	f := &future[V]{cancel: cancel, done: make(chan struct{})}
	c.futures[key] = f
	go func() {
		defer cancel()
		f.value, f.err = run(ctx, compute)
		if f.err == nil {
			c.Put(key, f.value)
		}
		c.mu.Lock()
		c.removeFutureLocked(key, f)
		c.mu.Unlock()
		close(f.done)
	}()
	return f
}

func (c *Cache[V]) stopWaiting(key Key, f *future[V]) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f.waiters--
	if f.waiters == 0 {
		f.cancel()
		c.removeFutureLocked(key, f)
	}
}

// removeFutureLocked stops new callers from waiting for f. If f was cancelled, a later future may have its key by now.
func (c *Cache[V]) removeFutureLocked(key Key, f *future[V]) {
	if c.futures[key] == f {
		delete(c.futures, key)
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
	entries, bytes := c.budget.usage(c.table)
	return &frontdv1.CacheStatus{
		Name:     c.name,
		Hits:     c.hits.Load(),
		Misses:   c.misses.Load(),
		Entries:  int64(entries),
		Bytes:    bytes,
		MaxBytes: c.budget.maxBytes,
	}
}
