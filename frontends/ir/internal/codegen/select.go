package codegen

// A machine instruction can do the work of several in SSA form. On x86-64, these four become "add a, [p + i*8]":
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
// The back end decides what a node folds in. A value that needs no instruction at all,
// such as a trim, is an alias of the value whose register holds it.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A Node is an instruction with those that were folded into it. A block's last node is its terminator.
type Node struct {
	Op       op.Code
	Test     op.Code    // how A and B are compared, for an If, a Ternary or a comparison
	Masked   bool       // the test compares A&B with zero
	InMemory bool       // the second operand, or a conversion's only one, is the memory at Address
	Type     types.Type // of A and B
	V        ssa.Value  // the instruction, and so the value that the node defines
	A, B     ssa.Value  // the operands, or 0; a test with no B compares with zero
	IfSet    ssa.Value  // what a Ternary gives if its test holds
	IfZero   ssa.Value  // and if not
	Inner    op.Code    // on AArch64, what is first done to B, or to the Index of an address
	Call     int32      // its number for the allocator, or NoCall
	Address
}

// NoCall marks machine code that lists what it clobbers, and so is not treated as a call.
const NoCall = -1

// A ValueInfo is what selection knows of a value.
type ValueInfo struct {
	alias          ssa.Value // the value whose register holds it, if it takes no instruction
	Block          ssa.BlockID
	Writes         int32 // how many instructions with effects come before it; between two equal counts, memory is unchanged
	Uses           int32
	nextResult     ssa.Value // links a call or machine code and its Results into a list
	held           int32     // for a leaf, one more than its index in Generator.held, or 0
	IsEdgeArgument bool
	Needed         bool // a node or an edge reads it
}

// selectInstructions fills in g.nodes and g.starts.
func (g *Generator) selectInstructions() {
	g.Writes = g.analyseValues()
	g.nodes = ssa.Reserved(g.nodes, len(g.Insts)+len(g.Blocks))
	g.starts = ssa.Zeroed(g.starts, len(g.Blocks)+1)
	for g.Block = ssa.BlockID(len(g.Blocks) - 1); g.Block >= 0; g.Block-- {
		b := &g.Blocks[g.Block]
		terminator := g.addNode(b.End, 0)
		if b.End == op.If {
			g.backend.SelectTest(terminator, b.Condition)
		}
		g.markOperandsNeeded(terminator)
		g.markNeeded(b.Edges[0].Args)
		g.markNeeded(b.Edges[1].Args)
		for _, v := range slices.Backward(b.Code) {
			g.Writes = g.Info[v].Writes
			if g.Info[v].Needed || g.Insts[v].MustRun() {
				g.selectNode(v)
			}
		}
		g.starts[g.Block] = int32(len(g.nodes))
	}
	// The nodes were added from the last to the first.
	slices.Reverse(g.nodes)
	for i, fromEnd := range g.starts {
		g.starts[i] = int32(len(g.nodes)) - fromEnd
	}
}

// analyseValues fills in g.Info, but for what is needed. It returns how many instructions have effects.
func (g *Generator) analyseValues() (writes int32) {
	g.Info = ssa.Zeroed(g.Info, len(g.Insts))
	for id := range ssa.BlockID(len(g.Blocks)) {
		b := &g.Blocks[id]
		for _, v := range b.Code {
			for _, operand := range g.Operands(v) {
				g.Info[operand].Uses++
			}
			in := &g.Insts[v]
			info := &g.Info[v]
			info.Block = id
			info.Writes = writes
			switch {
			case in.MustRun():
				writes++
			case in.Op == op.Trim, in.Op == op.ZExt && g.backend.IsZeroExtended(in.Args[0]):
				info.alias = g.Unalias(in.Args[0])
			case in.Op == op.Result:
				call := &g.Info[in.Args[0]]
				info.nextResult = call.nextResult
				call.nextResult = v
			}
		}
		g.Info[b.Condition].Uses++
		for i := range b.Edges {
			for _, arg := range b.Edges[i].Args {
				g.Info[arg].Uses++
				g.Info[arg].IsEdgeArgument = true
			}
		}
	}
	return writes
}

// Unalias returns the value that v is an alias of, or else v. A leaf's copy is an alias of the leaf where it has no register.
func (g *Generator) Unalias(v ssa.Value) ssa.Value {
	if same := g.Info[v].alias; same != 0 {
		return same
	}
	if in := &g.Insts[v]; in.Op == op.Copy && g.isAllocated && g.Allocator.Location(v) == regalloc.Nowhere {
		return in.Args[0]
	}
	return v
}

func (g *Generator) markNeeded(values []ssa.Value) {
	for _, v := range values {
		g.Info[g.Unalias(v)].Needed = true
	}
}

func (n *Node) operands() [6]ssa.Value {
	return [...]ssa.Value{n.A, n.B, n.IfSet, n.IfZero, n.Base, n.Index}
}

// addNode returns a new node, which may move in memory when the next is added.
func (g *Generator) addNode(code op.Code, v ssa.Value) *Node {
	g.nodes = append(g.nodes, Node{Op: code, V: v})
	return &g.nodes[len(g.nodes)-1]
}

func (g *Generator) markOperandsNeeded(n *Node) {
	for _, v := range n.operands() {
		if v != 0 {
			g.Info[g.Unalias(v)].Needed = true
		}
	}
}

func (g *Generator) selectNode(v ssa.Value) {
	in := &g.Insts[v]
	switch in.Op {
	case op.Result, op.ByValue:
		// These get no node: that of their call or machine code deals with them.
		g.markNeeded(in.Args[:1])
	case op.Call, op.Inline:
		g.addNode(in.Op, v)
		g.markNeeded(g.Operands(v))
	default:
		n := g.addNode(in.Op, v)
		g.backend.Select(n, in)
		g.markOperandsNeeded(n)
	}
}

// SingleUse returns a value's instruction if it has the given code, is in this block, and has only one use. Otherwise it returns nil.
func (g *Generator) SingleUse(v ssa.Value, code op.Code) *ssa.Inst {
	in := &g.Insts[v]
	f := &g.Info[v]
	if in.Op == code && f.Uses == 1 && f.Block == g.Block {
		return in
	}
	return nil
}

// SelectMask folds an "and" into a test for zero.
func (g *Generator) SelectMask(n *Node) {
	if and := g.SingleUse(n.A, op.And); and != nil {
		n.Masked = true
		n.A = and.Args[0]
		n.B = and.Args[1]
	}
}

// SelectRotation recognises (x << n) | (x >> (width-n)), and reports whether it did.
func (g *Generator) SelectRotation(n *Node) bool {
	left := &g.Insts[n.A]
	right := &g.Insts[n.B]
	if left.Op != op.ShlUnsafe {
		left, right = right, left
	}
	if left.Op != op.ShlUnsafe || right.Op != op.ShrUnsafe || left.Args[0] != right.Args[0] || n.Type.Size() < 4 {
		return false
	}
	up, upIsConstant := g.Constant(left.Args[1])
	down, downIsConstant := g.Constant(right.Args[1])
	if !upIsConstant || !downIsConstant || up == 0 || up >= n.Type.Bits() || up+down != n.Type.Bits() {
		return false
	}
	n.Op = op.Rotate
	n.A = left.Args[0]
	n.B = left.Args[1]
	return true
}
