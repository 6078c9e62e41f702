package aarch64gen

// This file emits the nodes that compute integers. The result's register may be that of
// any operand, so only a node's last instruction writes it.

import (
	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// EmitNode emits any node but a terminator.
func (g *generator) EmitNode(n *codegen.Node) {
	switch n.Op {
	case op.Store:
		r := g.registerOrZero(n.A, scratch)
		g.asm.Access(aarch64.Store, sizeOf(n.Type), r, g.memory(n, n.Type))
	case op.Call:
		g.call(n)
	case op.Inline:
		g.inline(n)
	case op.Interrupt:
		g.asm.Fixed(aarch64.Breakpoint)
	default:
		d := g.destination(n.V)
		g.compute(n, d)
		g.storeResult(n.V, d)
	}
}

// compute makes a node's value in d.
func (g *generator) compute(n *codegen.Node, d aarch64.Reg) {
	t := g.Type(n.V)
	switch {
	case n.Op == op.Load:
		g.asm.Access(aarch64.Load, sizeOf(t), d, g.memory(n, t))
	case n.Op == op.Ternary:
		g.ternary(n, d)
	case n.Op.IsComparison():
		g.asm.Set(g.compare(n), d)
	case n.Op == op.Bitcast:
		g.Move(location(d), location(g.register(n.A, scratch)))
	case t.IsFloat() || n.Type.IsFloat():
		g.computeWithFloats(n, d)
	default:
		g.computeWithIntegers(n, d)
	}
}

var products = [...]aarch64.Op{op.Mul: aarch64.Mul, op.MulHigh: aarch64.UnsignedMulHigh, op.IMulHigh: aarch64.SignedMulHigh}

func (g *generator) computeWithIntegers(n *codegen.Node, d aarch64.Reg) {
	width := widthOf(n.Type)
	switch n.Op {
	case op.Add, op.Sub:
		g.sum(n, d)
	case op.And:
		g.logical(aarch64.And, n, d)
	case op.Or:
		g.logical(aarch64.Or, n, d)
	case op.Xor:
		g.logical(aarch64.Xor, n, d)
	case op.BNot:
		g.asm.Logical(aarch64.OrNot, width, d, aarch64.ZR, aarch64.R(g.register(n.A, scratch)))
	case op.Neg:
		g.asm.Arithmetic(aarch64.Sub, width, d, aarch64.ZR, aarch64.R(g.register(n.A, scratch)))
	case op.Mul, op.MulHigh, op.IMulHigh:
		a := g.register(n.A, scratch)
		g.asm.Binary(products[n.Op], width, d, a, g.register(n.B, spare))
	case op.DivUnsafe, op.IDivUnsafe, op.RemUnsafe, op.IRemUnsafe:
		g.divide(n, d)
	case op.ShlUnsafe, op.ShrUnsafe, op.SarUnsafe:
		g.shift(n, d)
	case op.Rotate:
		left, _ := g.constant(n.B)
		g.asm.Shift(aarch64.ROR, width, d, g.register(n.A, scratch), uint8(n.Type.Bits()-left))
	case op.ZExt, op.SExt:
		if n.InMemory {
			g.asm.Access(aarch64.LoadSigned, sizeOf(n.Type), d, g.memory(n, n.Type))
		} else {
			g.extend(d, g.register(n.A, scratch), n.Type, n.Op == op.SExt)
		}
	default:
		panic("no AArch64 code for " + n.Op.String())
	}
}

var shifts = [...]aarch64.Shift{op.ShlUnsafe: aarch64.LSL, op.ShrUnsafe: aarch64.LSR, op.SarUnsafe: aarch64.ASR}

// secondOperand returns a node's second operand in a register, with any shift or extension that the node has folded in.
func (g *generator) secondOperand(n *codegen.Node) aarch64.Operand {
	b := g.register(n.B, spare)
	switch n.Inner {
	case op.None:
		return aarch64.R(b)
	case op.SExt, op.ZExt:
		return aarch64.Extended(b, aarch64.ExtensionOf(min(sizeOf(g.Type(n.B)), 4), n.Inner == op.SExt), 0)
	default:
		count, _ := g.constant(n.Index)
		return aarch64.Shifted(b, shifts[n.Inner], uint8(count%n.Type.Bits()))
	}
}

// sum emits an addition or a subtraction.
func (g *generator) sum(n *codegen.Node, d aarch64.Reg) {
	width := widthOf(n.Type)
	code, opposite, withProduct := aarch64.Add, aarch64.Sub, aarch64.MulAdd
	if n.Op == op.Sub {
		code, opposite, withProduct = aarch64.Sub, aarch64.Add, aarch64.MulSub
	}
	pattern, isConstant := g.constant(n.B)
	isConstant = isConstant && n.Inner == op.None
	number := n.Type.Signed(pattern)
	if slot := &g.Insts[n.A]; slot.Op == op.Slot && isConstant && n.Op == op.Add && number == int64(int32(number)) {
		g.addOffset(d, aarch64.SP, int64(g.Frame.Slots[slot.Index()])+number)
		return
	}
	a := g.register(n.A, scratch)
	switch {
	case n.Inner == op.Mul:
		b := g.register(n.B, spare)
		g.asm.Accumulate(withProduct, width, d, b, g.register(n.Index, third), a)
	case isConstant && aarch64.FitsArithmetic(number):
		g.asm.Arithmetic(code, width, d, a, aarch64.Imm(number))
	case isConstant && aarch64.FitsArithmetic(-number):
		g.asm.Arithmetic(opposite, width, d, a, aarch64.Imm(-number))
	default:
		g.asm.Arithmetic(code, width, d, a, g.secondOperand(n))
	}
}

func (g *generator) logical(code aarch64.Op, n *codegen.Node, d aarch64.Reg) {
	width := widthOf(n.Type)
	a := g.register(n.A, scratch)
	if mask, ok := g.constant(n.B); ok && n.Inner == op.None && aarch64.FitsLogical(mask, width) {
		g.asm.Logical(code, width, d, a, aarch64.Imm(int64(mask)))
	} else {
		g.asm.Logical(code, width, d, a, g.secondOperand(n))
	}
}

func (g *generator) shift(n *codegen.Node, d aarch64.Reg) {
	width := widthOf(n.Type)
	signed := n.Op == op.SarUnsafe
	pattern, isConstant := g.constant(n.B)
	count := uint8(pattern % n.Type.Bits())
	switch {
	case !isConstant:
		g.shiftByRegister(n, d)
	case n.Op == op.ShlUnsafe || n.Type >= types.I32:
		g.asm.Shift(shifts[n.Op], width, d, g.register(n.A, scratch), count)
	default:
		g.asm.Extract(signed, width, d, g.register(n.A, scratch), count, uint8(n.Type.Bits())-count)
	}
}

func (g *generator) shiftByRegister(n *codegen.Node, d aarch64.Reg) {
	var a aarch64.Reg
	if n.Op == op.ShlUnsafe {
		a = g.register(n.A, scratch)
	} else {
		a = g.extended(n.A, scratch, n.Op == op.SarUnsafe)
	}
	count := g.register(n.B, spare)
	if n.Type < types.I32 { // the machine takes the count modulo 32
		g.asm.Logical(aarch64.And, 4, spare, count, aarch64.Imm(int64(n.Type.Bits()-1)))
		count = spare
	}
	g.asm.ShiftBy(shifts[n.Op], widthOf(n.Type), d, a, count)
}

func (g *generator) divide(n *codegen.Node, d aarch64.Reg) {
	width := widthOf(n.Type)
	signed := n.Op == op.IDivUnsafe || n.Op == op.IRemUnsafe
	code := aarch64.UnsignedDiv
	if signed {
		code = aarch64.SignedDiv
	}
	a := g.extended(n.A, scratch, signed)
	b := g.extended(n.B, spare, signed)
	if n.Op == op.DivUnsafe || n.Op == op.IDivUnsafe {
		g.asm.Binary(code, width, d, a, b)
		return
	}
	g.asm.Binary(code, width, third, a, b)
	g.asm.Accumulate(aarch64.MulSub, width, d, third, b, a)
}
