package opt

// This file has the identities for comparisons and ternaries. A front end widens each comparison's answer to an int,
// combines such ints, and compares the result with zero. These rules bring that back to one comparison where they can:
//
//	a = icmp_ge c 48;  b = icmp_le c 57
//	x = and (zext a) (zext b)               =>      t = cmp_le (add c -48) 9
//	t = cmp_ne x 0

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// comparison simplifies a comparison of integers. First is the instruction of its first operand.
func (s *simplifier) comparison(in *ssa.Inst, first ssa.Inst) ssa.Value {
	a, b := in.Args[0], in.Args[1]
	if a == b {
		return s.answer(in.Op, first.Type, 0, 0)
	}
	c, isConstant := s.Constant(b)
	if !isConstant {
		if second := s.Insts[b]; first.Op == second.Op && isExtension(first.Op) && s.Type(first.Args[0]) == s.Type(second.Args[0]) {
			return s.value(beforeExtension(in.Op, first.Op), types.I8, first.Args[0], second.Args[0])
		}
		return 0
	}
	if decided := s.decidedByRange(in.Op, a, c); decided != 0 {
		return decided
	}
	switch {
	case isExtension(first.Op):
		narrow := s.Type(first.Args[0])
		if back, _ := fold(first.Op, first.Type, narrow, c&narrow.Mask(), 0); back&first.Type.Mask() == c {
			return s.value(beforeExtension(in.Op, first.Op), types.I8, first.Args[0], s.Const(narrow, c))
		}
	case first.Op == op.Ternary && s.Insts[first.Args[1]].Op == op.Const && s.Insts[first.Args[2]].Op == op.Const:
		ifSet := s.value(in.Op, types.I8, first.Args[1], b)
		ifZero := s.value(in.Op, types.I8, first.Args[2], b)
		return s.value(op.Ternary, types.I8, first.Args[0], ifSet, ifZero)
	case in.Op == op.Greater && c == 0, in.Op == op.GreaterEq && c == 1:
		return s.test(op.Ne, a)
	case in.Op == op.LessEq && c == 0, in.Op == op.Less && c == 1:
		return s.test(op.Eq, a)
	case in.Op == op.Eq || in.Op == op.Ne:
		return s.equality(in, first, c)
	}
	return 0
}

// equality simplifies a test of whether a value is the constant c.
func (s *simplifier) equality(in *ssa.Inst, first ssa.Inst, c uint64) ssa.Value {
	a := in.Args[0]
	switch {
	case s.isBoolean(a):
		if (in.Op == op.Ne) == (c == 0) {
			return s.resized(a, types.I8)
		}
		return s.opposite(a)
	case c != 0:
	case first.Op == op.Trim && s.possibleBits(first.Args[0]) <= first.Type.Mask():
		return s.test(in.Op, first.Args[0])
	default:
		in.Args[0] = s.lowBits(a)
	}
	return 0
}

func isExtension(code op.Code) bool { return code == op.ZExt || code == op.SExt }

func isSigned(comparison op.Code) bool { return op.ILess <= comparison && comparison <= op.ILessEq }

// unsigned returns the comparison that has the same relation, for operands with no sign.
func unsigned(comparison op.Code) op.Code {
	if isSigned(comparison) {
		return comparison - op.ILess + op.Less
	}
	return comparison
}

// beforeExtension returns the comparison that gives the same answer for two values as another does once they are extended.
func beforeExtension(comparison, extension op.Code) op.Code {
	if extension == op.ZExt {
		return unsigned(comparison)
	}
	return comparison // extending the sign keeps both orders
}

func (s *simplifier) answer(comparison op.Code, t types.Type, a, b uint64) ssa.Value {
	bits, _ := fold(comparison, types.I8, t, a, b)
	return s.Const(types.I8, bits)
}

// test compares a value with zero.
func (s *simplifier) test(comparison op.Code, v ssa.Value) ssa.Value {
	return s.value(comparison, types.I8, v, s.Const(s.Type(v), 0))
}

