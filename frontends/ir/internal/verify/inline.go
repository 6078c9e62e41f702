package verify

// This file checks machine code and assembly text, whose operands are registers.
//
// The instruction that is emitted sees only whole registers: each operand is an I64, an F64, or an
// aggregate of over 8 bytes in a vector register. Inputs are converted to that. The text gives no type for
// an output, so its name stands for the whole register with a guessed type, and resolveType converts it at each use.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// stackPointer is that of x86-64. AArch64's has no number.
const stackPointer syntax.Register = 4

const vectorBytes = 16

func (c *Checker) inline() {
	s := c.statement
	registers := slices.Clone(s.Registers)
	code := ssa.Inline{
		Op:      s.Op,
		Code:    string(s.Bytes) + c.spelling(s.Text), // one of the two is empty
		Outputs: registers[:len(s.Outputs)],
		Inputs:  registers[len(s.Outputs):],
	}

	var inputTypes [32]types.Type // by register
	vectorType := types.F64       // the guess for a vector output whose register is no input
	c.values = c.values[:0]
	for i, r := range code.Inputs {
		o := c.operand(i)
		size := c.Module.Types.Size(o.typ)
		switch {
		case r == stackPointer && c.Module.Target == target.X86:
			c.problems.Add(o.at, "register 4 is the stack pointer, and cannot be an input")
		case size > vectorBytes, size > 8 && !r.IsVector():
			c.problems.Add(o.at, "%s does not fit in register %d", c.typeName(o.typ), r.Number())
			o = c.invalid()
		case size > 8:
			vectorType = o.typ
		}
		inputTypes[r] = o.typ
		c.values = append(c.values, c.toRegister(o, wholeRegister(r)))
	}
	v := c.Emit(op.Inline, types.Void, c.values...)
	c.Insts[v].Args[0] = ssa.Value(len(c.Inlines))
	c.Inlines = append(c.Inlines, code)

	for i, r := range code.Outputs {
		guess := inputTypes[r]
		if guess == types.Void {
			guess = types.I64
			if r.IsVector() {
				guess = vectorType
			}
		}
		whole := wholeRegister(r)
		if c.Module.Types.Size(guess) > 8 {
			whole = guess
		}
		c.At = s.Outputs[i].At
		result := c.Emit(op.Result, whole, v, ssa.Value(i))
		c.define(s.Outputs[i], operand{value: result, typ: guess, kind: register}, c.scope)
	}
}

func wholeRegister(r syntax.Register) types.Type {
	if r.IsVector() {
		return types.F64
	}
	return types.I64
}

func (c *Checker) toRegister(o operand, whole types.Type) ssa.Value {
	switch {
	case c.Module.Types.Size(o.typ) > 8:
		return o.value
	case o.typ.IsAggregate():
		return c.throughMemory(o.value, whole)
	default:
		return c.Reinterpret(o.value, whole)
	}
}

func (c *Checker) fromRegister(v ssa.Value, t types.Type) ssa.Value {
	switch {
	case c.Type(v) == t:
		return v
	case c.Type(v).IsAggregate():
		return c.Emit(op.Extract, t, c.Const(types.I64, 0), v)
	case t.IsAggregate():
		return c.throughMemory(v, t)
	default:
		return c.Reinterpret(v, t)
	}
}

// throughMemory converts between a register and a small aggregate, whose size may be that of no scalar.
func (c *Checker) throughMemory(v ssa.Value, to types.Type) ssa.Value {
	slot := c.NewSlot(ssa.Slot{Size: 8, Align: 8})
	c.Emit(op.Store, types.Void, slot, c.Const(types.I64, 0))
	c.Emit(op.Store, types.Void, slot, v)
	return c.Emit(op.Load, to, slot)
}
