package ssa

// A Pred is an edge as its target sees it.
type Pred struct {
	From BlockID
	Edge int32 // its index in From's Edges
}

// A Graph holds what is known of the control flow. It is good until an edge changes.
type Graph struct {
	preds      []Pred
	predStarts []int32

	// Dominator is each block's immediate dominator.
	Dominator []BlockID
	// The blocks that one dominates are those whose place in a preorder of the tree is from its own up to its end.
	preorder, subtreeEnd []int32
	skips                []skipLink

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
// After a branch comes the side that is in more loops, or else the one that is not taken.
func (e *Editor) Order() {
	const seen = -1
	number := Zeroed(e.number, len(e.Blocks))
	stack := append(Reserved(e.stack, 64), 0)
	postorder := e.postorder[:0]
	for len(stack) > 0 {
		top := stack[len(stack)-1]
		next := BlockID(0)
		for _, edge := range e.Blocks[top].Successors() {
			if number[edge.To] != seen && (next == 0 || e.Blocks[edge.To].Depth < e.Blocks[next].Depth) {
				next = edge.To
			}
		}
		if next != 0 {
			number[next] = seen
			stack = append(stack, next)
		} else {
			stack = stack[:len(stack)-1]
			postorder = append(postorder, top)
		}
	}
	e.number = number
	e.stack = stack
	e.postorder = postorder

	moved := false
	for i, b := range postorder {
		number[b] = BlockID(len(postorder) - 1 - i)
		moved = moved || number[b] != b
	}
	if moved {
		ordered := Reserved(e.spare, len(postorder))
		for i := len(postorder) - 1; i >= 0; i-- {
			ordered = append(ordered, e.Blocks[postorder[i]])
			edges := &ordered[len(ordered)-1].Edges
			edges[0].To, edges[1].To = number[edges[0].To], number[edges[1].To]
		}
		e.spare = e.Blocks
		e.Blocks = ordered
	}
	e.Blocks = e.Blocks[:len(postorder)]
	e.FindPreds(e.Blocks)
}

// FindPreds is for blocks that are in order already.
func (g *Graph) FindPreds(blocks []Block) {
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

// FindDominators follows Order. It iterates as Cooper, Harvey and Kennedy do. If that does not
// settle soon, it claims only that the entry dominates each join, which is true and so safe.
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

// A skipLink leads up the dominator tree, so that any climb takes a logarithmic number of steps.
type skipLink struct {
	to     BlockID
	length int32
}

func (g *Graph) setDominator(b, parent BlockID) {
	g.Dominator[b] = parent
	g.skips[b] = skipLink{to: parent, length: 1}
	if first := g.skips[parent]; first.length == g.skips[first.to].length {
		g.skips[b] = skipLink{to: g.skips[first.to].to, length: 2*first.length + 1}
	}
}

// commonDominator returns the common dominator of those predecessors that come before limit.
func (g *Graph) commonDominator(preds []Pred, limit BlockID) BlockID {
	common := preds[0].From
	for _, p := range preds[1:] {
		for other := p.From; other < limit && other != common; {
			if other < common {
				other, common = common, other
			}
			if far := g.skips[other].to; far >= common {
				other = far
			} else {
				other = g.Dominator[other]
			}
		}
	}
	return common
}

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

func (g *Graph) numberTree() {
	n := len(g.Dominator)
	g.preorder = Zeroed(g.preorder, n)
	g.subtreeEnd = Zeroed(g.subtreeEnd, n)
	for b := n - 1; b > 0; b-- { // for now, end counts descendants
		g.subtreeEnd[g.Dominator[b]] += g.subtreeEnd[b] + 1
	}
	g.subtreeEnd[0] = 1 // and from here it is the next free place under the block
	for b := 1; b < n; b++ {
		parent := g.Dominator[b]
		g.preorder[b] = g.subtreeEnd[parent]
		g.subtreeEnd[parent] += g.subtreeEnd[b] + 1
		g.subtreeEnd[b] = g.preorder[b] + 1
	}
}
