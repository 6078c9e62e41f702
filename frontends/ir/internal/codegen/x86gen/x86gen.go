// Package x86gen is the code generator's back end for x86-64.
//
// select.go and address.go say what a node may fold in, constrain.go which registers it needs, and frame.go and
// call.go follow the calling convention. emit.go and compare.go write the code, with the help of operand.go.
package x86gen

import (
	"context"

	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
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

// A generator is a codegen.Backend.
type generator struct {
	*codegen.Generator
	asm       x86.Assembler
	frame     frame
	keepFlags bool // a comparison's flags are still needed, so a register must not be cleared with xor
}

// New returns a generator. If names is not nil, the output is assembler text, in which names spells the symbols.
func New(ctx context.Context, m *ssa.Module, names func(id int32) string) *codegen.Generator {
	g := &generator{asm: x86.Assembler{Names: names}}
	g.Generator = codegen.New(ctx, m, g, &g.asm)
	return g.Generator
}

// Temporaries returns registers that are free between nodes.
func (g *generator) Temporaries() codegen.Temporaries {
	return codegen.Temporaries{Integer: location(spare), Float: location(floatScratch)}
}

// Jump goes to a label.
func (g *generator) Jump(to machine.Label) { g.asm.Jump(x86.Always, to) }

// Trap stops the program.
func (g *generator) Trap() { g.asm.Fixed(x86.Trap) }
