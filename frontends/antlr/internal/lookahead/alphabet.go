package lookahead

import (
	"math/bits"
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/set"
)

// An alphabet cuts the symbols into the classes that a grammar never tells apart,
// so that a set over all of Unicode takes a few words. It has the first symbol of each class.
type alphabet []int32

func newAlphabet(ranges []set.Range) alphabet {
	starts := make([]int32, 0, 2*len(ranges))
	for _, r := range ranges {
		starts = append(starts, r.Lo, r.Hi+1)
	}
	slices.Sort(starts)
	return slices.Compact(starts)
}

// classes returns the classes that make up one of the alphabet's ranges.
func (a alphabet) classes(r set.Range) set.Range {
	lo, _ := slices.BinarySearch(a, r.Lo)
	end, _ := slices.BinarySearch(a, r.Hi+1)
	return set.Range{Lo: int32(lo), Hi: int32(end) - 1}
}

func (a alphabet) symbols(b bitset) (s set.Set) {
	for i, word := range b {
		for word != 0 {
			lo := bits.TrailingZeros64(word)
			end := lo + bits.TrailingZeros64(^(word >> lo))
			s = s.Append(set.Range{Lo: a[64*i+lo], Hi: a[64*i+end] - 1})
			word = word >> end << end
		}
	}
	return s
}

// A bitset is a set of classes. All those of a grammar have the same length.
type bitset []uint64

func (b bitset) add(r set.Range) {
	for class := r.Lo; class <= r.Hi; {
		n := min(r.Hi-class+1, 64-class%64)
		b[class/64] |= (1<<n - 1) << (class % 64)
		class += n
	}
}

func (b bitset) union(other bitset) {
	for i, word := range other {
		b[i] |= word
	}
}

func (b bitset) subtract(other bitset) {
	for i, word := range other {
		b[i] &^= word
	}
}

func (b bitset) flip(other bitset) {
	for i, word := range other {
		b[i] ^= word
	}
}

// extent returns the words outside which all are zero.
func (b bitset) extent() (start, end int) {
	for end = len(b); end > 0 && b[end-1] == 0; end-- {
	}
	for ; start < end && b[start] == 0; start++ {
	}
	return start, end
}