// decidedByRange returns a comparison's answer if that is the same for all that v can be, and otherwise 0.
func (s *simplifier) decidedByRange(comparison op.Code, v ssa.Value, c uint64) ssa.Value {
	t := s.Type(v)
	possible := s.possibleBits(v)
	if comparison == op.Eq || comparison == op.Ne {
		if c&^possible == 0 {
			return 0
		}
		return s.answer(comparison, t, 0, c)
	}
	if isSigned(comparison) && !s.isNonNegative(v) {
		return 0
	}
	lowest, _ := fold(comparison, types.I8, t, 0, c)
	highest, _ := fold(comparison, types.I8, t, possible, c)
	if lowest != highest {
		return 0
	}
	return s.Const(types.I8, lowest)
}

// opposite returns the negation of a comparison's answer as another comparison, or 0 if v is no such answer.
func (s *simplifier) opposite(v ssa.Value) ssa.Value {
	in := s.Insts[v]
	if !in.Op.IsComparison() || in.Op.Negated() == op.None {
		return 0
	}
	return s.value(in.Op.Negated(), types.I8, in.Args[0], in.Args[1])
}

// A bound is what a comparison with a constant says of a value.
type bound struct {
	of      ssa.Value
	limit   uint64 // the lowest or the highest that it may be
	isUpper bool
	signed  bool
}

// boundFrom returns the bound that holds if a comparison has the given answer. It is not ok for any other instruction.
func boundFrom(e *ssa.Editor, comparison ssa.Value, answer bool) (b bound, ok bool) {
	in := &e.Insts[comparison]
	if in.Op.Rule() != op.IntComparison {
		return bound{}, false
	}
	code := in.Op
	if !answer {
		code = code.Negated()
	}
	c, isConstant := e.Constant(in.Args[1])
	b = bound{of: in.Args[0], limit: c, signed: isSigned(code)}
	switch unsigned(code) {
	case op.Less:
		b.limit--
		b.isUpper = true
	case op.LessEq:
		b.isUpper = true
	case op.Greater:
		b.limit++
	case op.Eq, op.Ne:
		return bound{}, false
	}
	t := e.Type(b.of)
	b.limit &= t.Mask()
	holdsAtLimit, _ := fold(code, types.I8, t, b.limit, c) // it does not if the limit has wrapped round
	return b, isConstant && holdsAtLimit == 1
}

// rangeCheck makes one comparison of "low <= x and x <= high", or of its negation with "or".
func (s *simplifier) rangeCheck(in *ssa.Inst) ssa.Value {
	isInside := in.Op == op.And
	low, lowOK := boundFrom(s.Editor, in.Args[0], isInside)
	high, highOK := boundFrom(s.Editor, in.Args[1], isInside)
	if !lowOK || !highOK || low.of != high.of || low.signed != high.signed || low.isUpper == high.isUpper {
		return 0
	}
	if low.isUpper {
		low, high = high, low
	}
	t := s.Type(low.of)
	isEmpty := low.limit > high.limit
	if low.signed {
		isEmpty = t.Signed(low.limit) > t.Signed(high.limit)
	}
	if isEmpty {
		return s.Const(types.I8, truth(!isInside))
	}
	comparison := op.Greater
	if isInside {
		comparison = op.LessEq
	}
	fromLow := s.value(op.Add, t, low.of, s.Const(t, -low.limit))
	return s.value(comparison, types.I8, fromLow, s.Const(t, high.limit-low.limit))
}

func (s *simplifier) ternary(in *ssa.Inst) ssa.Value {
	condition, negated := s.condition(in.Args[0])
	in.Args[0] = s.lowBits(condition)
	if negated {
		in.Args[1], in.Args[2] = in.Args[2], in.Args[1]
	}
	ifSet, ifZero := in.Args[1], in.Args[2]
	switch set, known := s.isSet(condition); {
	case known && !set:
		return ifZero
	case known, ifSet == ifZero:
		return ifSet
	case !in.Type.IsInt():
		return 0
	case s.equalsConst(ifSet, 1) && s.equalsConst(ifZero, 0):
		return s.resized(s.test(op.Ne, condition), in.Type)
	case s.equalsConst(ifSet, 0) && s.equalsConst(ifZero, 1):
		return s.resized(s.test(op.Eq, condition), in.Type)
	}
	return 0
}
