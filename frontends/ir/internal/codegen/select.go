package codegen

// An x86 instruction can do the work of several in SSA form. These four become "add a, [p + i*8]":
//
//	o = shl i 3
//	q = add p o
//	x = load i64 q
//	y = add a x
//
// Selection goes through the function backward, so it meets y first. It makes a node for y, folds into it what
// the machine instruction can do, and marks as needed only the values that the node still reads: a, p and i. When
// it comes to x, q and o, nothing needs them, and they get no node. Had another instruction needed q, it would get one.
//
// Besides addresses (address.go) and loads, a node may fold in the comparison that a branch or a ternary tests, an
// "and" that is compared with zero, and the two shifts of a rotation. A value that needs no instruction at all,
// such as a trim, is an alias of the value whose register holds it.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A node is an instruction with those that were folded into it. A block's last node is its terminator.
type node struct {
	op       op.Code
	test     op.Code    // how a and b are compared, for an If, a Ternary or a comparison
	masked   bool       // the test compares a&b with zero
	inMemory bool       // the second operand, or a conversion's only one, is the memory at address
	typ      types.Type // of a and b
	v        ssa.Value  // the instruction, and so the value that the node defines
	a, b     ssa.Value  // the operands, or 0; a test with no b compares with zero
	ifSet    ssa.Value  // what a Ternary gives if its test holds
	ifZero   ssa.Value  // and if not
	call     int32      // its number for the allocator, or noCall
	address
}

// noCall marks machine code that lists what it clobbers, and so is not treated as a call.
const noCall = -1

// A valueInfo is what selection knows of a value.
type valueInfo struct {
	alias          ssa.Value // the value whose register holds it, if it takes no instruction
	block          ssa.BlockID
	writes         int32 // how many instructions with effects come before it; between two equal counts, memory is unchanged
	uses           int32
	nextResult     ssa.Value // links a call or machine code and its Results into a list
	isEdgeArgument bool
	needed         bool // a node or an edge reads it
}

