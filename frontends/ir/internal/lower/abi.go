package lower

// This file decides how aggregates cross a call, with each convention's rules in systemv.go
// and aapcs.go. Scalars need no lowering: the code generator or LLVM places them.

import (
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

func isPowerOfTwo(n uint64) bool { return bits.OnesCount64(n) == 1 }

// Parts returns a scalar type for each register that an aggregate takes in the target's
// usual convention, in the order of its bytes. It returns nil for one that goes in memory.
func Parts(m *ssa.Module, t types.Type) []types.Type {
	c := convention{module: m}
	return c.split(t)
}

// HasResultPointer reports whether a lowered function or call that gives this type takes, first, a pointer in AAPCS64's register for that.
func HasResultPointer(m *ssa.Module, result types.Type) bool {
	return result.IsAggregate() && Parts(m, result) == nil
}

// A convention decides how the aggregates of one call travel, from left to right.
type convention struct {
	module           *ssa.Module
	microsoft        bool
	integers, floats int // registers taken
}

// A passing says how an aggregate argument travels. With no parts and no pointer, it is copied onto the stack.
type passing struct {
	padding   []types.Type // unused arguments before it, which take up the registers that are skipped
	parts     []types.Type // the scalars that stand for it
	byPointer bool         // to a copy, which the callee may change
}

// split returns the scalars that an aggregate takes if there are enough registers, or nil if it is never in registers.
func (c *convention) split(t types.Type) []types.Type {
	a := c.module.Types.Aggregate(t)
	switch {
	case c.module.Target == target.AArch64:
		return aapcsParts(a)
	case c.microsoft:
		return microsoftParts(a)
	default:
		return eightbytes(a)
	}
}

// result returns an aggregate result's lowered type, and the scalars that it comes back in.
// If there are none, a pointer to it is the first argument.
func (c *convention) result(t types.Type) (types.Type, []types.Type) {
	parts := c.split(t)
	switch {
	case len(parts) == 1:
		return parts[0], parts
	case parts == nil && c.module.Target == target.X86:
		c.integers++
		return types.I64, nil // the pointer comes back
	default:
		return t, parts
	}
}

// argument takes the next argument, and says how it travels if it is an aggregate.
func (c *convention) argument(t types.Type) passing {
	switch {
	case !t.IsAggregate():
		c.count(t)
		return passing{}
	case c.module.Target == target.AArch64:
		return c.aapcsArgument(t)
	case c.microsoft:
		parts := c.split(t)
		return passing{parts: parts, byPointer: parts == nil}
	default:
		return c.systemVArgument(t)
	}
}

func (c *convention) count(scalars ...types.Type) {
	for _, t := range scalars {
		if t.IsFloat() {
			c.floats++
		} else {
			c.integers++
		}
	}
}

// Signature returns a function's signature after lowering. A parameter that is still an aggregate
// is on the stack, and a result that is still one is in the registers of its Parts.
func Signature(m *ssa.Module, written *types.Signature) types.Signature {
	c := convention{module: m}
	s := types.Signature{Result: written.Result.Plain()}
	if s.Result.IsAggregate() {
		var parts []types.Type
		s.Result, parts = c.result(s.Result)
		if parts == nil {
			s.Params = append(s.Params, types.I64)
		}
	}
	for _, t := range written.Params {
		p := c.argument(t)
		s.Params = append(s.Params, p.padding...)
		switch {
		case p.parts != nil:
			s.Params = append(s.Params, p.parts...)
		case p.byPointer:
			s.Params = append(s.Params, types.I64)
		default:
			s.Params = append(s.Params, t.Plain())
		}
	}
	return s
}
