package value

import "slices"

// A table is an open-addressing hash set of non-zero IDs whose content lies
// elsewhere. It keeps each hash, so growing it reads nothing but the table.
type table struct {
	own slots
	// inherited belongs to an earlier store, so that a fork which adds little copies little. It may be nil.
	inherited             slots
	count, inheritedCount int
}

// The length of slots is a power of two.
type slots []slot

type slot struct{ hash, id uint32 }

const leastSlots = 1 << 9

func newTable() table { return table{own: make(slots, leastSlots)} }

func (t *table) size() int64 { return 8 * int64(len(t.own)+len(t.inherited)) }

// clone returns a table to which additions are its own.
func (t table) clone() table {
	t.own = slices.Clone(t.own)
	return t
}

// fork is clone for a table that will never change.
func (t table) fork() table {
	if t.inherited != nil {
		return t.clone()
	}
	return table{own: make(slots, leastSlots), inherited: t.own, inheritedCount: t.count}
}

func (s slots) first(hash uint32) uint32 { return hash & uint32(len(s)-1) }

func (s slots) next(i uint32) uint32 { return (i + 1) & uint32(len(s)-1) }

// put fills the empty slot of its own at which a search ended.
func (t *table) put(i, hash, id uint32) {
	t.own[i] = slot{hash, id}
	if t.count++; isCrowded(t.count, len(t.own)) {
		t.grow()
	}
}

func isCrowded(count, slots int) bool { return 8*count > 5*slots }

// grow takes the inherited slots in once there is little to gain by sharing them.
func (t *table) grow() {
	old, size := t.own, 2*len(t.own)
	var merged slots
	if size >= len(t.inherited) {
		merged, t.count = t.inherited, t.count+t.inheritedCount
		t.inherited, t.inheritedCount = nil, 0
	}
	if isCrowded(t.count, size) {
		size *= 2
	}
	t.own = make(slots, size)
	t.own.fill(old)
	t.own.fill(merged)
}

func (s slots) fill(from slots) {
	for _, slot := range from {
		if slot.id != 0 {
			i := s.first(slot.hash)
			for s[i].id != 0 {
				i = s.next(i)
			}
			s[i] = slot
		}
	}
}
