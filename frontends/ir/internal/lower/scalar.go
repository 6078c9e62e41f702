package lower

import (
	"math"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// lowerScalarInst replaces an instruction that the target does not have, and reports whether it was one.
func (l *Lowerer) lowerScalarInst(v ssa.Value) bool {
	in := l.Insts[v]
	a, b := in.Args[0], in.Args[1]
	if l.convertsDirectly(&in) {
		return false
	}
	var same ssa.Value
	switch in.Op {
	case op.Shl, op.Shr, op.Sar:
		same = l.shift(in.Op, a, b)
	case op.Div, op.IDiv, op.Rem, op.IRem, op.DivUnsafe, op.IDivUnsafe, op.RemUnsafe, op.IRemUnsafe:
		same = l.divide(in.Op, a, b)
	case op.FloatToSint, op.FloatToUint:
		same = l.clamp(a, in.Type, in.Op == op.FloatToSint)
	case op.FloatToUintUnsafe:
		same = l.truncate(a, in.Type, false)
	case op.Exit:
		same = l.callLibrary(l.Module.Exit, l.Reinterpret(a, types.I32))
	case op.Memcpy, op.Memmove:
		if l.purpose == ForLLVM {
			return false
		}
		function := l.Module.Memcpy
		if in.Op == op.Memmove {
			function = l.Module.Memmove
		}
		same = l.callLibrary(function, a, b, in.Args[2])
	default:
		return false
	}
	l.Replace(v, same)
	return true
}

// convertsDirectly reports whether an instruction is a conversion to an integer that the machine does just as the language defines it.
func (l *Lowerer) convertsDirectly(in *ssa.Inst) bool {
	return l.Module.Target == target.AArch64 && l.purpose == ForMachine && in.Op.Rule() == op.FloatToInt && in.Type >= types.I32
}

func (l *Lowerer) callLibrary(function ssa.SymbolID, args ...ssa.Value) ssa.Value {
	callee := l.Leaf(op.Symbol, int(function))
	operands := append([]ssa.Value{callee}, args...)
	return l.Emit(op.Call, types.Void, operands...)
}

// withConst applies an operation to a value and a constant of its type.
func (l *Lowerer) withConst(code op.Code, v ssa.Value, bits uint64) ssa.Value {
	t := l.Type(v)
	if code.IsComparison() {
		return l.Emit(code, types.I8, v, l.Const(t, bits))
	}
	return l.Emit(code, t, v, l.Const(t, bits))
}

// constIf returns a value that is a constant if the condition holds, and otherwise v.
func (l *Lowerer) constIf(condition ssa.Value, bits uint64, v ssa.Value) ssa.Value {
	t := l.Type(v)
	return l.Emit(op.Ternary, t, condition, l.Const(t, bits), v)
}

// shift lowers a safe shift. The machine's takes the count modulo the width, so a count that may be larger needs a guard.
func (l *Lowerer) shift(code op.Code, v, count ssa.Value) ssa.Value {
	t := l.Type(v)
	most, bounded := l.Constant(count)
	if masked := &l.Insts[count]; masked.Op == op.And {
		most, bounded = l.Constant(masked.Args[1])
	}
	switch {
	case bounded && most < t.Bits():
		return l.Emit(code.Unsafe(), t, v, count)
	case code == op.Sar:
		tooLarge := l.withConst(op.GreaterEq, count, t.Bits())
		clamped := l.constIf(tooLarge, t.Bits()-1, count)
		return l.Emit(code.Unsafe(), t, v, clamped)
	default:
		shifted := l.Emit(code.Unsafe(), t, v, count)
		tooLarge := l.withConst(op.GreaterEq, count, t.Bits())
		return l.constIf(tooLarge, 0, shifted)
	}
}

// truncate converts a float that is in range to an integer. x86-64 has only the signed conversion.
func (l *Lowerer) truncate(f ssa.Value, to types.Type, signed bool) ssa.Value {
	if signed {
		return l.Emit(op.FloatToSintUnsafe, to, f)
	}
	small := l.Emit(op.FloatToSintUnsafe, types.I64, f)
	if to != types.I64 {
		return l.Reinterpret(small, to)
	}
	// From 2^63 on, subtract that, convert, and set the top bit.
	const topBit = 1 << 63
	threshold := l.Type(f).FloatBits(topBit)
	reduced := l.withConst(op.FSub, f, threshold)
	lowBits := l.Emit(op.FloatToSintUnsafe, to, reduced)
	large := l.withConst(op.Xor, lowBits, topBit)
	isLarge := l.withConst(op.FGreaterEq, f, threshold)
	return l.Emit(op.Ternary, to, isLarge, large, small)
}

// clamp converts any float to an integer: one out of range to the nearest, and a NaN to 0.
func (l *Lowerer) clamp(f ssa.Value, to types.Type, signed bool) ssa.Value {
	from := l.Type(f)
	n := l.truncate(f, to, signed)
	span := math.Ldexp(1, int(to.Bits())) // how many integers the type has
	if !signed {
		tooLarge := l.withConst(op.FGreaterEq, f, from.FloatBits(span))
		n = l.constIf(tooLarge, to.Mask(), n)
		isPositive := l.withConst(op.FGreater, f, 0) // false for a NaN
		return l.Emit(op.Ternary, to, isPositive, n, l.Const(to, 0))
	}
	highest := to.Mask() >> 1
	lowest := ^highest
	tooLarge := l.withConst(op.FGreaterEq, f, from.FloatBits(span/2))
	n = l.constIf(tooLarge, highest, n)
	tooSmall := l.withConst(op.FLess, f, from.FloatBits(-span/2))
	n = l.constIf(tooSmall, lowest, n)
	isNumber := l.Emit(op.FGreaterEq, types.I8, f, f)
	return l.Emit(op.Ternary, to, isNumber, n, l.Const(to, 0))
}
