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
	place, end []int32

	number, stack, postorder []BlockID
	spare                    []Block
}

// Preds returns the edges into a block, by the order of their blocks.
func (g *Graph) Preds(b BlockID) []Pred { return g.preds[g.predStarts[b]:g.predStarts[b+1]] }

// Dominates reports whether every path to b passes a.
func (g *Graph) Dominates(a, b BlockID) bool {
	return g.place[a] <= g.place[b] && g.place[b] < g.end[a]
}

// Place returns a block's index in a preorder of the dominator tree.
func (g *Graph) Place(b BlockID) int32 { return g.place[b] }

// Incoming returns the edge that a Pred is.
func (f *Func) Incoming(p Pred) *Edge { return &f.Blocks[p.From].Edges[p.Edge] }

// Order drops the blocks that cannot be reached, puts the rest in reverse postorder, and finds their Preds.
// After a branch comes the side that is in more loops, or else the one that is not taken.
func (e *Editor) Order() {
	const seen = -1
	number, stack, postorder := Zeroed(e.number, len(e.Blocks)), append(e.stack[:0], 0), e.postorder[:0]
	for len(stack) > 0 {
		top := stack[len(stack)-1]
		next := BlockID(0)
		for _, edge := range e.Blocks[top].Successors() {
			if number[edge.To] != seen && (next == 0 || e.Blocks[edge.To].Depth < e.Blocks[next].Depth) {
				next = edge.To
			}
		}
		if next != 0 {
			number[next], stack = seen, append(stack, next)
		} else {
			stack, postorder = stack[:len(stack)-1], append(postorder, top)
		}
	}
	e.number, e.stack, e.postorder = number, stack, postorder

	moved := false
	for i, b := range postorder {
		number[b] = BlockID(len(postorder) - 1 - i)
		moved = moved || number[b] != b
	}
	if moved {
		ordered := Room(e.spare, len(postorder))
		for i := len(postorder) - 1; i >= 0; i-- {
			ordered = append(ordered, e.Blocks[postorder[i]])
			edges := &ordered[len(ordered)-1].Edges
			edges[0].To, edges[1].To = number[edges[0].To], number[edges[1].To]
		}
		e.Blocks, e.spare = ordered, e.Blocks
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
			g.preds[starts[edge.To+1]] = Pred{BlockID(i), int32(j)}
			starts[edge.To+1]++
		}
	}
	g.predStarts = starts[:len(blocks)+1]
}

// FindDominators follows Order. It iterates as Cooper, Harvey and Kennedy do, but
// takes a block's last predecessor first, so that many edges into one block cost one climb.
func (g *Graph) FindDominators() {
	n := BlockID(len(g.predStarts) - 1)
	g.Dominator = Zeroed(g.Dominator, int(n))
	for b := BlockID(1); b < n; b++ {
		g.Dominator[b] = g.meet(b, b)
	}
	// Edges that lead back change nothing unless a loop has two entries.
	for g.numberTree(); !g.settled(); g.numberTree() {
		for b := BlockID(1); b < n; b++ {
			g.Dominator[b] = g.meet(b, n)
		}
	}
}

// meet returns the common dominator of those predecessors of b that come before limit.
func (g *Graph) meet(b, limit BlockID) BlockID {
	common, preds := BlockID(-1), g.Preds(b)
	for i := len(preds) - 1; i >= 0; i-- {
		other := preds[i].From
		if other >= limit {
			continue
		} else if common < 0 {
			common = other
		}
		for other != common {
			if other > common {
				other = g.Dominator[other]
			} else {
				common = g.Dominator[common]
			}
		}
	}
	return common
}

func (g *Graph) settled() bool {
	for b := BlockID(1); int(b) < len(g.Dominator); b++ {
		for _, p := range g.Preds(b) {
			if p.From > b && !g.Dominates(g.Dominator[b], p.From) {
				return false
			}
		}
	}
	return true
}

func (g *Graph) numberTree() {
	n := len(g.Dominator)
	g.place, g.end = Zeroed(g.place, n), Zeroed(g.end, n)
	for b := n - 1; b > 0; b-- { // for now, end counts descendants
		g.end[g.Dominator[b]] += g.end[b] + 1
	}
	g.end[0] = 1 // and from here it is the next free place under the block
	for b := 1; b < n; b++ {
		parent := g.Dominator[b]
		g.place[b] = g.end[parent]
		g.end[parent] += g.end[b] + 1
		g.end[b] = g.place[b] + 1
	}
}
