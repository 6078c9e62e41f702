package value

import "unsafe"

// A slab hands out parts of larger allocations. They start small, so that a run which adds little to a store wastes little.
type slab[T any] struct {
	free []T
	size int // of the last allocation, in bytes
}

const leastSlabBytes, mostSlabBytes = 1 << 10, 1 << 17

func nextSlabSize(last int) int { return min(max(2*last, leastSlabBytes), mostSlabBytes) }

func (b *slab[T]) take(s *Store, n int) []T {
	if len(b.free) < n {
		var element T
		each := int(unsafe.Sizeof(element))
		b.size = nextSlabSize(b.size)
		count := max(n, b.size/each)
		s.Charge(count * each)
		b.free = make([]T, count)
	}
	taken := b.free[:n:n]
	b.free = b.free[n:]
	return taken
}

// A textSlab is a slab for strings.
type textSlab struct {
	text []byte
	size int
}

// asString returns the bytes as a string without copying them. They must not change while it is in use.
func asString(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

// keep returns a copy of the text.
func (b *textSlab) keep(s *Store, text string) string {
	kept, _ := b.join(s, "", text)
	return kept
}

// join returns one text after another, and how many bytes that took. If the first is the last in the slab it is not
// copied, so a !foldl that appends to a string takes memory in proportion to the result.
func (b *textSlab) join(s *Store, first, second string) (joined string, added int) {
	length := len(first) + len(second)
	isLast := first != "" && len(first) <= len(b.text) && unsafe.StringData(first) == &b.text[len(b.text)-len(first)]
	added = length
	if isLast {
		added = len(second)
	}
	if added > cap(b.text)-len(b.text) {
		b.size = nextSlabSize(b.size)
		size := max(length, b.size)
		if isLast {
			size = max(length+length/4, b.size)
		}
		s.Charge(size)
		b.text = make([]byte, 0, size)
		added = length
	}
	if added == length {
		b.text = append(b.text, first...)
	}
	b.text = append(b.text, second...)
	return asString(b.text[len(b.text)-length:]), added
}

// undoJoin frees the bytes that the last join added.
func (b *textSlab) undoJoin(added int) { b.text = b.text[:len(b.text)-added] }

// withRoom returns a slice with room for one more element. It doubles, where append would grow by a quarter.
// It is for the tables that a fork copies.
func withRoom[T any](s *Store, slice []T) []T {
	if len(slice) < cap(slice) {
		return slice
	}
	var element T
	more := max(len(slice), 64)
	bytes := more * int(unsafe.Sizeof(element))
	s.Charge(bytes)
	s.settledBytes += int64(bytes)
	return append(make([]T, 0, len(slice)+more), slice...)
}
