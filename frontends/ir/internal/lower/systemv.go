package lower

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

import "github.com/frontd/frontd/frontends/ir/internal/types"

// The System V convention's registers for arguments.
const (
	IntegerArguments = 6
	FloatArguments   = 8
)

// eightbytes returns an I64 or an F64 for each register that an aggregate takes in the System V convention.
// It returns nil for one that goes in memory.
func eightbytes(a *types.Aggregate) []types.Type {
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

// microsoftParts is eightbytes for Microsoft's convention.
func microsoftParts(a *types.Aggregate) []types.Type {
	if a.Size <= 8 && isPowerOfTwo(uint64(a.Size)) {
		return []types.Type{types.I64}
	}
	return nil
}

func (c *convention) systemVArgument(t types.Type) passing {
	parts := c.split(t)
	after := *c
	after.count(parts...)
	// Running out of one kind of register matters only to an aggregate that needs that kind.
	lacksIntegers := after.integers > c.integers && after.integers > IntegerArguments
	lacksFloats := after.floats > c.floats && after.floats > FloatArguments
	if lacksIntegers || lacksFloats {
		return passing{}
	}
	*c = after
	return passing{parts: parts}
}
