package codegen

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// A detour is the moves of a branch's edge, which stand after the blocks.
type detour struct {
	label x86.Label
	edge  *ssa.Edge
}

func (g *Generator) emitFunction() {
	g.asm.Start(int32(g.Symbol), len(g.Blocks))
	g.shuffle.places = ssa.Zeroed(g.shuffle.places, int(regalloc.FirstSpill)+g.allocator.Spills)
	g.detours = g.detours[:0]
	g.findLoopTops()
	g.prologue()
	for g.block = 0; int(g.block) < len(g.Blocks); g.block++ {
		if g.loopTops[g.block] {
			g.asm.Align()
		}
		if g.next = g.block + 1; g.block > 0 {
			g.asm.Bind(x86.Label(g.block))
		}
		g.emitBlock(g.block)
	}
	for _, d := range g.detours {
		g.asm.Bind(d.label)
		g.pass(d.edge)
		g.asm.Jump(x86.Always, x86.Label(d.edge.To))
	}
}

// maxRotated is the most nodes of a loop's test that are worth repeating.
const maxRotated = 8

// rotates reports whether a block is a loop's test that is better repeated at the bottom than jumped back to.
func (g *Generator) rotates(header ssa.BlockID) bool {
	b, nodes := &g.Blocks[header], g.nodesOf(header)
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
	b, nodes := &g.Blocks[id], g.nodesOf(id)
	for i := range len(nodes) - 1 {
		g.emit(&nodes[i])
	}
	switch b.End {
	case op.Goto:
		if to := b.Edges[0].To; to < id && g.rotates(to) {
			g.pass(&b.Edges[0])
			g.emitBlock(to)
		} else {
			g.follow(&b.Edges[0])
		}
	case op.If:
		g.branch(b, g.compare(&nodes[len(nodes)-1]))
	case op.Return:
		g.leave(b.Edges[0].Args)
	default:
		g.asm.Fixed(x86.Trap)
	}
}

// pass moves an edge's arguments to its target's parameters.
func (g *Generator) pass(edge *ssa.Edge) {
	if !g.hasMoves(edge) {
		return
	}
	for i, param := range g.Blocks[edge.To].Params {
		if g.facts[param].needed {
			g.plan(g.allocator.Location(param), edge.Args[i])
		}
	}
	g.runMoves(x86.R(spare), x86.R(floatScratch))
}

func (g *Generator) hasMoves(edge *ssa.Edge) bool {
	for i, param := range g.Blocks[edge.To].Params {
		if from := g.held(edge.Args[i]); g.facts[param].needed && (from == 0 || g.allocator.Location(from) != g.allocator.Location(param)) {
			return true
		}
	}
	return false
}

func (g *Generator) follow(edge *ssa.Edge) {
	if g.pass(edge); edge.To != g.next {
		g.asm.Jump(x86.Always, x86.Label(edge.To))
	}
}

func (g *Generator) branch(b *ssa.Block, condition x86.Condition) {
	jumped, followed := &b.Edges[0], &b.Edges[1]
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
		g.detours = append(g.detours, detour{label, jumped})
	}
	g.asm.Jump(condition, label)
	g.follow(followed)
}

var conditions = [...]x86.Condition{
	op.Eq: x86.Equal, op.Ne: x86.NotEqual, op.FEq: x86.Equal, op.FNe: x86.NotEqual, op.FGreaterEq: x86.AboveEq, op.FGreater: x86.Above,
	op.Less: x86.Below, op.GreaterEq: x86.AboveEq, op.Greater: x86.Above, op.LessEq: x86.BelowEq,
	op.ILess: x86.Less, op.IGreaterEq: x86.GreaterEq, op.IGreater: x86.Greater, op.ILessEq: x86.LessEq,
}

// compare sets the flags for a node's test, and returns the condition under which that holds.
func (g *Generator) compare(n *node) x86.Condition {
	code, size := x86.Cmp, sizeOf(n.typ)
	if n.masked {
		code = x86.Test
	}
	switch {
	case n.typ.IsFloat():
		b := g.second(n)
		g.asm.Emit(x86.FCompare, size, x86.R(g.register(n.a, floatScratch)), b)
	case n.b != 0 || n.inMemory:
		if b := g.second(n); b.IsReg() || b.IsImm() {
			g.asm.Emit(code, size, g.stored(n.a, scratch), b)
		} else {
			g.asm.Emit(code, size, x86.R(g.register(n.a, scratch)), b)
		}
	default:
		if a := g.stored(n.a, scratch); a.IsReg() {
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
	r := g.target(n.v)
	g.asm.Emit(x86.ZeroExtend8, 4, x86.R(r), x86.R(scratch))
	g.deliver(n.v, r)
}

func (g *Generator) ternary(n *node) {
	condition, r, chosen, otherwise := g.compare(n), g.target(n.v), n.c, n.d
	if g.at(chosen) == x86.R(r) {
		condition, chosen, otherwise = condition.Negated(), otherwise, chosen
	}
	g.keepFlags = true
	if g.load(r, otherwise); r.IsVector() {
		done := g.asm.NewLabel()
		g.asm.Jump(condition.Negated(), done)
		g.load(r, chosen)
		g.asm.Bind(done)
	} else {
		g.asm.MoveIf(condition, r, g.stored(chosen, spare))
	}
	g.keepFlags = false
	g.deliver(n.v, r)
}
