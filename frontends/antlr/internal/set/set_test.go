package set

import (
	"slices"
	"testing"
)

func TestNewMergesRangesThatTouch(t *testing.T) {
	got := New(Range{10, 12}, Range{1, 5}, Range{2, 3}, Range{6, 6}, Range{9, 8}, Range{11, 14})
	if want := (Set{{1, 6}, {10, 14}}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMembers(t *testing.T) {
	s := Set{{1, 2}, {5, 5}, {7, 9}}
	want := []int32{1, 2, 5, 7, 8, 9}
	if got := slices.Collect(s.All()); !slices.Equal(got, want) || s.Len() != len(want) {
		t.Errorf("got %v of length %d, want %v", got, s.Len(), want)
	}
	for symbol := int32(-1); symbol <= 10; symbol++ {
		if got := s.Has(symbol); got != slices.Contains(want, symbol) {
			t.Errorf("Has(%d) is %t", symbol, got)
		}
	}
}

func TestWithin(t *testing.T) {
	outer := Set{{1, 4}, {6, 9}}
	for _, c := range []struct {
		inner Set
		want  bool
	}{
		{nil, true},
		{outer, true},
		{Set{{2, 2}, {7, 9}}, true},
		{Set{{4, 6}}, false},
		{Set{{9, 10}}, false},
	} {
		if got := c.inner.Within(outer); got != c.want {
			t.Errorf("%v within %v is %t", c.inner, outer, got)
		}
	}
}
