package x86gen

// These helpers stand between values and machine operands. A value may be in a register, spilled in
// the frame, or a leaf, which is nowhere until it is loaded. An emitter asks for the form that its
// instruction accepts, and names a scratch register for the case that the value has to be loaded.

import (
	"math"

	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

func sizeOf(t types.Type) uint8 { return uint8(t.Size()) }

// widthOf returns the size in which arithmetic on a type is done.
func widthOf(t types.Type) uint8 { return max(sizeOf(t), 4) }

func location(r x86.Reg) regalloc.Location { return regalloc.Location(r) }

// inRedZone is a location that the allocator never gives out.
const inRedZone = regalloc.Nowhere - 1

func (g *generator) operandAt(l regalloc.Location) x86.Operand {
	switch {
	case l >= regalloc.FirstSpill:
		return x86.Mem(x86.RSP, g.Frame.OffsetOf(l))
	case l == inRedZone:
		return redZone(0)
	default:
		return x86.R(x86.Reg(l))
	}
}

// Move copies 64 bits.
func (g *generator) Move(to, from regalloc.Location) { g.move(g.operandAt(to), g.operandAt(from)) }

// MoveLeaf puts a constant or an address in a location.
func (g *generator) MoveLeaf(to regalloc.Location, leaf ssa.Value) { g.copyTo(g.operandAt(to), leaf) }

// placeOf returns a value's register or spill, or the zero Operand for a leaf.
func (g *generator) placeOf(v ssa.Value) x86.Operand {
	v = g.Holder(v)
	if v == 0 {
		return x86.Operand{}
	}
	return g.operandAt(g.Allocator.Location(v))
}

// move copies 64 bits between any registers and memory. From memory to memory it takes the scratch register.
func (g *generator) move(to, from x86.Operand) {
	toVector := to.IsReg() && to.Reg().IsVector()
	fromVector := from.IsReg() && from.Reg().IsVector()
	if to == from {
		return
	}
	switch {
	case toVector && fromVector:
		g.asm.Emit(x86.VectorMov, 16, to, from)
	case (toVector || fromVector) && to.IsReg() && from.IsReg():
		g.asm.Emit(x86.MovBits, 8, to, from)
	case toVector || fromVector:
		g.asm.Emit(x86.FMov, 8, to, from)
	case to.IsReg() || from.IsReg():
		g.asm.Emit(x86.Mov, 8, to, from)
	default:
		g.asm.Emit(x86.Mov, 8, x86.R(scratch), from)
		g.asm.Emit(x86.Mov, 8, to, x86.R(scratch))
	}
}

func (g *generator) loadBits(r x86.Reg, bits uint64) {
	to := x86.R(r)
	switch {
	case r.IsVector() && bits == 0:
		g.asm.Emit(x86.VectorXor, 16, to, to)
	case r.IsVector():
		g.move(to, g.asm.Constant(bits))
	case bits == 0 && !g.keepFlags:
		g.asm.Emit(x86.Xor, 4, to, to)
	case bits <= math.MaxUint32:
		g.asm.Emit(x86.Mov, 4, to, x86.Imm(int32(bits)))
	case int64(bits) == int64(int32(bits)):
		g.asm.Emit(x86.Mov, 8, to, x86.Imm(int32(bits)))
	default:
		g.asm.MoveWide(r, bits)
	}
}

// load puts a value in a register, and touches no other.
func (g *generator) load(r x86.Reg, v ssa.Value) {
	v = g.Unalias(v)
	in := &g.Insts[v]
	switch {
	case in.Op == op.Const:
		g.loadBits(r, in.Bits())
	case in.Op == op.Slot:
		g.asm.Emit(x86.Lea, 8, x86.R(r), x86.Mem(x86.RSP, g.Frame.Slots[in.Index()]))
	case in.Op == op.Symbol && g.Module.IsLocal(in.Symbol()):
		g.asm.Emit(x86.Lea, 8, x86.R(r), x86.Symbol(int32(in.Symbol()), 0))
	case in.Op == op.Symbol:
		g.asm.Emit(x86.Mov, 8, x86.R(r), x86.GOT(int32(in.Symbol())))
	default:
		g.move(x86.R(r), g.operandAt(g.Allocator.Location(v)))
	}
}

// copyTo puts a value in a register or in 8 bytes of memory.
func (g *generator) copyTo(to x86.Operand, v ssa.Value) {
	if to.IsReg() {
		g.load(to.Reg(), v)
	} else if n, ok := g.immediate(v, types.I64); ok {
		g.asm.Emit(x86.Mov, 8, to, n)
	} else {
		g.move(to, x86.R(g.register(v, scratch)))
	}
}

// register returns a value's own register, or else loads it into the given one.
func (g *generator) register(v ssa.Value, otherwise x86.Reg) x86.Reg {
	if at := g.placeOf(v); at.IsReg() {
		return at.Reg()
	}
	g.load(otherwise, v)
	return otherwise
}

// registerOrMemory returns a value as a register or as memory, loading it into the given register if it is a leaf.
func (g *generator) registerOrMemory(v ssa.Value, otherwise x86.Reg) x86.Operand {
	if held := g.Holder(v); held != 0 {
		return g.operandAt(g.Allocator.Location(held))
	}
	if bits, ok := g.Constant(g.Unalias(v)); ok && otherwise.IsVector() {
		return g.asm.Constant(bits)
	}
	g.load(otherwise, v)
	return x86.R(otherwise)
}

// immediate returns a value as an immediate for an instruction of type t, if it is a constant that fits in one.
func (g *generator) immediate(v ssa.Value, t types.Type) (x86.Operand, bool) {
	bits, ok := g.Constant(g.Unalias(v))
	n := t.Signed(bits)
	return x86.Imm(int32(n)), ok && n == int64(int32(n))
}

// immediateOrRegister returns a value as an immediate or in a register, which is the given one if it has to be loaded.
func (g *generator) immediateOrRegister(v ssa.Value, t types.Type, otherwise x86.Reg) x86.Operand {
	if immediate, ok := g.immediate(v, t); ok {
		return immediate
	}
	return x86.R(g.register(v, otherwise))
}

// secondOperand returns a node's second operand, which may be in the spare register.
func (g *generator) secondOperand(n *codegen.Node) x86.Operand {
	if n.InMemory {
		return g.memory(n.Address)
	}
	if n.Type.IsFloat() {
		return g.registerOrMemory(n.B, floatSpare)
	}
	if immediate, ok := g.immediate(n.B, n.Type); ok {
		return immediate
	}
	return g.registerOrMemory(n.B, spare)
}

// memory returns the operand for an address. It may use the spare register, and may overwrite the scratch register on the way.
func (g *generator) memory(a codegen.Address) x86.Operand {
	var base x86.Reg
	in := &g.Insts[g.Unalias(a.Base)]
	switch {
	case in.Op == op.Slot:
		base = x86.RSP
		a.Offset += g.Frame.Slots[in.Index()]
	case in.Op == op.Symbol && a.Index == 0 && g.Module.IsLocal(in.Symbol()):
		return x86.Symbol(int32(in.Symbol()), a.Offset)
	default:
		base = g.register(a.Base, spare)
	}
	if a.Index == 0 {
		return x86.Mem(base, a.Offset)
	}
	if base != spare {
		return x86.Indexed(base, g.register(a.Index, spare), a.Scale, a.Offset)
	}
	whole := x86.Indexed(base, g.register(a.Index, scratch), a.Scale, a.Offset)
	if !whole.Reads(scratch) {
		return whole
	}
	// The caller may need the scratch register, so work the address out now.
	g.asm.Emit(x86.Lea, 8, x86.R(spare), whole)
	return x86.Mem(spare, 0)
}

// destination returns the register in which to compute a value: its own, or a scratch register if it is spilled.
func (g *generator) destination(v ssa.Value) x86.Reg {
	if l := g.Allocator.Location(v); l < regalloc.FirstSpill {
		return x86.Reg(l)
	}
	return scratchFor(g.Type(v))
}

func scratchFor(t types.Type) x86.Reg {
	if t.IsFloat() {
		return floatScratch
	}
	return scratch
}

// storeResult moves a value from the register in which it was computed to its location.
func (g *generator) storeResult(v ssa.Value, from x86.Reg) {
	if l := g.Allocator.Location(v); l != regalloc.Location(from) {
		g.move(g.operandAt(l), x86.R(from))
	}
}

var signExtensions = [...]x86.Op{types.I8: x86.SignExtend8, types.I16: x86.SignExtend16, types.I32: x86.SignExtend32}

// A plain move extends an I32, since any instruction that writes 32 bits clears the other 32.
var zeroExtensions = [...]x86.Op{types.I8: x86.ZeroExtend8, types.I16: x86.ZeroExtend16, types.I32: x86.Mov}

// extend fills a whole register from an integer in a register or in memory.
func (g *generator) extend(r x86.Reg, from x86.Operand, t types.Type, signed bool) {
	to := x86.R(r)
	switch {
	case t == types.I64:
		g.move(to, from)
	case signed:
		g.asm.Emit(signExtensions[t], 8, to, from)
	default:
		g.asm.Emit(zeroExtensions[t], 4, to, from)
	}
}
