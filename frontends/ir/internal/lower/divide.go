package lower

import (
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

func (l *Lowerer) divide(code op.Code, a, b ssa.Value) ssa.Value {
	t := l.Type(a)
	unsafe := code
	if code <= op.IRem {
		unsafe += op.DivUnsafe - op.Div
	}
	signed := unsafe == op.IDivUnsafe || unsafe == op.IRemUnsafe
	remainder := unsafe == op.RemUnsafe || unsafe == op.IRemUnsafe
	d, isConstant := l.Constant(b)
	harmless := isConstant && d > 1 && (!signed || d != t.Mask())
	switch {
	case harmless && l.target == X86:
		quotient := l.quotient(a, d, signed)
		if !remainder {
			return quotient
		}
		if d&(d-1) == 0 {
			return l.Emit(op.Sub, t, a, l.withConst(op.ShlUnsafe, quotient, uint64(bits.TrailingZeros64(d))))
		}
		return l.Emit(op.Sub, t, a, l.withConst(op.Mul, quotient, d))
	case harmless || code == unsafe:
		return l.Emit(unsafe, t, a, b)
	}

	// Dividing by 1 in the place of 0 or -1 gives the right remainder too.
	var special ssa.Value
	if signed {
		special = l.withConst(op.LessEq, l.withConst(op.Add, b, 1), 1)
	} else {
		special = l.withConst(op.Eq, b, 0)
	}
	result := l.Emit(unsafe, t, a, l.constIf(special, 1, b))
	if remainder {
		return result
	}
	if signed {
		result = l.Emit(op.Ternary, t, l.withConst(op.Eq, b, t.Mask()), l.Emit(op.Neg, t, a), result)
	}
	return l.constIf(l.withConst(op.Eq, b, 0), 1, result)
}

// quotient multiplies by a reciprocal, after Granlund and Montgomery. The divisor is not 0, 1 or a signed -1.
func (l *Lowerer) quotient(a ssa.Value, d uint64, signed bool) ssa.Value {
	t := l.Type(a)
	if !signed {
		return l.unsignedQuotient(a, d)
	}
	if t.Signed(d) < 0 {
		return l.Emit(op.Neg, t, l.signedQuotient(a, -d&t.Mask()))
	}
	return l.signedQuotient(a, d)
}

// reciprocal returns 2 to the power of 64+shift, divided by d and rounded up, and how much the rounding added to the dividend.
func reciprocal(d uint64, shift int) (m, excess uint64) {
	quotient, rest := bits.Div64(1<<shift, 0, d)
	return quotient + 1, d - rest
}

func (l *Lowerer) unsignedQuotient(a ssa.Value, d uint64) ssa.Value {
	t := l.Type(a)
	log := bits.Len64(d) - 1
	if d == 1<<log {
		return l.withConst(op.ShrUnsafe, a, uint64(log))
	}
	if t != types.I64 { // 64 bits of fraction are plenty for 32
		m, _ := reciprocal(d, 0)
		return l.Reinterpret(l.withConst(op.MulHigh, l.Reinterpret(a, types.I64), m), t)
	}
	m, excess := reciprocal(d, log)
	if excess <= 1<<log {
		return l.withConst(op.ShrUnsafe, l.withConst(op.MulHigh, a, m), uint64(log))
	}
	// The multiplier needs 65 bits. Halving the difference adds the top one's share without overflow.
	m = 2*m - 1
	if excess <= d/2 {
		m++
	}
	high := l.withConst(op.MulHigh, a, m)
	half := l.withConst(op.ShrUnsafe, l.Emit(op.Sub, t, a, high), 1)
	return l.withConst(op.ShrUnsafe, l.Emit(op.Add, t, half, high), uint64(log))
}

// signedQuotient takes a positive divisor.
func (l *Lowerer) signedQuotient(a ssa.Value, d uint64) ssa.Value {
	t := l.Type(a)
	log := bits.Len64(d) - 1
	sign := l.withConst(op.SarUnsafe, a, t.Bits()-1)
	if d == 1<<log {
		if d == 2 {
			sign = a // only its top bit is wanted
		}
		bias := l.withConst(op.ShrUnsafe, sign, t.Bits()-uint64(log))
		return l.withConst(op.SarUnsafe, l.Emit(op.Add, t, a, bias), uint64(log))
	}
	var floor ssa.Value
	if t != types.I64 {
		shift := t.Bits() + uint64(log)
		product := l.withConst(op.Mul, l.Emit(op.SExt, types.I64, a), 1<<shift/d+1)
		floor = l.Reinterpret(l.withConst(op.SarUnsafe, product, shift), t)
	} else if m, excess := reciprocal(d, log-1); excess <= 1<<log {
		floor = l.withConst(op.SarUnsafe, l.withConst(op.IMulHigh, a, m), uint64(log-1))
	} else {
		m, _ = reciprocal(d, log)
		floor = l.withConst(op.SarUnsafe, l.Emit(op.Add, t, l.withConst(op.IMulHigh, a, m), a), uint64(log))
	}
	return l.Emit(op.Sub, t, floor, sign)
}
