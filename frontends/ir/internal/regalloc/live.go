package regalloc

import (
	"slices"
	"sort"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// lives holds the tables with which lives are found.
type lives struct {
	arena         []span
	touched, work []ssa.BlockID
	callsUpTo     []int32 // by position: how many calls come before it
	budget        int
}

// Following a life through its blocks is exact, but many long lives would take quadratic time.
// When a function has spent its allowance, a life that is not short gets one span that covers it.
const (
	baseAllowance     = 20_000
	allowancePerValue = 16
	shortLife         = 24 // blocks
)

func (l *lives) room(n int) []span {
	used := len(l.arena)
	if used+n > cap(l.arena) {
		l.arena, used = make([]span, 0, max(n, 2*cap(l.arena), 1024)), 0
	}
	l.arena = l.arena[:used+n]
	return l.arena[used : used : used+n]
}

func (a *Allocator) findLives() {
	l := &a.lives
	l.arena, l.budget = ssa.Room(l.arena, 3*len(a.defined)), baseAllowance+allowancePerValue*len(a.defined)
	a.findLoopEnds()
	for _, v := range a.defined {
		if val := &a.values[v]; val.uses == 0 {
			val.spans = append(l.room(1), val.life)
		} else if !a.explore(v) {
			a.cover(val)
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
	start, last := 0, ssa.BlockID(0)
	for b := range ssa.BlockID(len(a.blocks)) {
		if preds := a.graph.Preds(b); len(preds) > 0 {
			last = max(last, preds[len(preds)-1].From)
		}
		for ; last <= b && start <= int(b); start++ {
			a.blocks[start].loopEnd = a.blocks[b].to
		}
	}
}

// explore walks back from a value's uses to its definition, and reports whether it could afford to.
func (a *Allocator) explore(v ssa.Value) bool {
	l, val := &a.lives, &a.values[v]
	l.touched, l.work = l.touched[:0], l.work[:0]
	live := func(id ssa.BlockID, to Position) {
		b := &a.blocks[id]
		if b.liveFor == v {
			b.liveTo = max(b.liveTo, to)
			return
		}
		if b.liveFor, b.liveTo, l.touched = v, to, append(l.touched, id); id != val.block {
			l.work = append(l.work, id)
		}
	}
	for u := val.uses; u != 0; u = a.uses[u].next {
		live(a.uses[u].block, a.uses[u].at)
	}
	for steps := 0; len(l.work) > 0; {
		preds := a.graph.Preds(l.work[len(l.work)-1])
		l.work = l.work[:len(l.work)-1]
		if steps, l.budget = steps+len(preds), l.budget-len(preds); l.budget < 0 && steps > shortLife {
			return false
		}
		for _, p := range preds {
			live(p.From, a.blocks[p.From].to)
		}
	}

	slices.Sort(l.touched)
	spans := append(l.room(len(l.touched)), span{val.life.from, a.blocks[val.block].to})
	for _, id := range l.touched[1:] {
		if b, last := &a.blocks[id], &spans[len(spans)-1]; last.to+1 == b.from {
			last.to = b.liveTo
		} else {
			spans = append(spans, span{b.from, b.liveTo})
		}
	}
	val.spans, l.arena = slices.Clip(spans), l.arena[:len(l.arena)-cap(spans)+len(spans)]
	return true
}

func (a *Allocator) cover(val *value) {
	val.spans = append(a.lives.room(1), span{val.life.from, a.blocks[a.uses[val.uses].block].loopEnd})
}

func (a *Allocator) root(v ssa.Value) ssa.Value {
	for a.values[v].web != v {
		up := a.values[v].web
		a.values[v].web, v = a.values[up].web, up
	}
	return v
}

// coalesce takes the copies in the deepest loops first.
func (a *Allocator) coalesce() {
	depths := 0
	for _, c := range a.copies {
		depths |= 1 << c.depth
	}
	for depth := deepest; depth >= 0; depth-- {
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
	large, small := &a.values[x], &a.values[y]
	if x == y || overlap(large.spans, small.spans) {
		return
	}
	i, j := len(large.spans)-1, len(small.spans)-1
	if n := i + j + 2; n > cap(large.spans) {
		large.spans = append(a.lives.room(2*n), large.spans...)
	}
	merged := large.spans[:i+j+2]
	for j >= 0 { // from the end, where a chain of copies grows
		if i >= 0 && merged[i].from > small.spans[j].from {
			merged[i+j+1], i = merged[i], i-1
		} else {
			merged[i+j+1], j = small.spans[j], j-1
		}
	}
	large.spans, large.weight, large.preferred, small.web = merged, large.weight+small.weight, large.preferred|small.preferred, x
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
