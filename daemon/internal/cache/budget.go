package cache

// Each cache has a table from keys to entries, but the entries of all the caches lie in one list, in the order of their
// last use. Room for a new entry is made at the far end of that list, whichever cache the entries there belong to. No
// cache has a fixed share, so none lies idle: a build that only parses fills the budget with trees, and one that emits
// much fills it with outputs. And the newest entry is always let in, so the request after it finds it.
//
// Values may share memory: an expansion holds its trees, and the expansions of two similar units hold mostly the same
// records. A value names such parts, and the budget counts each part once, from when its first holder comes until its last
// one goes. So dropping an entry may free next to nothing, and eviction then goes on to the next. In the status, a part belongs to
// the cache that was made first among those that hold it: a tree's bytes are under "trees" for as long as that cache has it.
//
// The budget counts only what the values say that they hold. Package heap measures the whole process, and calls Evict
// when work under way needs the memory.

import (
	"container/list"
	"slices"
	"sync"

	"github.com/frontd/frontd/internal/sharing"
)

// A Budget is the memory that several caches share. A value that is larger than all of it is not kept.
type Budget struct {
	maxBytes int64

	mu     sync.Mutex // also guards the tables
	bytes  int64
	order  list.List // of *entry, the most recently used first
	tables []*table  // in the order of their making
	parts  map[sharing.ID]*part
}

// A table is one cache's part of a budget.
type table struct {
	index   int // in Budget.tables
	entries map[Key]*list.Element
	bytes   int64
}

type entry struct {
	table *table
	key   Key
	value Value
	bytes int64 // without the parts
	parts []*part
}

// A part is memory that several values may hold.
type part struct {
	key     sharing.ID
	bytes   int64
	holders []int32 // how many entries hold it, by the index of their table
}

// entryOverhead is about what the list and a map spend on an entry.
const entryOverhead = 256

// NewBudget returns a budget of which nothing is used.
func NewBudget(maxBytes int64) *Budget {
	return &Budget{maxBytes: maxBytes, parts: map[sharing.ID]*part{}}
}

func (b *Budget) newTable() *table {
	b.mu.Lock()
	defer b.mu.Unlock()
	t := &table{index: len(b.tables), entries: map[Key]*list.Element{}}
	b.tables = append(b.tables, t)
	return t
}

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
	shared := SharedBy(value)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.dropLocked(t.entries[key])
	if e.bytes > b.maxBytes {
		return
	}
	e.parts = make([]*part, 0, len(shared))
	for partKey, bytes := range shared {
		p := b.parts[partKey]
		if p == nil {
			p = &part{key: partKey, bytes: bytes, holders: make([]int32, len(b.tables))}
			b.parts[partKey] = p
		}
		b.addHoldersLocked(p, t, 1)
		e.parts = append(e.parts, p)
		e.bytes -= bytes
	}
	t.entries[key] = b.order.PushFront(e)
	b.chargeLocked(t, e.bytes)
	b.shrinkLocked(b.maxBytes) // the new entry would go last, and it fits by itself
}

func (b *Budget) chargeLocked(t *table, bytes int64) {
	t.bytes += bytes
	b.bytes += bytes
}

// addHoldersLocked changes how many of a table's entries hold a part, and charges the part to the first table that then holds it.
func (b *Budget) addHoldersLocked(p *part, t *table, change int32) {
	if owner := b.ownerLocked(p); owner != nil {
		b.chargeLocked(owner, -p.bytes)
	}
	p.holders[t.index] += change
	if owner := b.ownerLocked(p); owner != nil {
		b.chargeLocked(owner, p.bytes)
	} else {
		delete(b.parts, p.key)
	}
}

// ownerLocked returns the table that a part is charged to, or nil if nothing holds it.
func (b *Budget) ownerLocked(p *part) *table {
	first := slices.IndexFunc(p.holders, func(count int32) bool { return count > 0 })
	if first < 0 {
		return nil
	}
	return b.tables[first]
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
	b.chargeLocked(e.table, -e.bytes)
	for _, p := range e.parts {
		b.addHoldersLocked(p, e.table, -1)
	}
}
