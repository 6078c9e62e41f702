package codegen

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// A edgeStub is the moves of a branch's edge, which stand after the blocks.
type edgeStub struct {
	label x86.Label
	edge  *ssa.Edge
}

func (g *Generator) emitFunction() {
	g.asm.Start(int32(g.Symbol), len(g.Blocks))
	g.moves.locations = ssa.Zeroed(g.moves.locations, int(regalloc.FirstSpill)+g.allocator.Spills)
	g.stubs = g.stubs[:0]
	g.findLoopTops()
	g.prologue()
	for g.block = 0; int(g.block) < len(g.Blocks); g.block++ {
		if g.loopTops[g.block] {
			g.asm.Align()
		}
		g.next = g.block + 1
		if g.block > 0 {
			g.asm.Bind(x86.Label(g.block))
		}
		g.emitBlock(g.block)
	}
	for _, d := range g.stubs {
		g.asm.Bind(d.label)
		g.emitEdgeMoves(d.edge)
		g.asm.Jump(x86.Always, x86.Label(d.edge.To))
	}
}

// maxRotated is the most nodes of a loop's test that are worth repeating.
const maxRotated = 8

// rotates reports whether a block is a loop's test that is better repeated at the bottom than jumped back to.
func (g *Generator) rotates(header ssa.BlockID) bool {
	b := &g.Blocks[header]
	nodes := g.nodesOf(header)
	return b.End == op.If && len(nodes) <= maxRotated && min(b.Edges[0].To, b.Edges[1].To) > header &&
		min(g.Blocks[b.Edges[0].To].Depth, g.Blocks[b.Edges[1].To].Depth) < b.Depth &&
		!slices.ContainsFunc(nodes, func(n node) bool { return n.op == op.Call || n.op == op.Inline })
}

func (g *Generator) findLoopTops() {
	g.loopTops = ssa.Zeroed(g.loopTops, len(g.Blocks))
	for id := range ssa.BlockID(len(g.Blocks)) {
		for _, edge := range g.Blocks[id].Successors() {
			if top := edge.To; top <= id && g.Blocks[top].Depth > 0 {
				if g.Blocks[id].End == op.Goto && g.rotates(top) {
					top++
				}
				g.loopTops[top] = true
			}
		}
	}
}

func (g *Generator) emitBlock(id ssa.BlockID) {
	b := &g.Blocks[id]
	nodes := g.nodesOf(id)
	for i := range len(nodes) - 1 {
		g.emit(&nodes[i])
	}
	switch b.End {
	case op.Goto:
		if to := b.Edges[0].To; to < id && g.rotates(to) {
			g.emitEdgeMoves(&b.Edges[0])
			g.emitBlock(to)
		} else {
			g.emitEdge(&b.Edges[0])
		}
	case op.If:
		g.branch(b, g.compare(&nodes[len(nodes)-1]))
	case op.Return:
		g.emitReturn(b.Edges[0].Args)
	default:
		g.asm.Fixed(x86.Trap)
	}
}

// emitEdgeMoves moves an edge's arguments to its target's parameters.
func (g *Generator) emitEdgeMoves(edge *ssa.Edge) {
	if !g.hasMoves(edge) {
		return
	}
	for i, param := range g.Blocks[edge.To].Params {
		if g.info[param].needed {
			g.addMove(g.allocator.Location(param), edge.Args[i])
		}
	}
	g.emitMoves(x86.R(spare), x86.R(floatScratch))
}

func (g *Generator) hasMoves(edge *ssa.Edge) bool {
	for i, param := range g.Blocks[edge.To].Params {
		from := g.holder(edge.Args[i])
		if g.info[param].needed && (from == 0 || g.allocator.Location(from) != g.allocator.Location(param)) {
			return true
		}
	}
	return false
}

func (g *Generator) emitEdge(edge *ssa.Edge) {
	g.emitEdgeMoves(edge)
	if edge.To != g.next {
		g.asm.Jump(x86.Always, x86.Label(edge.To))
	}
}

