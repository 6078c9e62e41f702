package aarch64gen

// An instruction can first do something to its second operand, which a node records as its Inner operation:
//
//	add x0, x1, x2, lsl #3         B is shifted by Index, a constant
//	add x0, x1, w2, sxtw           B is extended
//	madd x0, x2, x3, x1            B is multiplied by Index
//
// An address is a base plus either an offset or an index. The index may be extended from 32 bits, which is
// then the node's Inner operation, and may be scaled by the size of the access.

import (
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// Select fills in an instruction's node.
func (g *generator) Select(n *codegen.Node, in *ssa.Inst) {
	switch {
	case in.Op == op.Load:
		g.selectAddress(n, in.Args[0], in.Type)
	case in.Op == op.Store:
		n.A = in.Args[1]
		n.Type = g.Type(n.A)
		g.selectAddress(n, in.Args[0], n.Type)
	case in.Op == op.Ternary:
		n.IfSet, n.IfZero = in.Args[1], in.Args[2]
		g.SelectTest(n, in.Args[0])
	case in.Op.IsComparison():
		g.selectComparison(n, in)
	default:
		n.A, n.B = in.Args[0], in.Args[1]
		n.Type = g.Type(n.A)
		g.selectOperation(n)
	}
}

func (g *generator) selectOperation(n *codegen.Node) {
	switch n.Op {
	case op.SExt:
		if load := g.SingleUse(n.A, op.Load); load != nil && g.Info[n.A].Writes == g.Writes {
			n.A = 0
			n.InMemory = true
			g.selectAddress(n, load.Args[0], n.Type)
		}
	case op.Or:
		if !g.SelectRotation(n) {
			g.selectInner(n)
		}
	case op.Add, op.Sub, op.And, op.Xor:
		g.selectInner(n)
	}
}

// selectInner folds in the operation that makes the second operand, or else the first if they can change places.
func (g *generator) selectInner(n *codegen.Node) {
	if !g.canBeInner(n, n.B) {
		if !n.Op.Commutes() || g.Insts[n.B].Op == op.Const || !g.canBeInner(n, n.A) {
			return
		}
		n.A, n.B = n.B, n.A
	}
	inner := &g.Insts[n.B]
	n.Inner = inner.Op
	n.B = inner.Args[0]
	n.Index = inner.Args[1]
}

func (g *generator) canBeInner(n *codegen.Node, v ssa.Value) bool {
	code := g.Insts[v].Op
	in := g.SingleUse(v, code)
	if in == nil {
		return false
	}
	isSum := n.Op == op.Add || n.Op == op.Sub
	switch code {
	case op.Mul:
		return isSum
	case op.SExt, op.ZExt:
		// A load extends at no cost.
		return isSum && g.Insts[in.Args[0]].Op != op.Load && g.Type(in.Args[0]) < types.I64
	case op.ShlUnsafe, op.ShrUnsafe, op.SarUnsafe:
		// A narrow integer would need extending before a right shift.
		return g.Insts[in.Args[1]].Op == op.Const && (code == op.ShlUnsafe || n.Type >= types.I32)
	}
	return false
}

// selectAddress fills in the address from which a node loads a type, or at which it stores one.
func (g *generator) selectAddress(n *codegen.Node, v ssa.Value, t types.Type) {
	n.Base = g.FoldOffsets(v, 0, &n.Offset)
	sum := &g.Insts[n.Base]
	if n.Offset != 0 || sum.Op != op.Add || !g.WorthFolding(n.Base) || g.Insts[sum.Args[1]].Op == op.Const {
		return
	}
	base, index := sum.Args[0], sum.Args[1]
	if g.isScaled(base, t) || g.Insts[index].Op.IsLeaf() {
		base, index = index, base
	}
	if g.isScaled(index, t) {
		n.Scale = uint8(bits.TrailingZeros32(t.Size()))
		index = g.Insts[index].Args[0]
	}
	in := &g.Insts[index]
	if (in.Op == op.SExt || in.Op == op.ZExt) && g.Type(in.Args[0]) == types.I32 && g.WorthFolding(index) {
		n.Inner = in.Op
		index = in.Args[0]
	}
	n.Base = base
	n.Index = index
}

// isScaled reports whether a value is an index shifted to count in units of a type.
func (g *generator) isScaled(v ssa.Value, t types.Type) bool {
	in := &g.Insts[v]
	if in.Op != op.ShlUnsafe || !g.WorthFolding(v) {
		return false
	}
	count, ok := g.Constant(in.Args[1])
	return ok && count == uint64(bits.TrailingZeros32(t.Size()))
}

// SelectTest makes a node test whether a value is not zero, with the flags of the comparison that made it if it can.
func (g *generator) SelectTest(n *codegen.Node, condition ssa.Value) {
	if in := &g.Insts[condition]; in.Op.IsComparison() && g.WorthFolding(condition) {
		g.selectComparison(n, in)
		return
	}
	n.Test = op.Ne
	n.Type = g.Type(condition)
	n.A = condition
	g.SelectMask(n)
}

func (g *generator) selectComparison(n *codegen.Node, in *ssa.Inst) {
	n.Test = in.Op
	n.A, n.B = in.Args[0], in.Args[1]
	n.Type = g.Type(n.A)
	if pattern, ok := g.Constant(n.B); !ok || pattern != 0 {
		return
	}
	n.B = 0
	if n.Test == op.Eq || n.Test == op.Ne {
		g.SelectMask(n)
	}
}

// IsZeroExtended reports whether a value's instruction clears the rest of its register.
func (g *generator) IsZeroExtended(v ssa.Value) bool {
	in := &g.Insts[v]
	switch in.Op {
	case op.Load, op.ZExt:
		return true
	case op.Add, op.Sub, op.Mul, op.And, op.Or, op.Xor, op.ShlUnsafe, op.SarUnsafe:
		return in.Type == types.I32
	default:
		return in.Op == op.ShrUnsafe || in.Op.IsComparison()
	}
}
