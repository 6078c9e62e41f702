// Package codegen compiles a function to machine code. It has all that the targets share, and asks a Backend
// for the rest. The packages below this one are the back ends. After lowering, it takes these steps:
//
//  1. select.go groups the instructions into nodes, each of which is about one machine instruction.
//     leaves.go adds nodes that keep addresses and large constants in registers.
//  2. constrain.go tells package regalloc what each node reads, clobbers and defines, and runs it.
//  3. frame.go lays out the stack frame.
//  4. control.go goes through the blocks and has the code written, with the help of call.go, moves.go and switch.go.
//     lines.go notes where it came from, for debuggers.
//
// Two rules keep the last step simple. First, a few registers are never allocated. So any node can be emitted
// wherever its operands turned out to be, by way of those, and there is no second pass to insert spill code.
// Second, the bits of a register above a narrow integer may hold anything. Most arithmetic ignores them,
// and the few instructions that do not, such as a division or a right shift, extend their operands first.
package codegen

import (
	"context"
	"fmt"

	"github.com/frontd/frontd/frontends/ir/internal/lower"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A Generator compiles one function after another. Its exported fields are for its back end.
type Generator struct {
	*ssa.Editor
	Signature types.Signature // as lowered
	Info      []ValueInfo     // by value
	Block     ssa.BlockID     // the one that is being selected or emitted
	Writes    int32           // the ValueInfo.Writes of the node that is being selected
	Allocator regalloc.Allocator
	Frame     Frame

	backend Backend
	asm     Assembler
	lowerer *lower.Lowerer

	nodes       []Node
	starts      []int32 // by block: its first node; and one more entry for the end
	held        []heldLeaf
	isAllocated bool

	paramPlaces []Place
	// These are memory that each call reuses.
	callee         types.Signature
	argumentPlaces []Place
	resultTypes    []types.Type

	next     ssa.BlockID // the block whose code will follow
	loopTops []bool      // by block: a loop jumps back to it, so it is aligned
	roles    []treeRole  // by block
	tree     comparisonTree
	stubs    []edgeStub
	moves    parallelMove
	lines    lineTable
}

// New returns a generator for a back end, which writes to asm.
func New(ctx context.Context, m *ssa.Module, backend Backend, asm Assembler) *Generator {
	l := lower.New(ctx, m, lower.ForMachine)
	return &Generator{Editor: l.Editor, lowerer: l, backend: backend, asm: asm}
}

// Compile compiles a function.
func (g *Generator) Compile(id ssa.SymbolID) (machine.Code, error) {
	s := &g.Module.Symbols[id]
	if err := g.lowerer.Function(s.Body); err != nil {
		return machine.Code{}, err
	}
	g.Signature = lower.Signature(g.Module, &s.Signature)
	g.paramPlaces = ssa.Zeroed(g.paramPlaces, len(g.Signature.Params))
	incoming := g.backend.PlaceArguments(g.paramPlaces, &g.Signature, 0)
	g.isAllocated = false
	g.selectInstructions()
	if g.Module.Optimized {
		g.holdLeaves()
	}
	g.allocate()
	g.backend.LayOutFrame()
	if g.Frame.Size > types.MaxSize || incoming > types.MaxSize/2 {
		return machine.Code{}, g.Module.ErrorAt(id, fmt.Sprintf("the function's frame is too large: the limit is %d bytes", types.MaxSize))
	}
	g.emitFunction()
	return g.finish(), nil
}

func (g *Generator) nodesOf(b ssa.BlockID) []Node { return g.nodes[g.starts[b]:g.starts[b+1]] }
