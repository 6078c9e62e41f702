package regalloc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// start returns an allocator for blocks with the given successors.
func start(successors ...[]ssa.BlockID) *Allocator {
	blocks := make([]ssa.Block, len(successors))
	for i, targets := range successors {
		blocks[i].End = [...]op.Code{op.Return, op.Goto, op.If}[len(targets)]
		for j, to := range targets {
			blocks[i].Edges[j].To = to
		}
	}
	var graph ssa.Graph
	graph.FindPreds(blocks)
	a := &Allocator{}
	a.Start(&graph, 100, len(blocks))
	return a
}

func oneBlock() *Allocator {
	a := start(nil)
	a.Block(0, 0, 1, 0, 9999)
	return a
}

// The values of loop.
const (
	invariant ssa.Value = iota + 1 // from before the loop, and used at the start of its body
	first
	index
	next
)

// loop describes this function, in which each block has ten positions. The body uses index at the given one.
//
//	b0:         invariant = ...; first = ...; goto b1(first)
//	b1(index):  if ... goto b2 else b3
//	b2:         return
//	b3:         use invariant; next = ...; goto b1(next)
func loop(useOfIndex Position) *Allocator {
	a := start([]ssa.BlockID{1}, []ssa.BlockID{2, 3}, nil, []ssa.BlockID{1})
	a.Block(0, 0, 1, 0, 9)
	a.Define(invariant, false, 2)
	a.Define(first, false, 4)
	a.Use(first, 9)
	a.Copy(index, first)
	a.Block(1, 1, 8, 10, 19)
	a.Define(index, false, 10)
	a.Block(2, 0, 1, 20, 29)
	a.Block(3, 1, 8, 30, 39)
	a.Use(invariant, 31)
	a.Use(index, useOfIndex)
	a.Define(next, false, 35)
	a.Use(next, 39)
	a.Copy(index, next)
	return a
}

func TestLiveRanges(t *testing.T) {
	a := loop(34)
	a.findLiveRanges()
	for v, want := range map[ssa.Value][]span{
		invariant: {{2, 19}, {30, 39}}, // to the loop's end, for the next round, but not in the block that returns
		first:     {{4, 9}},
		index:     {{10, 19}, {30, 34}},
	} {
		if got := a.values[v].spans; !slices.Equal(got, want) {
			t.Errorf("value %d is live in %v, want %v", v, got, want)
		}
	}
	a.approximateRange(&a.values[invariant])
	if got, want := a.values[invariant].spans, []span{{2, 39}}; !slices.Equal(got, want) {
		t.Errorf("the approximate range is %v, want %v", got, want)
	}
}

func TestCoalescing(t *testing.T) {
	a := loop(34)
	a.Run(Machine{Integers: 0b111})
	if a.Location(first) != a.Location(index) || a.Location(next) != a.Location(index) || a.Location(invariant) == a.Location(index) {
		t.Errorf("the locations are %d, %d, %d and %d", a.Location(invariant), a.Location(first), a.Location(index), a.Location(next))
	}
	a = loop(36)
	a.Run(Machine{Integers: 0b111})
	if a.Location(next) == a.Location(index) {
		t.Error("next overwrites index before its last use")
	}
}

func TestTheLessUsedValueIsSpilled(t *testing.T) {
	a := loop(34)
	a.Run(Machine{Integers: 0b1})
	if a.Location(index) != 0 || a.Location(invariant) != FirstSpill || a.Spills != 1 {
		t.Errorf("index is in %d and invariant in %d, with %d spills", a.Location(index), a.Location(invariant), a.Spills)
	}
}

func TestValueAcrossACall(t *testing.T) {
	cases := []struct {
		name        string
		calleeSaved Mask
		uses        Position
		location    Location
		saved       Mask
	}{
		{"a callee-saved register", 0b10, 1, 1, 0},
		{"saved around the call", 0, 5, 0, 0b01},
		{"spilled, which is cheaper", 0, 1, FirstSpill, 0},
	}
	for _, c := range cases {
		a := oneBlock()
		a.Define(1, false, 1)
		call := a.Call(5)
		for i := range c.uses {
			a.Use(1, 10+i)
		}
		a.Run(Machine{Integers: 0b11, CalleeSaved: c.calleeSaved})
		if a.Location(1) != c.location || a.Saved(call) != c.saved {
			t.Errorf("%s: the value is in %d, and the call saves %b", c.name, a.Location(1), a.Saved(call))
		}
	}
}

