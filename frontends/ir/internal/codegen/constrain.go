package codegen

import (
	"iter"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// A node reads its operands, then clobbers, then makes its results. So a
// result may share an operand's register, and both may be in one that is clobbered.
const (
	reading regalloc.Position = iota
	clobbering
	making
	positionsPerNode
)

// allocate tells the allocator what the nodes do, and runs it. It also learns what the frame must hold.
func (g *Generator) allocate() {
	a := &g.allocator
	a.Start(&g.Graph, len(g.Insts), len(g.Blocks))
	g.frame = frame{slots: g.frame.slots, align: 8}
	at := regalloc.Position(0)
	for id := range ssa.BlockID(len(g.Blocks)) {
		b, nodes := &g.Blocks[id], g.nodesOf(id)
		a.Block(id, b.Depth, at, at+positionsPerNode*regalloc.Position(len(nodes)))
		for _, param := range b.Params {
			a.Define(param, g.Type(param).IsFloat(), at)
		}
		if id == 0 {
			var args arguments
			for i, t := range g.signature.Params {
				g.prefer(b.Params[i], args.next(g.Module.Types, t).register)
			}
		}
		at++
		for i := range nodes {
			g.constrain(&nodes[i], at)
			at += positionsPerNode
		}
		g.constrainEdges(b, at-1)
	}
	g.surveySlots()
	machine := regalloc.Machine{Integers: integers, Floats: floats, KeptByCalls: keptByCalls}
	if g.frame.realigns() {
		machine.Integers &^= 1 << x86.RBP
	}
	a.Run(machine)
}

// held returns the value in whose register or spill v is, or 0 if v is a leaf.
func (g *Generator) held(v ssa.Value) ssa.Value {
	if v = g.root(v); g.Insts[v].Op.IsLeaf() {
		return 0
	}
	return v
}

func (g *Generator) use(v ssa.Value, at regalloc.Position) {
	if v = g.held(v); v != 0 {
		g.allocator.Use(v, at)
	}
}

func (g *Generator) prefer(v ssa.Value, r x86.Reg) {
	if v = g.held(v); v != 0 && r != x86.NoReg {
		g.allocator.Prefer(v, uint8(r))
	}
}

func (g *Generator) constrainEdges(b *ssa.Block, at regalloc.Position) {
	for _, edge := range b.Edges {
		for i, arg := range edge.Args {
			if g.use(arg, at); b.End == op.Return {
				g.prefer(arg, g.resultRegister(edge.Args, i))
			} else if from := g.held(arg); from != 0 {
				g.allocator.Copy(g.Blocks[edge.To].Params[i], from)
			}
		}
	}
}

func (g *Generator) constrain(n *node, at regalloc.Position) {
	a := &g.allocator
	for _, v := range n.operands() {
		if v != 0 {
			g.use(v, at+reading)
		}
	}
	switch n.op {
	case op.Call:
		g.constrainCall(n, at)
		return
	case op.Inline:
		g.constrainInline(n, at)
		return
	case op.DivUnsafe, op.IDivUnsafe, op.RemUnsafe, op.IRemUnsafe, op.MulHigh, op.IMulHigh:
		a.Clobber(at+clobbering, 1<<x86.RDX)
	case op.ShlUnsafe, op.ShrUnsafe, op.SarUnsafe:
		if g.Insts[g.root(n.b)].Op != op.Const {
			a.Clobber(at+clobbering, 1<<x86.RCX)
			g.prefer(n.b, x86.RCX)
		}
	}
	if n.v == 0 || n.op.HasEffect() {
		return
	}
	isFloat, first := g.Type(n.v).IsFloat(), n.a
	a.Define(n.v, isFloat, at+making)
	if n.op == op.Ternary {
		first = n.d
	} else if n.op.Commutes() && n.b != 0 && g.facts[n.a].uses > 1 && g.facts[n.b].uses == 1 && g.held(n.b) != 0 {
		first = n.b
	}
	if first = g.held(first); first != 0 && g.Type(first).IsFloat() == isFloat {
		a.Hint(n.v, first)
	}
}

func (g *Generator) constrainCall(n *node, at regalloc.Position) {
	g.use(g.Operands(n.v)[0], at+reading)
	args := g.argumentsOf(n.v)
	for _, arg := range g.Operands(n.v)[1:] {
		place := args.next(g.Module.Types, g.Type(arg))
		if in := &g.Insts[arg]; in.Op == op.ByValue {
			arg, g.frame.align = in.Args[0], max(g.frame.align, int64(g.Module.Types.Align(in.Type)))
		}
		g.use(arg, at+reading)
		g.prefer(arg, place.register)
	}
	g.frame.outgoing, g.frame.align = max(g.frame.outgoing, args.stack), max(g.frame.align, 16)
	n.call = g.allocator.Call(at + clobbering)
	g.defineResults(n, at)
}

func (g *Generator) constrainInline(n *node, at regalloc.Position) {
	code, clobbered := &g.Inlines[g.Insts[n.v].Index()], regalloc.Mask(0)
	for i, r := range code.Inputs {
		if input := g.Operands(n.v)[i]; g.Insts[input].Op != op.ByValue {
			g.use(input, at+reading)
			g.prefer(input, x86.Reg(r))
		}
		clobbered |= 1 << r
	}
	for _, r := range code.Outputs {
		clobbered |= 1 << r
	}
	g.allocator.Clobber(at+clobbering, clobbered)
	if n.call = -1; !code.Declares() {
		n.call = g.allocator.Call(at + clobbering)
	}
	g.defineResults(n, at)
}

func (g *Generator) defineResults(n *node, at regalloc.Position) {
	for v, r := range g.results(n.v) {
		g.allocator.Define(v, g.Type(v).IsFloat(), at+making)
		g.prefer(v, r)
	}
}

// results yields the needed values that a call or machine code leaves in registers.
func (g *Generator) results(v ssa.Value) iter.Seq2[ssa.Value, x86.Reg] {
	return func(yield func(ssa.Value, x86.Reg) bool) {
		in := &g.Insts[v]
		if in.Op == op.Call && !in.Type.IsAggregate() {
			if g.facts[v].needed {
				yield(v, resultRegisters(in.Type, 0)[0])
			}
			return
		}
		for result := g.facts[v].nextResult; result != 0; result = g.facts[result].nextResult {
			if g.facts[result].needed && !yield(result, g.registerOfResult(in, int(g.Insts[result].Args[1]))) {
				return
			}
		}
	}
}
