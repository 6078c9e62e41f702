package lower

import (
	"math"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// lowerScalarInst replaces an instruction that the target does not have, and reports whether it was one.
func (l *Lowerer) lowerScalarInst(v ssa.Value) bool {
	in := l.Insts[v]
	a, b := in.Args[0], in.Args[1]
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
		if l.target == LLVM {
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

func (l *Lowerer) callLibrary(function ssa.SymbolID, args ...ssa.Value) ssa.Value {
	return l.Emit(op.Call, types.Void, append([]ssa.Value{l.Leaf(op.Symbol, int(function))}, args...)...)
}

// withConst applies an operation to a value and a constant of its type.
func (l *Lowerer) withConst(code op.Code, v ssa.Value, bits uint64) ssa.Value {
	t := l.Type(v)
	if code.IsComparison() {
		return l.Emit(code, types.I8, v, l.Const(t, bits))
	}
	return l.Emit(code, t, v, l.Const(t, bits))
}

// constIf returns v, or a constant if the condition holds.
func (l *Lowerer) constIf(condition ssa.Value, bits uint64, v ssa.Value) ssa.Value {
	return l.Emit(op.Ternary, l.Type(v), condition, l.Const(l.Type(v), bits), v)
}

func (l *Lowerer) shift(code op.Code, v, count ssa.Value) ssa.Value {
	t := l.Type(v)
	unsafe := op.ShlUnsafe
	if code != op.Shl {
		unsafe = code + op.ShrUnsafe - op.Shr
	}
	most, bounded := l.Constant(count)
	if masked := &l.Insts[count]; masked.Op == op.And {
		most, bounded = l.Constant(masked.Args[1])
	}
	switch {
	case bounded && most < t.Bits():
		return l.Emit(unsafe, t, v, count)
	case code == op.Sar:
		return l.Emit(unsafe, t, v, l.constIf(l.withConst(op.GreaterEq, count, t.Bits()), t.Bits()-1, count))
	default:
		shifted := l.Emit(unsafe, t, v, count)
		return l.constIf(l.withConst(op.GreaterEq, count, t.Bits()), 0, shifted)
	}
}

func (l *Lowerer) float(t types.Type, f float64) uint64 {
	if t == types.F32 {
		return uint64(math.Float32bits(float32(f)))
	}
	return math.Float64bits(f)
}

// truncate converts a float that is in range, with the signed conversion alone.
func (l *Lowerer) truncate(f ssa.Value, to types.Type, signed bool) ssa.Value {
	if signed {
		return l.Emit(op.FloatToSintUnsafe, to, f)
	}
	low := l.Emit(op.FloatToSintUnsafe, types.I64, f)
	if to != types.I64 {
		return l.Reinterpret(low, to)
	}
	half := l.float(l.Type(f), 1<<63)
	high := l.withConst(op.Xor, l.Emit(op.FloatToSintUnsafe, to, l.withConst(op.FSub, f, half)), 1<<63)
	return l.Emit(op.Ternary, to, l.withConst(op.FGreaterEq, f, half), high, low)
}

func (l *Lowerer) clamp(f ssa.Value, to types.Type, signed bool) ssa.Value {
	from := l.Type(f)
	n := l.truncate(f, to, signed)
	span := math.Ldexp(1, int(to.Bits()))
	if !signed {
		n = l.constIf(l.withConst(op.FGreaterEq, f, l.float(from, span)), to.Mask(), n)
		return l.Emit(op.Ternary, to, l.withConst(op.FGreater, f, 0), n, l.Const(to, 0))
	}
	n = l.constIf(l.withConst(op.FGreaterEq, f, l.float(from, span/2)), to.Mask()>>1, n)
	n = l.constIf(l.withConst(op.FLess, f, l.float(from, -span/2)), to.Mask()>>1+1, n)
	return l.Emit(op.Ternary, to, l.Emit(op.FGreaterEq, types.I8, f, f), n, l.Const(to, 0))
}
