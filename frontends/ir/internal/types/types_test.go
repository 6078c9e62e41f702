package types

import "testing"

func TestScalars(t *testing.T) {
	cases := []struct {
		name   string
		size   uint32
		mask   uint64
		signed int64 // of 0x80008080
	}{
		{"i8", 1, 0xff, -0x80},
		{"i16", 2, 0xffff, -0x7f80},
		{"i32", 4, 0xffff_ffff, -0x7fff7f80},
		{"i64", 8, 1<<64 - 1, 0x80008080},
		{"iptr", 8, 1<<64 - 1, 0x80008080},
	}
	var table Table
	for _, c := range cases {
		typ := Named(c.name)
		if table.Name(typ) != c.name || typ.Size() != c.size || typ.Mask() != c.mask || typ.Signed(0x80008080) != c.signed {
			t.Errorf("%s is %s, with size %d, mask %#x and value %#x", c.name, table.Name(typ), typ.Size(), typ.Mask(), typ.Signed(0x80008080))
		}
		if typ.Plain() != Int(c.size) {
			t.Errorf("values of %s are %s", c.name, table.Name(typ.Plain()))
		}
	}
	for _, word := range []string{"", "i1", "untyped", "invalid", "nothing"} {
		if Named(word) != Void {
			t.Errorf("%q names a type", word)
		}
	}
	if Int(3) != I32 || Int(5) != I64 {
		t.Error("Int does not round an odd size up")
	}
}

func intern(t *testing.T, table *Table, a Aggregate, runs ...Run) Type {
	t.Helper()
	for _, run := range runs {
		a.Add(run)
	}
	typ, ok := table.Intern(a)
	if !ok {
		t.Fatalf("the table refuses %v", a)
	}
	return typ
}

func TestEqualAggregatesHaveOneNumber(t *testing.T) {
	var table Table
	float := Run{Float: true, Size: 8}
	whole := intern(t, &table, Aggregate{Align: 8}, Run{Size: 8}, float)
	if name := table.Name(whole); name != "{ align.8 i.8 f.8 }" || table.Size(whole) != 16 || table.Align(whole) != 8 {
		t.Errorf("got %s, with size %d and alignment %d", name, table.Size(whole), table.Align(whole))
	}
	if intern(t, &table, Aggregate{Align: 8}, Run{Size: 3}, Run{Size: 5}, float) != whole {
		t.Error("neighbouring runs of one kind make another type")
	}
	others := map[string]Type{
		"alignment": intern(t, &table, Aggregate{Align: 4}, Run{Size: 8}, float),
		"packing":   intern(t, &table, Aggregate{Align: 8, Packed: true}, Run{Size: 8}, float),
		"order":     intern(t, &table, Aggregate{Align: 8}, float, Run{Size: 8}),
	}
	for difference, other := range others {
		if other == whole {
			t.Errorf("another %s gives the same type", difference)
		}
	}
}

func TestFullTableStillFindsItsTypes(t *testing.T) {
	var table Table
	var last Type
	for size := range uint32(MaxAggregates) {
		last = intern(t, &table, Aggregate{Align: 1}, Run{Size: size + 1})
	}
	if !last.IsAggregate() || table.Size(last) != MaxAggregates {
		t.Errorf("the last type is %s", table.Name(last))
	}
	if _, ok := table.Intern(Aggregate{Align: 2, Size: 1, Runs: []Run{{Size: 1}}}); ok {
		t.Error("the full table takes another type")
	}
	if intern(t, &table, Aggregate{Align: 1}, Run{Size: MaxAggregates}) != last {
		t.Error("the full table gives a known type another number")
	}
}

func TestRoundUp(t *testing.T) {
	for n, want := range map[int]int{0: 0, 1: 8, 8: 8, 9: 16} {
		if got := RoundUp(n, 8); got != want {
			t.Errorf("RoundUp(%d, 8) = %d, want %d", n, got, want)
		}
	}
}
