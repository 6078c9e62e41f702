package ssa

// This file orders the blocks and finds their predecessors and dominators.
//
// Order sorts the blocks in reverse postorder, and everything else relies on that. In that order a block
// comes after its dominators, and an edge leads to an earlier block, or to its own, only if it closes a loop.
//
// Block a dominates block b if every path from the entry to b passes a. A block's immediate dominator
// is the nearest common ancestor of its predecessors in the dominator tree, so FindDominators builds
// the tree in one sweep over the blocks, as in "A Simple, Fast Dominance Algorithm" by Cooper, Harvey
// and Kennedy. Only a loop with several entries needs further sweeps. The tree is then numbered in
// preorder, which gives each subtree an interval of numbers and lets Dominates answer with two comparisons.

// A Pred is an edge as its target sees it.
type Pred struct {
	From BlockID
	Edge int32 // its index in From's Edges
}

// A Graph holds what is known of the control flow. It is valid until an edge changes.
type Graph struct {
	preds      []Pred  // of all blocks, one block's after another's
	predStarts []int32 // by block: where its part of preds starts

	// Dominator is each block's immediate dominator.
	Dominator []BlockID
	// Block a dominates the blocks b for which preorder[a] <= preorder[b] < subtreeEnd[a].
	preorder, subtreeEnd []int32
	skips                []skipLink

	// Loops has each loop before those that it contains.
	Loops     []Loop
	loopIndex []int32 // by block: one more than the index of its innermost loop, or 0

	// Order and OrderLoops keep their memory here.
	loopFinder               loopFinder
	visited                  []bool
	number, stack, postorder []BlockID
	spare                    []Block
}

// Preds returns the edges into a block, by the order of their blocks.
func (g *Graph) Preds(b BlockID) []Pred { return g.preds[g.predStarts[b]:g.predStarts[b+1]] }

// Dominates reports whether every path to b passes a.
func (g *Graph) Dominates(a, b BlockID) bool {
	return g.preorder[a] <= g.preorder[b] && g.preorder[b] < g.subtreeEnd[a]
}

// Preorder returns a block's index in a preorder of the dominator tree.
func (g *Graph) Preorder(b BlockID) int32 { return g.preorder[b] }

// Incoming returns the edge that a Pred is.
func (f *Func) Incoming(p Pred) *Edge { return &f.Blocks[p.From].Edges[p.Edge] }

// Order drops the blocks that cannot be reached, puts the rest in reverse postorder, and finds their Preds.
// A branch is followed by the side that is in more loops, or else by the side that is not taken.
func (e *Editor) Order() {
	e.findPostorder()
	count := len(e.postorder)
	e.number = Zeroed(e.number, len(e.Blocks))
	for b := range e.number {
		e.number[b] = dropped
	}
	for i, b := range e.postorder {
		e.number[b] = BlockID(count - 1 - i)
	}
	e.permute(count)
	e.FindPreds(e.Blocks)
}

// dropped is the new number of a block that is to go.
const dropped BlockID = -1

// permute keeps so many blocks, and gives each the place that e.number has for it.
func (e *Editor) permute(count int) {
	inPlace := 0
	for inPlace < count && e.number[inPlace] == BlockID(inPlace) {
		inPlace++
	}
	if inPlace == count {
		e.Blocks = e.Blocks[:count]
		return
	}
	ordered := Reserved(e.spare, count)[:count]
	for b, to := range e.number {
		if to == dropped {
			continue
		}
		ordered[to] = e.Blocks[b]
		edges := &ordered[to].Edges
		edges[0].To = e.number[edges[0].To]
		edges[1].To = e.number[edges[1].To]
	}
	e.spare = e.Blocks
	e.Blocks = ordered
}

// findPostorder searches depth first from the entry. The successor that it visits last comes first
// in reverse postorder, so it starts with the one that is in fewer loops.
func (e *Editor) findPostorder() {
	visited := Zeroed(e.visited, len(e.Blocks))
	stack := append(Reserved(e.stack, 64), 0)
	postorder := e.postorder[:0]
	for len(stack) > 0 {
		top := stack[len(stack)-1]
		next := BlockID(0) // none, since no edge leads to the entry
		for _, edge := range e.Blocks[top].Successors() {
			if !visited[edge.To] && (next == 0 || e.Blocks[edge.To].Depth < e.Blocks[next].Depth) {
				next = edge.To
			}
		}
		if next != 0 {
			visited[next] = true
			stack = append(stack, next)
		} else {
			stack = stack[:len(stack)-1]
			postorder = append(postorder, top)
		}
	}
	e.visited = visited
	e.stack = stack
	e.postorder = postorder
}

