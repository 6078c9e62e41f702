package aarch64gen

// This file emits calls and machine code. Package lower has left only scalar arguments, and small aggregates that are
// copied onto the stack. The first eight integers go in x0 to x7 and the first eight floats in v0 to v7. Any other argument
// takes whole words of the stack. A variadic function takes its arguments in the same places.

import (
	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/lower"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// PlaceArguments fills in the place of each parameter, and returns the bytes that they take on the stack.
func (g *generator) PlaceArguments(places []codegen.Place, s *types.Signature, _ syntax.Flags) (stack int64) {
	table := g.Module.Types
	var integers, floats aarch64.Reg // how many are taken
	for i, t := range s.Params {
		switch {
		case i == 0 && lower.HasResultPointer(g.Module, s.Result):
			places[i].Register = location(aarch64.X8)
		case t.IsInt() && integers < lower.AArch64Arguments:
			places[i].Register = location(aarch64.X0 + integers)
			integers++
		case t.IsFloat() && floats < lower.AArch64Arguments:
			places[i].Register = location(aarch64.V0 + floats)
			floats++
		default:
			stack = types.RoundUp(stack, int64(min(table.Align(t), 16)))
			places[i] = codegen.Place{Register: regalloc.Nowhere, Offset: int32(stack)}
			stack += types.RoundUp(int64(table.Size(t)), 8)
		}
	}
	return stack
}

// ResultRegister returns where the ith of some scalars comes back. They are all of one kind.
func (*generator) ResultRegister(results []types.Type, i int) regalloc.Location {
	if results[i].IsFloat() {
		return location(aarch64.V0 + aarch64.Reg(i))
	}
	return location(aarch64.X0 + aarch64.Reg(i))
}

// NamedRegister returns the register that machine code calls so.
func (*generator) NamedRegister(r syntax.Register) regalloc.Location { return location(Named(r)) }

// Named returns the register that machine code calls so.
func Named(r syntax.Register) aarch64.Reg {
	const perKind = 16
	if r.IsVector() {
		return aarch64.V0 + aarch64.Reg(r%perKind)
	}
	return aarch64.X0 + aarch64.Reg(r)
}

func (g *generator) call(n *codegen.Node) {
	operands := g.Operands(n.V)
	args := operands[1:]
	places, _ := g.PlacesOf(n.V)
	callee, direct := g.Callee(n.V)
	saved := g.Allocator.Saved(n.Call)
	g.SaveRegisters(saved)

	for i, arg := range args {
		if places[i].Register == regalloc.Nowhere {
			g.stackArgument(arg, int64(places[i].Offset))
		} else {
			g.AddMove(places[i].Register, arg)
		}
	}
	if !direct {
		g.load(spare, operands[0])
	}
	g.EmitMoves(g.Temporaries())
	// The convention leaves a narrow argument's other bits open, but a variadic function reads 32.
	mayBeVariadic := !direct || g.Module.Function(callee) == nil
	for i, arg := range args {
		if mayBeVariadic && places[i].Register != regalloc.Nowhere {
			g.zeroExtendNarrow(aarch64.Reg(places[i].Register), arg)
		}
	}
	if direct {
		g.asm.Call(int32(callee))
	} else {
		g.asm.CallThrough(spare)
	}
	g.TakeResults(n.V, g.Temporaries())
	g.RestoreRegisters(saved)
}

// zeroExtendNarrow clears what is above a narrow integer in its register.
func (g *generator) zeroExtendNarrow(r aarch64.Reg, v ssa.Value) {
	t := g.Type(v)
	if (t == types.I8 || t == types.I16) && g.Insts[v].Op != op.Const && !g.IsZeroExtended(v) {
		g.extend(r, r, t, false)
	}
}

func (g *generator) stackArgument(arg ssa.Value, offset int64) {
	in := &g.Insts[arg]
	if in.Op != op.ByValue {
		g.accessWord(aarch64.Store, g.extended(arg, scratch, false), aarch64.SP, offset)
		return
	}
	// The aggregate has 32 bytes at most, and its slot has room for whole words.
	from := g.register(in.Args[0], spare)
	for i := int64(0); i < int64(g.Module.Types.Size(in.Type)); i += 8 {
		g.accessWord(aarch64.Load, scratch, from, i)
		g.accessWord(aarch64.Store, scratch, aarch64.SP, offset+i)
	}
}

// inline emits machine code or assembly text.
func (g *generator) inline(n *codegen.Node) {
	in := &g.Insts[n.V]
	code := &g.Inlines[in.Index()]
	inputs := g.Operands(n.V)[:len(code.Inputs)]
	outputs := g.Operands(n.V)[len(code.Inputs):]
	saved := regalloc.Mask(0)
	if n.Call != codegen.NoCall {
		saved = g.Allocator.Saved(n.Call)
	}

	g.SaveRegisters(saved)
	for i, r := range code.Inputs {
		if g.Insts[inputs[i]].Op != op.ByValue {
			g.AddMove(g.NamedRegister(r), inputs[i])
		}
	}
	g.EmitMoves(g.Temporaries())
	g.accessVectors(aarch64.Load, code.Inputs, inputs)
	if code.IsText() {
		at := g.Module.Tree.Text.Position(0, in.At)
		g.asm.Text(code.Code, at.Line, at.Excerpt)
	} else {
		g.asm.Bytes(code.Code)
	}
	g.accessVectors(aarch64.Store, code.Outputs, outputs)
	g.TakeResults(n.V, g.Temporaries())
	g.RestoreRegisters(saved)
}

// accessVectors moves the operands that fill a vector register, from their slots or to them.
func (g *generator) accessVectors(access aarch64.Access, registers []syntax.Register, operands []ssa.Value) {
	const size = 16
	for i, r := range registers {
		if in := &g.Insts[operands[i]]; in.Op == op.ByValue {
			slot := g.register(in.Args[0], scratch)
			g.asm.Access(access, size, Named(r), g.memoryAt(slot, 0, size))
		}
	}
}
