package codegen

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A node is an instruction with those that were folded into it.
type node struct {
	op       op.Code
	test     op.Code    // the comparison of a and b, for an If, a Ternary or itself
	masked   bool       // the test is of a and b's common bits against zero
	inMemory bool       // the second operand, or a conversion's only one, is what address holds
	typ      types.Type // of a and b
	v        ssa.Value
	a, b     ssa.Value // for a test, b is 0 if it is zero
	c, d     ssa.Value // a Ternary's choices
	call     int32     // its number for the allocator
	address
}

// An address is base + index<<scale + offset.
type address struct {
	base, index ssa.Value
	offset      int32
	scale       uint8
}

// A valueInfo is what selection knows of a value.
type valueInfo struct {
	alias          ssa.Value // the value whose register holds it, if it takes no instruction
	block          ssa.BlockID
	writes         int32 // how many instructions with effects come before it in the function
	uses           int32
	nextResult     ssa.Value // a list from a call or machine code through its Results
	isEdgeArgument bool      // it is an edge's argument
	needed         bool
}

// selectInstructions goes backward, so that an instruction is left out if all its users have folded it in.
func (g *Generator) selectInstructions() {
	writes := g.analyseValues()
	g.nodes = ssa.Reserved(g.nodes, len(g.Insts)+len(g.Blocks))
	g.starts = ssa.Zeroed(g.starts, len(g.Blocks)+1)
	for g.block = ssa.BlockID(len(g.Blocks) - 1); g.block >= 0; g.block-- {
		b := &g.Blocks[g.block]
		end := node{op: b.End}
		if b.End == op.If {
			g.selectTest(&end, b.Condition, writes)
		}
		g.addNode(end)
		g.markNeeded(b.Edges[0].Args)
		g.markNeeded(b.Edges[1].Args)
		for _, v := range slices.Backward(b.Code) {
			writes = g.info[v].writes
			if g.info[v].needed || g.Insts[v].MustRun() {
				g.selectNode(v)
			}
		}
		g.starts[g.block] = int32(len(g.nodes))
	}
	slices.Reverse(g.nodes)
	for i, fromEnd := range g.starts {
		g.starts[i] = int32(len(g.nodes)) - fromEnd
	}
}

func (g *Generator) analyseValues() (writes int32) {
	g.info = ssa.Zeroed(g.info, len(g.Insts))
	for id := range ssa.BlockID(len(g.Blocks)) {
		b := &g.Blocks[id]
		for _, v := range b.Code {
			for _, operand := range g.Operands(v) {
				g.info[operand].uses++
			}
			in := &g.Insts[v]
			f := &g.info[v]
			f.block = id
			f.writes = writes
			if in.MustRun() {
				writes++
			} else if in.Op == op.Trim || in.Op == op.ZExt && g.isZeroExtended(in.Args[0]) {
				f.alias = g.unalias(in.Args[0])
			} else if in.Op == op.Result {
				f.nextResult = g.info[in.Args[0]].nextResult
				g.info[in.Args[0]].nextResult = v
			}
		}
		g.info[b.Condition].uses++
		for i := range b.Edges {
			for _, arg := range b.Edges[i].Args {
				g.info[arg].uses++
				g.info[arg].isEdgeArgument = true
			}
		}
	}
	return writes
}

// isZeroExtended reports whether a value's instruction clears the rest of its register.
func (g *Generator) isZeroExtended(v ssa.Value) bool {
	in := &g.Insts[v]
	switch in.Op {
	case op.Add, op.Sub, op.Mul, op.And, op.Or, op.Xor:
		return in.Type == types.I32
	default:
		return in.Op == op.Load || in.Op == op.ZExt || in.Op.IsComparison()
	}
}

func (g *Generator) unalias(v ssa.Value) ssa.Value {
	if same := g.info[v].alias; same != 0 {
		return same
	}
	return v
}

func (g *Generator) markNeeded(values []ssa.Value) {
	for _, v := range values {
		g.info[g.unalias(v)].needed = true
	}
}

