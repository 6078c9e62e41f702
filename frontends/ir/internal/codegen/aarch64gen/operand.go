package aarch64gen

// These helpers stand between values and machine operands. A value may be in a register, spilled in the frame, or a
// leaf, which is nowhere until it is loaded. An emitter asks for a register, and names a scratch register for the case that
// the value has to be loaded. No helper changes the flags.

import (
	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

func sizeOf(t types.Type) uint8 { return uint8(t.Size()) }

// widthOf returns the size in which arithmetic on a type is done.
func widthOf(t types.Type) uint8 { return max(sizeOf(t), 4) }

func location(r aarch64.Reg) regalloc.Location { return regalloc.Location(r) }

// constant returns a value's bits if it is a constant, or a trim of one.
func (g *generator) constant(v ssa.Value) (uint64, bool) {
	pattern, ok := g.Constant(g.Unalias(v))
	if !ok {
		return 0, false
	}
	return pattern & g.Type(v).Mask(), true
}

// memoryAt returns the memory at any offset from a register, for the next instruction only.
func (g *generator) memoryAt(base aarch64.Reg, offset int64, size uint8) aarch64.Memory {
	if aarch64.FitsOffset(offset, size) {
		return aarch64.Memory{Base: base, Plus: aarch64.Imm(offset)}
	}
	g.asm.MoveBits(fleeting, uint64(offset))
	return aarch64.Memory{Base: base, Plus: aarch64.Extended(fleeting, aarch64.Whole, 0)}
}

// accessWord loads or stores 8 bytes at any offset from a register.
func (g *generator) accessWord(access aarch64.Access, r, base aarch64.Reg, offset int64) {
	g.asm.Access(access, 8, r, g.memoryAt(base, offset, 8))
}

// addOffset sets a register to any offset from another. Either may be SP.
func (g *generator) addOffset(d, base aarch64.Reg, offset int64) {
	code := aarch64.Add
	if offset < 0 {
		code = aarch64.Sub
		offset = -offset
	}
	if aarch64.FitsArithmetic(offset) {
		g.asm.Arithmetic(code, 8, d, base, aarch64.Imm(offset))
		return
	}
	g.asm.MoveBits(fleeting, uint64(offset))
	g.asm.Arithmetic(code, 8, d, base, aarch64.Extended(fleeting, aarch64.Whole, 0))
}

// Move copies 64 bits.
func (g *generator) Move(to, from regalloc.Location) {
	switch {
	case to == from:
	case to < regalloc.FirstSpill && from < regalloc.FirstSpill:
		g.asm.Move(aarch64.Reg(to), aarch64.Reg(from))
	case to < regalloc.FirstSpill:
		g.accessWord(aarch64.Load, aarch64.Reg(to), aarch64.SP, int64(g.Frame.OffsetOf(from)))
	case from < regalloc.FirstSpill:
		g.accessWord(aarch64.Store, aarch64.Reg(from), aarch64.SP, int64(g.Frame.OffsetOf(to)))
	default:
		g.Move(location(floatScratch), from)
		g.Move(to, location(floatScratch))
	}
}

// MoveLeaf puts a constant or an address in a location.
func (g *generator) MoveLeaf(to regalloc.Location, leaf ssa.Value) {
	if to < regalloc.FirstSpill {
		g.load(aarch64.Reg(to), leaf)
	} else {
		g.Move(to, location(g.registerOrZero(leaf, scratch)))
	}
}

// load puts a value in a register, of either kind.
func (g *generator) load(r aarch64.Reg, v ssa.Value) {
	v = g.Unalias(v)
	in := &g.Insts[v]
	switch {
	case in.Op == op.Const && r.IsVector():
		g.asm.MoveFloat(widthOf(in.Type), r, in.Bits(), fleeting)
	case in.Op == op.Const:
		g.asm.MoveBits(r, in.Bits())
	case in.Op == op.Slot:
		g.addOffset(r, aarch64.SP, int64(g.Frame.Slots[in.Index()]))
	case in.Op == op.Symbol && g.Module.IsLocal(in.Symbol()):
		g.asm.Address(r, int32(in.Symbol()))
	case in.Op == op.Symbol:
		g.asm.LoadAddress(r, int32(in.Symbol()))
	default:
		g.Move(location(r), g.Allocator.Location(v))
	}
}

// register returns a value's own register, or else loads it into the given one.
func (g *generator) register(v ssa.Value, otherwise aarch64.Reg) aarch64.Reg {
	if held := g.Holder(v); held != 0 && g.Allocator.Location(held) < regalloc.FirstSpill {
		return aarch64.Reg(g.Allocator.Location(held))
	}
	g.load(otherwise, v)
	return otherwise
}

// registerOrZero is register for the places in which ZR can stand.
func (g *generator) registerOrZero(v ssa.Value, otherwise aarch64.Reg) aarch64.Reg {
	if pattern, ok := g.constant(v); ok && pattern == 0 {
		return aarch64.ZR
	}
	return g.register(v, otherwise)
}

// extended is register for an instruction that needs a narrow integer extended to 32 bits.
func (g *generator) extended(v ssa.Value, otherwise aarch64.Reg, signed bool) aarch64.Reg {
	t := g.Type(v)
	r := g.register(v, otherwise)
	if t >= types.I32 || !signed && g.IsZeroExtended(v) {
		return r
	}
	g.extend(otherwise, r, t, signed)
	return otherwise
}

// extend fills a whole register from an integer in another.
func (g *generator) extend(d, from aarch64.Reg, t types.Type, signed bool) {
	g.asm.Extract(signed, 8, d, from, 0, uint8(t.Bits()))
}

// memory returns a node's address, for the next instruction only. It may use the spare and the third register.
func (g *generator) memory(n *codegen.Node, t types.Type) aarch64.Memory {
	if in := &g.Insts[g.Unalias(n.Base)]; in.Op == op.Slot && n.Index == 0 {
		return g.memoryAt(aarch64.SP, int64(g.Frame.Slots[in.Index()])+int64(n.Offset), sizeOf(t))
	}
	base := g.register(n.Base, spare)
	if n.Index == 0 {
		return g.memoryAt(base, int64(n.Offset), sizeOf(t))
	}
	extension := aarch64.Whole
	if n.Inner != op.None {
		extension = aarch64.ExtensionOf(4, n.Inner == op.SExt)
	}
	return aarch64.Memory{Base: base, Plus: aarch64.Extended(g.register(n.Index, third), extension, n.Scale)}
}

// destination returns the register in which to compute a value: its own, or a scratch register if it is spilled.
func (g *generator) destination(v ssa.Value) aarch64.Reg {
	switch l := g.Allocator.Location(v); {
	case l < regalloc.FirstSpill:
		return aarch64.Reg(l)
	case g.Type(v).IsFloat():
		return floatScratch
	default:
		return scratch
	}
}

// storeResult moves a value from the register in which it was computed to its location.
func (g *generator) storeResult(v ssa.Value, from aarch64.Reg) {
	g.Move(g.Allocator.Location(v), location(from))
}
