package cache

import (
	"container/list"
	"sync"
)

// A Budget is the memory that several caches share. When it runs out, the entry that has gone unused for
// longest makes room, whichever cache it is in. So a new entry is always let in, unless it is larger than the budget.
type Budget struct {
	maxBytes int64

	mu    sync.Mutex // also guards the shelves
	bytes int64
	order list.List // of *entry, the most recently used first
}

// A shelf is one cache's part of a budget.
type shelf struct {
	entries map[Key]*list.Element
	bytes   int64
}

type entry struct {
	shelf *shelf
	key   Key
	value Value
	bytes int64
}

// overhead is about what the list and a map spend on an entry.
const overhead = 256

// NewBudget returns a budget of which nothing is spent.
func NewBudget(maxBytes int64) *Budget { return &Budget{maxBytes: maxBytes} }

// Shed drops entries worth at least this many bytes, if there are so many.
func (b *Budget) Shed(bytes int64) (freed, left int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	before := b.bytes
	b.shrinkTo(max(b.bytes-bytes, 0))
	return before - b.bytes, b.bytes
}

func (b *Budget) get(s *shelf, key Key) Value {
	b.mu.Lock()
	defer b.mu.Unlock()
	element := s.entries[key]
	if element == nil {
		return nil
	}
	b.order.MoveToFront(element)
	return element.Value.(*entry).value
}

func (b *Budget) put(s *shelf, key Key, value Value) {
	e := &entry{s, key, value, value.Size() + overhead}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.drop(s.entries[key]); e.bytes > b.maxBytes {
		return
	}
	b.shrinkTo(b.maxBytes - e.bytes)
	s.entries[key] = b.order.PushFront(e)
	s.bytes += e.bytes
	b.bytes += e.bytes
}

func (b *Budget) remove(s *shelf, key Key) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.drop(s.entries[key])
}

func (b *Budget) spent(s *shelf) (entries int, bytes int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(s.entries), s.bytes
}

// shrinkTo and drop are called with the lock held.
func (b *Budget) shrinkTo(bytes int64) {
	for b.bytes > bytes {
		b.drop(b.order.Back())
	}
}

func (b *Budget) drop(element *list.Element) {
	if element == nil {
		return
	}
	e := b.order.Remove(element).(*entry)
	delete(e.shelf.entries, e.key)
	e.shelf.bytes -= e.bytes
	b.bytes -= e.bytes
}
