package lower

import (
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// The System V convention's registers for arguments.
const (
	IntegerArguments = 6
	FloatArguments   = 8
)

// Eightbytes returns the I64 or F64 for each register that an aggregate takes in the System V convention, or nothing if it goes in memory.
func Eightbytes(a *types.Aggregate) []types.Type {
	if a.Size > 16 || a.Packed && !hasAlignedFields(a) {
		return nil
	}
	parts := []types.Type{types.F64, types.F64}[:(a.Size+7)/8]
	offset := uint32(0)
	for _, run := range a.Runs {
		if !run.Float {
			parts[offset/8] = types.I64
			parts[(offset+run.Size-1)/8] = types.I64
		}
		offset += run.Size
	}
	return parts
}

// hasAlignedFields reports whether a packed aggregate shows that none of its fields is misaligned, which would send it to memory.
// Fields show only where the likeness changes, so bytes that are all integers are taken to have been packed for a reason.
func hasAlignedFields(a *types.Aggregate) bool {
	offset := uint32(0)
	for _, run := range a.Runs {
		if run.Size&(run.Size-1) != 0 || offset%run.Size != 0 {
			return false
		}
		offset += run.Size
	}
	return a.Size <= 2 || len(a.Runs) > 1 || a.Runs[0].Float
}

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

func (c *convention) split(t types.Type) []types.Type {
	a := c.table.Aggregate(t)
	if !c.microsoft {
		return Eightbytes(a)
	}
	if a.Size <= 8 && a.Size&(a.Size-1) == 0 {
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
	if !c.microsoft && (after.integers > max(c.integers, IntegerArguments) || after.floats > max(c.floats, FloatArguments)) {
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

// Signature returns a function's signature after lowering. An aggregate that is left is
// in memory if it is a parameter, and in two registers if it is the result.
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
		return types.I64 // the hidden pointer comes back
	case 1:
		return parts[0]
	default:
		return aggregate
	}
}