func TestPreferencesAndClobbers(t *testing.T) {
	a := oneBlock()
	a.Define(1, false, 1)
	a.Use(1, 2)
	a.Define(2, false, 3)
	a.Hint(2, 1)
	a.Prefer(2, 2)
	a.Define(3, false, 10)
	a.Prefer(3, 0)
	a.Clobber(11, 0b001)
	a.Use(3, 12)
	a.Run(Machine{Integers: 0b111})
	if a.Location(1) != 2 || a.Location(2) != 2 {
		t.Errorf("an operand and its result are in %d and %d, want both in the preferred 2", a.Location(1), a.Location(2))
	}
	if a.Location(3) == 0 {
		t.Error("a value lives in a clobbered register")
	}
}

func randomSpan(r *rand.Rand) span {
	from := Position(r.IntN(5000))
	return span{from, from + Position(r.IntN(1<<r.IntN(13)))}
}

func (s span) meets(other span) bool { return s.from <= other.to && other.from <= s.to }

func TestValuesLiveTogetherHaveDifferentLocations(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	machine := Machine{Integers: 0x0f, Floats: 0xf0}
	for range 100 {
		a := oneBlock()
		ranges := make([]span, 100)
		for v := ssa.Value(1); v < 100; v++ {
			ranges[v] = randomSpan(r)
			a.Define(v, v%2 == 0, ranges[v].from)
			a.Use(v, ranges[v].to)
			if v > 2 { // v-2 is of the same kind
				a.Hint(v, v-2)
				a.Copy(v, v-2)
			}
		}
		a.Run(machine)
		for v := ssa.Value(1); v < 100; v++ {
			if l := a.Location(v); l < FirstSpill && (machine.Floats&(1<<l) != 0) != (v%2 == 0) {
				t.Fatalf("value %d is in register %d, which is of the wrong kind", v, l)
			}
			for w := ssa.Value(1); w < v; w++ {
				if a.Location(v) == a.Location(w) && ranges[v].meets(ranges[w]) {
					t.Fatalf("%v and %v are both in %d", ranges[v], ranges[w], a.Location(v))
				}
			}
		}
	}
}

func TestOccupancy(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	var o occupancy
	for range 100 {
		o.reset(9999)
		var taken [64]span // by register
		for register := range taken {
			taken[register] = randomSpan(r)
			o.take(taken[register], 1<<register)
		}
		for range 100 {
			asked := randomSpan(r)
			want := Mask(0)
			for register, s := range taken {
				if !s.meets(asked) {
					want |= 1 << register
				}
			}
			if got := o.free(asked, ^Mask(0)); got != want {
				t.Fatalf("in %v, %064b are free, want %064b", asked, got, want)
			}
		}
	}
}

// Two values live through two loops, with one register between them. Each is busy in one loop.
func TestABusyValueBorrowsARegister(t *testing.T) {
	const first, second ssa.Value = 1, 2
	a := start([]ssa.BlockID{1}, []ssa.BlockID{1, 2}, []ssa.BlockID{3}, []ssa.BlockID{3, 4}, nil)
	a.Block(0, 0, 1, 0, 9)
	a.Define(first, false, 1)
	a.Define(second, false, 2)
	a.Block(1, 1, 8, 10, 19)
	for at := range Position(4) {
		a.Use(first, 11+at)
	}
	a.Block(2, 0, 1, 20, 29)
	a.Block(3, 1, 8, 30, 39)
	for at := range Position(3) {
		a.Use(second, 31+at)
	}
	a.Block(4, 0, 1, 40, 49)
	a.Use(first, 41)
	a.Use(second, 42)
	a.Run(Machine{Integers: 0b1})

	const home, aside = FirstSpill, FirstSpill + 1
	for b, want := range [][2]Location{{0, home}, {0, home}, {0, home}, {aside, 0}, {0, home}} {
		a.Enter(ssa.BlockID(b))
		if got := [2]Location{a.Location(first), a.Location(second)}; got != want {
			t.Errorf("in block %d the values are in %v, want %v", b, got, want)
		}
	}
	a.Enter(2)
	if got, want := a.Transfers(3, nil), []Transfer{{first, aside, 0}, {second, 0, home}}; !slices.Equal(got, want) {
		t.Errorf("entering the loop moves %v, want %v", got, want)
	}
	a.Enter(3)
	if got, want := a.Transfers(4, nil), []Transfer{{first, 0, aside}}; !slices.Equal(got, want) {
		t.Errorf("leaving it moves %v, want %v: the second is still in the frame", got, want)
	}
}

func TestWhatCanBeMadeAgainIsNotSpilled(t *testing.T) {
	a := oneBlock()
	a.Define(1, false, 1)
	a.AllowRemaking(1)
	a.Define(2, false, 2)
	a.Use(2, 3)
	a.Use(1, 4)
	a.Use(1, 5)
	a.Run(Machine{Integers: 0b1})
	if a.Location(1) != Nowhere || a.Location(2) != 0 || a.Spills != 0 {
		t.Errorf("the values are in %d and %d, with %d spills", a.Location(1), a.Location(2), a.Spills)
	}
}
