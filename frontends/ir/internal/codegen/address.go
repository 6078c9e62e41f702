package codegen

// An x86 memory operand computes base + index<<scale + offset at no cost. This file takes apart the additions
// and shifts that make a pointer, and folds as many as fit into that form. The instruction lea computes
// the same sum without touching memory, so it also serves for plain additions.
//
// Unlike a load, an addition may be folded into several users, and from another block.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// An address is base + index<<scale + offset. Index may be 0, for none.
type address struct {
	base, index ssa.Value
	offset      int32
	scale       uint8
}

// maxOffset leaves room in a 32-bit displacement for a slot's own offset.
const maxOffset = 1 << 28

func (g *Generator) selectAddress(v ssa.Value) (a address) {
	a.base = g.foldOffsets(v, 0, &a.offset)
	in := &g.Insts[a.base]
	if in.Op == op.Add && g.worthFolding(a.base) && g.Insts[in.Args[1]].Op != op.Const {
		g.splitSum(&a, in.Args[0], in.Args[1])
	}
	return a
}

// foldOffsets moves the constants that are added to a value into an offset, shifted by scale, and returns the rest of the value.
func (g *Generator) foldOffsets(v ssa.Value, scale uint8, offset *int32) ssa.Value {
	const maxAdditions = 3
	for range maxAdditions {
		in := &g.Insts[v]
		// An edge's argument, such as a loop's next index, is computed in any case. Using the previous index would keep both alive.
		if in.Op != op.Add || g.info[v].isEdgeArgument {
			break
		}
		bits, isConstant := g.Constant(in.Args[1])
		n := in.Type.Signed(bits)
		if !isConstant || n != int64(int32(n)) {
			break
		}
		sum := int64(*offset) + n<<scale
		if sum < -maxOffset || sum > maxOffset {
			break
		}
		v = in.Args[0]
		*offset = int32(sum)
	}
	return v
}

// worthFolding is false for a value that is computed in any case, and for one whose work would come into a loop that it is outside.
func (g *Generator) worthFolding(v ssa.Value) bool {
	info := &g.info[v]
	return g.Blocks[info.block].Depth >= g.Blocks[g.block].Depth && !info.isEdgeArgument
}

// scaled returns the operand and the count of a shift that an address can do, or else v and 0.
func (g *Generator) scaled(v ssa.Value) (ssa.Value, uint8) {
	if in := &g.Insts[v]; in.Op == op.ShlUnsafe && g.worthFolding(v) {
		if count, ok := g.Constant(in.Args[1]); ok && 1 <= count && count <= 3 {
			return in.Args[0], uint8(count)
		}
	}
	return v, 0
}

// splitSum makes the two operands of an addition an address's base and index.
func (g *Generator) splitSum(a *address, base, index ssa.Value) {
	// Only the index can be scaled, and only the base can be a slot with no register.
	if _, scale := g.scaled(base); scale > 0 || g.Insts[index].Op.IsLeaf() {
		base, index = index, base
	}
	index = g.foldOffsets(index, 0, &a.offset)
	index, a.scale = g.scaled(index)
	a.base = g.foldOffsets(base, 0, &a.offset)
	a.index = g.foldOffsets(index, a.scale, &a.offset)
}

// selectSum makes an addition a lea if that also does a shift or takes a slot's address, and reports whether it did.
func (g *Generator) selectSum(n *node) bool {
	isShift := func(v ssa.Value) bool {
		_, scale := g.scaled(v)
		return scale > 0 && g.info[v].uses == 1
	}
	first, second := g.Insts[n.a].Op, g.Insts[n.b].Op
	switch {
	case first != op.Const && second != op.Const && (isShift(n.a) || isShift(n.b)):
		g.splitSum(&n.address, n.a, n.b)
	case first == op.Slot && second == op.Const:
		base := g.foldOffsets(n.v, 0, &n.offset)
		if base == n.v {
			return false
		}
		n.base = base
	default:
		return false
	}
	n.op = op.Address
	n.a, n.b = 0, 0
	return true
}
