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

// A fact is what selection knows of a value.
type fact struct {
	same       ssa.Value // the value whose register holds it, if it takes no instruction
	block      ssa.BlockID
	writes     int32 // how many instructions with effects come before it in the function
	uses       int32
	nextResult ssa.Value // a list from a call or machine code through its Results
	passed     bool      // it is an edge's argument
	needed     bool
}

// selectInstructions goes backward, so that an instruction is left out if all its users have folded it in.
func (g *Generator) selectInstructions() {
	writes := g.gatherFacts()
	g.nodes, g.starts = ssa.Room(g.nodes, len(g.Insts)+len(g.Blocks)), ssa.Zeroed(g.starts, len(g.Blocks)+1)
	for g.block = ssa.BlockID(len(g.Blocks) - 1); g.block >= 0; g.block-- {
		b := &g.Blocks[g.block]
		end := node{op: b.End}
		if b.End == op.If {
			g.selectTest(&end, b.Condition, writes)
		}
		g.add(end)
		g.need(b.Edges[0].Args)
		g.need(b.Edges[1].Args)
		for _, v := range slices.Backward(b.Code) {
			writes = g.facts[v].writes
			if g.facts[v].needed || g.Insts[v].Needed() {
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

func (g *Generator) gatherFacts() (writes int32) {
	g.facts = ssa.Zeroed(g.facts, len(g.Insts))
	for id := range ssa.BlockID(len(g.Blocks)) {
		b := &g.Blocks[id]
		for _, v := range b.Code {
			for _, operand := range g.Operands(v) {
				g.facts[operand].uses++
			}
			in, f := &g.Insts[v], &g.facts[v]
			if f.block, f.writes = id, writes; in.Needed() {
				writes++
			} else if in.Op == op.Trim || in.Op == op.ZExt && g.isZeroExtended(in.Args[0]) {
				f.same = g.root(in.Args[0])
			} else if in.Op == op.Result {
				f.nextResult, g.facts[in.Args[0]].nextResult = g.facts[in.Args[0]].nextResult, v
			}
		}
		g.facts[b.Condition].uses++
		for i := range b.Edges {
			for _, arg := range b.Edges[i].Args {
				g.facts[arg].uses++
				g.facts[arg].passed = true
			}
		}
	}
	return writes
}

// isZeroExtended reports whether a value's instruction clears the rest of its register.
func (g *Generator) isZeroExtended(v ssa.Value) bool {
	switch in := &g.Insts[v]; in.Op {
	case op.Add, op.Sub, op.Mul, op.And, op.Or, op.Xor:
		return in.Type == types.I32
	default:
		return in.Op == op.Load || in.Op == op.ZExt || in.Op.IsComparison()
	}
}

func (g *Generator) root(v ssa.Value) ssa.Value {
	if same := g.facts[v].same; same != 0 {
		return same
	}
	return v
}

func (g *Generator) need(values []ssa.Value) {
	for _, v := range values {
		g.facts[g.root(v)].needed = true
	}
}

func (n *node) operands() [6]ssa.Value { return [...]ssa.Value{n.a, n.b, n.c, n.d, n.base, n.index} }

func (g *Generator) add(n node) {
	for _, v := range n.operands() {
		if v != 0 {
			g.facts[g.root(v)].needed = true
		}
	}
	g.nodes = append(g.nodes, n)
}

// only returns a value's instruction if that is code, in this block, and has no other use.
func (g *Generator) only(v ssa.Value, code op.Code) *ssa.Inst {
	if in, f := &g.Insts[v], &g.facts[v]; in.Op == code && f.uses == 1 && f.block == g.block {
		return in
	}
	return nil
}

func (g *Generator) selectNode(v ssa.Value) {
	in, writes := &g.Insts[v], g.facts[v].writes
	n := node{op: in.Op, v: v, a: in.Args[0], b: in.Args[1]}
	switch in.Op {
	case op.Result, op.ByValue: // their call or machine code sees to them
		g.need(in.Args[:1])
		return
	case op.Call, op.Inline:
		g.need(g.Operands(v))
		g.add(node{op: in.Op, v: v})
		return
	case op.Load:
		n.a, n.address = 0, g.selectAddress(n.a)
	case op.Store:
		n.a, n.b, n.address = n.b, 0, g.selectAddress(n.a)
	case op.Ternary:
		n.c, n.d = in.Args[1], in.Args[2]
		g.selectTest(&n, in.Args[0], writes)
		g.add(n)
		return
	}
	switch n.typ = g.Type(n.a); {
	case in.Op.IsComparison():
		g.selectComparison(&n, in, writes)
	case in.Op == op.Add && g.selectSum(&n), in.Op == op.Or && g.selectRotation(&n):
	case in.Op == op.SExt:
		g.foldLoad(&n, &n.a, writes)
	case in.Op == op.Add, in.Op == op.Sub, in.Op == op.Mul, in.Op == op.And, in.Op == op.Or, in.Op == op.Xor, op.FAdd <= in.Op && in.Op <= op.FDiv:
		if n.typ.Size() >= 4 && !g.foldLoad(&n, &n.b, writes) && in.Op.Commutes() && !g.Insts[n.b].Op.IsLeaf() && g.foldLoad(&n, &n.a, writes) {
			n.a, n.b = n.b, 0
		}
	}
	g.add(n)
}

// foldLoad makes an operand the memory that it is loaded from, if nothing can have been written since.
func (g *Generator) foldLoad(n *node, operand *ssa.Value, writes int32) bool {
	load := g.only(*operand, op.Load)
	if load == nil || g.facts[*operand].writes != writes {
		return false
	}
	*operand, n.inMemory, n.address = 0, true, g.selectAddress(load.Args[0])
	return true
}

// selectTest makes a node test whether a value is not zero, with the flags of the comparison that made it if it can.
func (g *Generator) selectTest(n *node, condition ssa.Value, writes int32) {
	// Equality of floats takes two flags, so it goes through a register.
	if in := &g.Insts[condition]; in.Op.IsComparison() && in.Op != op.FEq && in.Op != op.FNe && g.facts[condition].block == g.block {
		g.selectComparison(n, in, writes)
		return
	}
	n.test, n.typ, n.a, n.b = op.Ne, g.Type(condition), condition, 0
	g.selectMask(n)
}

func (g *Generator) selectMask(n *node) {
	if and := g.only(n.a, op.And); and != nil {
		n.masked, n.a, n.b = true, and.Args[0], and.Args[1]
	}
}

func (g *Generator) selectComparison(n *node, in *ssa.Inst, writes int32) {
	n.test, n.typ, n.a, n.b = in.Op, g.Type(in.Args[0]), in.Args[0], in.Args[1]
	bits, isConstant := g.Constant(n.b)
	switch {
	case n.typ.IsInt() && isConstant && bits == 0:
		if n.b = 0; n.test == op.Eq || n.test == op.Ne {
			g.selectMask(n)
		}
		return
	// Of the tests after comparing floats, only "above" is false for a NaN.
	case n.test == op.FLess, n.test == op.FLessEq, n.typ.IsInt() && !isConstant && g.only(n.a, op.Load) != nil:
		n.test, n.a, n.b = n.test.Swapped(), n.b, n.a
	}
	g.foldLoad(n, &n.b, writes)
}

// maxOffset leaves room in a displacement for a slot's own offset.
const maxOffset = 1 << 28

// peel moves the constants that are added to a value into an offset.
func (g *Generator) peel(v ssa.Value, scale uint8, offset *int32) ssa.Value {
	// A loop's next value is made in any case, and using the last one instead would keep both alive.
	for range 3 {
		in := &g.Insts[v]
		if in.Op != op.Add || g.facts[v].passed {
			break
		}
		bits, ok := g.Constant(in.Args[1])
		n := in.Type.Signed(bits)
		if sum := int64(*offset) + n<<scale; !ok || n != int64(int32(n)) || max(sum, -sum) > maxOffset {
			break
		}
		v, *offset = in.Args[0], *offset+int32(n<<scale)
	}
	return v
}

// isNear reports whether folding a value in would not bring its work into a loop that it is outside.
func (g *Generator) isNear(v ssa.Value) bool {
	return g.Blocks[g.facts[v].block].Depth >= g.Blocks[g.block].Depth && !g.facts[v].passed
}

// scaled returns the operand and the count of a shift that an address can do, or else v and 0.
func (g *Generator) scaled(v ssa.Value) (ssa.Value, uint8) {
	if in := &g.Insts[v]; in.Op == op.ShlUnsafe && g.isNear(v) {
		if count, ok := g.Constant(in.Args[1]); ok && 1 <= count && count <= 3 {
			return in.Args[0], uint8(count)
		}
	}
	return v, 0
}

func (g *Generator) selectAddress(v ssa.Value) (a address) {
	a.base = g.peel(v, 0, &a.offset)
	if in := &g.Insts[a.base]; in.Op == op.Add && g.isNear(a.base) && g.Insts[in.Args[1]].Op != op.Const {
		g.split(&a, in.Args[0], in.Args[1])
	}
	return a
}

func (g *Generator) split(a *address, base, index ssa.Value) {
	if _, scale := g.scaled(base); scale > 0 || g.Insts[index].Op.IsLeaf() {
		base, index = index, base
	}
	a.index, a.scale = g.scaled(g.peel(index, 0, &a.offset))
	a.base, a.index = g.peel(base, 0, &a.offset), g.peel(a.index, a.scale, &a.offset)
}

// selectSum makes an addition an address if that also does a shift or takes a slot's address.
func (g *Generator) selectSum(n *node) bool {
	shifts := func(v ssa.Value) bool {
		_, scale := g.scaled(v)
		return scale > 0 && g.facts[v].uses == 1
	}
	switch isConstant := g.Insts[n.b].Op == op.Const; {
	case !isConstant && g.Insts[n.a].Op != op.Const && (shifts(n.a) || shifts(n.b)):
		g.split(&n.address, n.a, n.b)
	case isConstant && g.Insts[n.a].Op == op.Slot:
		if base := g.peel(n.v, 0, &n.offset); base != n.v {
			n.base = base
			break
		}
		fallthrough
	default:
		return false
	}
	n.op, n.a, n.b = op.Address, 0, 0
	return true
}

func (g *Generator) selectRotation(n *node) bool {
	left, right := &g.Insts[n.a], &g.Insts[n.b]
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
	n.op, n.a, n.b = op.Rotate, left.Args[0], left.Args[1]
	return true
}
