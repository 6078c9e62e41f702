package value

// A cache that holds several stores must count the memory that they share once. So a store
// lists its memory in parts, each under a pointer that all the stores which hold it agree on:
//
//   - Each generation. That is the nodes, texts, records and layouts that one run made, up to
//     its end or to a snapshot. A store holds its own generations and all those of the stores that it came from.
//   - The arrays of the two hash tables, which a fork inherits.
//   - The other tables, which every snapshot and fork copies. Only a run's result and its checkpoint share those.

import (
	"unsafe"

	"github.com/frontd/frontd/internal/sharing"
)

// A generation stands for values that were made together, and are kept together for good.
type generation struct {
	earlier *generation
	bytes   int64
}

// generations divides the memory that a store has been charged for.
type generations struct {
	newest *generation
	// settledBytes is what is in some generation already, or will be in none since it belongs to a table that is copied.
	settledBytes int64
}

// endGeneration makes a generation of all that has been made since the last.
func (s *Store) endGeneration() {
	if bytes := s.Bytes() - s.settledBytes; bytes > 0 {
		s.newest = &generation{earlier: s.newest, bytes: bytes}
		s.settledBytes = s.Bytes()
	}
}

// AddParts adds the memory that a sealed store holds, as sharing.Holder lists it.
func (s *Store) AddParts(parts sharing.Parts) {
	for g := s.newest; g != nil; g = g.earlier {
		parts[sharing.IDOf(g)] = g.bytes
	}
	for _, array := range []slots{s.nodes.own, s.nodes.inherited, s.nameTable.own, s.nameTable.inherited} {
		if array != nil {
			parts[sharing.IDOf(&array[0])] = SliceBytes(array)
		}
	}
	parts[sharing.IDOf(s)] = s.copiedBytes()
}

// copiedBytes is the memory of all that share copies.
func (s *Store) copiedBytes() int64 {
	ofNodes := SliceBytes(s.chunks) + chunkWords*int64(unsafe.Sizeof(None))
	ofNames := s.texts.copiedBytes() + SliceBytes(s.entries) + SliceBytes(s.anonymous)
	ofTypes := SliceBytes(s.typeInfos) + mapBytes(s.wideBits) + mapBytes(s.recordTypes)
	ofLayouts := mapBytes(s.extensions) + mapBytes(s.merges) + SliceBytes(s.slotCache.entries) + SliceBytes(s.isField)
	ofDefs := SliceBytes(s.defs) + SliceBytes(s.defInfos) + s.events.copiedBytes()
	ofClasses := SliceBytes(s.classes) + SliceBytes(s.lineages) + mapBytes(s.extendedBy)
	ofSymbols := SliceBytes(s.instances) + SliceBytes(s.numbers) + SliceBytes(s.defined) + mapBytes(s.bindings)
	return int64(unsafe.Sizeof(*s)) + ofNodes + ofNames + ofTypes + ofLayouts + ofDefs + ofClasses + ofSymbols
}

// SliceBytes is the memory of a slice's array.
func SliceBytes[T any](slice []T) int64 {
	var element T
	return int64(cap(slice)) * int64(unsafe.Sizeof(element))
}

// mapBytes is about the memory of a map, which is two thirds full on average.
func mapBytes[K comparable, V any](m map[K]V) int64 {
	var entry struct {
		key   K
		value V
	}
	return int64(len(m)) * int64(unsafe.Sizeof(entry)+1) * 3 / 2
}
