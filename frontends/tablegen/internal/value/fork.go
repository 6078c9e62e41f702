package value

// After an edit, most statements make the values and records that they made before.
// So a run can start from a fork of an earlier run's store, in which all of those exist
// already, under the same handles. Only the symbols are cleared: no name means anything
// until a statement of the new run defines it, whether by evaluation or by Replay.
//
// Many requests may fork one store at the same time, so a fork never writes to
// memory that it shares. Nodes, texts, events, records and layouts never change once
// they are made, and are shared. The tables that index them are copied, as is the last,
// partly filled chunk or page of each list. The two large hash tables are not copied: the
// fork looks in the earlier store's table first, and adds to a small one of its own.

import (
	"context"
	"maps"
	"slices"

	"github.com/frontd/frontd/frontends/source"
)

// Snapshot returns a copy that later work on the store leaves alone. It shares
// the values, records and layouts, which never change, and copies the tables that lead to them.
func (s *Store) Snapshot() *Store {
	s.endGeneration()
	c := s.share()
	c.nodes = s.nodes.clone()
	c.nameTable = s.nameTable.clone()
	return c
}

// share returns a copy that still has the two hash tables of s, which the caller must replace.
func (s *Store) share() *Store {
	c := *s
	c.Seal()

	// The nodes.
	c.chunks = slices.Clone(s.chunks)
	if last := len(c.chunks) - 1; last >= 0 {
		c.chunks[last] = slices.Clone(c.chunks[last])
	}

	// The names.
	c.texts = s.texts.clone()
	c.entries = cloneWithCapacity(s.entries)
	c.anonymous = cloneWithCapacity(s.anonymous)
	c.textSlab = textSlab{}
	c.longSlab = textSlab{}

	// The types.
	c.typeInfos = cloneWithCapacity(s.typeInfos)
	c.wideBits = maps.Clone(s.wideBits)
	c.recordTypes = maps.Clone(s.recordTypes)

	// The layouts.
	c.inheritedLayouts = s.layoutCount
	c.extensions = maps.Clone(s.extensions)
	c.merges = maps.Clone(s.merges)
	c.slotCache = newSlotCache(leastSlotBits)
	c.isField = slices.Clone(s.isField)

	// The records.
	c.defs = cloneWithCapacity(s.defs)
	c.defInfos = cloneWithCapacity(s.defInfos)
	c.recordSlab = slab[Record]{}
	c.valueSlab = slab[Value]{}
	c.events = s.events.clone()
	c.classes = slices.Clone(s.classes)
	c.firstClasses = slices.Clip(s.firstClasses)
	c.hasSubclasses = slices.Clone(s.hasSubclasses)
	c.lineages = cloneWithCapacity(s.lineages)
	c.extendedBy = maps.Clone(s.extendedBy)

	// The symbols. The store only appends to defined and declared, and nothing reads the bindings of a snapshot.
	c.instances = cloneWithCapacity(s.instances)
	c.numbers = cloneWithCapacity(s.numbers)
	c.defined = slices.Clip(s.defined)
	c.declared = slices.Clip(s.declared)
	c.bindings = nil
	return &c
}

// cloneWithCapacity keeps the spare capacity, which has been charged for.
func cloneWithCapacity[T any](slice []T) []T { return append(make([]T, 0, cap(slice)), slice...) }

// Fork returns a store for a new run, in which every handle of this one is valid and no name means anything yet.
// The run aborts with a *source.LimitError at half of the limit on steps, since it would be NearLimit and of no use.
func (s *Store) Fork(ctx context.Context, limits *source.Limits) *Store {
	c := s.share()
	c.base = s
	c.nodes = s.nodes.fork()
	c.nameTable = s.nameTable.fork()
	c.resetMeter(ctx, limits, limits.Max(source.Steps)/2)

	for _, def := range s.defined {
		c.entries[s.Def(def).Name.Name()].def = None
	}
	clear(c.instances)
	copy(c.classes, c.firstClasses)
	c.bindings = map[symbol]uint32{}
	c.defined = make([]Value, 0, cap(s.defined))
	c.declared = nil
	c.nextNumber = 0
	c.statements = 0
	return c
}

// Seal ends the run. Any number of goroutines may then read or fork the store.
// It drops the count of steps, the run's context and the store that this was forked from, which a cache should not keep alive.
func (s *Store) Seal() {
	s.endGeneration()
	s.base = nil
	s.journal = journal{}
	s.resetMeter(context.Background(), s.Limits(), 0)
}
