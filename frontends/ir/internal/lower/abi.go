package lower

// This file decides how aggregates cross a call. Scalars need no lowering: the code generator or LLVM places them.
//
// In the System V convention an aggregate of up to 16 bytes is cut into eightbytes. One that holds only
// floats travels in an xmm register, and any other in an integer register. If the registers that are left do
// not hold all its eightbytes, or if it is larger, the whole aggregate is copied onto the stack. A result that
// is not in registers is written through a pointer, which the caller passes first and the callee returns.
//
//	as written                                            lowered
//	f({ align.8 f.8 i.8 })                                f(f64, i64)
//	f({ align.8 i.24 })                                   f(the aggregate, on the stack)
//	f() returns { align.8 i.24 }                          f(i64) returns i64
//
// In Microsoft's convention an aggregate of 1, 2, 4 or 8 bytes travels as an integer, and any other as a pointer to a copy.

import (
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// The System V convention's registers for arguments.
const (
	IntegerArguments = 6
	FloatArguments   = 8
)

// Eightbytes returns an I64 or an F64 for each register that an aggregate takes in the System V convention.
// It returns nil for one that goes in memory.
func Eightbytes(a *types.Aggregate) []types.Type {
	if a.Size > 16 || a.Packed && !hasAlignedFields(a) {
		return nil
	}
	parts := []types.Type{types.F64, types.F64}
	offset := uint32(0)
	for _, run := range a.Runs {
		if !run.Float {
			parts[offset/8] = types.I64
			parts[(offset+run.Size-1)/8] = types.I64
		}
		offset += run.Size
	}
	return parts[:(a.Size+7)/8]
}

// hasAlignedFields guesses whether all fields of a packed aggregate are aligned. If not, C passes it in memory.
// An aggregate does not show its fields, so each run is taken for one. But a single run of over 2 integer
// bytes is taken to have a misaligned field, since there would be no other reason to pack it.
func hasAlignedFields(a *types.Aggregate) bool {
	offset := uint32(0)
	for _, run := range a.Runs {
		if !isPowerOfTwo(uint64(run.Size)) || offset%run.Size != 0 {
			return false
		}
		offset += run.Size
	}
	return a.Size <= 2 || len(a.Runs) > 1 || a.Runs[0].Float
}

func isPowerOfTwo(n uint64) bool { return bits.OnesCount64(n) == 1 }

// A convention decides how the aggregates of one call travel, from left to right.
type convention struct {
	table            *types.Table
	microsoft        bool
	integers, floats int // registers taken
}

// result returns the scalars that an aggregate comes back in. If there are none, a pointer to it is the first argument.
func (c *convention) result(t types.Type) []types.Type {
	parts := c.split(t)
	if parts == nil {
		c.integers++
	}
	return parts
}

// split returns the scalars that an aggregate takes if there are enough registers, or nil if it is never in registers.
func (c *convention) split(t types.Type) []types.Type {
	a := c.table.Aggregate(t)
	if !c.microsoft {
		return Eightbytes(a)
	}
	if a.Size <= 8 && isPowerOfTwo(uint64(a.Size)) {
		return []types.Type{types.I64}
	}
	return nil
}

// argument takes the next argument, and returns the scalars that stand for it if it is an aggregate in registers.
func (c *convention) argument(t types.Type) []types.Type {
	if !t.IsAggregate() {
		c.count(t)
		return nil
	}
	parts := c.split(t)
	after := *c
	for _, part := range parts {
		after.count(part)
	}
	// Running out of one kind of register matters only to an aggregate that needs that kind.
	lacksIntegers := after.integers > c.integers && after.integers > IntegerArguments
	lacksFloats := after.floats > c.floats && after.floats > FloatArguments
	if !c.microsoft && (lacksIntegers || lacksFloats) {
		return nil
	}
	*c = after
	return parts
}

func (c *convention) count(t types.Type) {
	if t.IsFloat() {
		c.floats++
	} else {
		c.integers++
	}
}

// Signature returns a function's signature after lowering. A parameter that is still an aggregate
// is on the stack, and a result that is still one is in two registers.
func Signature(table *types.Table, written *types.Signature) types.Signature {
	c := convention{table: table}
	s := types.Signature{Result: written.Result.Plain()}
	if s.Result.IsAggregate() {
		parts := c.result(s.Result)
		s.Result = resultType(s.Result, parts)
		if parts == nil {
			s.Params = append(s.Params, types.I64)
		}
	}
	for _, t := range written.Params {
		if parts := c.argument(t); parts != nil {
			s.Params = append(s.Params, parts...)
		} else {
			s.Params = append(s.Params, t.Plain())
		}
	}
	return s
}

func resultType(aggregate types.Type, parts []types.Type) types.Type {
	switch len(parts) {
	case 0:
		return types.I64 // the pointer to the result
	case 1:
		return parts[0]
	default:
		return aggregate
	}
}
