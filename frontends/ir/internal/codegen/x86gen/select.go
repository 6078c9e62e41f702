package x86gen

// Besides addresses (address.go) and loads, a node may fold in the comparison that a branch or a ternary tests, an
// "and" that is compared with zero, and the two shifts of a rotation.

import (
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// IsZeroExtended reports whether a value's instruction clears the rest of its register.
func (g *generator) IsZeroExtended(v ssa.Value) bool {
	in := &g.Insts[v]
	switch in.Op {
	case op.Add, op.Sub, op.Mul, op.And, op.Or, op.Xor, op.Neg, op.BNot, op.ShlUnsafe, op.SarUnsafe:
		return in.Type == types.I32
	default:
		return in.Op == op.ShrUnsafe || in.Op == op.Load || in.Op == op.ZExt || in.Op.IsComparison()
	}
}

// IsCostly reports whether a node needs an instruction to make a leaf that is worth keeping in a register.
func (g *generator) IsCostly(n *codegen.Node, leaf ssa.Value) bool {
	in := &g.Insts[leaf]
	if in.Op == op.Const {
		return in.Type == types.I64 && int64(in.Bits()) != int64(int32(in.Bits()))
	}
	isRelativeToRIP := leaf == n.Base && n.Index == 0 && g.Module.IsLocal(in.Symbol())
	return !isRelativeToRIP
}

// Select fills in an instruction's node.
func (g *generator) Select(n *codegen.Node, in *ssa.Inst) {
	switch in.Op {
	case op.Load:
		n.Address = g.selectAddress(in.Args[0])
	case op.Store:
		n.Address = g.selectAddress(in.Args[0])
		n.Type = g.Type(in.Args[1])
		if !g.selectUpdate(n, in) {
			n.A = in.Args[1]
		}
	case op.Ternary:
		n.IfSet, n.IfZero = in.Args[1], in.Args[2]
		g.SelectTest(n, in.Args[0])
	default:
		g.selectOperation(n, in)
	}
}

func (g *generator) selectOperation(n *codegen.Node, in *ssa.Inst) {
	if in.Op.IsComparison() {
		g.selectComparison(n, in)
		return
	}
	n.A, n.B = in.Args[0], in.Args[1]
	n.Type = g.Type(n.A)
	switch in.Op {
	case op.SExt:
		g.foldLoad(n, &n.A)
	case op.Add:
		if !g.selectSum(n) {
			g.foldEitherLoad(n)
		}
	case op.Or:
		if !g.SelectRotation(n) {
			g.foldEitherLoad(n)
		}
	case op.Sub, op.Mul, op.And, op.Xor, op.FAdd, op.FSub, op.FMul, op.FDiv:
		g.foldEitherLoad(n)
	}
}

// foldEitherLoad folds in a load of the second operand, or else of the first if they can change places.
func (g *generator) foldEitherLoad(n *codegen.Node) {
	if n.Type.Size() < 4 {
		return // narrow arithmetic is done in 32 bits, which would read too much memory
	}
	if g.foldLoad(n, &n.B) {
		return
	}
	if n.Op.Commutes() && !g.Insts[n.B].Op.IsLeaf() && g.foldLoad(n, &n.A) {
		n.A, n.B = n.B, n.A
	}
}

// foldLoad replaces one of a node's operands by the memory that it is loaded from, if nothing can have
// been written since, and reports whether it did.
func (g *generator) foldLoad(n *codegen.Node, operand *ssa.Value) bool {
	load := g.SingleUse(*operand, op.Load)
	if load == nil || g.Info[*operand].Writes != g.Writes {
		return false
	}
	*operand = 0
	n.InMemory = true
	n.Address = g.selectAddress(load.Args[0])
	return true
}

// SelectTest makes a node test whether a value is not zero, with the flags of the comparison that made it if it can.
func (g *generator) SelectTest(n *codegen.Node, condition ssa.Value) {
	in := &g.Insts[condition]
	needsTwoFlags := in.Op == op.FEq || in.Op == op.FNe // so its answer goes through a register
	if in.Op.IsComparison() && !needsTwoFlags && g.WorthFolding(condition) {
		g.selectComparison(n, in)
		return
	}
	n.Test = op.Ne
	n.Type = g.Type(condition)
	n.A = condition
	n.B = 0
	g.SelectMask(n)
	g.foldComparedLoad(n)
}

// foldComparedLoad folds in a load of what an integer test compares with a constant. The node then has no A.
func (g *generator) foldComparedLoad(n *codegen.Node) {
	if _, fits := g.immediate(n.B, n.Type); fits || n.B == 0 {
		g.foldLoad(n, &n.A)
	}
}

func (g *generator) selectComparison(n *codegen.Node, in *ssa.Inst) {
	n.Test = in.Op
	n.A, n.B = in.Args[0], in.Args[1]
	n.Type = g.Type(n.A)
	bits, isConstant := g.Constant(n.B)
	if n.Type.IsInt() && isConstant && bits == 0 {
		n.B = 0
		if n.Test == op.Eq || n.Test == op.Ne {
			g.SelectMask(n)
		}
	}
	if n.Type.IsInt() && isConstant {
		g.foldComparedLoad(n)
		return
	}
	// After comparing floats, the machine's "below" is true for a NaN and its "above" is false, so a < b must be b > a.
	isFloatLess := n.Test == op.FLess || n.Test == op.FLessEq
	// Only the second operand can be in memory.
	loadsFirst := n.Type.IsInt() && g.SingleUse(n.A, op.Load) != nil
	if isFloatLess || loadsFirst {
		n.Test = n.Test.Swapped()
		n.A, n.B = n.B, n.A
	}
	g.foldLoad(n, &n.B)
}
