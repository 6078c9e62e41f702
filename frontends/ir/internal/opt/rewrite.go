package opt

// This file has the algebraic identities. Each function looks at one instruction, whose operands are
// simplified already. It returns an existing value that the instruction equals, as for "add x 0".
// Or it returns 0, and may then have changed the instruction in place, as "mul x 8" becomes "shl x 3".
//
// Some changes only bring an instruction into a canonical form, so that later rules have fewer cases and
// equal values look equal: a constant is the second operand, and "sub x 1" is "add x -1".

import (
	"math"
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// rewrite applies the identities for an instruction's code.
func (s *simplifier) rewrite(in *ssa.Inst) ssa.Value {
	if (in.Op.Commutes() || in.Op.IsComparison()) && s.Insts[in.Args[0]].Op == op.Const {
		in.Op = in.Op.Swapped()
		in.Args[0], in.Args[1] = in.Args[1], in.Args[0]
	}
	first := s.Insts[in.Args[0]]
	switch in.Op.Rule() {
	case op.IntArithmetic, op.Shift:
		s.preferUnsigned(in)
		if same := s.ofExtended(in); same != 0 {
			return same
		}
		if c, ok := s.Constant(in.Args[1]); ok {
			return s.withConstant(in, c)
		}
		return s.withVariable(in)
	case op.IntComparison:
		return s.comparison(in, first)
	case op.Resize:
		return s.resize(in, first)
	case op.IntUnary, op.FloatUnary:
		if first.Op == in.Op { // each of these undoes itself
			return first.Args[0]
		}
	}
	switch in.Op {
	case op.Ternary:
		return s.ternary(in)
	case op.Bitcast:
		if first.Op == op.Bitcast {
			in.Args[0] = first.Args[0]
			if s.Type(in.Args[0]) == in.Type {
				return in.Args[0]
			}
		}
	case op.Extract:
		return s.extract(in)
	case op.FDiv:
		s.floatDivision(in)
	}
	return 0
}

// floatDivision multiplies by the reciprocal of a power of two, which is exact.
func (s *simplifier) floatDivision(in *ssa.Inst) {
	const maxExponent = 100 // well within the range of an f32, so that the reciprocal is a normal number
	c, ok := s.Constant(in.Args[1])
	if !ok {
		return
	}
	divisor := toFloat(in.Type, c)
	fraction, exponent := math.Frexp(divisor)
	if math.Abs(fraction) == 0.5 && max(exponent, -exponent) < maxExponent {
		in.Op = op.FMul
		in.Args[1] = s.Const(in.Type, fromFloat(in.Type, 1/divisor))
	}
}

// withVariable is for integer arithmetic and shifts whose second operand is no constant.
func (s *simplifier) withVariable(in *ssa.Inst) ssa.Value {
	a, b := in.Args[0], in.Args[1]
	switch {
	case a == b && (in.Op == op.Sub || in.Op == op.Xor):
		return s.Const(in.Type, 0)
	case a == b && (in.Op == op.And || in.Op == op.Or):
		return a
	case in.Op.Rule() == op.Shift:
		s.shiftByVariable(in)
	case in.Op == op.Sub:
		return s.difference(in)
	case in.Op == op.Add && s.Insts[b].Op == op.Neg:
		return s.value(op.Sub, in.Type, a, s.Insts[b].Args[0])
	case in.Op.Commutes() && a > b: // one order, so that equal values look equal
		in.Args[0] = b
		in.Args[1] = a
	}
	if in.Op == op.And || in.Op == op.Or {
		return s.rangeCheck(in)
	}
	return 0
}

// shiftByVariable drops the guard of a shift whose count is below the width.
func (s *simplifier) shiftByVariable(in *ssa.Inst) {
	if count := &s.Insts[in.Args[1]]; count.Op == op.ZExt { // a count may have any type
		in.Args[1] = count.Args[0]
	}
	if in.Op != op.Shl && s.possibleBits(in.Args[1]) < in.Type.Bits() { // the language has no unsafe shl
		in.Op = in.Op.Unsafe()
	}
}

// difference simplifies a subtraction of what is no constant.
func (s *simplifier) difference(in *ssa.Inst) ssa.Value {
	a, b := in.Args[0], in.Args[1]
	first, second := s.Insts[a], s.Insts[b]
	switch {
	case s.equalsConst(a, 0):
		return s.value(op.Neg, in.Type, b)
	case second.Op == op.Neg:
		return s.value(op.Add, in.Type, a, second.Args[0])
	case first.Op == op.Add && first.Args[0] == b:
		return first.Args[1]
	case first.Op == op.Add && first.Args[1] == b:
		return first.Args[0]
	}
	return 0
}

// twoShifts combines a shift by the constant c with another that made its operand.
func (s *simplifier) twoShifts(in *ssa.Inst, c uint64) ssa.Value {
	t := in.Type
	first := s.Insts[in.Args[0]]
	if first.Op.Rule() != op.Shift {
		return 0
	}
	inner, isConstant := s.Constant(first.Args[1])
	switch {
	case !isConstant:
	case first.Op == in.Op:
		return s.value(in.Op, t, first.Args[0], s.Const(t, inner+c))
	case inner == c && in.Op == op.Shl:
		return s.value(op.And, t, first.Args[0], s.Const(t, t.Mask()<<c))
	case inner == c && in.Op == op.Shr && first.Op == op.Shl:
		return s.value(op.And, t, first.Args[0], s.Const(t, t.Mask()>>c))
	}
	return 0
}

// withConstant is for integer arithmetic and shifts whose second operand is the constant c.
func (s *simplifier) withConstant(in *ssa.Inst, c uint64) ssa.Value {
	t := in.Type
	if in.Op == op.Sub {
		in.Op = op.Add
		c = -c & t.Mask()
	}
	// (x + 1) + 2 is x + 3, and likewise for the other operations that commute.
	if first := &s.Insts[in.Args[0]]; first.Op == in.Op && in.Op.Commutes() {
		if inner, ok := s.Constant(first.Args[1]); ok {
			combined, _ := fold(in.Op, t, t, inner, c)
			c = combined & t.Mask()
			in.Args[0] = first.Args[0]
		}
	}
	in.Op, c = reduceStrength(in.Op, t, c)
	if leavesUnchanged(in.Op, t, c) {
		return in.Args[0]
	}
	if result, ok := constantResult(in.Op, t, c); ok {
		return s.Const(t, result)
	}
	if in.Op == op.Sar {
		c = min(c, t.Bits()-1)
	}
	in.Args[1] = s.Const(t, c)
	switch possible := s.possibleBits(in.Args[0]); {
	case in.Op == op.And && possible&^c == 0:
		return in.Args[0]
	case in.Op == op.Xor && c == 1 && possible == 1:
		return s.opposite(in.Args[0])
	case in.Op.Rule() == op.Shift:
		return s.twoShifts(in, c)
	}
	return 0
}

// reduceStrength returns a cheaper or more canonical operation that does the same as "code x c".
func reduceStrength(code op.Code, t types.Type, c uint64) (op.Code, uint64) {
	switch code {
	case op.ShrUnsafe:
		return op.Shr, c & (t.Bits() - 1)
	case op.SarUnsafe:
		return op.Sar, c & (t.Bits() - 1)
	}
	if bits.OnesCount64(c) != 1 {
		return code, c
	}
	log := uint64(bits.TrailingZeros64(c))
	switch code {
	case op.Mul:
		return op.Shl, log
	case op.Div, op.DivUnsafe:
		return op.Shr, log
	case op.Rem, op.RemUnsafe:
		return op.And, c - 1
	}
	return code, c
}

// leavesUnchanged reports whether "code x c" is x.
func leavesUnchanged(code op.Code, t types.Type, c uint64) bool {
	switch code {
	case op.Add, op.Or, op.Xor:
		return c == 0
	case op.And:
		return c == t.Mask()
	case op.IDiv, op.IDivUnsafe:
		return c == 1
	}
	return code.Rule() == op.Shift && c == 0
}

// constantResult returns the result of "code x c", if that does not depend on x.
func constantResult(code op.Code, t types.Type, c uint64) (result uint64, ok bool) {
	switch code {
	case op.Mul, op.And, op.Rem, op.IRem:
		return 0, c == 0
	case op.Shl, op.Shr:
		return 0, c >= t.Bits()
	case op.Div, op.IDiv:
		return 1, c == 0
	case op.Or:
		return c, c == t.Mask()
	}
	return 0, false
}

// extract finds a field that was put in whole.
func (s *simplifier) extract(in *ssa.Inst) ssa.Value {
	const mostFields = 32 // to search, so that many extracts from one large aggregate do not take quadratic time
	offset, ok := s.Constant(in.Args[0])
	if !ok {
		return 0
	}
	whole := &s.Insts[in.Args[1]]
	switch whole.Op {
	case op.Inject:
		part, partOffset := whole.Args[0], whole.Args[1]
		if partOffset == in.Args[0] && s.Type(part) == in.Type {
			return part
		}
	case op.Build:
		fields := s.Operands(in.Args[1])
		start := uint64(0)
		for _, field := range fields[:min(len(fields), mostFields)] {
			if start == offset && s.Type(field) == in.Type {
				return field
			}
			start += uint64(s.Module.Types.Size(s.Type(field)))
		}
	}
	return 0
}
