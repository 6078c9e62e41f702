package value

import "slices"

// HashFactor and SecondHashFactor are for multiplicative hashing: the top bits of a key times one of them
// depend on all of the key's bits, and so make a good index. They are odd numbers with no pattern in their bits.
const (
	HashFactor       = 0x9e3779b1
	SecondHashFactor = 0x85ebca6b
)

// A table is an open-addressing hash set of non-zero IDs whose content lies
// elsewhere. It keeps each hash, so growing it reads nothing but the table.
type table struct {
	own slots
	// inherited belongs to an earlier store, so that a fork which adds little copies little. It may be nil.
	inherited             slots
	count, inheritedCount int
}

// slots is the array of a table. Its length is a power of two.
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
	t.own[i] = slot{hash: hash, id: id}
	t.count++
	if isCrowded(t.count, len(t.own)) {
		t.grow()
	}
}

func isCrowded(count, slots int) bool { return 8*count > 5*slots }

// grow doubles the table's own slots. Once they are as many as the inherited ones, sharing saves little, and it merges the two.
func (t *table) grow() {
	old := t.own
	size := 2 * len(t.own)
	var merged slots
	if size >= len(t.inherited) {
		merged = t.inherited
		t.count += t.inheritedCount
		t.inherited = nil
		t.inheritedCount = 0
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
