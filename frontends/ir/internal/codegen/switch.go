package codegen

// The language has no switch, so a front end writes a row or a tree of branches that compare one value with constants.
// This file finds such trees. Where the constants lie close together, the tree's root jumps through a table instead.
//
// The table is filled in by following the tree for each number. If all numbers outside the table end at one place, the
// tree's other blocks are left out. If not, those numbers go through the tree as before.
//
// All this happens after registers are allocated. The blocks inside a tree have no code and their edges no moves, so
// at each edge that leaves the tree, everything is where it was at the root.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/opt"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A table replaces so many comparisons at least, and has few entries for each.
const (
	minCases       = 5
	maxCases       = 512
	maxGapInTable  = 24 // between two constants
	entriesPerCase = 8  // for each constant
)

// A treeRole says what a block is in a tree of comparisons.
type treeRole uint8

const (
	notInTree treeRole = iota
	inTree             // other than as its root
	leftOut            // and a table has made it needless
)

// A comparisonTree is the one that is being emitted.
type comparisonTree struct {
	blocks    []ssa.BlockID // the root first
	constants []int64
	edges     map[*ssa.Edge]machine.Label // where the table leads for each that leaves the tree
}

// A JumpTable leads to one of the Targets for a value from Low on, and for any other to Otherwise.
type JumpTable struct {
	Value     ssa.Value
	Type      types.Type
	Low       int64
	Targets   []machine.Label
	Otherwise machine.Label
}

func (g *Generator) terminatorOf(b ssa.BlockID) *Node { return &g.nodes[g.starts[b+1]-1] }

// comparedConstant returns what a block's branch compares its first operand with, if that is a constant.
func (g *Generator) comparedConstant(b ssa.BlockID) (bits uint64, ok bool) {
	n := g.terminatorOf(b)
	if n.Op != op.If || n.Masked || n.InMemory || !n.Type.IsInt() {
		return 0, false
	}
	if n.B == 0 {
		return 0, true
	}
	return g.Constant(n.B)
}

// findTree lists the blocks of the tree that starts at a root, and their constants in order.
func (g *Generator) findTree(root ssa.BlockID) {
	t := &g.tree
	t.blocks = append(t.blocks[:0], root)
	t.constants = t.constants[:0]
	tested := g.terminatorOf(root)
	for i := 0; i < len(t.blocks); i++ {
		from := t.blocks[i]
		bits, _ := g.comparedConstant(from)
		t.constants = append(t.constants, tested.Type.Signed(bits))
		for j := range g.Blocks[from].Edges {
			edge := &g.Blocks[from].Edges[j]
			to := edge.To
			if len(g.nodesOf(to)) > 1 || g.terminatorOf(to).A != tested.A || len(g.Preds(to)) > 1 || len(t.blocks) == maxCases {
				continue
			}
			g.Allocator.Enter(from)
			if _, ok := g.comparedConstant(to); ok && !g.hasMoves(edge) {
				t.blocks = append(t.blocks, to)
				g.roles[to] = inTree
			}
		}
	}
	g.Allocator.Enter(root)
	slices.Sort(t.constants)
	t.constants = slices.Compact(t.constants)
}

// longestRun returns the most constants in a row that have no wide gap between them.
func longestRun(constants []int64) (longest []int64) {
	start := 0
	for i := range constants {
		if i > 0 && uint64(constants[i]-constants[i-1]) > maxGapInTable {
			start = i
		}
		if run := constants[start : i+1]; len(run) > len(longest) {
			longest = run
		}
	}
	return longest
}

// follow returns the edge by which a number leaves the tree.
func (g *Generator) follow(number int64) ssa.Pred {
	b := g.tree.blocks[0]
	for {
		n := g.terminatorOf(b)
		constant, _ := g.comparedConstant(b)
		exit := ssa.Pred{From: b, Edge: 1}
		if opt.Holds(n.Test, n.Type, uint64(number), constant) {
			exit.Edge = 0
		}
		b = g.Incoming(exit).To
		if g.roles[b] == notInTree {
			return exit
		}
	}
}

// labelOf returns where a table leads for an edge that leaves the tree.
func (g *Generator) labelOf(exit ssa.Pred) machine.Label {
	edge := g.Incoming(exit)
	label, known := g.tree.edges[edge]
	if !known {
		g.Allocator.Enter(exit.From)
		label = g.labelFor(exit.From, edge)
		g.Allocator.Enter(g.tree.blocks[0])
		g.tree.edges[edge] = label
	}
	return label
}

// commonExit returns an edge that does for all numbers outside an interval, which has all the constants, if there is one.
// No comparison changes its answer out there, but at the ends of the signed and of the unsigned numbers.
func (g *Generator) commonExit(t types.Type, low, high int64) (ssa.Pred, bool) {
	highest := int64(t.Mask() >> 1)
	exit := g.follow(high + 1)
	common := g.Incoming(exit)
	for _, number := range [...]int64{t.Signed(uint64(low - 1)), -1, 0, highest, -highest - 1} {
		if low <= number && number <= high {
			continue
		}
		if other := g.Incoming(g.follow(number)); other.To != common.To || !slices.Equal(other.Args, common.Args) {
			return ssa.Pred{}, false
		}
	}
	return exit, true
}

// emitTable ends a block with a jump through a table, if it is the root of a tree that is worth one.
// It reports whether the block's own branch is then needless.
func (g *Generator) emitTable(root ssa.BlockID) bool {
	if _, ok := g.comparedConstant(root); !ok || g.roles[root] != notInTree || !g.Module.Optimized {
		return false
	}
	g.findTree(root)
	t := &g.tree
	run := longestRun(t.constants)
	low, high := run[0], run[len(run)-1]
	if len(run) < minCases || high-low >= entriesPerCase*int64(len(run)) {
		return false
	}

	tested := g.terminatorOf(root)
	t.edges = map[*ssa.Edge]machine.Label{}
	table := JumpTable{Value: tested.A, Type: tested.Type, Low: low}
	for i, constant := range run {
		if i > 0 && constant-1 > run[i-1] {
			between := g.labelOf(g.follow(constant - 1)) // all numbers between two constants go the same way
			for range constant - 1 - run[i-1] {
				table.Targets = append(table.Targets, between)
			}
		}
		table.Targets = append(table.Targets, g.labelOf(g.follow(constant)))
	}
	exit, isCommon := g.commonExit(tested.Type, low, high)
	if !isCommon || len(run) < len(t.constants) {
		table.Otherwise = g.asm.NewLabel()
		g.backend.JumpThrough(&table)
		g.asm.Bind(table.Otherwise)
		return false
	}
	table.Otherwise = g.labelOf(exit)
	g.backend.JumpThrough(&table)
	for _, b := range t.blocks[1:] {
		g.roles[b] = leftOut
	}
	return true
}
