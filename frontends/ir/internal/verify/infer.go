package verify

// This file decides the types that the text does not state.

import (
	"math"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// resolveType gives an operand the wanted type if it has none of its own and can have that one. Other operands stay as they are.
func (c *Checker) resolveType(o operand, wanted types.Type) operand {
	switch o.kind {
	case register:
		return c.registerAs(o, wanted)
	case untyped:
		return c.literalAs(o, wanted)
	}
	return o
}

// registerAs types an output of machine code. It keeps the guess in o if its register cannot hold the wanted type.
func (c *Checker) registerAs(o operand, wanted types.Type) operand {
	inIntegerRegister := c.Type(o.value).IsInt()
	if inIntegerRegister && wanted.IsInt() || !inIntegerRegister && wanted.IsFloat() {
		o.typ = wanted
	}
	return operand{value: c.fromRegister(o.value, o.typ), at: o.at, typ: o.typ}
}

// literalAs types an integer that has no suffix. It stays an i64 unless a number of another type is wanted.
func (c *Checker) literalAs(o operand, wanted types.Type) operand {
	o.kind = literal
	if !wanted.IsInt() && !wanted.IsFloat() {
		return o
	}
	word := c.Module.Tree.WordAt(o.at)
	negative := strings.HasPrefix(word, "-")
	bits, _ := c.Constant(o.value)
	switch {
	case wanted.IsFloat():
		bits = floatBits(bits, negative, wanted)
	case !fits(bits, negative, wanted):
		c.problems.Add(o.at, "%s does not fit in %d bits", syntax.Quote(word), wanted.Bits())
	}
	o.typ = wanted
	o.value = c.Const(wanted, bits)
	return o
}

// fits reports whether an integer type holds n, as either signed or unsigned.
func fits(n uint64, negative bool, t types.Type) bool {
	if negative {
		return -n <= 1<<(t.Bits()-1)
	}
	return n <= t.Mask()
}

// floatBits returns the float that is nearest to the integer n.
func floatBits(n uint64, negative bool, t types.Type) uint64 {
	var sign uint64
	if negative {
		n = -n
		sign = 1 << (t.Bits() - 1)
	}
	if t == types.F32 {
		return sign | uint64(math.Float32bits(float32(n)))
	}
	return sign | math.Float64bits(float64(n))
}
