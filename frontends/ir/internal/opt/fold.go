package opt

import (
	"math"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// fold computes an operation on the bits of constants. The result has type to, and the first operand type from.
// The caller must mask the result to its type. It is not ok for what only the processor can decide:
// a trap, the bits of a NaN, and an unsafe conversion that is out of range.
func fold(code op.Code, to, from types.Type, a, b uint64) (bits uint64, ok bool) {
	switch code.Rule() {
	case op.IntArithmetic:
		return foldArithmetic(code, from, a, b)
	case op.Shift:
		return foldShift(code, from, a, b), true
	case op.IntComparison:
		if code == op.ILess || code == op.IGreaterEq || code == op.IGreater || code == op.ILessEq {
			return truth(compare(code, from.Signed(a), from.Signed(b))), true
		}
		return truth(compare(code, a, b)), true
	case op.FloatComparison:
		return truth(compare(code, toFloat(from, a), toFloat(from, b))), true
	case op.FloatArithmetic:
		// Rounding twice is harmless: an f64 has over twice the digits of an f32.
		f := foldFloat(code, toFloat(from, a), toFloat(from, b))
		return fromFloat(to, f), !math.IsNaN(f)
	case op.FloatToInt:
		signed := code == op.FloatToSint || code == op.FloatToSintUnsafe
		safe := code == op.FloatToSint || code == op.FloatToUint
		bits, clamped := clamp(toFloat(from, a), to, signed)
		return bits, safe || !clamped
	}
	switch code {
	case op.BNot:
		return ^a, true
	case op.Neg:
		return -a, true
	case op.FNeg:
		return a ^ 1<<(from.Bits()-1), true
	case op.Trim, op.ZExt, op.Bitcast:
		return a, !to.IsAggregate()
	case op.SExt:
		return uint64(from.Signed(a)), true
	case op.F32ToF64, op.F64ToF32:
		return fromFloat(to, toFloat(from, a)), !math.IsNaN(toFloat(from, a))
	case op.UintToFloat:
		return intToFloat(to, a), true
	case op.SintToFloat:
		return intToFloat(to, from.Signed(a)), true
	}
	return 0, false
}

func foldArithmetic(code op.Code, t types.Type, a, b uint64) (uint64, bool) {
	switch code {
	case op.Add:
		return a + b, true
	case op.Sub:
		return a - b, true
	case op.Mul:
		return a * b, true
	case op.And:
		return a & b, true
	case op.Or:
		return a | b, true
	case op.Xor:
		return a ^ b, true
	}
	if b == 0 { // a safe quotient is 1 and a safe remainder 0; an unsafe division is left to trap
		return truth(code == op.Div || code == op.IDiv), code.CanSpeculate()
	}
	switch code {
	case op.Div, op.DivUnsafe:
		return a / b, true
	case op.Rem, op.RemUnsafe:
		return a % b, true
	case op.IDiv, op.IDivUnsafe:
		return uint64(t.Signed(a) / t.Signed(b)), true
	case op.IRem, op.IRemUnsafe:
		return uint64(t.Signed(a) % t.Signed(b)), true
	}
	return 0, false
}

func foldShift(code op.Code, t types.Type, a, count uint64) uint64 {
	if code != op.Shl && code != op.Shr && code != op.Sar {
		count &= t.Bits() - 1
	}
	switch code {
	case op.Shr, op.ShrUnsafe:
		return a >> count
	case op.Sar, op.SarUnsafe:
		return uint64(t.Signed(a) >> count)
	default:
		return a << count
	}
}

// compare takes operands that are already of the Go type that the code calls for.
func compare[T uint64 | int64 | float64](code op.Code, a, b T) bool {
	switch code {
	case op.Eq, op.FEq:
		return a == b
	case op.Ne, op.FNe:
		return a != b
	case op.Less, op.ILess, op.FLess:
		return a < b
	case op.GreaterEq, op.IGreaterEq, op.FGreaterEq:
		return a >= b
	case op.Greater, op.IGreater, op.FGreater:
		return a > b
	default:
		return a <= b
	}
}

// Holds reports whether a comparison holds for two integers of a type.
func Holds(comparison op.Code, t types.Type, a, b uint64) bool {
	answer, _ := fold(comparison, types.I8, t, a&t.Mask(), b&t.Mask())
	return answer != 0
}

func truth(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

func foldFloat(code op.Code, a, b float64) float64 {
	switch code {
	case op.FAdd:
		return a + b
	case op.FSub:
		return a - b
	case op.FMul:
		return a * b
	case op.FDiv:
		return a / b
	default:
		return math.Copysign(math.Mod(a, b), a)
	}
}

func toFloat(t types.Type, bits uint64) float64 {
	if t == types.F32 {
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

func fromFloat(t types.Type, f float64) uint64 {
	if t == types.F32 {
		return uint64(math.Float32bits(float32(f)))
	}
	return math.Float64bits(f)
}

func intToFloat[T uint64 | int64](t types.Type, n T) uint64 {
	if t == types.F32 {
		return uint64(math.Float32bits(float32(n)))
	}
	return math.Float64bits(float64(n))
}

// clamp converts a float to an integer type, and reports whether it was a NaN or out of range.
func clamp(f float64, t types.Type, signed bool) (bits uint64, clamped bool) {
	low := 0.0
	pastHigh := math.Ldexp(1, int(t.Bits()))
	highest := t.Mask()
	if signed {
		low = -pastHigh / 2
		pastHigh /= 2
		highest >>= 1
	}
	f = math.Trunc(f)
	switch {
	case math.IsNaN(f):
		return 0, true
	case f < low:
		return uint64(int64(low)), true
	case f >= pastHigh:
		return highest, true
	case signed:
		return uint64(int64(f)), false
	default:
		return uint64(f), false
	}
}
