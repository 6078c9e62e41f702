package x86gen

// This file emits the nodes that compute values. Most x86 instructions overwrite their first operand, so
// the usual pattern is to load that operand into the result's register and apply the instruction there.
// A spilled result is computed in a scratch register and then stored.

import (
	"math"
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/codegen"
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

// EmitNode emits any node but a terminator.
func (g *generator) EmitNode(n *codegen.Node) {
	switch n.Op {
	case op.Store:
		if n.InMemory {
			g.update(n)
		} else {
			g.store(n)
		}
	case op.Call:
		g.call(n)
	case op.Inline:
		g.inline(n)
	case op.Interrupt:
		g.asm.Fixed(x86.Breakpoint)
	case op.Ternary:
		g.ternary(n)
	default:
		if n.Op.IsComparison() {
			g.comparison(n)
		} else {
			r := g.compute(n, g.destination(n.V))
			g.storeResult(n.V, r)
		}
	}
}

// compute makes a node's value, in r if it can, and returns the register that has it.
func (g *generator) compute(n *codegen.Node, r x86.Reg) x86.Reg {
	t := g.Type(n.V)
	switch n.Op {
	case op.Load:
		if t.IsFloat() {
			g.asm.Emit(x86.FMov, sizeOf(t), x86.R(r), g.memory(n.Address))
		} else {
			g.extend(r, g.memory(n.Address), t, false)
		}
	case op.Address:
		g.asm.Emit(x86.Lea, widthOf(t), x86.R(r), g.memory(n.Address))
	case op.BNot, op.Neg:
		g.load(r, n.A)
		g.asm.Emit(direct[n.Op], widthOf(t), x86.R(r), x86.Operand{})
	case op.ShlUnsafe, op.ShrUnsafe, op.SarUnsafe, op.Rotate:
		return g.shift(n, r)
	case op.DivUnsafe, op.IDivUnsafe, op.RemUnsafe, op.IRemUnsafe:
		return g.divide(n)
	case op.MulHigh, op.IMulHigh:
		g.load(x86.RAX, n.B)
		g.asm.Emit(direct[n.Op], 8, g.registerOrMemory(n.A, spare), x86.Operand{})
		return x86.RDX
	case op.ZExt, op.SExt:
		if n.InMemory {
			g.extend(r, g.memory(n.Address), n.Type, true)
		} else {
			g.extend(r, g.registerOrMemory(n.A, r), n.Type, n.Op == op.SExt)
		}
	case op.Bitcast:
		g.move(x86.R(r), g.registerOrMemory(n.A, scratchFor(n.Type)))
	case op.FNeg:
		g.load(r, n.A)
		g.loadBits(floatSpare, 1<<(t.Bits()-1))
		g.asm.Emit(x86.VectorXor, 16, x86.R(r), x86.R(floatSpare))
	case op.F32ToF64, op.F64ToF32:
		g.load(r, n.A)
		g.asm.Emit(x86.FConvert, sizeOf(n.Type), x86.R(r), x86.R(r))
	case op.FloatToSintUnsafe:
		g.asm.Emit(x86.FToInt64, sizeOf(n.Type), x86.R(r), g.registerOrMemory(n.A, floatScratch))
	case op.SintToFloat, op.UintToFloat:
		g.toFloat(n, r, sizeOf(t))
	case op.FRem:
		g.floatRemainder(n, r)
	default:
		return g.arithmetic(n, r)
	}
	return r
}

func (g *generator) store(n *codegen.Node) {
	to := g.memory(n.Address)
	size := sizeOf(n.Type)
	from := g.immediateOrRegister(n.A, n.Type, scratch)
	if from.IsReg() && from.Reg().IsVector() {
		g.asm.Emit(x86.FMov, size, to, from)
	} else {
		g.asm.Emit(x86.Mov, size, to, from)
	}
}

// arithmetic emits an operation with two operands. Like compute, it returns the register that has the result.
func (g *generator) arithmetic(n *codegen.Node, r x86.Reg) x86.Reg {
	to := x86.R(r)
	if n.Op.Commutes() && !n.InMemory && g.placeOf(n.B) == to {
		n.A, n.B = n.B, n.A
	}
	width := widthOf(n.Type)
	a := g.placeOf(n.A)
	b := g.secondOperand(n)
	// Unlike add, lea can put its sum in a third register, which saves a move.
	inOtherRegister := a.IsReg() && a != to
	switch {
	case n.Op == op.Mul && b.IsImm():
		g.multiplyByConstant(n, r, b.Imm())
	case a.IsReg() && n.Op == op.And && b == x86.Imm(math.MaxUint8):
		g.extend(r, a, types.I8, false)
	case a.IsReg() && n.Op == op.And && b == x86.Imm(math.MaxUint16):
		g.extend(r, a, types.I16, false)
	case inOtherRegister && n.Op == op.Add && b.IsReg():
		g.asm.Emit(x86.Lea, width, to, x86.Indexed(a.Reg(), b.Reg(), 0, 0))
	case inOtherRegister && n.Op == op.Add && b.IsImm():
		g.asm.Emit(x86.Lea, width, to, x86.Mem(a.Reg(), b.Imm()))
	case inOtherRegister && n.Op == op.Sub && b.IsImm() && b.Imm() != math.MinInt32:
		g.asm.Emit(x86.Lea, width, to, x86.Mem(a.Reg(), -b.Imm()))
	default:
		if b.Reads(r) && a != to {
			r = scratchFor(n.Type) // loading a into r would destroy b
		}
		g.load(r, n.A)
		g.asm.Emit(direct[n.Op], width, x86.R(r), b)
	}
	return r
}

func (g *generator) multiplyByConstant(n *codegen.Node, r x86.Reg, factor int32) {
	width := widthOf(n.Type)
	if a := g.placeOf(n.A); a.IsReg() && (factor == 3 || factor == 5 || factor == 9) {
		// An address can compute a + a<<scale, in less time than a multiplication.
		scale := uint8(bits.TrailingZeros32(uint32(factor - 1)))
		g.asm.Emit(x86.Lea, width, x86.R(r), x86.Indexed(a.Reg(), a.Reg(), scale, 0))
		return
	}
	g.asm.Multiply(width, r, g.registerOrMemory(n.A, r), factor)
}

func (g *generator) shift(n *codegen.Node, r x86.Reg) x86.Reg {
	mask := n.Type.Bits() - 1
	count, isConstant := g.Constant(g.Unalias(n.B))
	if a := g.placeOf(n.A); isConstant && count == 1 && n.Op == op.ShlUnsafe && a.IsReg() {
		g.asm.Emit(x86.Lea, widthOf(n.Type), x86.R(r), x86.Indexed(a.Reg(), a.Reg(), 0, 0))
		return r
	}
	if !isConstant && (r == x86.RCX || g.placeOf(n.B) == x86.R(r)) {
		r = scratch // the count must survive until it is in cl
	}
	if n.Op != op.ShlUnsafe && n.Type < types.I32 {
		g.extend(r, g.registerOrMemory(n.A, r), n.Type, n.Op == op.SarUnsafe)
	} else {
		g.load(r, n.A)
	}
	by := x86.Imm(int32(count & mask))
	if !isConstant {
		g.load(x86.RCX, n.B)
		by = x86.R(x86.RCX)
		if n.Type < types.I32 { // the machine takes the count modulo 32
			g.asm.Emit(x86.And, 4, by, x86.Imm(int32(mask)))
		}
	}
	g.asm.Emit(direct[n.Op], widthOf(n.Type), x86.R(r), by)
	return r
}

func (g *generator) divide(n *codegen.Node) x86.Reg {
	signed := direct[n.Op] == x86.IDiv
	width := widthOf(n.Type)
	divisor := g.registerOrMemory(n.B, spare)
	if n.Type < types.I32 || divisor.Reads(x86.RDX) {
		g.extend(spare, divisor, n.Type, signed)
		divisor = x86.R(spare)
	}
	g.extend(x86.RAX, g.registerOrMemory(n.A, x86.RAX), n.Type, signed)
	switch { // the dividend's high half goes in rdx
	case !signed:
		g.loadBits(x86.RDX, 0)
	case width == 8:
		g.asm.Fixed(x86.SignExtendRAX)
	default:
		g.asm.Fixed(x86.SignExtendEAX)
	}
	g.asm.Emit(direct[n.Op], width, divisor, x86.Operand{})
	if n.Op == op.RemUnsafe || n.Op == op.IRemUnsafe {
		return x86.RDX
	}
	return x86.RAX
}

func (g *generator) toFloat(n *codegen.Node, r x86.Reg, size uint8) {
	to := x86.R(r)
	from := x86.R(g.register(n.A, scratch))
	if n.Type != types.I64 {
		g.extend(scratch, from, n.Type, n.Op == op.SintToFloat)
		from = x86.R(scratch)
	}
	g.loadBits(r, 0) // or the conversion would wait for what the register held
	g.asm.Emit(x86.Int64ToF, size, to, from)
	if n.Op == op.SintToFloat || n.Type != types.I64 {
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
func (g *generator) floatRemainder(n *codegen.Node, r x86.Reg) {
	const incomplete = 0x400 // the status bit by which fprem asks to be run again
	size := sizeOf(n.Type)
	again := g.asm.NewLabel()
	none := x86.Operand{}
	g.copyTo(redZone(0), n.A)
	g.copyTo(redZone(1), n.B)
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
