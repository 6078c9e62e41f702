package value

import (
	"strings"
	"unsafe"
)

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
	text *strings.Builder
	size int
}

// keep returns a copy of the text.
func (b *textSlab) keep(s *Store, text string) string {
	if len(text) > b.text.Cap()-b.text.Len() {
		b.size = nextSlabSize(b.size)
		size := max(len(text), b.size)
		s.Charge(size)
		b.text.Reset()
		b.text.Grow(size)
	}
	start := b.text.Len()
	b.text.WriteString(text)
	return b.text.String()[start:]
}

// grown returns a slice with room for one more element. It doubles, where append would grow by a quarter.
func grown[T any](s *Store, slice []T) []T {
	if len(slice) < cap(slice) {
		return slice
	}
	var element T
	more := max(len(slice), 64)
	s.Charge(more * int(unsafe.Sizeof(element)))
	return append(make([]T, 0, len(slice)+more), slice...)
}