// FindPreds finds the predecessors of blocks that are in order already.
func (g *Graph) FindPreds(blocks []Block) {
	// This is a counting sort of the edges by their target. Block b's count goes in starts[b+2], so after the
	// summing starts[b+1] is where its edges start. Filling them in moves that on to where those of b+1 start.
	starts := Zeroed(g.predStarts, len(blocks)+2)
	for i := range blocks {
		for _, edge := range blocks[i].Successors() {
			starts[edge.To+2]++
		}
	}
	for i := range len(starts) - 1 {
		starts[i+1] += starts[i]
	}
	g.preds = Zeroed(g.preds, int(starts[len(starts)-1]))
	for i := range blocks {
		for j, edge := range blocks[i].Successors() {
			g.preds[starts[edge.To+1]] = Pred{From: BlockID(i), Edge: int32(j)}
			starts[edge.To+1]++
		}
	}
	g.predStarts = starts[:len(blocks)+1]
}

// maxRefinements bounds the rounds that loops with several entries cause.
const maxRefinements = 8

// FindDominators builds the dominator tree. The Preds must be up to date. If the tree is still wrong after maxRefinements
// rounds, each block with several predecessors gets the entry as its dominator. That is imprecise but true, so it only costs optimisations.
func (g *Graph) FindDominators() {
	n := BlockID(len(g.predStarts) - 1)
	g.Dominator = Zeroed(g.Dominator, int(n))
	g.skips = Zeroed(g.skips, int(n))
	for round := 0; round == 0 || !g.dominatorsHold(); round++ {
		for b := BlockID(1); b < n; b++ {
			preds := g.Preds(b)
			switch {
			case len(preds) == 1:
				g.setDominator(b, preds[0].From)
			case round == 0: // edges that lead back change nothing unless a loop has two entries
				g.setDominator(b, g.commonDominator(preds, b))
			case round < maxRefinements:
				g.setDominator(b, g.commonDominator(preds, n))
			default:
				g.setDominator(b, 0)
			}
		}
		g.numberTree()
	}
}

// A skipLink leads from a block to an ancestor in the dominator tree that may be far above it. The links have the
// lengths 1, 3, 7, 15 and so on, in a pattern by which any ancestor is reached in a logarithmic number of steps.
type skipLink struct {
	to     BlockID
	length int32
}

func (g *Graph) setDominator(b, parent BlockID) {
	g.Dominator[b] = parent
	g.skips[b] = skipLink{to: parent, length: 1}
	// Where two links of equal length follow each other from the parent, b's link spans both.
	first := g.skips[parent]
	second := g.skips[first.to]
	if first.length == second.length {
		g.skips[b] = skipLink{to: second.to, length: 2*first.length + 1}
	}
}

// commonDominator returns the common dominator of those predecessors that come before limit.
func (g *Graph) commonDominator(preds []Pred, limit BlockID) BlockID {
	common := preds[0].From
	for _, p := range preds[1:] {
		if p.From < limit {
			common = g.CommonDominator(common, p.From)
		}
	}
	return common
}

// CommonDominator returns the last block that dominates two others.
func (g *Graph) CommonDominator(a, b BlockID) BlockID {
	for a != b {
		if b < a {
			a, b = b, a
		}
		if far := g.skips[b].to; far >= a {
			b = far
		} else {
			b = g.Dominator[b]
		}
	}
	return a
}

// dominatorsHold reports whether each block's dominator also dominates all its predecessors, which shows that the tree is right.
func (g *Graph) dominatorsHold() bool {
	for b := BlockID(1); int(b) < len(g.Dominator); b++ {
		for _, p := range g.Preds(b) {
			if !g.Dominates(g.Dominator[b], p.From) {
				return false
			}
		}
	}
	return true
}

// numberTree fills in preorder and subtreeEnd. It needs no recursion, since a block comes after its dominator.
func (g *Graph) numberTree() {
	n := len(g.Dominator)
	g.preorder = Zeroed(g.preorder, n)
	g.subtreeEnd = Zeroed(g.subtreeEnd, n)
	// A block's entry in subtreeEnd first counts its descendants.
	descendants := g.subtreeEnd
	for b := n - 1; b > 0; b-- {
		descendants[g.Dominator[b]] += descendants[b] + 1
	}
	// Once the block has its number, the entry is the next free number in its subtree, which at last is the subtree's end.
	nextFree := g.subtreeEnd
	nextFree[0] = 1
	for b := 1; b < n; b++ {
		parent := g.Dominator[b]
		g.preorder[b] = nextFree[parent]
		nextFree[parent] += descendants[b] + 1
		nextFree[b] = g.preorder[b] + 1
	}
}
