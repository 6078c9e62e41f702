package x86gen

// A comparison sets the processor's flags, and a branch, a conditional move or a "set" instruction reads
// them. They never live longer than one node: a comparison with several such users is repeated in each.

import (
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// conditions has the test of the flags for each comparison. Floats set them as unsigned integers do.
var conditions = [...]x86.Condition{
	op.Eq:         x86.Equal,
	op.Ne:         x86.NotEqual,
	op.Less:       x86.Below,
	op.GreaterEq:  x86.AboveEq,
	op.Greater:    x86.Above,
	op.LessEq:     x86.BelowEq,
	op.ILess:      x86.Less,
	op.IGreaterEq: x86.GreaterEq,
	op.IGreater:   x86.Greater,
	op.ILessEq:    x86.LessEq,
	op.FEq:        x86.Equal,
	op.FNe:        x86.NotEqual,
	op.FGreaterEq: x86.AboveEq,
	op.FGreater:   x86.Above,
}

// compare sets the flags for a node's test, and returns the condition under which that holds.
func (g *generator) compare(n *codegen.Node) x86.Condition {
	switch {
	case n.Type.IsFloat():
		b := g.secondOperand(n)
		a := g.register(n.A, floatScratch)
		g.asm.Emit(x86.FCompare, sizeOf(n.Type), x86.R(a), b)
	case n.B != 0 || n.InMemory:
		g.compareIntegers(n)
	default:
		g.compareWithZero(n)
	}
	return conditions[n.Test]
}

func (g *generator) compareIntegers(n *codegen.Node) {
	code := x86.Cmp
	if n.Masked {
		code = x86.Test
	}
	if n.A == 0 {
		constant, _ := g.immediate(n.B, n.Type) // 0 if there is no B
		g.asm.Emit(code, sizeOf(n.Type), g.memory(n.Address), constant)
		return
	}
	b := g.secondOperand(n)
	var a x86.Operand
	if b.IsReg() || b.IsImm() {
		a = g.registerOrMemory(n.A, scratch)
	} else {
		a = x86.R(g.register(n.A, scratch)) // only one operand can be in memory
	}
	g.asm.Emit(code, sizeOf(n.Type), a, b)
}

func (g *generator) compareWithZero(n *codegen.Node) {
	a := g.registerOrMemory(n.A, scratch)
	if a.IsReg() {
		g.asm.Emit(x86.Test, sizeOf(n.Type), a, a)
	} else {
		g.asm.Emit(x86.Cmp, sizeOf(n.Type), a, x86.Imm(0))
	}
}

// comparison emits a comparison whose answer is needed as a value.
func (g *generator) comparison(n *codegen.Node) {
	condition := g.compare(n)
	g.asm.Set(condition, scratch)
	// A NaN sets the flag for "equal" too, and only the parity flag tells it apart.
	switch n.Test {
	case op.FEq:
		g.asm.Set(x86.NoParity, spare)
		g.asm.Emit(x86.And, 1, x86.R(scratch), x86.R(spare))
	case op.FNe:
		g.asm.Set(x86.Parity, spare)
		g.asm.Emit(x86.Or, 1, x86.R(scratch), x86.R(spare))
	}
	r := g.destination(n.V)
	g.asm.Emit(x86.ZeroExtend8, 4, x86.R(r), x86.R(scratch))
	g.storeResult(n.V, r)
}

// ternary loads one choice, and replaces it with the other if the condition holds.
func (g *generator) ternary(n *codegen.Node) {
	condition := g.compare(n)
	r := g.destination(n.V)
	chosen, otherwise := n.IfSet, n.IfZero
	if g.placeOf(chosen) == x86.R(r) { // loading the other one first would destroy it
		condition = condition.Negated()
		chosen, otherwise = otherwise, chosen
	}
	g.keepFlags = true
	g.load(r, otherwise)
	if r.IsVector() { // there is no conditional move for these
		done := g.asm.NewLabel()
		g.asm.Jump(condition.Negated(), done)
		g.load(r, chosen)
		g.asm.Bind(done)
	} else {
		g.asm.MoveIf(condition, r, g.registerOrMemory(chosen, spare))
	}
	g.keepFlags = false
	g.storeResult(n.V, r)
}

// JumpIf jumps if the answer to a terminator's test is as given.
func (g *generator) JumpIf(n *codegen.Node, answer bool, to machine.Label) {
	condition := g.compare(n)
	if !answer {
		condition = condition.Negated()
	}
	g.asm.Jump(condition, to)
}
