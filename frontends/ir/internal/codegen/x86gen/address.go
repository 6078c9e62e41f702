package x86gen

// An x86 memory operand computes base + index<<scale + offset at no cost. This file takes apart the additions
// and shifts that make a pointer, and folds as many as fit into that form. The instruction lea computes
// the same sum without touching memory, so it also serves for plain additions.
//
// Unlike a load, an addition may be folded into several users, and from another block.

import (
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

func (g *generator) selectAddress(v ssa.Value) (a codegen.Address) {
	a.Base = g.FoldOffsets(v, 0, &a.Offset)
	in := &g.Insts[a.Base]
	if in.Op == op.Add && g.WorthFolding(a.Base) && g.Insts[in.Args[1]].Op != op.Const {
		g.splitSum(&a, in.Args[0], in.Args[1])
	}
	return a
}

// scaled returns the operand and the count of a shift that an address can do, or else v and 0.
func (g *generator) scaled(v ssa.Value) (ssa.Value, uint8) {
	if in := &g.Insts[v]; in.Op == op.ShlUnsafe && g.WorthFolding(v) {
		if count, ok := g.Constant(in.Args[1]); ok && 1 <= count && count <= 3 {
			return in.Args[0], uint8(count)
		}
	}
	return v, 0
}

// splitSum makes the two operands of an addition an address's base and index.
func (g *generator) splitSum(a *codegen.Address, base, index ssa.Value) {
	// Only the index can be scaled, and only the base can be a slot with no register.
	if _, scale := g.scaled(base); scale > 0 || g.Insts[index].Op.IsLeaf() {
		base, index = index, base
	}
	index = g.FoldOffsets(index, 0, &a.Offset)
	index, a.Scale = g.scaled(index)
	a.Base = g.FoldOffsets(base, 0, &a.Offset)
	a.Index = g.FoldOffsets(index, a.Scale, &a.Offset)
}

// selectSum makes an addition a lea if that also does a shift or takes a slot's address, and reports whether it did.
func (g *generator) selectSum(n *codegen.Node) bool {
	isShift := func(v ssa.Value) bool {
		_, scale := g.scaled(v)
		return scale > 0 && g.Info[v].Uses == 1
	}
	first, second := g.Insts[n.A].Op, g.Insts[n.B].Op
	switch {
	case first != op.Const && second != op.Const && (isShift(n.A) || isShift(n.B)):
		g.splitSum(&n.Address, n.A, n.B)
	case first == op.Slot && second == op.Const:
		base := g.FoldOffsets(n.V, 0, &n.Offset)
		if base == n.V {
			return false
		}
		n.Base = base
	default:
		return false
	}
	n.Op = op.Address
	n.A, n.B = 0, 0
	return true
}
