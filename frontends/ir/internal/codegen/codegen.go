// Package codegen compiles a function for x86-64: it selects instructions, has registers allocated, and emits.
//
// An integer that is narrower than its register has anything in the rest of it. A few
// registers are never allocated, so that an instruction can always be made whatever its operands' places.
package codegen

import (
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
	starts []int32 // each block's first node, and the end
	block  ssa.BlockID

	allocator regalloc.Allocator
	frame     frame

	asm       x86.Assembler
	next      ssa.BlockID // the block whose code will follow
	loopTops  []bool
	stubs     []edgeStub
	moves     parallelMove
	keepFlags bool
}

// New returns a generator. If names is set it spells the symbols, and the output is text.
func New(m *ssa.Module, names func(id int32) string) *Generator {
	l := lower.New(m, lower.X86)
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