func (n *node) operands() [6]ssa.Value { return [...]ssa.Value{n.a, n.b, n.c, n.d, n.base, n.index} }

func (g *Generator) addNode(n node) {
	for _, v := range n.operands() {
		if v != 0 {
			g.info[g.unalias(v)].needed = true
		}
	}
	g.nodes = append(g.nodes, n)
}

// singleUse returns a value's instruction if that is code, in this block, and has no other use.
func (g *Generator) singleUse(v ssa.Value, code op.Code) *ssa.Inst {
	in := &g.Insts[v]
	f := &g.info[v]
	if in.Op == code && f.uses == 1 && f.block == g.block {
		return in
	}
	return nil
}

func (g *Generator) selectNode(v ssa.Value) {
	in := &g.Insts[v]
	writes := g.info[v].writes
	n := node{op: in.Op, v: v, a: in.Args[0], b: in.Args[1]}
	switch in.Op {
	case op.Result, op.ByValue: // their call or machine code sees to them
		g.markNeeded(in.Args[:1])
		return
	case op.Call, op.Inline:
		g.markNeeded(g.Operands(v))
		g.addNode(node{op: in.Op, v: v})
		return
	case op.Load:
		n.address = g.selectAddress(n.a)
		n.a = 0
	case op.Store:
		n.address = g.selectAddress(n.a)
		n.a = n.b
		n.b = 0
	case op.Ternary:
		n.c, n.d = in.Args[1], in.Args[2]
		g.selectTest(&n, in.Args[0], writes)
		g.addNode(n)
		return
	}
	n.typ = g.Type(n.a)
	switch {
	case in.Op.IsComparison():
		g.selectComparison(&n, in, writes)
	case in.Op == op.Add && g.selectSum(&n), in.Op == op.Or && g.selectRotation(&n):
	case in.Op == op.SExt:
		g.foldLoad(&n, &n.a, writes)
	case in.Op == op.Add, in.Op == op.Sub, in.Op == op.Mul, in.Op == op.And, in.Op == op.Or, in.Op == op.Xor, op.FAdd <= in.Op && in.Op <= op.FDiv:
		if n.typ.Size() >= 4 && !g.foldLoad(&n, &n.b, writes) && in.Op.Commutes() && !g.Insts[n.b].Op.IsLeaf() && g.foldLoad(&n, &n.a, writes) {
			n.a = n.b
			n.b = 0
		}
	}
	g.addNode(n)
}

// foldLoad makes an operand the memory that it is loaded from, if nothing can have been written since.
func (g *Generator) foldLoad(n *node, operand *ssa.Value, writes int32) bool {
	load := g.singleUse(*operand, op.Load)
	if load == nil || g.info[*operand].writes != writes {
		return false
	}
	*operand = 0
	n.inMemory = true
	n.address = g.selectAddress(load.Args[0])
	return true
}

// selectTest makes a node test whether a value is not zero, with the flags of the comparison that made it if it can.
func (g *Generator) selectTest(n *node, condition ssa.Value, writes int32) {
	// Equality of floats takes two flags, so it goes through a register.
	in := &g.Insts[condition]
	if in.Op.IsComparison() && in.Op != op.FEq && in.Op != op.FNe && g.info[condition].block == g.block {
		g.selectComparison(n, in, writes)
		return
	}
	n.test = op.Ne
	n.typ = g.Type(condition)
	n.a = condition
	n.b = 0
	g.selectMask(n)
}

func (g *Generator) selectMask(n *node) {
	if and := g.singleUse(n.a, op.And); and != nil {
		n.masked = true
		n.a = and.Args[0]
		n.b = and.Args[1]
	}
}

