package codegen

// This file describes the nodes to the register allocator. Each block has one position at which its
// parameters are defined, and then three for each node. It also passes on what the machine demands: a division
// overwrites rdx, a shift takes its count in cl, and a call takes its arguments in certain registers.
//
// No value is ever forced into a register. Such a register is only clobbered, which keeps other values out of it,
// and preferred for the operand. If the operand ends up elsewhere, the emitter moves it.

import (
	"iter"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// A node's three positions. It reads its operands, then clobbers registers, and then defines its results.
// So a result may share an operand's register, and both may be in one that is clobbered.
const (
	readStep regalloc.Position = iota
	clobberStep
	defineStep
	positionsPerNode
)

// allocate tells the allocator what the nodes do, and runs it. It also learns what the frame must hold.
func (g *Generator) allocate() {
	a := &g.allocator
	a.Start(&g.Graph, len(g.Insts), len(g.Blocks))
	g.frame = frame{slots: g.frame.slots, align: 8}
	at := regalloc.Position(0)
	for id := range ssa.BlockID(len(g.Blocks)) {
		b := &g.Blocks[id]
		nodes := g.nodesOf(id)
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
	g.findUsedSlots()
	machine := regalloc.Machine{Integers: integers, Floats: floats, CalleeSaved: calleeSaved}
	if g.frame.realigns() {
		machine.Integers &^= 1 << x86.RBP
	}
	a.Run(machine)
}

// holder returns the value whose location holds v: v itself, or what it is an alias of.
// It returns 0 for a leaf, which has no location and is computed where it is used.
func (g *Generator) holder(v ssa.Value) ssa.Value {
	v = g.unalias(v)
	if g.Insts[v].Op.IsLeaf() {
		return 0
	}
	return v
}

func (g *Generator) use(v ssa.Value, at regalloc.Position) {
	v = g.holder(v)
	if v != 0 {
		g.allocator.Use(v, at)
	}
}

func (g *Generator) prefer(v ssa.Value, r x86.Reg) {
	v = g.holder(v)
	if v != 0 && r != x86.NoReg {
		g.allocator.Prefer(v, uint8(r))
	}
}

func (g *Generator) constrainEdges(b *ssa.Block, at regalloc.Position) {
	for _, edge := range b.Edges {
		for i, arg := range edge.Args {
			g.use(arg, at)
			if b.End == op.Return {
				g.prefer(arg, g.returnRegister(edge.Args, i))
			} else if from := g.holder(arg); from != 0 {
				g.allocator.Copy(g.Blocks[edge.To].Params[i], from)
			}
		}
	}
}

func (g *Generator) constrain(n *node, at regalloc.Position) {
	a := &g.allocator
	for _, v := range n.operands() {
		if v != 0 {
			g.use(v, at+readStep)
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
		a.Clobber(at+clobberStep, 1<<x86.RDX)
	case op.ShlUnsafe, op.ShrUnsafe, op.SarUnsafe:
		if g.Insts[g.unalias(n.b)].Op != op.Const {
			a.Clobber(at+clobberStep, 1<<x86.RCX)
			g.prefer(n.b, x86.RCX)
		}
	}
	if n.v == 0 || n.op.HasEffect() {
		return
	}
	isFloat := g.Type(n.v).IsFloat()
	a.Define(n.v, isFloat, at+defineStep)
	if operand := g.holder(g.overwrittenOperand(n)); operand != 0 && g.Type(operand).IsFloat() == isFloat {
		a.Hint(n.v, operand)
	}
}

// overwrittenOperand returns the operand that the result should share a register with, since most x86 instructions overwrite one.
func (g *Generator) overwrittenOperand(n *node) ssa.Value {
	if n.op == op.Ternary {
		return n.ifZero
	}
	// If there is a choice, take an operand that is not used again.
	if n.op.Commutes() && n.b != 0 && g.info[n.a].uses > 1 && g.info[n.b].uses == 1 && g.holder(n.b) != 0 {
		return n.b
	}
	return n.a
}

func (g *Generator) constrainCall(n *node, at regalloc.Position) {
	g.use(g.Operands(n.v)[0], at+readStep)
	args := g.argumentsOf(n.v)
	for _, arg := range g.Operands(n.v)[1:] {
		place := args.next(g.Module.Types, g.Type(arg))
		if in := &g.Insts[arg]; in.Op == op.ByValue {
			arg = in.Args[0]
			g.frame.align = max(g.frame.align, int64(g.Module.Types.Align(in.Type)))
		}
		g.use(arg, at+readStep)
		g.prefer(arg, place.register)
	}
	g.frame.outgoing = max(g.frame.outgoing, args.stack)
	g.frame.align = max(g.frame.align, 16)
	n.call = g.allocator.Call(at + clobberStep)
	g.defineResults(n, at)
}

func (g *Generator) constrainInline(n *node, at regalloc.Position) {
	code := &g.Inlines[g.Insts[n.v].Index()]
	clobbered := regalloc.Mask(0)
	for i, r := range code.Inputs {
		if input := g.Operands(n.v)[i]; g.Insts[input].Op != op.ByValue {
			g.use(input, at+readStep)
			g.prefer(input, x86.Reg(r))
		}
		clobbered |= 1 << r
	}
	for _, r := range code.Outputs {
		clobbered |= 1 << r
	}
	g.allocator.Clobber(at+clobberStep, clobbered)
	n.call = noCall
	if !code.ListsClobbers() {
		n.call = g.allocator.Call(at + clobberStep)
	}
	g.defineResults(n, at)
}

func (g *Generator) defineResults(n *node, at regalloc.Position) {
	for v, r := range g.results(n.v) {
		g.allocator.Define(v, g.Type(v).IsFloat(), at+defineStep)
		g.prefer(v, r)
	}
}

// results yields the needed values that a call or machine code leaves in registers.
func (g *Generator) results(v ssa.Value) iter.Seq2[ssa.Value, x86.Reg] {
	return func(yield func(ssa.Value, x86.Reg) bool) {
		in := &g.Insts[v]
		if in.Op == op.Call && !in.Type.IsAggregate() {
			if g.info[v].needed {
				yield(v, resultRegisters(in.Type, types.Void)[0])
			}
			return
		}
		for result := g.info[v].nextResult; result != 0; result = g.info[result].nextResult {
			if !g.info[result].needed {
				continue
			}
			r := g.registerOfResult(in, g.Insts[result].ResultIndex())
			if !yield(result, r) {
				return
			}
		}
	}
}
