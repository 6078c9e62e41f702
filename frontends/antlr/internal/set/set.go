// Package set has sets of characters or of token types.
package set

import (
	"cmp"
	"iter"
	"slices"
)

// A Range is the symbols from Lo to Hi, both included.
type Range struct{ Lo, Hi int32 }

// A Set is ranges in order, none of which touches the next.
type Set []Range

// New returns the union of the ranges, whose memory it takes over.
func New(ranges ...Range) Set {
	slices.SortFunc(ranges, func(a, b Range) int { return cmp.Compare(a.Lo, b.Lo) })
	s := Set(ranges[:0])
	for _, r := range ranges {
		s = s.Append(r)
	}
	return s
}

// Append adds a range that starts no earlier than the last.
func (s Set) Append(r Range) Set {
	switch last := len(s) - 1; {
	case r.Lo > r.Hi:
		return s
	case last >= 0 && r.Lo <= s[last].Hi+1:
		s[last].Hi = max(s[last].Hi, r.Hi)
		return s
	}
	return append(s, r)
}

// Has reports whether a symbol is in the set.
func (s Set) Has(symbol int32) bool {
	i, _ := slices.BinarySearchFunc(s, symbol, func(r Range, symbol int32) int { return cmp.Compare(r.Hi, symbol) })
	return i < len(s) && s[i].Lo <= symbol
}

// Within reports whether all of the set is in another.
func (s Set) Within(other Set) bool {
	union := New(slices.Concat(s, other)...)
	return slices.Equal(union, other)
}

// Len counts the symbols.
func (s Set) Len() (n int) {
	for _, r := range s {
		n += int(r.Hi-r.Lo) + 1
	}
	return n
}

// All yields the symbols in order.
func (s Set) All() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, r := range s {
			for symbol := r.Lo; symbol <= r.Hi; symbol++ {
				if !yield(symbol) {
					return
				}
			}
		}
	}
}
