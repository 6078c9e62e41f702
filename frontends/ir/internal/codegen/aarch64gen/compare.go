package aarch64gen

// A comparison sets the processor's flags, and a branch, a selection or a "cset" reads them. They never live longer than one
// node: a comparison with several such users is repeated in each. A branch on one register or one bit needs no flags.

import (
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// conditions has the test of the flags for each comparison. Of those for floats, only FNe's holds for a NaN.
var conditions = [...]aarch64.Condition{
	op.Eq:         aarch64.Equal,
	op.Ne:         aarch64.NotEqual,
	op.Less:       aarch64.Below,
	op.GreaterEq:  aarch64.AboveEq,
	op.Greater:    aarch64.Above,
	op.LessEq:     aarch64.BelowEq,
	op.ILess:      aarch64.Less,
	op.IGreaterEq: aarch64.GreaterEq,
	op.IGreater:   aarch64.Greater,
	op.ILessEq:    aarch64.LessEq,
	op.FEq:        aarch64.Equal,
	op.FNe:        aarch64.NotEqual,
	op.FLess:      aarch64.Minus,
	op.FGreaterEq: aarch64.GreaterEq,
	op.FGreater:   aarch64.Greater,
	op.FLessEq:    aarch64.BelowEq,
}

// compare sets the flags for a node's test, and returns the condition under which that holds.
func (g *generator) compare(n *codegen.Node) aarch64.Condition {
	switch {
	case n.Type.IsFloat():
		a := g.register(n.A, floatScratch)
		b := aarch64.ZR
		if n.B != 0 {
			b = g.register(n.B, floatSpare)
		}
		g.asm.CompareFloats(sizeOf(n.Type), a, b)
	case n.Masked:
		g.testMask(n)
	default:
		g.compareIntegers(n)
	}
	return conditions[n.Test]
}

func (g *generator) testMask(n *codegen.Node) {
	mask, isConstant := g.constant(n.B)
	if n.Type >= types.I32 || isConstant && aarch64.FitsLogical(mask, 4) {
		g.logical(aarch64.Test, n, aarch64.ZR)
		return
	}
	g.logical(aarch64.And, n, scratch)
	g.asm.Logical(aarch64.Test, 4, aarch64.ZR, scratch, aarch64.Imm(int64(n.Type.Mask())))
}

func (g *generator) compareIntegers(n *codegen.Node) {
	width := widthOf(n.Type)
	signed := op.ILess <= n.Test && n.Test <= op.ILessEq
	a := g.extended(n.A, scratch, signed)
	pattern, isConstant := g.constant(n.B)
	number := int64(pattern)
	if signed || n.Type >= types.I32 {
		number = n.Type.Signed(pattern)
	}
	switch {
	case n.B == 0, isConstant && aarch64.FitsArithmetic(number):
		g.asm.Arithmetic(aarch64.Compare, width, aarch64.ZR, a, aarch64.Imm(number))
	case isConstant && aarch64.FitsArithmetic(-number):
		g.asm.Arithmetic(aarch64.CompareNegated, width, aarch64.ZR, a, aarch64.Imm(-number))
	case n.Type >= types.I32:
		g.asm.Arithmetic(aarch64.Compare, width, aarch64.ZR, a, aarch64.R(g.register(n.B, spare)))
	default:
		b := aarch64.Extended(g.register(n.B, spare), aarch64.ExtensionOf(sizeOf(n.Type), signed), 0)
		g.asm.Arithmetic(aarch64.Compare, width, aarch64.ZR, a, b)
	}
}

// JumpIf jumps if the answer to a terminator's test is as given.
func (g *generator) JumpIf(n *codegen.Node, answer bool, to machine.Label) {
	jump := g.jumpFor(n)
	if !answer {
		jump = jump.Negated()
	}
	g.asm.Jump(jump, to)
}

// jumpFor prepares a node's test, and returns the jump that is taken if that holds.
func (g *generator) jumpFor(n *codegen.Node) aarch64.Jump {
	var jump aarch64.Jump // for Eq or IGreaterEq
	mask, _ := g.constant(n.B)
	switch {
	case n.Masked && bits.OnesCount64(mask) == 1:
		jump = aarch64.IfClear(g.register(n.A, scratch), uint8(bits.TrailingZeros64(mask)))
	case n.B == 0 && (n.Test == op.Eq || n.Test == op.Ne):
		jump = aarch64.IfZero(g.extended(n.A, scratch, false), widthOf(n.Type))
	case n.B == 0 && (n.Test == op.IGreaterEq || n.Test == op.ILess):
		jump = aarch64.IfClear(g.register(n.A, scratch), uint8(n.Type.Bits()-1))
	default:
		return aarch64.If(g.compare(n))
	}
	if n.Test == op.Ne || n.Test == op.ILess {
		return jump.Negated()
	}
	return jump
}

func (g *generator) ternary(n *codegen.Node, d aarch64.Reg) {
	condition := g.compare(n)
	if d.IsVector() {
		ifSet := g.register(n.IfSet, floatScratch)
		g.asm.Select(condition, d, ifSet, g.register(n.IfZero, floatSpare))
	} else {
		ifSet := g.registerOrZero(n.IfSet, scratch)
		g.asm.Select(condition, d, ifSet, g.registerOrZero(n.IfZero, spare))
	}
}
