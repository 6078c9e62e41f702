package value

import "unsafe"

// A Field is the declaration of a field.
type Field struct {
	Name Name
	Type Type
	// Keyword is set by the `field` keyword, which lets the value stay unresolved.
	Keyword bool
}

// A Layout is a sequence of fields. Records that declare and inherit the same
// fields in the same order share one, and hold nothing but their values.
type Layout struct {
	ID     uint32
	Fields []Field
	// shared says that a longer layout has taken the spare capacity of Fields.
	shared bool
}

// Find returns the index of a field, or -1. It is safe for concurrent use; Store.Slot is faster.
func (l *Layout) Find(name Name) int {
	// From the end, where a field that has just been declared is.
	for i := len(l.Fields) - 1; i >= 0; i-- {
		if l.Fields[i].Name == name {
			return i
		}
	}
	return -1
}

type layouts struct {
	empty       *Layout
	layoutCount uint32
	// inheritedLayouts is the last ID of those that came with a fork, whose spare capacity is not ours.
	inheritedLayouts uint32
	extensions       map[extension]*Layout
	merges           map[[2]uint32]*Merge
	slotCache        slotCache
	isField          []bool // by Name: whether any layout has such a field
}

type extension struct {
	layout uint32
	field  Field
}

type cachedSlot struct {
	layout uint32
	name   Name
	slot   int32
}

// A slotCache remembers the answers of Layout.Find. It starts small, for the sake of short runs, and grows when it misses often.
type slotCache struct {
	entries      []cachedSlot
	bits, misses int
}

const leastSlotBits, mostSlotBits = 9, 13

func newSlotCache(bits int) slotCache {
	return slotCache{entries: make([]cachedSlot, 1<<bits), bits: bits}
}

func (s *Store) initLayouts() {
	s.layouts = layouts{
		extensions: map[extension]*Layout{},
		merges:     map[[2]uint32]*Merge{},
		slotCache:  newSlotCache(leastSlotBits),
	}
	s.empty = s.newLayout(nil)
}

// LayoutCount is more than any layout's ID.
func (s *Store) LayoutCount() int { return int(s.layoutCount) + 1 }

func (s *Store) newLayout(fields []Field) *Layout {
	s.layoutCount++
	return &Layout{ID: s.layoutCount, Fields: fields}
}

// Slot returns the index of a field in a layout, or -1.
func (s *Store) Slot(l *Layout, name Name) int {
	if int(name) >= len(s.isField) || !s.isField[name] {
		return -1
	}
	cache := &s.slotCache
	hash := l.ID*HashFactor + uint32(name)*SecondHashFactor
	entry := &cache.entries[hash>>((32-cache.bits)&31)] // the mask spares the compiler a check of the shift
	if entry.layout != l.ID || entry.name != name {
		*entry = cachedSlot{layout: l.ID, name: name, slot: int32(l.Find(name))}
		s.Spend((len(l.Fields) - int(entry.slot)) / 16)
		cache.misses++
		if cache.misses > 4<<cache.bits && cache.bits < mostSlotBits {
			*cache = newSlotCache(cache.bits + 2)
		}
	}
	return int(entry.slot)
}

// Extend returns the layout with one more field.
func (s *Store) Extend(l *Layout, field Field) *Layout {
	key := extension{l.ID, field}
	extended := s.extensions[key]
	if extended == nil {
		extended = s.appendFields(l, field)
		s.extensions[key] = extended
		if missing := int(field.Name) + 1 - len(s.isField); missing > 0 {
			s.isField = append(s.isField, make([]bool, missing)...)
		}
		s.isField[field.Name] = true
	}
	return extended
}

// appendFields returns a new layout. The first one to extend l uses the spare capacity of
// its array, so that a class which declares n fields takes memory in proportion to n.
func (s *Store) appendFields(l *Layout, fields ...Field) *Layout {
	const overhead = 96 // the Layout and its entry in a map
	all := l.Fields
	if l.ID <= s.inheritedLayouts || l.shared || len(all)+len(fields) > cap(all) {
		room := len(all) + len(fields) + 4 + len(all)/16
		s.Charge(room * int(unsafe.Sizeof(Field{})))
		all = append(make([]Field, 0, room), all...)
	} else {
		l.shared = true
	}
	s.Charge(overhead)
	return s.newLayout(append(all, fields...))
}

// A Merge says how a record that already has fields takes on those of a parent.
type Merge struct {
	Layout *Layout
	// Slots has the place in Layout of each of the parent's fields.
	Slots []int32
}

// Merge returns the layout with the parent's fields added to it.
func (s *Store) Merge(l, parent *Layout) *Merge {
	key := [2]uint32{l.ID, parent.ID}
	if merge := s.merges[key]; merge != nil {
		return merge
	}
	s.Charge(4 * len(parent.Fields))
	merge := &Merge{Layout: l, Slots: make([]int32, len(parent.Fields))}
	var added []Field
	for i, field := range parent.Fields {
		slot := i // the usual case where both come from one base class
		if i >= len(l.Fields) || l.Fields[i].Name != field.Name {
			slot = s.Slot(l, field.Name)
		}
		if slot < 0 {
			slot = len(l.Fields) + len(added)
			added = append(added, field)
		}
		merge.Slots[i] = int32(slot)
	}
	if len(added) > 0 {
		merge.Layout = s.appendFields(l, added...)
	}
	s.merges[key] = merge
	return merge
}
