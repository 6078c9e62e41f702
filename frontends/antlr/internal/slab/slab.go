// Package slab allocates many small objects together. They are freed together too, so it suits the nodes of one tree.
package slab

const (
	// A chunk starts small, so that a small grammar wastes little, and doubles up to the largest.
	smallestChunk = 8
	largestChunk  = 256
)

// Of hands out zero values of a type. The zero slab is ready to use.
type Of[T any] struct {
	free  []T
	chunk int // the length of the last one
}

// New returns a pointer to a copy of a value.
func (s *Of[T]) New(value T) *T {
	p := &s.Make(1)[0]
	*p = value
	return p
}

// Make returns a slice with no room past its length.
func (s *Of[T]) Make(length int) []T {
	if length > len(s.free) {
		if length > largestChunk/4 {
			return make([]T, length)
		}
		s.chunk = min(max(2*s.chunk, smallestChunk, length), largestChunk)
		s.free = make([]T, s.chunk)
	}
	taken := s.free[:length:length]
	s.free = s.free[length:]
	return taken
}

// Clone returns a copy of a slice, or nil for an empty one.
func (s *Of[T]) Clone(values []T) []T {
	if len(values) == 0 {
		return nil
	}
	clone := s.Make(len(values))
	copy(clone, values)
	return clone
}
