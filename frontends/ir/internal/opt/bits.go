package opt

// For each integer, the simplifier keeps a mask of the bits that may be set. It is 1 for a comparison's answer and
// 0xff for an extended byte. That is enough to drop most of the masks and extensions that a front end writes
// because C, say, computes in nothing narrower than an int. This file finds the masks, and has the rules about widths.

import (
	"math"
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// possibleBits returns the bits of an integer that may be set. Taken as a number, that is also an upper bound.
func (s *simplifier) possibleBits(v ssa.Value) uint64 {
	in := &s.Insts[v]
	switch {
	case in.Op == op.Const:
		return in.Bits()
	case int(v) >= len(s.facts):
		return in.Type.Mask()
	}
	return in.Type.Mask() &^ s.facts[v].zeros
}

func (s *simplifier) isBoolean(v ssa.Value) bool { return s.possibleBits(v) <= 1 }

func (s *simplifier) isNonNegative(v ssa.Value) bool { return s.possibleBits(v) <= s.Type(v).Mask()>>1 }

// upTo returns the bits that may be set in a number that is n at most.
func upTo(n uint64) uint64 { return 1<<bits.Len64(n) - 1 }

// possibleBitsOf works out an instruction's mask from those of its operands.
func (s *simplifier) possibleBitsOf(in *ssa.Inst) uint64 {
	switch {
	case in.Op.IsComparison():
		return 1
	case !in.Type.IsInt():
		return math.MaxUint64
	}
	all := in.Type.Mask()
	switch in.Op {
	case op.ZExt, op.Trim:
		return s.possibleBits(in.Args[0]) & all
	case op.Ternary:
		return s.possibleBits(in.Args[1]) | s.possibleBits(in.Args[2])
	}
	if rule := in.Op.Rule(); rule != op.IntArithmetic && rule != op.Shift {
		return all
	}
	a, b := s.possibleBits(in.Args[0]), s.possibleBits(in.Args[1])
	isConstant := s.Insts[in.Args[1]].Op == op.Const
	switch {
	case in.Op == op.And:
		return a & b
	case in.Op == op.Or, in.Op == op.Xor:
		return a | b
	case in.Op == op.Add && a+b >= a:
		return upTo(a+b) & all
	case in.Op == op.Mul && bits.Len64(a)+bits.Len64(b) <= 64:
		return upTo(a*b) & all
	case in.Op == op.Shl && isConstant:
		return a << b & all
	case in.Op == op.Shr && isConstant:
		return a >> b
	case in.Op == op.Shr, in.Op == op.ShrUnsafe:
		return upTo(a)
	case isConstant && b != 0 && in.Op.Unsafe() == op.DivUnsafe:
		return upTo(a / b)
	case isConstant && b != 0 && in.Op.Unsafe() == op.RemUnsafe:
		return upTo(b - 1)
	}
	return all
}

// findZerosOfParams gives the parameters of a join, which is no loop's header, the zeros that all their arguments have.
func (s *simplifier) findZerosOfParams(id ssa.BlockID) {
	params := s.Blocks[id].Params
	if len(params) == 0 {
		return
	}
	for _, param := range params {
		s.facts[param].zeros = math.MaxUint64
	}
	for _, pred := range s.Preds(id) {
		edge := s.remainingEdge(pred, id)
		if edge == nil {
			continue
		}
		for i, arg := range s.ResolveAll(edge.Args) {
			if s.Type(arg).IsInt() {
				s.facts[params[i]].zeros &^= s.possibleBits(arg)
			}
		}
	}
}

// preferUnsigned gives a signed division or shift of what cannot be negative the unsigned code, which has more rules.
func (s *simplifier) preferUnsigned(in *ssa.Inst) {
	var unsigned op.Code
	switch in.Op {
	case op.Sar:
		unsigned = op.Shr
	case op.SarUnsafe:
		unsigned = op.ShrUnsafe
	case op.IDiv:
		unsigned = op.Div
	case op.IDivUnsafe:
		unsigned = op.DivUnsafe
	case op.IRem:
		unsigned = op.Rem
	case op.IRemUnsafe:
		unsigned = op.RemUnsafe
	default:
		return
	}
	if s.isNonNegative(in.Args[0]) && (in.Op.Rule() == op.Shift || s.isNonNegative(in.Args[1])) {
		in.Op = unsigned
	}
}

// ofExtended does a bitwise operation on two extended booleans before the extension, where the rules for comparisons see it.
func (s *simplifier) ofExtended(in *ssa.Inst) ssa.Value {
	if in.Op != op.And && in.Op != op.Or && in.Op != op.Xor {
		return 0
	}
	a, b := s.Insts[in.Args[0]], s.Insts[in.Args[1]]
	if a.Op != op.ZExt || b.Op != op.ZExt || !s.isBoolean(in.Args[0]) || !s.isBoolean(in.Args[1]) {
		return 0
	}
	narrow := s.Type(a.Args[0])
	if narrow != s.Type(b.Args[0]) {
		return 0
	}
	return s.value(op.ZExt, in.Type, s.value(in.Op, narrow, a.Args[0], b.Args[0]))
}

// resized returns an integer in another type, cut or extended with zeros.
func (s *simplifier) resized(v ssa.Value, to types.Type) ssa.Value {
	switch from := s.Type(v); {
	case to < from:
		return s.value(op.Trim, to, v)
	case to > from:
		return s.value(op.ZExt, to, v)
	}
	return v
}

// resize combines two changes of width into one, or none. First is the instruction of its operand.
func (s *simplifier) resize(in *ssa.Inst, first ssa.Inst) ssa.Value {
	if in.Op == op.SExt && s.isNonNegative(in.Args[0]) {
		in.Op = op.ZExt
	}
	if first.Op.Rule() != op.Resize {
		return s.narrowed(in, first)
	}
	original := first.Args[0]
	from := s.Type(original)
	switch {
	case in.Op == op.Trim && from == in.Type:
		return original
	case in.Op == op.ZExt && first.Op == op.Trim && s.possibleBits(original) <= first.Type.Mask():
		return s.resized(original, in.Type)
	case in.Op == op.Trim && from > in.Type, in.Op == first.Op:
		in.Args[0] = original
	case in.Op == op.Trim, first.Op == op.ZExt:
		in.Op = first.Op
		in.Args[0] = original
	}
	return 0
}

// narrowed simplifies a trim of arithmetic, whose low bits depend only on the low bits of its operands.
func (s *simplifier) narrowed(in *ssa.Inst, first ssa.Inst) ssa.Value {
	if in.Op != op.Trim {
		return 0
	}
	switch first.Op {
	case op.Add, op.Sub, op.And, op.Or, op.Xor:
	default:
		return 0
	}
	wasNarrow := func(v ssa.Value) bool {
		operand := &s.Insts[v]
		return (operand.Op == op.ZExt || operand.Op == op.SExt) && s.Type(operand.Args[0]) == in.Type
	}
	a, b := first.Args[0], first.Args[1]
	constant, isConstant := s.Constant(b)
	switch {
	case first.Op == op.And && isConstant && constant&in.Type.Mask() == in.Type.Mask():
		return s.resized(a, in.Type)
	case wasNarrow(a) && (isConstant || wasNarrow(b)):
		return s.value(first.Op, in.Type, s.resized(a, in.Type), s.resized(b, in.Type))
	}
	return 0
}
