package lookahead

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/frontd/frontd/frontends/antlr/internal/set"
)

func TestAlphabetCutsAtBothEndsOfARange(t *testing.T) {
	a := newAlphabet([]set.Range{{Lo: 0, Hi: 0xFFFF}, {Lo: 'a', Hi: 'z'}, only('x')})
	if want := (alphabet{0, 'a', 'x', 'y', 'z' + 1, 0x10000}); !slices.Equal(a, want) {
		t.Errorf("got %v, want %v", a, want)
	}
}

// The alphabet is long enough for ranges to run over several words of a bitset.
func TestSymbolsSurviveABitset(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var ranges []set.Range
	for range 200 {
		lo := r.Int32N(1000)
		ranges = append(ranges, set.Range{Lo: lo, Hi: lo + r.Int32N(400)})
	}
	a := newAlphabet(ranges)
	for pair := range slices.Chunk(ranges, 2) {
		b := make(bitset, (len(a)+63)/64)
		b.add(a.classes(pair[0]))
		b.add(a.classes(pair[1]))
		if got, want := a.symbols(b), set.New(pair[0], pair[1]); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
