package aarch64gen

import (
	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/op"
)

var floatOperations = [...]aarch64.Op{
	op.FAdd: aarch64.FAdd, op.FSub: aarch64.FSub, op.FMul: aarch64.FMul, op.FDiv: aarch64.FDiv, op.FNeg: aarch64.FNeg,
	op.F32ToF64: aarch64.Widen, op.F64ToF32: aarch64.Narrow,
	op.SintToFloat: aarch64.SignedToFloat, op.UintToFloat: aarch64.UnsignedToFloat,
	op.FloatToSint: aarch64.FloatToSigned, op.FloatToSintUnsafe: aarch64.FloatToSigned,
	op.FloatToUint: aarch64.FloatToUnsigned, op.FloatToUintUnsafe: aarch64.FloatToUnsigned,
}

// computeWithFloats is compute for a node whose operand or result is a float.
func (g *generator) computeWithFloats(n *codegen.Node, d aarch64.Reg) {
	width := widthOf(g.Type(n.V))
	switch {
	case n.Op == op.FRem:
		g.floatRemainder(n, d)
	case n.B != 0:
		a := g.register(n.A, floatScratch)
		g.asm.Binary(floatOperations[n.Op], width, d, a, g.register(n.B, floatSpare))
	case n.Type.IsFloat():
		g.asm.Unary(floatOperations[n.Op], d, width, g.register(n.A, floatScratch), sizeOf(n.Type))
	default:
		a := g.extended(n.A, scratch, n.Op == op.SintToFloat)
		g.asm.Unary(floatOperations[n.Op], d, width, a, widthOf(n.Type))
	}
}

// floatRemainder does a long division, since the machine has no remainder and objects must not need libm. It doubles the
// divisor as long as that fits in the dividend, and then halves it again, subtracting where it can. Each step is exact.
func (g *generator) floatRemainder(n *codegen.Node, d aarch64.Reg) {
	const rest, divisor, multiple, other = floatScratch, floatSpare, floatThird, floatFourth
	a := &g.asm
	size := sizeOf(n.Type)
	doubling, halving, subtracting, subtracted := a.NewLabel(), a.NewLabel(), a.NewLabel(), a.NewLabel()
	undefined, done := a.NewLabel(), a.NewLabel()

	g.load(scratch, n.A) // for its sign
	a.Unary(aarch64.FAbs, rest, size, g.register(n.A, rest), size)
	a.Unary(aarch64.FAbs, divisor, size, g.register(n.B, divisor), size)
	a.Binary(aarch64.FSub, size, other, rest, rest) // 0, or a NaN if the dividend is not finite
	a.CompareFloats(size, divisor, other)
	a.Jump(aarch64.If(aarch64.LessEq), undefined)

	a.Move(other, divisor)
	a.Bind(doubling)
	a.Move(multiple, other)
	a.Binary(aarch64.FAdd, size, other, other, other)
	a.CompareFloats(size, other, rest)
	a.Jump(aarch64.If(aarch64.Greater), halving)
	g.Jump(doubling)

	a.Bind(undefined)
	a.Binary(aarch64.FDiv, size, rest, other, other)
	g.Jump(done)

	a.Bind(halving)
	a.MoveFloat(size, other, n.Type.FloatBits(0.5), fleeting)
	a.Bind(subtracting)
	a.CompareFloats(size, rest, multiple)
	a.Jump(aarch64.If(aarch64.Less), subtracted)
	a.Binary(aarch64.FSub, size, rest, rest, multiple)
	a.Bind(subtracted)
	a.CompareFloats(size, multiple, divisor)
	a.Binary(aarch64.FMul, size, multiple, multiple, other)
	a.Jump(aarch64.If(aarch64.NotEqual), subtracting)

	a.Jump(aarch64.IfClear(scratch, 8*size-1), done)
	a.Unary(aarch64.FNeg, rest, size, rest, size)
	a.Bind(done)
	g.Move(location(d), location(rest))
}
