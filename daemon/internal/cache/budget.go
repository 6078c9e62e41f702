package cache

// Each cache has a table from keys to entries, but the entries of all the caches lie in one list, in the order of their
// last use. Room for a new entry is made at the far end of that list, whichever cache the entries there belong to. No
// cache has a fixed share, so none lies idle: a build that only parses fills the budget with trees, and one that emits
// much fills it with outputs. And the newest entry is always let in, so the request after it finds it.
//
// The budget counts only what the values say that they hold. Package heap measures the whole process, and calls Evict
// when work under way needs the memory.

import (
	"container/list"
	"sync"
)

// A Budget is the memory that several caches share. A value that is larger than all of it is not kept.
type Budget struct {
	maxBytes int64

	mu    sync.Mutex // also guards the tables
	bytes int64
	order list.List // of *entry, the most recently used first
}

// A table is one cache's part of a budget.
type table struct {
	entries map[Key]*list.Element
	bytes   int64
}

type entry struct {
	table *table
	key   Key
	value Value
	bytes int64
}

// entryOverhead is about what the list and a map spend on an entry.
const entryOverhead = 256

// NewBudget returns a budget of which nothing is used.
func NewBudget(maxBytes int64) *Budget { return &Budget{maxBytes: maxBytes} }

// Evict drops entries worth at least this many bytes, if there are so many.
func (b *Budget) Evict(bytes int64) (freed, left int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	before := b.bytes
	b.shrinkLocked(max(b.bytes-bytes, 0))
	return before - b.bytes, b.bytes
}

func (b *Budget) get(t *table, key Key) Value {
	b.mu.Lock()
	defer b.mu.Unlock()
	element := t.entries[key]
	if element == nil {
		return nil
	}
	b.order.MoveToFront(element)
	return element.Value.(*entry).value
}

func (b *Budget) put(t *table, key Key, value Value) {
	e := &entry{table: t, key: key, value: value, bytes: value.Size() + entryOverhead}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.dropLocked(t.entries[key])
	if e.bytes > b.maxBytes {
		return
	}
	b.shrinkLocked(b.maxBytes - e.bytes)
	t.entries[key] = b.order.PushFront(e)
	t.bytes += e.bytes
	b.bytes += e.bytes
}

func (b *Budget) remove(t *table, key Key) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.dropLocked(t.entries[key])
}

func (b *Budget) usage(t *table) (entries int, bytes int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(t.entries), t.bytes
}

func (b *Budget) shrinkLocked(bytes int64) {
	for b.bytes > bytes {
		b.dropLocked(b.order.Back())
	}
}

func (b *Budget) dropLocked(element *list.Element) {
	if element == nil {
		return
	}
	e := b.order.Remove(element).(*entry)
	delete(e.table.entries, e.key)
	e.table.bytes -= e.bytes
	b.bytes -= e.bytes
}
