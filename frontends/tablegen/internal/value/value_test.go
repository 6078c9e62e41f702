package value_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

func newStore(t *testing.T) *value.Store { return value.NewStore(t.Context(), &source.Limits{}) }

func TestIntegersKeepTheirValue(t *testing.T) {
	s := newStore(t)
	const largestSmall = 1<<26 - 1
	for n, kind := range map[int64]value.Kind{
		0:                 value.KindSmallInt,
		-1:                value.KindSmallInt,
		largestSmall:      value.KindSmallInt,
		largestSmall + 1:  value.KindLargeInt,
		-largestSmall - 1: value.KindSmallInt,
		-largestSmall - 2: value.KindLargeInt,
		math.MaxInt64:     value.KindLargeInt,
		math.MinInt64:     value.KindLargeInt,
	} {
		v := s.Int(n)
		if v.Kind() != kind || !v.IsInt() || v.IsString() || s.IntOf(v) != n {
			t.Errorf("%d has kind %d and comes back as %d", n, v.Kind(), s.IntOf(v))
		}
	}
}

func TestEqualValuesHaveEqualHandles(t *testing.T) {
	s := newStore(t)
	list := func(element value.Type, n int64) value.Value {
		return s.List(element, []value.Value{s.Int(n), value.Unset})
	}
	const count = 5000 // enough to grow the table and to fill several chunks
	var first []value.Value
	for n := range int64(count) {
		first = append(first, list(value.IntType, n<<30))
	}
	for n, want := range first {
		if list(value.IntType, int64(n)<<30) != want || s.IntOf(s.Operands(want)[0]) != int64(n)<<30 {
			t.Fatalf("list %d has changed", n)
		}
	}
	if list(value.IntType, 1) == list(value.BitType, 1) {
		t.Error("lists of two types have one handle")
	}
	if s.Concat("ab", "c") != s.Intern("abc") {
		t.Error("one text has two names")
	}
}

func TestConvertingAnInteger(t *testing.T) {
	s := newStore(t)
	for _, c := range []struct {
		n    int64
		to   value.Type
		want string // "" if it does not convert
	}{
		{1, value.BitType, "1"},
		{2, value.BitType, ""},
		{-1, value.BitType, ""},
		{6, s.BitsType(3), "{ 1, 1, 0 }"},
		{8, s.BitsType(3), ""},
		{-4, s.BitsType(3), "{ 1, 0, 0 }"},
		{-5, s.BitsType(3), ""},
		{-1, s.BitsType(0), ""},
		{1, value.StringType, ""},
	} {
		got := ""
		if v := s.Convert(s.Int(c.n), c.to); v != value.None {
			got = s.Brief(v)
		}
		if got != c.want {
			t.Errorf("%d as %s is %q, not %q", c.n, s.TypeString(c.to), got, c.want)
		}
	}
}

func TestUsesHasOnlyFreeVariables(t *testing.T) {
	s := newStore(t)
	x, y := s.Intern("x"), s.Intern("y")
	sum := s.Operation(bang.Add, value.IntType, s.Var(x, value.IntType, value.RoleIteration), s.Var(y, value.IntType, value.RoleLoop))
	if sum.Concrete() || s.UseOf(x) == s.UseOf(y) || s.Uses(sum) != s.UseOf(x)|s.UseOf(y) {
		t.Errorf("%s uses %b", s.Brief(sum), s.Uses(sum))
	}
	list := s.List(value.IntType, []value.Value{value.Small(1)})
	mapped := s.Operation(bang.Foreach, s.TypeOf(list), x.Value(), list, sum)
	if s.Uses(mapped) != s.UseOf(y) {
		t.Errorf("%s uses %b", s.Brief(mapped), s.Uses(mapped))
	}
}

func TestRecordsWithTheSameFieldsShareALayout(t *testing.T) {
	s := newStore(t)
	field := func(name string) value.Field { return value.Field{Name: s.Intern(name), Type: value.IntType} }
	empty := s.Blank(s.Intern("r").Value(), value.Loc{}).Layout
	a := s.Extend(empty, field("a"))
	ab := s.Extend(a, field("b"))
	ac := s.Extend(a, field("c"))
	if s.Extend(a, field("b")) != ab {
		t.Error("equal layouts are not shared")
	}
	if s.Slot(ab, s.Intern("b")) != 1 || s.Slot(ab, s.Intern("c")) != -1 {
		t.Errorf("a later layout has changed this one to %v", ab.Fields)
	}
	merge := s.Merge(ab, ac)
	if len(merge.Layout.Fields) != 3 || !slices.Equal(merge.Slots, []int32{0, 2}) {
		t.Errorf("the merge has the fields %v and the slots %v", merge.Layout.Fields, merge.Slots)
	}
}

func TestCompareNatural(t *testing.T) {
	sorted := []string{"", "R", "R2", "R9", "R9a", "R01", "R10", "RA", "r1"}
	for i, a := range sorted {
		for j, b := range sorted {
			if got := value.CompareNatural(a, b); cmp.Compare(got, 0) != cmp.Compare(i, j) {
				t.Errorf("%q against %q gives %d", a, b, got)
			}
		}
	}
}