func (g *Generator) branch(b *ssa.Block, condition x86.Condition) {
	jumped := &b.Edges[0]
	followed := &b.Edges[1]
	swap := func() { jumped, followed, condition = followed, jumped, condition.Negated() }
	if jumped.To == g.next || followed.To != g.next && g.Blocks[followed.To].Depth > g.Blocks[jumped.To].Depth {
		swap()
	}
	// A loop should not go round by way of a detour.
	if g.hasMoves(jumped) && (jumped.To <= g.block || followed.To != g.next && !g.hasMoves(followed)) {
		swap()
	}
	label := x86.Label(jumped.To)
	if g.hasMoves(jumped) {
		label = g.asm.NewLabel()
		g.stubs = append(g.stubs, edgeStub{label: label, edge: jumped})
	}
	g.asm.Jump(condition, label)
	g.emitEdge(followed)
}

var conditions = [...]x86.Condition{
	op.Eq:         x86.Equal,
	op.Ne:         x86.NotEqual,
	op.FEq:        x86.Equal,
	op.FNe:        x86.NotEqual,
	op.FGreaterEq: x86.AboveEq,
	op.FGreater:   x86.Above,
	op.Less:       x86.Below,
	op.GreaterEq:  x86.AboveEq,
	op.Greater:    x86.Above,
	op.LessEq:     x86.BelowEq,
	op.ILess:      x86.Less,
	op.IGreaterEq: x86.GreaterEq,
	op.IGreater:   x86.Greater,
	op.ILessEq:    x86.LessEq,
}

// compare sets the flags for a node's test, and returns the condition under which that holds.
func (g *Generator) compare(n *node) x86.Condition {
	code := x86.Cmp
	size := sizeOf(n.typ)
	if n.masked {
		code = x86.Test
	}
	switch {
	case n.typ.IsFloat():
		b := g.secondOperand(n)
		g.asm.Emit(x86.FCompare, size, x86.R(g.register(n.a, floatScratch)), b)
	case n.b != 0 || n.inMemory:
		if b := g.secondOperand(n); b.IsReg() || b.IsImm() {
			g.asm.Emit(code, size, g.registerOrMemory(n.a, scratch), b)
		} else {
			g.asm.Emit(code, size, x86.R(g.register(n.a, scratch)), b)
		}
	default:
		if a := g.registerOrMemory(n.a, scratch); a.IsReg() {
			g.asm.Emit(x86.Test, size, a, a)
		} else {
			g.asm.Emit(x86.Cmp, size, a, x86.Imm(0))
		}
	}
	return conditions[n.test]
}

func (g *Generator) comparison(n *node) {
	g.asm.Set(g.compare(n), scratch)
	switch n.test {
	case op.FEq:
		g.asm.Set(x86.NoParity, spare)
		g.asm.Emit(x86.And, 1, x86.R(scratch), x86.R(spare))
	case op.FNe:
		g.asm.Set(x86.Parity, spare)
		g.asm.Emit(x86.Or, 1, x86.R(scratch), x86.R(spare))
	}
	r := g.destination(n.v)
	g.asm.Emit(x86.ZeroExtend8, 4, x86.R(r), x86.R(scratch))
	g.storeResult(n.v, r)
}

func (g *Generator) ternary(n *node) {
	condition := g.compare(n)
	r := g.destination(n.v)
	chosen := n.c
	otherwise := n.d
	if g.placeOf(chosen) == x86.R(r) {
		condition, chosen, otherwise = condition.Negated(), otherwise, chosen
	}
	g.keepFlags = true
	g.load(r, otherwise)
	if r.IsVector() {
		done := g.asm.NewLabel()
		g.asm.Jump(condition.Negated(), done)
		g.load(r, chosen)
		g.asm.Bind(done)
	} else {
		g.asm.MoveIf(condition, r, g.registerOrMemory(chosen, spare))
	}
	g.keepFlags = false
	g.storeResult(n.v, r)
}
