package ssa

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/op"
)

// withEdges returns a function of empty blocks with the given successors, put in order. A block's At is its original index.
func withEdges(successors [][]BlockID) *Editor {
	e := &Editor{}
	e.Reset(0, 0, len(successors))
	for i, targets := range successors {
		e.NewBlock()
		b := &e.Blocks[i]
		b.At = uint32(i)
		b.End = [...]op.Code{op.Return, op.Goto, op.If}[len(targets)]
		for j, to := range targets {
			b.Edges[j].To = to
		}
	}
	e.Order()
	return e
}

func TestOrder(t *testing.T) {
	// Nothing leads to block 1. Block 4 is the side of the branch that is not taken, and both sides lead to 2.
	e := withEdges([][]BlockID{{3, 4}, {2}, {}, {2}, {2}})
	var order []uint32
	for _, b := range e.Blocks {
		order = append(order, b.At)
	}
	if want := []uint32{0, 4, 3, 2}; !slices.Equal(order, want) {
		t.Errorf("the order is %v, want %v", order, want)
	}
	if got, want := e.Preds(3), []Pred{{From: 1}, {From: 2}}; !slices.Equal(got, want) {
		t.Errorf("the join's predecessors are %v, want %v", got, want)
	}
	if got, want := e.Preds(1), []Pred{{From: 0, Edge: 1}}; !slices.Equal(got, want) {
		t.Errorf("the second block's predecessors are %v, want %v", got, want)
	}

	e.Blocks[2].Depth = 1
	e.Order()
	if e.Blocks[1].At != 3 {
		t.Error("the side that is in a loop does not come first")
	}
}

// reachableWithout returns which blocks can be reached from the entry if one is taken out.
func reachableWithout(e *Editor, without BlockID) []bool {
	reached := make([]bool, len(e.Blocks))
	var visit func(BlockID)
	visit = func(b BlockID) {
		if b == without || reached[b] {
			return
		}
		reached[b] = true
		for _, edge := range e.Blocks[b].Successors() {
			visit(edge.To)
		}
	}
	visit(0)
	return reached
}

func TestDominatorsMatchTheDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		n := 3 + r.IntN(30)
		successors := make([][]BlockID, n)
		for b := range n - 1 {
			next := BlockID(b + 1)
			successors[b] = []BlockID{next}
			if other := BlockID(1 + r.IntN(n-1)); other != next && r.IntN(2) == 0 {
				successors[b] = append(successors[b], other)
				r.Shuffle(2, func(i, j int) { successors[b][i], successors[b][j] = successors[b][j], successors[b][i] })
			}
		}
		e := withEdges(successors)
		e.FindDominators()
		for a := range BlockID(n) {
			for b, reached := range reachableWithout(e, a) {
				if e.Dominates(a, BlockID(b)) == reached {
					t.Fatalf("in %v, Dominates(%d, %d) is %t", successors, e.Blocks[a].At, e.Blocks[b].At, reached)
				}
			}
		}
	}
}
