// Package aarch64gen is the code generator's back end for AArch64.
//
// select.go says what a node may fold in, and frame.go and call.go follow the calling convention, AAPCS64.
// emit.go, float.go and compare.go write the code, with the help of operand.go.
//
// No instruction needs a certain register or overwrites an operand, so the allocator has a free hand. But only loads and
// stores reach memory, and few constants fit in an instruction, so more registers are kept back than on x86-64.
package aarch64gen

import (
	"context"
	"math"

	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// The registers that are never allocated. Machine code can name x0 to x15, so moves use only the others.
const (
	scratch  = aarch64.X16 // a first operand, or a result on its way to memory
	spare    = aarch64.X15 // a second operand, or the base of an address
	third    = aarch64.X14 // a third operand, or the index of an address
	fleeting = aarch64.X17 // an offset or a float's bits, for the next instruction only

	floatScratch = aarch64.V31
	floatSpare   = aarch64.V31 - 1
	floatThird   = aarch64.V31 - 2
	floatFourth  = aarch64.V31 - 3
)

// Sets of registers. The allocator may give out those in integers and floats. Some systems reserve x18.
const (
	calleeSaved regalloc.Mask = regalloc.Mask(aarch64.CalleeSaved)
	integers    regalloc.Mask = 1<<third - 1 | calleeSaved&math.MaxUint32
	floats      regalloc.Mask = 1<<floatFourth - 1<<aarch64.V0
)

// A generator is a codegen.Backend.
type generator struct {
	*codegen.Generator
	asm   aarch64.Assembler
	frame frame
}

// New returns a generator. If names is not nil, the output is assembler text, in which names spells the symbols.
func New(ctx context.Context, m *ssa.Module, names func(id int32) string) *codegen.Generator {
	g := &generator{asm: aarch64.Assembler{Names: names}}
	g.Generator = codegen.New(ctx, m, g, &g.asm)
	return g.Generator
}

// Registers returns those that the allocator may give out.
func (*generator) Registers() regalloc.Machine {
	return regalloc.Machine{Integers: integers, Floats: floats, CalleeSaved: calleeSaved}
}

// Temporaries returns registers that are free between nodes.
func (*generator) Temporaries() codegen.Temporaries {
	return codegen.Temporaries{Integer: location(scratch), Float: location(floatSpare)}
}

// Constrain has nothing to tell the allocator.
func (*generator) Constrain(*codegen.Node, regalloc.Position) {}

// OverwrittenOperand returns 0, since a result can go in any register.
func (*generator) OverwrittenOperand(*codegen.Node) ssa.Value { return 0 }

// Jump goes to a label.
func (g *generator) Jump(to machine.Label) { g.asm.Jump(aarch64.Jump{}, to) }

// Trap stops the program.
func (g *generator) Trap() { g.asm.Fixed(aarch64.Trap) }