func (g *Generator) selectComparison(n *node, in *ssa.Inst, writes int32) {
	n.test = in.Op
	n.typ = g.Type(in.Args[0])
	n.a = in.Args[0]
	n.b = in.Args[1]
	bits, isConstant := g.Constant(n.b)
	switch {
	case n.typ.IsInt() && isConstant && bits == 0:
		n.b = 0
		if n.test == op.Eq || n.test == op.Ne {
			g.selectMask(n)
		}
		return
	// Of the tests after comparing floats, only "above" is false for a NaN.
	case n.test == op.FLess, n.test == op.FLessEq, n.typ.IsInt() && !isConstant && g.singleUse(n.a, op.Load) != nil:
		n.test, n.a, n.b = n.test.Swapped(), n.b, n.a
	}
	g.foldLoad(n, &n.b, writes)
}

// maxOffset leaves room in a displacement for a slot's own offset.
const maxOffset = 1 << 28

// foldOffsets moves the constants that are added to a value into an offset.
func (g *Generator) foldOffsets(v ssa.Value, scale uint8, offset *int32) ssa.Value {
	// A loop's next value is made in any case, and using the last one instead would keep both alive.
	for range 3 {
		in := &g.Insts[v]
		if in.Op != op.Add || g.info[v].isEdgeArgument {
			break
		}
		bits, ok := g.Constant(in.Args[1])
		n := in.Type.Signed(bits)
		if sum := int64(*offset) + n<<scale; !ok || n != int64(int32(n)) || max(sum, -sum) > maxOffset {
			break
		}
		v = in.Args[0]
		*offset = *offset + int32(n<<scale)
	}
	return v
}

// worthFolding reports whether folding a value in would not bring its work into a loop that it is outside.
func (g *Generator) worthFolding(v ssa.Value) bool {
	return g.Blocks[g.info[v].block].Depth >= g.Blocks[g.block].Depth && !g.info[v].isEdgeArgument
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

func (g *Generator) selectAddress(v ssa.Value) (a address) {
	a.base = g.foldOffsets(v, 0, &a.offset)
	in := &g.Insts[a.base]
	if in.Op == op.Add && g.worthFolding(a.base) && g.Insts[in.Args[1]].Op != op.Const {
		g.splitSum(&a, in.Args[0], in.Args[1])
	}
	return a
}

func (g *Generator) splitSum(a *address, base, index ssa.Value) {
	if _, scale := g.scaled(base); scale > 0 || g.Insts[index].Op.IsLeaf() {
		base, index = index, base
	}
	a.index, a.scale = g.scaled(g.foldOffsets(index, 0, &a.offset))
	a.base = g.foldOffsets(base, 0, &a.offset)
	a.index = g.foldOffsets(a.index, a.scale, &a.offset)
}

// selectSum makes an addition an address if that also does a shift or takes a slot's address.
func (g *Generator) selectSum(n *node) bool {
	shifts := func(v ssa.Value) bool {
		_, scale := g.scaled(v)
		return scale > 0 && g.info[v].uses == 1
	}
	isConstant := g.Insts[n.b].Op == op.Const
	switch {
	case !isConstant && g.Insts[n.a].Op != op.Const && (shifts(n.a) || shifts(n.b)):
		g.splitSum(&n.address, n.a, n.b)
	case isConstant && g.Insts[n.a].Op == op.Slot:
		if base := g.foldOffsets(n.v, 0, &n.offset); base != n.v {
			n.base = base
			break
		}
		fallthrough
	default:
		return false
	}
	n.op = op.Address
	n.a = 0
	n.b = 0
	return true
}

func (g *Generator) selectRotation(n *node) bool {
	left := &g.Insts[n.a]
	right := &g.Insts[n.b]
	if left.Op != op.ShlUnsafe {
		left, right = right, left
	}
	if left.Op != op.ShlUnsafe || right.Op != op.ShrUnsafe || left.Args[0] != right.Args[0] || n.typ.Size() < 4 {
		return false
	}
	up, upIsConstant := g.Constant(left.Args[1])
	down, downIsConstant := g.Constant(right.Args[1])
	if !upIsConstant || !downIsConstant || up == 0 || up >= n.typ.Bits() || up+down != n.typ.Bits() {
		return false
	}
	n.op = op.Rotate
	n.a = left.Args[0]
	n.b = left.Args[1]
	return true
}
