package codegen

// This file emits the blocks and the jumps between them.
//
// The blocks stay in their order, in which each loop's blocks are together, and a jump to the next block is left out.
// An edge must first move its arguments to its target's parameters. On the side of a branch that falls through, those
// moves simply follow the conditional jump. On the side that jumps they have no place, so the jump goes to a stub
// after the last block, which does the moves and jumps on. So branch chooses the sides to keep stubs out of loops.
//
// A loop that tests at its top would take two jumps in each round. If the test is short, it is emitted
// again at the bottom, in the place of the jump back. This is loop rotation:
//
//	top:   cmp i, n; jge done                   cmp i, n; jge done
//	       ...                      =>    body: ...
//	       jmp top                              cmp i, n; jl body

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// An edgeStub is an edge of a branch whose moves are emitted after the last block.
type edgeStub struct {
	label machine.Label
	edge  *ssa.Edge
	from  ssa.BlockID
}

func (g *Generator) emitFunction() {
	g.asm.Start(int32(g.Symbol), len(g.Blocks))
	g.moves.locations = ssa.Zeroed(g.moves.locations, int(regalloc.FirstSpill)+g.Allocator.Spills)
	g.stubs = g.stubs[:0]
	g.roles = ssa.Zeroed(g.roles, len(g.Blocks))
	g.findLoopTops()
	g.Allocator.Enter(0)
	g.startLines()
	g.backend.Prologue()
	g.moveParams()
	for g.Block = 0; int(g.Block) < len(g.Blocks); g.Block++ {
		if g.roles[g.Block] == leftOut {
			continue
		}
		if g.loopTops[g.Block] {
			g.asm.Align()
		}
		g.next = g.Block + 1
		for int(g.next) < len(g.Blocks) && g.roles[g.next] == leftOut {
			g.next++
		}
		if g.Block > 0 {
			g.asm.Bind(machine.Label(g.Block))
		}
		g.emitBlock(g.Block)
	}
	for _, d := range g.stubs {
		g.asm.Bind(d.label)
		g.markLine(g.Blocks[d.from].EndAt)
		g.Allocator.Enter(d.from)
		g.emitEdgeMoves(d.edge)
		g.backend.Jump(machine.Label(d.edge.To))
	}
}

// maxRotated is the most nodes of a loop's test that are worth repeating.
const maxRotated = 8

// rotates reports whether a block is a loop's test that is better repeated at the bottom than jumped back to.
func (g *Generator) rotates(header ssa.BlockID) bool {
	b := &g.Blocks[header]
	nodes := g.nodesOf(header)
	if b.End != op.If || len(nodes) > maxRotated {
		return false
	}
	first, second := b.Edges[0].To, b.Edges[1].To
	leadsForward := first > header && second > header
	leavesLoop := g.Blocks[first].Depth < b.Depth || g.Blocks[second].Depth < b.Depth
	isCall := func(n Node) bool { return n.Op == op.Call || n.Op == op.Inline }
	hasTable := g.roles[first] == leftOut || g.roles[second] == leftOut
	return leadsForward && leavesLoop && !hasTable && !slices.ContainsFunc(nodes, isCall)
}

func (g *Generator) findLoopTops() {
	g.loopTops = ssa.Zeroed(g.loopTops, len(g.Blocks))
	for id := range ssa.BlockID(len(g.Blocks)) {
		for _, edge := range g.Blocks[id].Successors() {
			top := edge.To
			if top > id || g.Blocks[top].Depth == 0 {
				continue
			}
			if g.Blocks[id].End == op.Goto && g.rotates(top) {
				top++ // the repeated test jumps to the block after the header
			}
			g.loopTops[top] = true
		}
	}
}

func (g *Generator) emitBlock(id ssa.BlockID) {
	b := &g.Blocks[id]
	nodes := g.nodesOf(id)
	g.Allocator.Enter(id)
	for i := range len(nodes) - 1 {
		n := &nodes[i]
		g.markNode(n)
		if n.Op == op.Copy {
			g.emitCopy(n.V)
		} else {
			g.backend.EmitNode(n)
		}
	}
	g.markLine(b.EndAt)
	switch b.End {
	case op.Goto:
		if to := b.Edges[0].To; to < id && g.rotates(to) {
			g.emitEdgeMoves(&b.Edges[0])
			g.emitBlock(to)
		} else {
			g.emitEdge(&b.Edges[0])
		}
	case op.If:
		if id != g.Block || !g.emitTable(id) { // a test that is repeated gets no table
			g.branch(id)
		}
	case op.Return:
		g.emitReturn(b.Edges[0].Args)
	default:
		g.backend.Trap()
	}
}

// emitEdgeMoves moves an edge's arguments to its target's parameters, and the values whose locations change there.
func (g *Generator) emitEdgeMoves(edge *ssa.Edge) {
	if !g.hasMoves(edge) {
		return
	}
	for i, param := range g.Blocks[edge.To].Params {
		if g.Info[param].Needed {
			g.AddMove(g.Allocator.LocationIn(param, edge.To), edge.Args[i])
		}
	}
	for _, t := range g.Allocator.Transfers(edge.To, g.Blocks[edge.To].Params) {
		g.AddMove(t.To, t.Value)
	}
	g.EmitMoves(g.backend.Temporaries())
}

func (g *Generator) hasMoves(edge *ssa.Edge) bool {
	for i, param := range g.Blocks[edge.To].Params {
		if !g.Info[param].Needed {
			continue
		}
		from := g.Holder(edge.Args[i])
		if from == 0 || g.Allocator.Location(from) != g.Allocator.LocationIn(param, edge.To) {
			return true
		}
	}
	return len(g.Allocator.Transfers(edge.To, g.Blocks[edge.To].Params)) > 0
}

func (g *Generator) emitEdge(edge *ssa.Edge) {
	g.emitEdgeMoves(edge)
	if edge.To != g.next {
		g.backend.Jump(machine.Label(edge.To))
	}
}

// branch emits a conditional jump for one of a block's edges, and then the other edge.
func (g *Generator) branch(id ssa.BlockID) {
	b := &g.Blocks[id]
	jumped, followed := &b.Edges[0], &b.Edges[1]
	answer := true // to the test, for which it jumps
	swap := func() {
		jumped, followed = followed, jumped
		answer = !answer
	}
	// Fall through to the next block. If neither side is next, the one that is in more loops should take only one jump.
	if jumped.To == g.next || followed.To != g.next && g.Blocks[followed.To].Depth > g.Blocks[jumped.To].Depth {
		swap()
	}
	// Avoid a stub on an edge that closes a loop, and wherever that costs nothing.
	if g.hasMoves(jumped) {
		closesLoop := jumped.To <= g.Block
		if closesLoop || followed.To != g.next && !g.hasMoves(followed) {
			swap()
		}
	}
	g.backend.JumpIf(g.terminatorOf(id), answer, g.labelFor(id, jumped))
	g.emitEdge(followed)
}

// labelFor returns where a jump along an edge must go: to its target, or to a new stub.
func (g *Generator) labelFor(from ssa.BlockID, edge *ssa.Edge) machine.Label {
	if !g.hasMoves(edge) {
		return machine.Label(edge.To)
	}
	label := g.asm.NewLabel()
	g.stubs = append(g.stubs, edgeStub{label: label, edge: edge, from: from})
	return label
}
