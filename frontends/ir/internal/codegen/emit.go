package codegen

// This file emits the nodes that compute values. Most x86 instructions overwrite their first operand, so
// the usual pattern is to load that operand into the result's register and apply the instruction there.
// A spilled result is computed in a scratch register and then stored.

import (
	"math"
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// direct has the machine instruction that does the main work of each operation.
var direct = [...]x86.Op{
	op.Add: x86.Add, op.Sub: x86.Sub, op.Mul: x86.IMul,
	op.And: x86.And, op.Or: x86.Or, op.Xor: x86.Xor,
	op.BNot: x86.Not, op.Neg: x86.Neg,
	op.FAdd: x86.FAdd, op.FSub: x86.FSub, op.FMul: x86.FMul, op.FDiv: x86.FDiv,
	op.ShlUnsafe: x86.Shl, op.ShrUnsafe: x86.Shr, op.SarUnsafe: x86.Sar, op.Rotate: x86.Rol,
	op.DivUnsafe: x86.Div, op.RemUnsafe: x86.Div, op.IDivUnsafe: x86.IDiv, op.IRemUnsafe: x86.IDiv,
	op.MulHigh: x86.MulWide, op.IMulHigh: x86.IMulWide,
}

func (g *Generator) emit(n *node) {
	switch n.op {
	case op.Store:
		g.store(n)
	case op.Call:
		g.call(n)
	case op.Inline:
		g.inline(n)
	case op.Interrupt:
		g.asm.Fixed(x86.Breakpoint)
	case op.Ternary:
		g.ternary(n)
	default:
		if n.op.IsComparison() {
			g.comparison(n)
		} else {
			r := g.compute(n, g.destination(n.v))
			g.storeResult(n.v, r)
		}
	}
}

// compute makes a node's value, in r if it can, and returns the register that has it.
func (g *Generator) compute(n *node, r x86.Reg) x86.Reg {
	t := g.Type(n.v)
	switch n.op {
	case op.Load:
		if t.IsFloat() {
			g.asm.Emit(x86.FMov, sizeOf(t), x86.R(r), g.memory(n.address))
		} else {
			g.extend(r, g.memory(n.address), t, false)
		}
	case op.Address:
		g.asm.Emit(x86.Lea, widthOf(t), x86.R(r), g.memory(n.address))
	case op.BNot, op.Neg:
		g.load(r, n.a)
		g.asm.Emit(direct[n.op], widthOf(t), x86.R(r), x86.Operand{})
	case op.ShlUnsafe, op.ShrUnsafe, op.SarUnsafe, op.Rotate:
		return g.shift(n, r)
	case op.DivUnsafe, op.IDivUnsafe, op.RemUnsafe, op.IRemUnsafe:
		return g.divide(n)
	case op.MulHigh, op.IMulHigh:
		g.load(x86.RAX, n.b)
		g.asm.Emit(direct[n.op], 8, g.registerOrMemory(n.a, spare), x86.Operand{})
		return x86.RDX
	case op.ZExt, op.SExt:
		if n.inMemory {
			g.extend(r, g.memory(n.address), n.typ, true)
		} else {
			g.extend(r, g.registerOrMemory(n.a, r), n.typ, n.op == op.SExt)
		}
	case op.Bitcast:
		g.move(x86.R(r), g.registerOrMemory(n.a, scratchFor(n.typ)))
	case op.FNeg:
		g.load(r, n.a)
		g.loadBits(floatSpare, 1<<(t.Bits()-1))
		g.asm.Emit(x86.VectorXor, 16, x86.R(r), x86.R(floatSpare))
	case op.F32ToF64, op.F64ToF32:
		g.load(r, n.a)
		g.asm.Emit(x86.FConvert, sizeOf(n.typ), x86.R(r), x86.R(r))
	case op.FloatToSintUnsafe:
		g.asm.Emit(x86.FToInt64, sizeOf(n.typ), x86.R(r), g.registerOrMemory(n.a, floatScratch))
	case op.SintToFloat, op.UintToFloat:
		g.toFloat(n, r, sizeOf(t))
	case op.FRem:
		g.floatRemainder(n, r)
	default:
		return g.arithmetic(n, r)
	}
	return r
}

func (g *Generator) store(n *node) {
	to := g.memory(n.address)
	size := sizeOf(n.typ)
	if immediate, ok := g.immediate(n.a, n.typ); ok {
		g.asm.Emit(x86.Mov, size, to, immediate)
		return
	}
	r := g.register(n.a, scratch)
	if r.IsVector() {
		g.asm.Emit(x86.FMov, size, to, x86.R(r))
	} else {
		g.asm.Emit(x86.Mov, size, to, x86.R(r))
	}
}

// arithmetic emits an operation with two operands. Like compute, it returns the register that has the result.
func (g *Generator) arithmetic(n *node, r x86.Reg) x86.Reg {
	to := x86.R(r)
	if n.op.Commutes() && !n.inMemory && g.placeOf(n.b) == to {
		n.a, n.b = n.b, n.a
	}
	width := widthOf(n.typ)
	a := g.placeOf(n.a)
	b := g.secondOperand(n)
	// Unlike add, lea can put its sum in a third register, which saves a move.
	inOtherRegister := a.IsReg() && a != to
	switch {
	case n.op == op.Mul && b.IsImm():
		g.multiplyByConstant(n, r, b.Imm())
	case a.IsReg() && n.op == op.And && b == x86.Imm(math.MaxUint8):
		g.extend(r, a, types.I8, false)
	case inOtherRegister && n.op == op.Add && b.IsReg():
		g.asm.Emit(x86.Lea, width, to, x86.Indexed(a.Reg(), b.Reg(), 0, 0))
	case inOtherRegister && n.op == op.Add && b.IsImm():
		g.asm.Emit(x86.Lea, width, to, x86.Mem(a.Reg(), b.Imm()))
	case inOtherRegister && n.op == op.Sub && b.IsImm() && b.Imm() != math.MinInt32:
		g.asm.Emit(x86.Lea, width, to, x86.Mem(a.Reg(), -b.Imm()))
	default:
		if b.Reads(r) && a != to {
			r = scratchFor(n.typ) // loading a into r would destroy b
		}
		g.load(r, n.a)
		g.asm.Emit(direct[n.op], width, x86.R(r), b)
	}
	return r
}

func (g *Generator) multiplyByConstant(n *node, r x86.Reg, factor int32) {
	width := widthOf(n.typ)
	if a := g.placeOf(n.a); a.IsReg() && (factor == 3 || factor == 5 || factor == 9) {
		// An address can compute a + a<<scale, in less time than a multiplication.
		scale := uint8(bits.TrailingZeros32(uint32(factor - 1)))
		g.asm.Emit(x86.Lea, width, x86.R(r), x86.Indexed(a.Reg(), a.Reg(), scale, 0))
		return
	}
	g.asm.Multiply(width, r, g.registerOrMemory(n.a, r), factor)
}

func (g *Generator) shift(n *node, r x86.Reg) x86.Reg {
	mask := n.typ.Bits() - 1
	count, isConstant := g.Constant(g.unalias(n.b))
	if a := g.placeOf(n.a); isConstant && count == 1 && n.op == op.ShlUnsafe && a.IsReg() {
		g.asm.Emit(x86.Lea, widthOf(n.typ), x86.R(r), x86.Indexed(a.Reg(), a.Reg(), 0, 0))
		return r
	}
	if !isConstant && (r == x86.RCX || g.placeOf(n.b) == x86.R(r)) {
		r = scratch // the count must survive until it is in cl
	}
	if n.op != op.ShlUnsafe && n.typ < types.I32 {
		g.extend(r, g.registerOrMemory(n.a, r), n.typ, n.op == op.SarUnsafe)
	} else {
		g.load(r, n.a)
	}
	by := x86.Imm(int32(count & mask))
	if !isConstant {
		g.load(x86.RCX, n.b)
		by = x86.R(x86.RCX)
		if n.typ < types.I32 { // the machine takes the count modulo 32
			g.asm.Emit(x86.And, 4, by, x86.Imm(int32(mask)))
		}
	}
	g.asm.Emit(direct[n.op], widthOf(n.typ), x86.R(r), by)
	return r
}

func (g *Generator) divide(n *node) x86.Reg {
	signed := direct[n.op] == x86.IDiv
	width := widthOf(n.typ)
	divisor := g.registerOrMemory(n.b, spare)
	if n.typ < types.I32 || divisor.Reads(x86.RDX) {
		g.extend(spare, divisor, n.typ, signed)
		divisor = x86.R(spare)
	}
	g.extend(x86.RAX, g.registerOrMemory(n.a, x86.RAX), n.typ, signed)
	switch { // the dividend's high half goes in rdx
	case !signed:
		g.loadBits(x86.RDX, 0)
	case width == 8:
		g.asm.Fixed(x86.SignExtendRAX)
	default:
		g.asm.Fixed(x86.SignExtendEAX)
	}
	g.asm.Emit(direct[n.op], width, divisor, x86.Operand{})
	if n.op == op.RemUnsafe || n.op == op.IRemUnsafe {
		return x86.RDX
	}
	return x86.RAX
}

func (g *Generator) toFloat(n *node, r x86.Reg, size uint8) {
	to := x86.R(r)
	from := x86.R(g.register(n.a, scratch))
	if n.typ != types.I64 {
		g.extend(scratch, from, n.typ, n.op == op.SintToFloat)
		from = x86.R(scratch)
	}
	g.loadBits(r, 0) // or the conversion would wait for what the register held
	g.asm.Emit(x86.Int64ToF, size, to, from)
	if n.op == op.SintToFloat || n.typ != types.I64 {
		return
	}
	// The conversion is signed, so it is wrong for an unsigned number with its top bit set. Convert half
	// of that instead, with the lowest bit kept so that it rounds the same way, and double the result.
	done := g.asm.NewLabel()
	g.asm.Emit(x86.Test, 8, from, from)
	g.asm.Jump(x86.NoSign, done)
	g.move(x86.R(spare), from)
	g.move(x86.R(scratch), from)
	g.asm.Emit(x86.Shr, 8, x86.R(scratch), x86.Imm(1))
	g.asm.Emit(x86.And, 4, x86.R(spare), x86.Imm(1))
	g.asm.Emit(x86.Or, 8, x86.R(scratch), x86.R(spare))
	g.asm.Emit(x86.Int64ToF, size, to, x86.R(scratch))
	g.asm.Emit(x86.FAdd, size, to, to)
	g.asm.Bind(done)
}

// floatRemainder uses the x87, whose remainder is exact, so that objects need no libm.
func (g *Generator) floatRemainder(n *node, r x86.Reg) {
	const incomplete = 0x400 // the status bit by which fprem asks to be run again
	size := sizeOf(n.typ)
	again := g.asm.NewLabel()
	none := x86.Operand{}
	g.copyTo(redZone(0), n.a)
	g.copyTo(redZone(1), n.b)
	g.asm.Emit(x86.X87Load, size, redZone(1), none)
	g.asm.Emit(x86.X87Load, size, redZone(0), none)
	g.asm.Bind(again)
	g.asm.Fixed(x86.X87Remainder)
	g.asm.Fixed(x86.X87Status)
	g.asm.Emit(x86.Test, 4, x86.R(x86.RAX), x86.Imm(incomplete))
	g.asm.Jump(x86.NotEqual, again)
	g.asm.Emit(x86.X87Store, size, redZone(0), none)
	g.asm.Fixed(x86.X87Drop)
	g.asm.Emit(x86.FMov, size, x86.R(r), redZone(0))
}
