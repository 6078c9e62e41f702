package codegen

// A leaf is made anew wherever a node needs it. For a small constant that costs nothing, but a public symbol's address takes
// a load each time. So where such a leaf is needed often, a Copy node makes it once, at a place that dominates the uses and
// lies outside their loops, and they read the copy. If the allocator has no register for that, they make the leaf after all.

import (
	"cmp"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A heldLeaf is a leaf that nodes need in a register.
type heldLeaf struct {
	leaf, copy ssa.Value
	block      ssa.BlockID // the last that dominates all uses; then the one with the copy
	node       int32       // the first use; then the one before which the copy goes
	weight     float32     // the sum of the uses' frequencies
}

// holdLeaves adds the Copy nodes.
func (g *Generator) holdLeaves() {
	g.held = g.held[:0]
	g.forEachCostlyLeaf(g.noteLeaf)
	copies := 0
	for i := range g.held {
		if h := &g.held[i]; g.placeCopy(h) {
			h.copy = g.NewValue(ssa.Inst{Op: op.Copy, Type: g.Type(h.leaf), Args: [3]ssa.Value{h.leaf}})
			g.Info = append(g.Info, ValueInfo{Needed: true})
			copies++
		}
	}
	if copies == 0 {
		return
	}
	g.forEachCostlyLeaf(func(operand *ssa.Value, _ int32) {
		*operand = cmp.Or(g.held[g.Info[*operand].held-1].copy, *operand)
	})
	g.insertCopies(copies)
}

// forEachCostlyLeaf visits the operands that take an instruction to make, with their nodes' indexes. It sets g.Block.
func (g *Generator) forEachCostlyLeaf(visit func(operand *ssa.Value, node int32)) {
	for g.Block = 0; int(g.Block) < len(g.Blocks); g.Block++ {
		for i := g.starts[g.Block]; i < g.starts[g.Block+1]; i++ {
			n := &g.nodes[i]
			for _, operand := range [...]*ssa.Value{&n.A, &n.B, &n.IfSet, &n.IfZero, &n.Base, &n.Index} {
				if code := g.Insts[*operand].Op; (code == op.Const || code == op.Symbol) && g.backend.IsCostly(n, *operand) {
					visit(operand, i)
				}
			}
		}
	}
}

func (g *Generator) noteLeaf(operand *ssa.Value, node int32) {
	if len(g.held) == 0 {
		g.FindDominators()
	}
	info := &g.Info[*operand]
	if info.held == 0 {
		g.held = append(g.held, heldLeaf{leaf: *operand, block: g.Block, node: node})
		info.held = int32(len(g.held))
	}
	h := &g.held[info.held-1]
	h.block = g.CommonDominator(h.block, g.Block)
	h.weight += g.Blocks[g.Block].Frequency
}

// placeCopy chooses where a leaf's copy would go, and reports whether it would run seldom enough to be worth having.
func (g *Generator) placeCopy(h *heldLeaf) bool {
	const maxSteps = 64 // up the dominator tree
	b := h.block
	for range maxSteps {
		if g.Blocks[b].Depth == 0 {
			break
		}
		b = g.Dominator[b]
		if g.Blocks[b].Frequency < g.Blocks[h.block].Frequency {
			h.block = b
		}
	}
	terminator := g.starts[h.block+1] - 1
	h.node = min(h.node, terminator)
	return h.weight >= 2*g.Blocks[h.block].Frequency
}

// insertCopies works from the end, so that it moves each node once.
func (g *Generator) insertCopies(count int) {
	g.held = slices.DeleteFunc(g.held, func(h heldLeaf) bool { return h.copy == 0 })
	slices.SortStableFunc(g.held, func(a, b heldLeaf) int { return cmp.Compare(a.node, b.node) })
	end := len(g.nodes)
	g.nodes = slices.Grow(g.nodes, count)[:end+count]
	for i, h := range slices.Backward(g.held) {
		at := int(h.node)
		copy(g.nodes[at+i+1:], g.nodes[at:end])
		g.nodes[at+i] = Node{Op: op.Copy, V: h.copy}
		end = at
	}
	before := 0
	for b := range g.starts {
		for before < count && int(g.held[before].block) < b {
			before++
		}
		g.starts[b] += int32(before)
	}
}

// emitCopy makes a leaf, if its copy has a register here.
func (g *Generator) emitCopy(v ssa.Value) {
	if to := g.Allocator.Location(v); to != regalloc.Nowhere {
		g.backend.MoveLeaf(to, g.Insts[v].Args[0])
	}
}
