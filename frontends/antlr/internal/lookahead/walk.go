package lookahead

import (
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/set"
)

// A walk finds the symbols that can come kth from a node on. It goes along the graph and counts k down at
// each node that takes a symbol. At such a node with k == 1 it collects the symbols and stops. It takes
// every branch of a fork. In the example of graph.go, with k == 2 from node 1, it passes OPEN, forks, and
// collects CLOSE and whatever item can start with.
//
// A walk never goes into a rule that is called, and never out to the callers of a rule that ends. It uses
// the rule's FIRST and FOLLOW for that depth, which sets.go works out once, by other walks. It also goes
// through no node twice at one depth. So its cost grows with the size of one rule, and not with the
// number of paths through the grammar.

// A reach is what a walk has found.
type reach struct {
	classes bitset
	open    bool // whether it came to an open end
	// exits has the depths that were left at the end of the rule, in a walk that stays inside one.
	exits []int
	// pending is the first rule whose FOLLOW belongs to this set, but was still being worked out.
	pending pendingRule
}

func (r *reach) add(other *reach) {
	r.classes.union(other.classes)
	r.open = r.open || other.open
	if r.pending == nonePending {
		r.pending = other.pending
	}
}

// A walk is a search of the graph.
type walk struct {
	reach
	stamp  uint32 // marks the nodes that it has been to, so that no walk has to clear the marks
	inside bool   // whether it stops at the end of the rule
}

func (a *Analyzer) newStamp() uint32 {
	a.stamps++
	return a.stamps
}

func (a *Analyzer) newBitset() bitset {
	a.meter().Spend(len(a.universe))
	return make(bitset, len(a.universe))
}

func (a *Analyzer) newWalk(inside bool) *walk {
	last := len(a.unused) - 1
	if last < 0 {
		return &walk{reach: reach{classes: a.newBitset()}, stamp: a.newStamp(), inside: inside}
	}
	w := a.unused[last]
	a.unused = a.unused[:last]
	a.meter().Spend(len(a.universe))
	clear(w.classes)
	*w = walk{reach: reach{classes: w.classes}, stamp: a.newStamp(), inside: inside}
	return w
}

// release lets a later walk have the memory of one whose result is no longer needed.
func (a *Analyzer) release(w *walk) { a.unused = append(a.unused, w) }

// walkFrom finds the symbols that can come kth from a node on.
func (a *Analyzer) walkFrom(start nodeID, k int, inside bool) *walk {
	w := a.newWalk(inside)
	a.visit(w, start, k)
	return w
}

const tooDeep = "the search for lookahead goes too deep"

// visit recurses for all the branches from a node but the last, which it follows in its loop. So a long rule needs no deep stack.
func (a *Analyzer) visit(w *walk, id nodeID, k int) {
	meter := a.meter()
	meter.Enter(tooDeep)
	steps := 0
	for more := true; more; steps++ {
		n := &a.nodes[id]
		seen := a.level(k).seen
		if seen[id] == w.stamp {
			break
		}
		seen[id] = w.stamp
		switch {
		case n.kind.takesSymbol() && k > 1:
			id = n.next
			k--
		case n.kind == fork:
			block := &a.blocks[n.block]
			block.visits++
			last := len(block.branches) - 1
			a.visitAll(w, block.branches[:last], k)
			id = block.branches[last]
		case n.kind == loopEnd:
			more = a.repeatLoop(w, id, k)
			id = n.next
		case n.kind == call:
			k, more = a.passCall(w, n, k)
			id = n.next
		default:
			a.collect(w, n, k)
			more = false
		}
	}
	meter.Spend(steps + 1)
	meter.Leave()
}

func (a *Analyzer) visitAll(w *walk, alts []nodeID, k int) {
	for _, alt := range alts {
		a.visit(w, alt, k)
	}
}

// repeatLoop starts a loop again, and reports whether it has. It does not if the last round has taken no symbol.
func (a *Analyzer) repeatLoop(w *walk, end nodeID, k int) bool {
	looping := a.level(k).looping
	if looping[end] {
		return false
	}
	looping[end] = true
	block := &a.blocks[a.nodes[end].block]
	block.visits++
	a.visitAll(w, block.alts, k)
	looping[end] = false
	return true
}

// passCall collects what a called rule can have kth. If the rule can end before that, the walk goes
// on after the call with each depth that can be left. The last of those is returned, for the caller to go on with.
func (a *Analyzer) passCall(w *walk, n *node, k int) (left int, more bool) {
	first := a.first(n.rule, k)
	w.classes.union(first.classes)
	a.meter().Spend(len(w.classes) / 8)
	if len(first.exits) == 0 {
		return 0, false
	}
	last := len(first.exits) - 1
	for _, left := range first.exits[:last] {
		a.visit(w, n.next, left)
	}
	return first.exits[last], true
}

// collect takes what the walk finds at a node where it ends.
func (a *Analyzer) collect(w *walk, n *node, k int) {
	switch n.kind {
	case symbol, treeEnd:
		w.classes.add(n.classes)
	case wildcard:
		w.classes.union(a.universe)
	case notSymbol:
		w.classes.union(a.except(n, w.inside))
	case notSet:
		w.classes.union(a.complement(&a.blocks[n.block]))
	case openEnd:
		w.open = true
	case ruleEnd:
		if w.inside {
			if i, found := slices.BinarySearch(w.exits, k); !found {
				w.exits = slices.Insert(w.exits, i, k)
			}
			return
		}
		follow, settled := a.follow(n.rule, k)
		w.add(follow)
		if !settled {
			w.stamp = a.newStamp() // forget the marks, since another path to here may learn more
		}
	}
}

// except returns what ~X predicts. If it starts an alternative, that is without what the earlier alternatives start with.
func (a *Analyzer) except(n *node, inside bool) bitset {
	classes := a.inverse(n.classes)
	if n.earlier < 0 {
		return classes
	}
	block := &a.blocks[n.block]
	earlier := block.alts[:n.earlier]
	for i := 0; i < len(earlier); i++ {
		if other := &a.nodes[earlier[i]]; other.kind == notSymbol {
			// Its whole set will do: the alternatives before it have what it leaves to them.
			classes.subtract(a.inverse(other.classes))
			continue
		}
		visits := block.visits
		classes.subtract(a.walkFrom(earlier[i], 1, inside).classes)
		if block.visits != visits {
			// That alternative leads back into the block. ANTLR 2.7.7 then goes on as though ~X started the last one.
			earlier = block.alts[:len(block.alts)-1]
		}
	}
	return classes
}

// complement returns what none of a block's alternatives starts with.
func (a *Analyzer) complement(block *blockNodes) bitset {
	w := a.newWalk(true)
	a.visitAll(w, block.alts, 1)
	w.classes.flip(a.universe)
	return w.classes
}

// inverse flips the bits of the universe only, as ANTLR 2.7.7 does. EOF is outside the universe, so it is in the inverse of EOF.
func (a *Analyzer) inverse(classes set.Range) bitset {
	b := a.newBitset()
	b.add(classes)
	b.flip(a.universe)
	return b
}
