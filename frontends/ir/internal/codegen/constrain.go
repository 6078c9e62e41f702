package codegen

// This file describes the nodes to the register allocator. Each block has one position at which its
// parameters are defined, and then three for each node. It also passes on what the machine demands: a call
// takes its arguments in certain registers, and the back end may add more for any other node.
//
// No value is ever forced into a register. Such a register is only clobbered, which keeps other values out of it,
// and preferred for the operand. If the operand ends up elsewhere, the emitter moves it.

import (
	"cmp"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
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
	a := &g.Allocator
	a.Start(&g.Graph, len(g.Insts), len(g.Blocks))
	g.Frame = Frame{Slots: g.Frame.Slots, Align: 8}
	at := regalloc.Position(0)
	for id := range ssa.BlockID(len(g.Blocks)) {
		b := &g.Blocks[id]
		nodes := g.nodesOf(id)
		a.Block(id, b.Depth, cmp.Or(b.Frequency, 1), at, at+positionsPerNode*regalloc.Position(len(nodes)))
		for _, param := range b.Params {
			a.Define(param, g.Type(param).IsFloat(), at)
		}
		if id == 0 {
			for i, place := range g.paramPlaces {
				g.Prefer(b.Params[i], place.Register)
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
	a.Run(g.backend.Registers())
	g.isAllocated = true
}

// Holder returns the value whose location holds v: v itself, or what it is an alias of.
// It returns 0 for a leaf, which has no location and is computed where it is used.
func (g *Generator) Holder(v ssa.Value) ssa.Value {
	v = g.Unalias(v)
	if g.Insts[v].Op.IsLeaf() {
		return 0
	}
	return v
}

func (g *Generator) use(v ssa.Value, at regalloc.Position) {
	v = g.Holder(v)
	if v != 0 {
		g.Allocator.Use(v, at)
	}
}

// Prefer notes that a move is saved if a value is in a register, which may be Nowhere.
func (g *Generator) Prefer(v ssa.Value, register regalloc.Location) {
	v = g.Holder(v)
	if v != 0 && register != regalloc.Nowhere {
		g.Allocator.Prefer(v, uint8(register))
	}
}

func (g *Generator) constrainEdges(b *ssa.Block, at regalloc.Position) {
	for _, edge := range b.Edges {
		for i, arg := range edge.Args {
			g.use(arg, at)
			if b.End == op.Return {
				g.Prefer(arg, g.returnRegister(edge.Args, i))
			} else if from := g.Holder(arg); from != 0 {
				g.Allocator.Copy(g.Blocks[edge.To].Params[i], from)
			}
		}
	}
}

func (g *Generator) constrain(n *Node, at regalloc.Position) {
	a := &g.Allocator
	for _, v := range n.operands() {
		if v != 0 {
			g.use(v, at+readStep)
		}
	}
	switch n.Op {
	case op.Call:
		g.constrainCall(n, at)
		return
	case op.Inline:
		g.constrainInline(n, at)
		return
	case op.Copy:
		a.Define(n.V, g.Type(n.V).IsFloat(), at+defineStep)
		a.AllowRemaking(n.V)
		return
	}
	g.backend.Constrain(n, at+clobberStep)
	if n.V == 0 || n.Op.HasEffect() {
		return
	}
	isFloat := g.Type(n.V).IsFloat()
	a.Define(n.V, isFloat, at+defineStep)
	if operand := g.Holder(g.backend.OverwrittenOperand(n)); operand != 0 && g.Type(operand).IsFloat() == isFloat {
		a.Hint(n.V, operand)
	}
}

func (g *Generator) constrainCall(n *Node, at regalloc.Position) {
	g.use(g.Operands(n.V)[0], at+readStep)
	places, stack := g.PlacesOf(n.V)
	for i, arg := range g.Operands(n.V)[1:] {
		if in := &g.Insts[arg]; in.Op == op.ByValue {
			arg = in.Args[0]
			g.Frame.Align = max(g.Frame.Align, int64(g.Module.Types.Align(in.Type)))
		}
		g.use(arg, at+readStep)
		g.Prefer(arg, places[i].Register)
	}
	g.Frame.Outgoing = max(g.Frame.Outgoing, stack)
	g.Frame.Align = max(g.Frame.Align, 16)
	n.Call = g.Allocator.Call(at + clobberStep)
	g.defineResults(n, at)
}

func (g *Generator) constrainInline(n *Node, at regalloc.Position) {
	code := &g.Inlines[g.Insts[n.V].Index()]
	clobbered := regalloc.Mask(0)
	for i, named := range code.Inputs {
		r := g.backend.NamedRegister(named)
		if input := g.Operands(n.V)[i]; g.Insts[input].Op != op.ByValue {
			g.use(input, at+readStep)
			g.Prefer(input, r)
		}
		clobbered |= 1 << r
	}
	for _, named := range code.Outputs {
		clobbered |= 1 << g.backend.NamedRegister(named)
	}
	g.Allocator.Clobber(at+clobberStep, clobbered)
	n.Call = NoCall
	if !code.ListsClobbers() {
		n.Call = g.Allocator.Call(at + clobberStep)
	}
	g.defineResults(n, at)
}

func (g *Generator) defineResults(n *Node, at regalloc.Position) {
	for v, r := range g.results(n.V) {
		g.Allocator.Define(v, g.Type(v).IsFloat(), at+defineStep)
		g.Prefer(v, r)
	}
}
