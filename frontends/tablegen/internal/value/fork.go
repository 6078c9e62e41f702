package value

import (
	"maps"
	"slices"

	"github.com/frontd/frontd/frontends/source"
)

// Snapshot returns a copy that later work on the store leaves alone. It shares
// the values, records and layouts, which never change, and copies the tables that lead to them.
func (s *Store) Snapshot() *Store {
	c := s.share()
	c.nodes, c.nameTable = s.nodes.clone(), s.nameTable.clone()
	return c
}

// share is Snapshot but for the two hash tables.
func (s *Store) share() *Store {
	c := *s
	c.base, c.journal, c.cancelled = nil, journal{}, nil

	c.chunks = slices.Clone(s.chunks)
	if last := len(c.chunks) - 1; last >= 0 {
		c.chunks[last] = slices.Clone(c.chunks[last])
	}

	c.texts, c.entries, c.anonymous = s.texts.clone(), roomyCopy(s.entries), roomyCopy(s.anonymous)
	c.textSlab, c.longSlab = textSlab{}, textSlab{}

	c.typeInfos, c.wideBits, c.recordTypes = roomyCopy(s.typeInfos), maps.Clone(s.wideBits), maps.Clone(s.recordTypes)

	c.foreignLayouts = s.layoutCount
	c.extensions, c.merges = maps.Clone(s.extensions), maps.Clone(s.merges)
	c.slotCache, c.isField = newSlotCache(leastSlotBits), slices.Clone(s.isField)

	c.defs, c.defInfos = roomyCopy(s.defs), roomyCopy(s.defInfos)
	c.recordSlab, c.valueSlab, c.events = slab[Record]{}, slab[Value]{}, s.events.clone()
	c.classes, c.firstClasses, c.hasHeirs = slices.Clone(s.classes), slices.Clip(s.firstClasses), slices.Clone(s.hasHeirs)
	c.lineages, c.extendedBy = roomyCopy(s.lineages), maps.Clone(s.extendedBy)

	c.instances, c.numbers = roomyCopy(s.instances), roomyCopy(s.numbers)
	// The store only appends to these, and nothing reads the bindings of a snapshot.
	c.defined, c.declared, c.bindings = slices.Clip(s.defined), slices.Clip(s.declared), nil
	return &c
}

// roomyCopy keeps the spare capacity, which has been charged for.
func roomyCopy[T any](slice []T) []T { return append(make([]T, 0, cap(slice)), slice...) }

// Fork returns a store for a new run, in which every handle of this one is valid and no name means anything yet.
// The run ends with a LimitError once it has taken enough steps to be Strained.
func (s *Store) Fork(limits *source.Limits, cancelled <-chan struct{}) *Store {
	c := s.share()
	c.base, c.nodes, c.nameTable = s, s.nodes.fork(), s.nameTable.fork()
	c.meter = meter{limits: limits, cancelled: cancelled, bytes: s.bytes, wary: true}
	c.SetDepth(0)
	for _, def := range s.defined {
		c.entries[s.Def(def).Name.Name()].def = None
	}
	clear(c.instances)
	copy(c.classes, c.firstClasses)
	c.bindings = map[symbol]uint32{}
	c.defined, c.declared, c.nextNumber, c.statements = make([]Value, 0, cap(s.defined)), nil, 0, 0
	return c
}

// Seal ends the run. Any number of goroutines may then read or fork the store.
func (s *Store) Seal() { s.base, s.journal, s.cancelled = nil, journal{}, nil }
