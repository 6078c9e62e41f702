package lookahead

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/set"
)

// The analysis takes unions and intersections of sets all the time, and a bit for each of Unicode's
// characters would make that slow. But a grammar tells few symbols apart. A lexer that mentions only
// 'a'..'z' and 'x' treats all of 'a'..'w' alike, and all of 'y'..'z'. So the symbols are cut into classes
// at both ends of each range in the grammar, and a set has a bit for each class, which takes a few words.

// An alphabet has the first symbol of each class, in order, and last the symbol after all of them.
type alphabet []int32

func newAlphabet(ranges []set.Range) alphabet {
	var end int32
	for _, r := range ranges {
		end = max(end, r.Lo, r.Hi+1)
	}
	isStart := make([]bool, end+1)
	for _, r := range ranges {
		isStart[r.Lo] = true
		isStart[r.Hi+1] = true
	}
	var a alphabet
	for symbol, starts := range isStart {
		if starts {
			a = append(a, int32(symbol))
		}
	}
	return a
}

// classes returns the classes that make up one of the alphabet's ranges.
func (a alphabet) classes(r set.Range) set.Range {
	lo, _ := slices.BinarySearch(a, r.Lo)
	end, _ := slices.BinarySearch(a, r.Hi+1)
	return set.Range{Lo: int32(lo), Hi: int32(end) - 1}
}

// symbols turns a set of classes back into ranges of symbols, one for each run of bits.
func (a alphabet) symbols(b bitset) (s set.Set) {
	for i, word := range b {
		for word != 0 {
			lo := bits.TrailingZeros64(word)
			end := lo + bits.TrailingZeros64(^(word >> lo))
			s = s.Append(set.Range{Lo: a[64*i+lo], Hi: a[64*i+end] - 1})
			word = word >> end << end // clear the run
		}
	}
	return s
}

// A bitset is a set of classes. All those of a grammar have the same length.
type bitset []uint64

func (b bitset) add(r set.Range) {
	for class := r.Lo; class <= r.Hi; {
		n := min(r.Hi-class+1, 64-class%64) // the classes that are in this word
		ones := uint64(1)<<n - 1
		b[class/64] |= ones << (class % 64)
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

func (b bitset) intersect(other bitset) {
	for i, word := range other {
		b[i] &= word
	}
}

func (b bitset) flip(other bitset) {
	for i, word := range other {
		b[i] ^= word
	}
}

// appendKey appends bytes that stand for the set in a map.
func (b bitset) appendKey(key []byte) []byte {
	start, end := b.nonZeroWords()
	key = binary.LittleEndian.AppendUint32(key, uint32(start))
	for _, word := range b[start:end] {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return key
}

// nonZeroWords returns the range of words outside which all are zero.
func (b bitset) nonZeroWords() (start, end int) {
	end = len(b)
	for end > 0 && b[end-1] == 0 {
		end--
	}
	for start < end && b[start] == 0 {
		start++
	}
	return start, end
}
