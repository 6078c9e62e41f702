package opt

// This file guesses how often each block runs, for the choices of what to hoist and what to keep in registers.
//
// A branch goes each way half of the time, but seldom out of a loop or to a trap. A loop goes round 8 times, and what
// enters it leaves in equal shares by its exits. No block counts as much rarer than its loop: after a long row of
// tests, the guess would be close to 0 for code that may well run every time.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

const (
	roundsPerLoop   = 8
	maxCountedDepth = 7 // deeper loops count as no hotter
	leastShare      = 1.0 / 64
)

// estimateFrequencies sets each block's Frequency. The loops must be in order.
func (o *Optimizer) estimateFrequencies() {
	o.countExits()
	// A block's share is the part of its loop's rounds in which it runs, times the share of that loop's entry.
	o.shares = ssa.Zeroed(o.shares, len(o.Blocks))
	shares := o.shares
	shares[0] = 1
	for id := range ssa.BlockID(len(o.Blocks)) {
		b := &o.Blocks[id]
		loop := o.LoopOf(id)
		if loop != nil && loop.Header == id {
			shares[id] = max(shares[id], 1.0/roundsPerLoop)
		}
		shares[id] = min(shares[id], 1)
		rounds := float32(int(1) << (3 * min(b.Depth, maxCountedDepth)))
		b.Frequency = max(shares[id], leastShare) * rounds
		for i, edge := range b.Successors() {
			switch {
			case edge.To <= id:
			case loop != nil && !loop.Contains(edge.To):
				shares[edge.To] += shares[loop.Header] / float32(o.exitCounts[loop.Header])
			default:
				shares[edge.To] += shares[id] * o.probability(b, i, loop)
			}
		}
	}
}

func (o *Optimizer) countExits() {
	o.exitCounts = ssa.Zeroed(o.exitCounts, len(o.Blocks))
	for id := range ssa.BlockID(len(o.Blocks)) {
		loop := o.LoopOf(id)
		if loop == nil {
			continue
		}
		if _, leaves := exitOf(&o.Blocks[id], loop); leaves {
			o.exitCounts[loop.Header]++
		}
	}
}

// probability guesses how likely a block is to take its ith edge, which stays in the loop.
func (o *Optimizer) probability(b *ssa.Block, i int, loop *ssa.Loop) float32 {
	if b.End != op.If {
		return 1
	}
	this, other := b.Edges[i].To, b.Edges[1-i].To
	switch {
	case o.Blocks[this].End == op.Unreachable:
		return 0
	case o.Blocks[other].End == op.Unreachable, loop != nil && !loop.Contains(other):
		return 1
	}
	return 0.5
}
