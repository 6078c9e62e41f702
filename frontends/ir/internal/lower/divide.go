package lower

// A division instruction traps on a divisor of 0, and on the most negative number divided by -1. The safe
// operations define both cases, so they get guards. It is also slow, so a division by a constant becomes a
// multiplication, as in "Division by Invariant Integers using Multiplication" by Granlund and Montgomery.
//
// The idea is that a/d equals a*m >> s, where m is 2^s/d rounded up, provided s is large enough that the
// rounding never changes the integer part. For example, for any unsigned 64-bit a,
//
//	a / 5 == a * 0xCCCCCCCCCCCCCCCD >> 66
//
// The product has 128 bits. MulHigh gives its top 64, and a shift does the rest. For some divisors the
// multiplier needs one bit more than a register has, which costs an addition. The result is rounded down, so a
// signed quotient is then corrected towards zero. A remainder is a - a/d*d.

import (
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// divide lowers any of the divisions and remainders.
func (l *Lowerer) divide(code op.Code, a, b ssa.Value) ssa.Value {
	t := l.Type(a)
	unsafe := code.Unsafe()
	signed := unsafe == op.IDivUnsafe || unsafe == op.IRemUnsafe
	remainder := unsafe == op.RemUnsafe || unsafe == op.IRemUnsafe
	minusOne := t.Mask()

	d, isConstant := l.Constant(b)
	cannotTrap := isConstant && d > 1 && (!signed || d != minusOne)
	switch {
	case cannotTrap && l.purpose == ForMachine && remainder:
		return l.remainder(a, d, signed)
	case cannotTrap && l.purpose == ForMachine:
		return l.quotient(a, d, signed)
	case cannotTrap || code == unsafe:
		return l.Emit(unsafe, t, a, b)
	}

	// Divide by 1 in the place of 0 or -1. That gives the right remainder, 0, and leaves only the quotient to correct.
	var mayTrap ssa.Value
	if signed {
		next := l.withConst(op.Add, b, 1) // 0 or 1 for just those two
		mayTrap = l.withConst(op.LessEq, next, 1)
	} else {
		mayTrap = l.withConst(op.Eq, b, 0)
	}
	divisor := l.constIf(mayTrap, 1, b)
	result := l.Emit(unsafe, t, a, divisor)
	if remainder {
		return result
	}
	if signed {
		byMinusOne := l.withConst(op.Eq, b, minusOne)
		negated := l.Emit(op.Neg, t, a)
		result = l.Emit(op.Ternary, t, byMinusOne, negated, result)
	}
	byZero := l.withConst(op.Eq, b, 0)
	return l.constIf(byZero, 1, result)
}

// remainder takes a divisor as quotient does.
func (l *Lowerer) remainder(a ssa.Value, d uint64, signed bool) ssa.Value {
	quotient := l.quotient(a, d, signed)
	var multiple ssa.Value
	if isPowerOfTwo(d) {
		multiple = l.withConst(op.ShlUnsafe, quotient, log2(d))
	} else {
		multiple = l.withConst(op.Mul, quotient, d)
	}
	return l.Emit(op.Sub, l.Type(a), a, multiple)
}

// quotient divides by a constant that is not 0, 1 or a signed -1.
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

// reciprocal returns m, which is 2^(64+shift)/d rounded up, and the error of that rounding: m*d - 2^(64+shift).
// D is no power of two, and is greater than 2^shift.
func reciprocal(d, shift uint64) (m, excess uint64) {
	quotient, rest := bits.Div64(1<<shift, 0, d)
	return quotient + 1, d - rest
}

// log2 rounds down.
func log2(n uint64) uint64 { return uint64(bits.Len64(n) - 1) }

func (l *Lowerer) unsignedQuotient(a ssa.Value, d uint64) ssa.Value {
	t := l.Type(a)
	log := log2(d)
	if isPowerOfTwo(d) {
		return l.withConst(op.ShrUnsafe, a, log)
	}
	if t != types.I64 { // for a dividend of up to 32 bits, a shift of 64 is always enough
		m, _ := reciprocal(d, 0)
		wide := l.Reinterpret(a, types.I64)
		high := l.withConst(op.MulHigh, wide, m)
		return l.Reinterpret(high, t)
	}
	m, excess := reciprocal(d, log)
	if excess <= 1<<log {
		high := l.withConst(op.MulHigh, a, m)
		return l.withConst(op.ShrUnsafe, high, log)
	}
	// The shift must be one larger, so the multiplier has 65 bits. Keep the low 64 in m; the top one adds a to the high half.
	m = 2*m - 1
	if excess <= d/2 {
		m++
	}
	high := l.withConst(op.MulHigh, a, m)
	// (a+high)/2 could overflow, so compute it as (a-high)/2 + high.
	difference := l.Emit(op.Sub, t, a, high)
	half := l.withConst(op.ShrUnsafe, difference, 1)
	average := l.Emit(op.Add, t, half, high)
	return l.withConst(op.ShrUnsafe, average, log)
}

// signedQuotient takes a positive divisor.
func (l *Lowerer) signedQuotient(a ssa.Value, d uint64) ssa.Value {
	t := l.Type(a)
	sign := l.withConst(op.SarUnsafe, a, t.Bits()-1) // -1 if a is negative, and otherwise 0
	if !isPowerOfTwo(d) {
		// For a negative a, the product comes out one less than the quotient.
		return l.Emit(op.Sub, t, l.timesReciprocal(a, d), sign)
	}
	// A shift rounds down. Adding d-1 to a negative a first makes it round towards zero.
	if d == 2 {
		sign = a // only the top bit is used
	}
	bias := l.withConst(op.ShrUnsafe, sign, t.Bits()-log2(d))
	biased := l.Emit(op.Add, t, a, bias)
	return l.withConst(op.SarUnsafe, biased, log2(d))
}

// timesReciprocal multiplies a signed value by a little more than 1/d, and rounds down.
func (l *Lowerer) timesReciprocal(a ssa.Value, d uint64) ssa.Value {
	t := l.Type(a)
	log := log2(d)
	if t != types.I64 { // the whole product fits in 64 bits
		shift := t.Bits() + log
		wide := l.Emit(op.SExt, types.I64, a)
		product := l.withConst(op.Mul, wide, (1<<shift)/d+1)
		shifted := l.withConst(op.SarUnsafe, product, shift)
		return l.Reinterpret(shifted, t)
	}
	if m, excess := reciprocal(d, log-1); excess <= 1<<log {
		high := l.withConst(op.IMulHigh, a, m)
		return l.withConst(op.SarUnsafe, high, log-1)
	}
	// This multiplier has its top bit set, so IMulHigh takes it for m - 2^64. Adding a makes up for that.
	m, _ := reciprocal(d, log)
	high := l.withConst(op.IMulHigh, a, m)
	corrected := l.Emit(op.Add, t, high, a)
	return l.withConst(op.SarUnsafe, corrected, log)
}
