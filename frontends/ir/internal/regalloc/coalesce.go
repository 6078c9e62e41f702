package regalloc

// A web is a set of values that share a location. Each value starts as a web of its own. The webs
// form a union-find structure: a value points towards its web's root, which holds the spans of them all.

import (
	"sort"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// root returns the root of a value's web, and shortens the way there for the next time.
func (a *Allocator) root(v ssa.Value) ssa.Value {
	for a.values[v].web != v {
		parent := a.values[v].web
		a.values[v].web = a.values[parent].web
		v = parent
	}
	return v
}

// coalesce joins the webs at the two ends of each copy where it can. One join may
// rule out another, so it takes the copies in the deepest loops first.
func (a *Allocator) coalesce() {
	a.resetBudget()
	var hasCopies [maxLoopDepth + 1]bool
	for _, c := range a.copies {
		hasCopies[a.blocks[c.block].depth] = true
	}
	for depth := maxLoopDepth; depth >= 0; depth-- {
		if !hasCopies[depth] {
			continue
		}
		for _, c := range a.copies {
			if int(a.blocks[c.block].depth) == depth {
				a.join(a.root(c.to), a.root(c.from))
			}
		}
	}
}

// join makes one web of two, given by their roots, unless they are live at the same time.
func (a *Allocator) join(x, y ssa.Value) {
	if len(a.values[x].spans) < len(a.values[y].spans) {
		x, y = y, x
	}
	large, small := &a.values[x], &a.values[y]
	if x == y || overlap(large.spans, small.spans) {
		return
	}
	n := len(large.spans)
	movesMany := n-1 > shortRange && large.spans[n-1-shortRange].from > small.spans[0].from
	if a.liveness.budget < 0 && movesMany {
		return
	}
	large.spans = a.liveness.merge(large.spans, small.spans)
	large.weight += small.weight
	large.preferred |= small.preferred
	small.web = x
}

// merge adds the spans of small to those of large, in order, and takes the spans that it moves from the budget.
// It works in place from the end, so adding spans that come last, as along a chain of copies, moves none.
func (l *liveness) merge(large, small []span) []span {
	total := len(large) + len(small)
	if total > cap(large) {
		large = append(l.allocSpans(2*total), large...)
	}
	merged := large[:total]
	i, j := len(large)-1, len(small)-1
	for j >= 0 {
		if i >= 0 && merged[i].from > small[j].from {
			merged[i+j+1] = merged[i]
			i--
		} else {
			merged[i+j+1] = small[j]
			j--
		}
	}
	l.budget -= len(large) - i
	return merged
}

// overlap reports whether two ranges share a position. It searches in the large one for each span of the small one.
func overlap(large, small []span) bool {
	for _, s := range small {
		endedBefore := sort.Search(len(large), func(i int) bool { return large[i].to >= s.from })
		large = large[endedBefore:]
		if len(large) > 0 && large[0].from <= s.to {
			return true
		}
	}
	return false
}
