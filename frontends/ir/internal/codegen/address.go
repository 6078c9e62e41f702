package codegen

// A memory operand adds to its base at no cost, so selection takes apart the additions and shifts that
// make a pointer. Unlike a load, an addition may be folded into several users, and from another block.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// An Address is Base + Index<<Scale + Offset. Index may be 0, for none.
type Address struct {
	Base, Index ssa.Value
	Offset      int32
	Scale       uint8
}

// maxOffset leaves room in a 32-bit displacement for a slot's own offset.
const maxOffset = 1 << 28

// FoldOffsets moves the constants that are added to a value into an offset, shifted by scale, and returns the rest of the value.
func (g *Generator) FoldOffsets(v ssa.Value, scale uint8, offset *int32) ssa.Value {
	const maxAdditions = 3
	for range maxAdditions {
		in := &g.Insts[v]
		// An edge's argument, such as a loop's next index, is computed in any case. Using the previous index would keep both alive.
		if in.Op != op.Add || g.Info[v].IsEdgeArgument {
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

// WorthFolding is false for a value that is computed in any case, and for one whose work would come into a loop that it is outside.
func (g *Generator) WorthFolding(v ssa.Value) bool {
	info := &g.Info[v]
	return g.Blocks[info.Block].Depth >= g.Blocks[g.Block].Depth && !info.IsEdgeArgument
}
