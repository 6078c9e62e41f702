package regalloc

import (
	"slices"
	"sort"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// liveness holds the tables with which lives are found.
type liveness struct {
	arena         []span
	touched, work []ssa.BlockID
	callsUpTo     []int32 // by position: how many calls come before it
	budget        int
}

// Following a life through its blocks is exact, but many long lives would take quadratic time.
// When a function has spent its allowance, a life that is not short gets one span that covers it.
// Joining webs has an allowance of the same size.
const (
	baseBudget     = 200_000
	budgetPerValue = 16
	shortRange     = 24 // blocks or spans
)

func (l *liveness) allocSpans(n int) []span {
	used := len(l.arena)
	if used+n > cap(l.arena) {
		l.arena = make([]span, 0, max(n, 2*cap(l.arena), 1024))
		used = 0
	}
	l.arena = l.arena[:used+n]
	return l.arena[used : used : used+n]
}

func (a *Allocator) findLiveRanges() {
	l := &a.liveness
	l.arena = ssa.Reserved(l.arena, 3*len(a.defined))
	l.budget = baseBudget + budgetPerValue*len(a.defined)
	a.findLoopEnds()
	for _, v := range a.defined {
		if val := &a.values[v]; val.uses == 0 {
			val.spans = append(l.allocSpans(1), val.local)
		} else if !a.findExactRange(v) {
			a.approximateRange(val)
		}
	}
	if len(a.calls) > 0 {
		l.callsUpTo = ssa.Zeroed(l.callsUpTo, int(a.blocks[len(a.blocks)-1].to)+2)
		for _, c := range a.calls {
			l.callsUpTo[c.at+1] = 1
		}
		for i := range len(l.callsUpTo) - 1 {
			l.callsUpTo[i+1] += l.callsUpTo[i]
		}
	}
}

// findLoopEnds takes each stretch of blocks that backward edges tie together for one loop.
func (a *Allocator) findLoopEnds() {
	start := 0
	last := ssa.BlockID(0)
	for b := range ssa.BlockID(len(a.blocks)) {
		if preds := a.graph.Preds(b); len(preds) > 0 {
			last = max(last, preds[len(preds)-1].From)
		}
		for ; last <= b && start <= int(b); start++ {
			a.blocks[start].loopEnd = a.blocks[b].to
		}
	}
}

// findExactRange walks back from a value's uses to its definition, and reports whether it could afford to.
func (a *Allocator) findExactRange(v ssa.Value) bool {
	l := &a.liveness
	val := &a.values[v]
	l.touched = l.touched[:0]
	l.work = l.work[:0]
	live := func(id ssa.BlockID, to Position) {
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
		live(a.uses[u].block, a.uses[u].at)
	}
	for steps := 0; len(l.work) > 0; {
		preds := a.graph.Preds(l.work[len(l.work)-1])
		l.work = l.work[:len(l.work)-1]
		steps = steps + len(preds)
		l.budget = l.budget - len(preds)
		if l.budget < 0 && steps > shortRange {
			return false
		}
		for _, p := range preds {
			live(p.From, a.blocks[p.From].to)
		}
	}

	slices.Sort(l.touched)
	spans := append(l.allocSpans(len(l.touched)), span{val.local.from, a.blocks[val.block].to})
	for _, id := range l.touched[1:] {
		b := &a.blocks[id]
		last := &spans[len(spans)-1]
		if last.to+1 == b.from {
			last.to = b.liveTo
		} else {
			spans = append(spans, span{b.from, b.liveTo})
		}
	}
	val.spans = slices.Clip(spans)
	l.arena = l.arena[:len(l.arena)-cap(spans)+len(spans)]
	return true
}

func (a *Allocator) approximateRange(val *value) {
	val.spans = append(a.liveness.allocSpans(1), span{val.local.from, a.blocks[a.uses[val.uses].block].loopEnd})
}

func (a *Allocator) root(v ssa.Value) ssa.Value {
	for a.values[v].web != v {
		up := a.values[v].web
		a.values[v].web = a.values[up].web
		v = up
	}
	return v
}

// coalesce takes the copies in the deepest loops first.
func (a *Allocator) coalesce() {
	a.liveness.budget = baseBudget + budgetPerValue*len(a.defined)
	depths := 0
	for _, c := range a.copies {
		depths |= 1 << c.depth
	}
	for depth := maxLoopDepth; depth >= 0; depth-- {
		if depths&(1<<depth) == 0 {
			continue
		}
		for _, c := range a.copies {
			if int(c.depth) == depth {
				a.join(a.root(c.to), a.root(c.from))
			}
		}
	}
}

func (a *Allocator) join(x, y ssa.Value) {
	if len(a.values[x].spans) < len(a.values[y].spans) {
		x, y = y, x
	}
	large := &a.values[x]
	small := &a.values[y]
	if x == y || overlap(large.spans, small.spans) {
		return
	}
	i := len(large.spans) - 1
	j := len(small.spans) - 1
	if a.liveness.budget < 0 && i > shortRange && large.spans[i-shortRange].from > small.spans[0].from {
		return // it would move too many spans
	}
	if n := i + j + 2; n > cap(large.spans) {
		large.spans = append(a.liveness.allocSpans(2*n), large.spans...)
	}
	merged := large.spans[:i+j+2]
	for j >= 0 { // from the end, where a chain of copies grows
		if i >= 0 && merged[i].from > small.spans[j].from {
			merged[i+j+1] = merged[i]
			i = i - 1
		} else {
			merged[i+j+1] = small.spans[j]
			j = j - 1
		}
	}
	a.liveness.budget -= len(large.spans) - i
	large.spans = merged
	large.weight = large.weight + small.weight
	large.preferred = large.preferred | small.preferred
	small.web = x
}

func overlap(large, small []span) bool {
	for _, s := range small {
		large = large[sort.Search(len(large), func(i int) bool { return large[i].to >= s.from }):]
		if len(large) > 0 && large[0].from <= s.to {
			return true
		}
	}
	return false
}
