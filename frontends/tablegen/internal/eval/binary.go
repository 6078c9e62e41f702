package eval

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A signature has the types of a binary operator. NoType stands for one that the operands decide.
type signature struct {
	result, first value.Type
	// second is the type of the later operands, unless they are unified with those before them.
	second  value.Type
	unified bool
}

func (c *call) signature() signature {
	switch c.op {
	case bang.Con:
		return signature{result: value.DagType, first: value.DagType, unified: true}
	case bang.SetDagOp:
		return signature{result: value.DagType, first: value.DagType, second: value.AnyRecordType}
	case bang.SetDagOpName:
		return signature{result: value.DagType, first: value.DagType, second: value.StringType}
	case bang.GetDagArg:
		return signature{result: c.written, first: value.DagType}
	case bang.GetDagName:
		return signature{result: value.StringType, first: value.DagType, second: value.IntType}
	case bang.Eq, bang.Ge, bang.Gt, bang.Le, bang.Lt, bang.Ne:
		return signature{result: value.BitType, unified: true}
	case bang.Match:
		return signature{result: value.BitType, first: value.StringType, unified: true}
	case bang.StrConcat:
		return signature{result: value.StringType, first: value.StringType, unified: true}
	case bang.ListConcat, bang.ListRemove:
		return signature{first: c.hint, unified: true}
	case bang.ListSplat:
		return signature{}
	case bang.Interleave:
		return signature{result: value.StringType}
	}
	return signature{result: value.IntType, first: value.IntType, second: value.IntType}
}

func (c *call) binary() value.Value {
	sig := c.signature()
	if sig.result != value.NoType {
		c.yields(sig.result, c.id, resolve.AtStart)
	}
	start := len(c.stack)
	want := sig.first
	for i := 0; c.rest.More(); i++ {
		x := c.typedOperand(want)
		if want == value.NoType {
			c.checkFree(i, x)
			want = x.typ
		} else {
			want = c.commonType(want, x)
		}
		if !sig.unified {
			want = sig.second
		}
		c.stack = append(c.stack, x.Value)
	}

	operands := c.pop(start)
	if len(operands) < 2 || len(operands) > 2 && !c.op.Associative() {
		c.fail(c.id, "!%s takes two operands, not %d", c.op, len(operands))
	}
	t := sig.result
	if c.op == bang.ListSplat {
		t = c.ListType(c.TypeOf(operands[0]))
	} else if t == value.NoType {
		t = want
	}
	// !add(a, b, c) is !add(a, !add(b, c)).
	result := operands[len(operands)-1]
	for i := len(operands) - 2; i >= 0; i-- {
		result = c.apply(t, operands[i], result)
	}
	return result
}

// commonType returns the type that fits both an operand and those before it, which have the type want.
func (c *call) commonType(want value.Type, x operand) value.Type {
	common := c.Common(want, x.typ)
	if common == value.NoType {
		c.check(false, x, resolve.AtStart, "a value of type '"+c.TypeString(want)+"'")
	}
	return common
}

// isOrdered reports whether !lt can compare values of a type.
func (c *call) isOrdered(t value.Type) bool {
	return c.Convertible(t, value.IntType) || t == value.StringType
}

// checkFree checks operand i, for which nothing before it has fixed a type.
func (c *call) checkFree(i int, x operand) {
	ordered := c.isOrdered(x.typ)
	switch {
	case c.op == bang.ListConcat || c.op == bang.ListRemove:
		c.check(c.TypeKind(x.typ) == value.TypeList, x, resolve.AtStart, "a list")
	case c.op == bang.Eq || c.op == bang.Ne:
		c.check(ordered || c.TypeKind(x.typ) == value.TypeRecord, x, resolve.AtStart, "a bit, bits, int, string or record")
	case c.op != bang.ListSplat && c.op != bang.Interleave:
		c.check(ordered, x, resolve.AtStart, "a bit, bits, int or string")
	case i > 1:
		return // there are too many operands, which the caller reports
	case c.op == bang.ListSplat && i == 0:
		c.yields(c.ListType(x.typ), c.id, resolve.AtStart)
	case c.op == bang.ListSplat:
		c.check(x.typ == value.IntType, x, resolve.AtStart, "an int")
	case i == 0:
		element := c.Element(x.typ)
		c.check(element == value.StringType || element != value.NoType && c.Convertible(element, value.IntType),
			x, resolve.AtStart, "a list of strings, ints or bits")
	default:
		c.check(x.typ == value.StringType, x, resolve.AtStart, "a string")
	}
}
