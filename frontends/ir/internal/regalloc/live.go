package regalloc

// A value's live range is found on its own, with no sets of values and no iteration to a fixed point. In SSA form
// the definition dominates every use. So the value is live in just those blocks that are passed on the
// way back from a use to the definition, and findExactRange walks those. The blocks are numbered in the order of
// their positions, so sorting them gives the spans, and neighbours merge into one.
//
// That takes time in proportion to the range, so many long ranges would take quadratic time. A function
// therefore has a budget. Once that is spent, a range that is not short is approximated by one span, from the
// definition to the end of the outermost loop around the last use. That is too long, but never too short.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// liveness holds the tables with which live ranges are found.
type liveness struct {
	arena     []span        // the memory for all ranges
	touched   []ssa.BlockID // the blocks in which the current value is live
	work      []ssa.BlockID
	callsUpTo []int32 // by position: how many calls come before it
	budget    int
}

// The budget counts edges followed. Coalescing has one of the same size, which counts spans moved.
const (
	baseBudget     = 200_000
	budgetPerValue = 16
	shortRange     = 24 // blocks or spans
)

// allocSpans returns an empty slice with room for n spans.
func (l *liveness) allocSpans(n int) []span {
	used := len(l.arena)
	if used+n > cap(l.arena) {
		l.arena = make([]span, 0, max(n, 2*cap(l.arena), 1024))
		used = 0
	}
	l.arena = l.arena[:used+n]
	return l.arena[used : used : used+n]
}

// trim gives back the unused room in what allocSpans returned last.
func (l *liveness) trim(spans []span) []span {
	unused := cap(spans) - len(spans)
	l.arena = l.arena[:len(l.arena)-unused]
	return slices.Clip(spans)
}

func (a *Allocator) resetBudget() { a.liveness.budget = baseBudget + budgetPerValue*len(a.defined) }

func (a *Allocator) findLiveRanges() {
	l := &a.liveness
	l.arena = ssa.Reserved(l.arena, 3*len(a.defined))
	a.resetBudget()
	a.findLoopEnds()
	for _, v := range a.defined {
		val := &a.values[v]
		if val.uses == 0 {
			val.spans = append(l.allocSpans(1), val.local)
		} else if !a.findExactRange(v) {
			a.approximateRange(val)
		}
	}
	if len(a.calls) > 0 {
		a.countCalls()
	}
}

func (a *Allocator) countCalls() {
	counts := ssa.Zeroed(a.liveness.callsUpTo, int(a.lastPosition())+2)
	for _, c := range a.calls {
		counts[c.at+1] = 1
	}
	for i := range len(counts) - 1 {
		counts[i+1] += counts[i]
	}
	a.liveness.callsUpTo = counts
}

// findLoopEnds sets each block's loopEnd. It takes any stretch of blocks that back edges tie together for one loop.
func (a *Allocator) findLoopEnds() {
	start := ssa.BlockID(0) // of the current stretch
	last := ssa.BlockID(0)  // the latest block with an edge to one of those seen so far
	for b := range ssa.BlockID(len(a.blocks)) {
		if preds := a.graph.Preds(b); len(preds) > 0 {
			last = max(last, preds[len(preds)-1].From)
		}
		if last > b {
			continue
		}
		for ; start <= b; start++ {
			a.blocks[start].loopEnd = a.blocks[b].to
		}
	}
}

// findExactRange sets the spans of a value that other blocks use. It returns false if the budget did not allow that.
func (a *Allocator) findExactRange(v ssa.Value) bool {
	l := &a.liveness
	val := &a.values[v]
	l.touched = l.touched[:0]
	l.work = l.work[:0]
	markLive := func(id ssa.BlockID, to Position) {
		b := &a.blocks[id]
		if b.liveFor == v {
			b.liveTo = max(b.liveTo, to)
			return
		}
		b.liveFor = v
		b.liveTo = to
		l.touched = append(l.touched, id)
		if id != val.block {
			l.work = append(l.work, id)
		}
	}
	for u := val.uses; u != 0; u = a.uses[u].next {
		markLive(a.uses[u].block, a.uses[u].at)
	}
	steps := 0
	for len(l.work) > 0 {
		preds := a.graph.Preds(l.work[len(l.work)-1])
		l.work = l.work[:len(l.work)-1]
		steps += len(preds)
		l.budget -= len(preds)
		if l.budget < 0 && steps > shortRange {
			return false
		}
		for _, p := range preds {
			markLive(p.From, a.blocks[p.From].to)
		}
	}

	// The first block is the definition's, since that dominates the others.
	slices.Sort(l.touched)
	spans := l.allocSpans(len(l.touched))
	spans = append(spans, span{val.local.from, a.blocks[val.block].to})
	for _, id := range l.touched[1:] {
		b := &a.blocks[id]
		if last := &spans[len(spans)-1]; last.to+1 == b.from {
			last.to = b.liveTo
		} else {
			spans = append(spans, span{b.from, b.liveTo})
		}
	}
	val.spans = l.trim(spans)
	return true
}

func (a *Allocator) approximateRange(val *value) {
	lastUse := a.uses[val.uses]
	whole := span{val.local.from, a.blocks[lastUse.block].loopEnd}
	val.spans = append(a.liveness.allocSpans(1), whole)
}
