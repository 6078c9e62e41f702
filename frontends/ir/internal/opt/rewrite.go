package opt

import (
	"math"
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// rewrite returns a value that an instruction equals, or else 0, after giving the instruction a simpler form if it has one.
func (s *simplifier) rewrite(in *ssa.Inst) ssa.Value {
	if (in.Op.Commutes() || in.Op.IsComparison()) && s.Insts[in.Args[0]].Op == op.Const {
		in.Op, in.Args[0], in.Args[1] = in.Op.Swapped(), in.Args[1], in.Args[0]
	}
	first := s.Insts[in.Args[0]]
	switch in.Op.Rule() {
	case op.IntArithmetic, op.Shift:
		if c, ok := s.Constant(in.Args[1]); ok {
			return s.withConstant(in, c)
		}
		return s.withVariable(in)
	case op.IntComparison:
		return s.comparison(in, first)
	case op.Resize:
		return s.resize(in, first)
	case op.IntUnary, op.FloatUnary:
		if first.Op == in.Op {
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
	case op.FDiv: // the reciprocal of a power of two is exact
		if c, ok := s.Constant(in.Args[1]); ok {
			fraction, exponent := math.Frexp(toFloat(in.Type, c))
			if math.Abs(fraction) == 0.5 && max(exponent, -exponent) < 100 {
				in.Op = op.FMul
				in.Args[1] = s.Const(in.Type, fromFloat(in.Type, 1/toFloat(in.Type, c)))
			}
		}
	}
	return 0
}

func (s *simplifier) withVariable(in *ssa.Inst) ssa.Value {
	a, b := in.Args[0], in.Args[1]
	switch {
	case a == b && (in.Op == op.Sub || in.Op == op.Xor):
		return s.Const(in.Type, 0)
	case a == b && (in.Op == op.And || in.Op == op.Or):
		return a
	case in.Op == op.Shr || in.Op == op.Sar:
		if count := &s.Insts[b]; count.Op == op.And {
			if mask, ok := s.Constant(count.Args[1]); ok && mask < in.Type.Bits() {
				in.Op += op.ShrUnsafe - op.Shr
			}
		}
	case in.Op.Commutes() && a > b: // one order, so that equal values look equal
		in.Args[0] = b
		in.Args[1] = a
	}
	return 0
}

func (s *simplifier) withConstant(in *ssa.Inst, c uint64) ssa.Value {
	t := in.Type
	if in.Op == op.Sub {
		in.Op = op.Add
		c = -c & t.Mask()
	}
	if first := &s.Insts[in.Args[0]]; first.Op == in.Op && in.Op.Commutes() {
		if inner, ok := s.Constant(first.Args[1]); ok {
			c, _ = fold(in.Op, t, t, inner, c)
			in.Args[0] = first.Args[0]
			c = c & t.Mask()
		}
	}
	a := in.Args[0]
	isPower := bits.OnesCount64(c) == 1
	switch in.Op {
	case op.Mul:
		if c == 0 {
			return s.Const(t, 0)
		}
		if isPower {
			in.Op = op.Shl
			c = uint64(bits.TrailingZeros64(c))
		}
	case op.Div, op.DivUnsafe:
		if isPower {
			in.Op = op.Shr
			c = uint64(bits.TrailingZeros64(c))
		}
	case op.Rem, op.RemUnsafe:
		if isPower {
			in.Op = op.And
			c = c - 1
		}
	case op.ShrUnsafe, op.SarUnsafe:
		in.Op = in.Op - (op.ShrUnsafe - op.Shr)
		c = c & (t.Bits() - 1)
	}
	code := in.Op
	switch {
	case c == 0 && (code == op.Add || code == op.Or || code == op.Xor || code.Rule() == op.Shift),
		c == t.Mask() && code == op.And, c == 1 && (code == op.IDiv || code == op.IDivUnsafe):
		return a
	case c == 0 && (code == op.And || code == op.Rem || code == op.IRem), c >= t.Bits() && (code == op.Shl || code == op.Shr):
		return s.Const(t, 0)
	case c == 0 && (code == op.Div || code == op.IDiv):
		return s.Const(t, 1)
	case c == t.Mask() && code == op.Or:
		return s.Const(t, c)
	case code == op.Sar:
		c = min(c, t.Bits()-1)
	}
	in.Args[1] = s.Const(t, c)
	return 0
}

func (s *simplifier) comparison(in *ssa.Inst, first ssa.Inst) ssa.Value {
	if in.Args[0] == in.Args[1] {
		answer, _ := fold(in.Op, types.I8, first.Type, 0, 0)
		return s.Const(types.I8, answer)
	}
	if in.Op != op.Eq && in.Op != op.Ne || !s.equalsConst(in.Args[1], 0) {
		return 0
	}
	tested := in.Args[0]
	if first.Op == op.ZExt || first.Op == op.SExt {
		tested = first.Args[0]
		first = s.Insts[first.Args[0]]
	}
	switch {
	case first.Op.IsComparison() && in.Op == op.Ne:
		return tested
	case first.Op.IsComparison() && first.Op.Negated() != op.None:
		in.Op = first.Op.Negated()
		in.Args = first.Args
	default:
		in.Args[0] = s.lowBits(tested)
		in.Args[1] = s.Const(first.Type, 0)
	}
	return 0
}

func (s *simplifier) resize(in *ssa.Inst, first ssa.Inst) ssa.Value {
	if first.Op.Rule() != op.Resize {
		return 0
	}
	original := first.Args[0]
	from := s.Type(original)
	switch {
	case in.Op == op.Trim && from == in.Type:
		return original
	case in.Op == op.Trim && from > in.Type, in.Op == first.Op:
		in.Args[0] = original
	case in.Op == op.Trim, first.Op == op.ZExt:
		in.Op = first.Op
		in.Args[0] = original
	}
	return 0
}

func (s *simplifier) ternary(in *ssa.Inst) ssa.Value {
	condition, negated := s.condition(in.Args[0])
	in.Args[0] = condition
	if negated {
		in.Args[1], in.Args[2] = in.Args[2], in.Args[1]
	}
	_, isConstant := s.Constant(condition)
	switch {
	case s.equalsConst(condition, 0):
		return in.Args[2]
	case isConstant, in.Args[1] == in.Args[2]:
		return in.Args[1]
	case s.Insts[condition].Op.IsComparison() && in.Type.IsInt() && s.equalsConst(in.Args[1], 1) && s.equalsConst(in.Args[2], 0):
		if in.Type == types.I8 {
			return condition
		}
		in.Op = op.ZExt
		in.Args = [3]ssa.Value{condition}
	}
	return 0
}

// extract finds a field that was put in whole.
func (s *simplifier) extract(in *ssa.Inst) ssa.Value {
	const mostFields = 32
	offset, ok := s.Constant(in.Args[0])
	whole := &s.Insts[in.Args[1]]
	switch {
	case !ok:
	case whole.Op == op.Inject && whole.Args[1] == in.Args[0] && s.Type(whole.Args[0]) == in.Type:
		return whole.Args[0]
	case whole.Op == op.Build:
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