// selectInstructions fills in g.nodes and g.starts.
func (g *Generator) selectInstructions() {
	writes := g.analyseValues()
	g.nodes = ssa.Reserved(g.nodes, len(g.Insts)+len(g.Blocks))
	g.starts = ssa.Zeroed(g.starts, len(g.Blocks)+1)
	for g.block = ssa.BlockID(len(g.Blocks) - 1); g.block >= 0; g.block-- {
		b := &g.Blocks[g.block]
		terminator := node{op: b.End}
		if b.End == op.If {
			g.selectTest(&terminator, b.Condition, writes)
		}
		g.addNode(terminator)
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
	// The nodes were added from the last to the first.
	slices.Reverse(g.nodes)
	for i, fromEnd := range g.starts {
		g.starts[i] = int32(len(g.nodes)) - fromEnd
	}
}

// analyseValues fills in g.info, but for what is needed. It returns how many instructions have effects.
func (g *Generator) analyseValues() (writes int32) {
	g.info = ssa.Zeroed(g.info, len(g.Insts))
	for id := range ssa.BlockID(len(g.Blocks)) {
		b := &g.Blocks[id]
		for _, v := range b.Code {
			for _, operand := range g.Operands(v) {
				g.info[operand].uses++
			}
			in := &g.Insts[v]
			info := &g.info[v]
			info.block = id
			info.writes = writes
			switch {
			case in.MustRun():
				writes++
			case in.Op == op.Trim, in.Op == op.ZExt && g.isZeroExtended(in.Args[0]):
				info.alias = g.unalias(in.Args[0])
			case in.Op == op.Result:
				call := &g.info[in.Args[0]]
				info.nextResult = call.nextResult
				call.nextResult = v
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

func (n *node) operands() [6]ssa.Value {
	return [...]ssa.Value{n.a, n.b, n.ifSet, n.ifZero, n.base, n.index}
}

func (g *Generator) addNode(n node) {
	for _, v := range n.operands() {
		if v != 0 {
			g.info[g.unalias(v)].needed = true
		}
	}
	g.nodes = append(g.nodes, n)
}

// singleUse returns a value's instruction if it has the given code, is in this block, and has only one use. Otherwise it returns nil.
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
	n := node{op: in.Op, v: v}
	switch in.Op {
	case op.Result, op.ByValue:
		// These get no node: that of their call or machine code deals with them.
		g.markNeeded(in.Args[:1])
		return
	case op.Call, op.Inline:
		g.markNeeded(g.Operands(v))
	case op.Load:
		n.address = g.selectAddress(in.Args[0])
	case op.Store:
		n.address = g.selectAddress(in.Args[0])
		n.a = in.Args[1]
		n.typ = g.Type(n.a)
	case op.Ternary:
		n.ifSet, n.ifZero = in.Args[1], in.Args[2]
		g.selectTest(&n, in.Args[0], writes)
	default:
		g.selectOperation(&n, in, writes)
	}
	g.addNode(n)
}

func (g *Generator) selectOperation(n *node, in *ssa.Inst, writes int32) {
	if in.Op.IsComparison() {
		g.selectComparison(n, in, writes)
		return
	}
	n.a, n.b = in.Args[0], in.Args[1]
	n.typ = g.Type(n.a)
	switch in.Op {
	case op.SExt:
		g.foldLoad(n, &n.a, writes)
	case op.Add:
		if !g.selectSum(n) {
			g.foldEitherLoad(n, writes)
		}
	case op.Or:
		if !g.selectRotation(n) {
			g.foldEitherLoad(n, writes)
		}
	case op.Sub, op.Mul, op.And, op.Xor, op.FAdd, op.FSub, op.FMul, op.FDiv:
		g.foldEitherLoad(n, writes)
	}
}

// foldEitherLoad folds in a load of the second operand, or else of the first if they can change places.
func (g *Generator) foldEitherLoad(n *node, writes int32) {
	if n.typ.Size() < 4 {
		return // narrow arithmetic is done in 32 bits, which would read too much memory
	}
	if g.foldLoad(n, &n.b, writes) {
		return
	}
	if n.op.Commutes() && !g.Insts[n.b].Op.IsLeaf() && g.foldLoad(n, &n.a, writes) {
		n.a, n.b = n.b, n.a
	}
}

// foldLoad replaces one of a node's operands by the memory that it is loaded from, if nothing can have
// been written since, and reports whether it did. Writes is the node's own count.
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
	in := &g.Insts[condition]
	needsTwoFlags := in.Op == op.FEq || in.Op == op.FNe // so its answer goes through a register
	if in.Op.IsComparison() && !needsTwoFlags && g.info[condition].block == g.block {
		g.selectComparison(n, in, writes)
		return
	}
	n.test = op.Ne
	n.typ = g.Type(condition)
	n.a = condition
	n.b = 0
	g.selectMask(n)
}

// selectMask folds an "and" into a test for zero.
func (g *Generator) selectMask(n *node) {
	if and := g.singleUse(n.a, op.And); and != nil {
		n.masked = true
		n.a = and.Args[0]
		n.b = and.Args[1]
	}
}

func (g *Generator) selectComparison(n *node, in *ssa.Inst, writes int32) {
	n.test = in.Op
	n.a, n.b = in.Args[0], in.Args[1]
	n.typ = g.Type(n.a)
	bits, isConstant := g.Constant(n.b)
	if n.typ.IsInt() && isConstant && bits == 0 {
		n.b = 0
		if n.test == op.Eq || n.test == op.Ne {
			g.selectMask(n)
		}
		return
	}
	// After comparing floats, the machine's "below" is true for a NaN and its "above" is false, so a < b must be b > a.
	isFloatLess := n.test == op.FLess || n.test == op.FLessEq
	// Only the second operand can be in memory.
	loadsFirst := n.typ.IsInt() && !isConstant && g.singleUse(n.a, op.Load) != nil
	if isFloatLess || loadsFirst {
		n.test = n.test.Swapped()
		n.a, n.b = n.b, n.a
	}
	g.foldLoad(n, &n.b, writes)
}

// selectRotation recognises (x << n) | (x >> (width-n)), and reports whether it did.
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
