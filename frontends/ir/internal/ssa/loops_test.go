package ssa

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestOrderLoops(t *testing.T) {
	// The outer loop has the blocks 1 to 4, and the inner one is block 3. Block 5 leaves from the middle.
	e := withEdges([][]BlockID{{1}, {2, 4}, {3}, {3, 1}, {5, 1}, {}})
	e.OrderLoops()
	var order []uint32
	var depths []uint8
	for _, b := range e.Blocks {
		order = append(order, b.At)
		depths = append(depths, b.Depth)
	}
	if want := []uint32{0, 1, 4, 2, 3, 5}; !slices.Equal(order, want) {
		t.Errorf("the order is %v, want %v", order, want)
	}
	if want := []uint8{0, 1, 1, 1, 2, 0}; !slices.Equal(depths, want) {
		t.Errorf("the depths are %v, want %v", depths, want)
	}
	if want := []Loop{{Header: 1, Last: 4, Height: 1}, {Header: 4, Last: 4}}; !slices.Equal(e.Loops, want) {
		t.Errorf("the loops are %+v, want %+v", e.Loops, want)
	}
}

func TestLoopsOfRandomGraphs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	sideEntries := 0
	for range 2000 {
		successors := make([][]BlockID, 2+r.IntN(14))
		for i := range successors {
			for _, to := range r.Perm(len(successors) - 1)[:min(1+r.IntN(2), len(successors)-1)] {
				successors[i] = append(successors[i], BlockID(to+1))
			}
		}
		e := withEdges(successors)
		for range 2 { // the second time, the order is not that of a search
			e.OrderLoops()
			e.FindDominators()
			for id := BlockID(1); int(id) < len(e.Blocks); id++ {
				if e.Dominator[id] >= id || e.Preds(id)[0].From >= id {
					t.Fatalf("in %v, block %d comes too early", successors, id)
				}
				loop := e.LoopOf(id)
				for _, pred := range e.Preds(id) {
					if pred.From >= id && (loop == nil || loop.Header != id || !loop.Contains(pred.From)) {
						t.Fatalf("in %v, the edge from %d to %d leads back and closes no loop", successors, pred.From, id)
					}
				}
			}
			for _, loop := range e.Loops {
				dominatesAll := true
				for b := loop.Header; b <= loop.Last; b++ {
					dominatesAll = dominatesAll && e.Dominates(loop.Header, b)
				}
				if !dominatesAll && !loop.HasSideEntry {
					t.Fatalf("in %v, %+v has a side entry", successors, loop)
				}
				if loop.HasSideEntry {
					sideEntries++
				}
			}
		}
	}
	if sideEntries == 0 {
		t.Error("no loop had a side entry")
	}
}
