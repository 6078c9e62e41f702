package eval

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

func (c *call) cond() value.Value {
	start := len(c.stack)
	for c.rest.More() {
		condition := c.operand(value.NoType)
		result := c.operand(c.hint)
		c.stack = append(c.stack, condition.Value, result.Value)
	}
	return c.choose(c.pop(start))
}

// switchOn reads !switch(key, a: x, b: y, z), which stands for !cond(!eq(key, a): x, !eq(key, b): y, true: z).
func (c *call) switchOn() value.Value {
	key := c.typedOperand(value.NoType)
	isComparable := c.isOrdered(key.typ) || c.TypeKind(key.typ) == value.TypeRecord
	c.check(isComparable, key, resolve.AtStart, "a bit, bits, int, string or record")
	start := len(c.stack)
	for c.atCase() {
		match := c.typedOperand(key.typ)
		c.commonType(key.typ, match)
		condition := c.Apply(c.record, bang.Eq, value.BitType, key.Value, match.Value)
		result := c.operand(c.hint)
		c.stack = append(c.stack, condition, result.Value)
	}
	otherwise := c.operand(c.hint)
	c.stack = append(c.stack, value.Small(1), otherwise.Value)
	return c.choose(c.pop(start))
}

// atCase reports whether the next operand of !switch is a case, and not the default, which is the last.
func (c *call) atCase() bool {
	ahead := c.rest
	c.next(&ahead)
	return ahead.More()
}

// choose returns the !cond of clauses, which alternate between condition and result.
func (c *call) choose(clauses []value.Value) value.Value {
	c.last(&c.rest)
	t := value.NoType
	for i := 1; i < len(clauses); i += 2 {
		t = c.unify(c.id, t, clauses[i], resultsOf[c.op])
	}
	if t == value.NoType {
		c.failAfter(c.id, "!%s needs a result that is not '?'", c.op)
	}
	if chosen, _ := c.Chosen(clauses); chosen != value.None && c.Convert(chosen, t) == value.None {
		c.failAfter(c.id, "%s are of type '%s', to which %s does not convert", resultsOf[c.op], c.TypeString(t), c.Describe(chosen))
	}
	return c.Apply(c.record, bang.Cond, t, clauses...)
}

// resultsOf has the words for messages, so that they are not put together for each operation that has no error.
var resultsOf = [...]string{bang.Cond: "the results of !cond", bang.Switch: "the results of !switch"}
