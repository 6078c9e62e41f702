// Package codegen compiles a function for x86-64. After lowering, it takes these steps:
//
//  1. select.go and address.go group the instructions into nodes, each of which is about one machine instruction.
//  2. constrain.go tells package regalloc what each node reads, clobbers and defines, and runs it.
//  3. frame.go lays out the stack frame.
//  4. control.go, emit.go and call.go write the code, with the help of operand.go and moves.go.
//
// Two rules keep the last step simple. First, four registers are never allocated. So any node can be emitted
// wherever its operands turned out to be, by way of those, and there is no second pass to insert spill code.
// Second, the bits of a register above a narrow integer may hold anything. Most arithmetic ignores them,
// and the few instructions that do not, such as a division or a right shift, extend their operands first.
package codegen

import (
	"context"
	"fmt"

	"github.com/frontd/frontd/frontends/ir/internal/lower"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// The registers that are never allocated.
const (
	scratch      = x86.RAX // a result on its way to memory
	spare        = x86.R11 // an address, or a second operand
	floatScratch = x86.XMM15
	floatSpare   = x86.XMM14
)

// Sets of registers. The allocator may give out those in integers and floats.
const (
	calleeSaved regalloc.Mask = x86.CalleeSaved
	integers    regalloc.Mask = 0xffff &^ (1<<x86.RSP | 1<<scratch | 1<<spare)
	floats      regalloc.Mask = 0xffff_0000 &^ (1<<floatScratch | 1<<floatSpare)
)

// A Generator compiles one function after another.
type Generator struct {
	*ssa.Editor
	lowerer   *lower.Lowerer
	signature types.Signature // as lowered

	info   []valueInfo // by value
	nodes  []node
	starts []int32     // by block: its first node; and one more entry for the end
	block  ssa.BlockID // the one that is being selected or emitted

	allocator regalloc.Allocator
	frame     frame

	asm       x86.Assembler
	next      ssa.BlockID // the block whose code will follow
	loopTops  []bool      // by block: a loop jumps back to it, so it is aligned
	stubs     []edgeStub
	moves     parallelMove
	keepFlags bool // a comparison's flags are still needed, so a register must not be cleared with xor
}

// New returns a generator. If names is not nil, the output is assembler text, in which names spells the symbols.
func New(ctx context.Context, m *ssa.Module, names func(id int32) string) *Generator {
	l := lower.New(ctx, m, lower.X86)
	return &Generator{Editor: l.Editor, lowerer: l, asm: x86.Assembler{Names: names}}
}

// Function compiles a function.
func (g *Generator) Function(id ssa.SymbolID) (x86.Code, error) {
	s := &g.Module.Symbols[id]
	if err := g.lowerer.Function(s.Body); err != nil {
		return x86.Code{}, err
	}
	g.signature = lower.Signature(g.Module.Types, &s.Signature)
	g.selectInstructions()
	g.allocate()
	if !g.layOutFrame() {
		return x86.Code{}, g.Module.ErrorAt(id, fmt.Sprintf("the function's frame is too large: the limit is %d bytes", types.MaxSize))
	}
	g.emitFunction()
	return g.asm.Finish(), nil
}

func (g *Generator) nodesOf(b ssa.BlockID) []node { return g.nodes[g.starts[b]:g.starts[b+1]] }
