package lower

// In AArch64's convention, AAPCS64, an aggregate of up to four floats of one type takes a float register for each. Any other of up
// to 16 bytes takes one or two integer registers, and starts at an even one if it is aligned to 16. If the registers that are left
// do not hold all of it, it is copied onto the stack, and no later argument gets them. A larger aggregate travels as a pointer to a copy.
//
// A result that is not in registers is written through a pointer, which has a register of its own and is not returned.
//
//	as written                                            lowered
//	f({ align.4 f.12 })                                   f(f32, f32, f32)
//	f(i8, { align.16 i.16 })                              f(i8, an unused i64, i64, i64)
//	f() returns { align.8 i.24 }                          f(i64) returns { align.8 i.24 }, which has no Parts

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// AArch64Arguments is how many registers of each kind AAPCS64 has for arguments.
const AArch64Arguments = 8

// aapcsParts returns a type for each register that an aggregate takes, or nil for one that goes by a pointer.
func aapcsParts(a *types.Aggregate) []types.Type {
	// An aggregate does not show its fields, so their type is told from its alignment.
	field := types.F32
	if a.Align >= 8 {
		field = types.F64
	}
	onlyFloats := len(a.Runs) == 1 && a.Runs[0].Float
	switch {
	case onlyFloats && a.Size%field.Size() == 0 && a.Size <= 4*field.Size():
		return slices.Repeat([]types.Type{field}, int(a.Size/field.Size()))
	case a.Size <= 16:
		return slices.Repeat([]types.Type{types.I64}, int(a.Size+7)/8)
	default:
		return nil
	}
}

func (c *convention) aapcsArgument(t types.Type) (p passing) {
	parts := c.split(t)
	if parts == nil {
		c.integers++
		return passing{byPointer: true}
	}
	kind := parts[0]
	left := max(AArch64Arguments-c.integers, 0)
	if kind.IsFloat() {
		left = max(AArch64Arguments-c.floats, 0)
	}
	skipped := 0
	if kind.IsInt() && c.module.Types.Align(t) >= 16 {
		skipped = left % 2
	}
	if skipped+len(parts) <= left {
		p.parts = parts
	} else {
		skipped = left
	}
	p.padding = slices.Repeat([]types.Type{kind}, skipped)
	c.count(p.padding...)
	c.count(p.parts...)
	return p
}
