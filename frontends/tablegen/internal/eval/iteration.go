package eval

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// mapping reads !foreach and !filter.
func (c *call) mapping() value.Value {
	name := c.operatorVariable(c.next(&c.rest), resolve.AtNextToken)
	sequence := c.operand(value.NoType)
	bodyNode := c.next(&c.rest)

	t := sequence.typ
	item := c.Element(sequence.typ)
	bodyHint := c.Element(c.hint)
	if t == value.DagType && c.op == bang.Foreach {
		item = value.DagType
		bodyHint = value.NoType
	} else if item == value.NoType {
		c.fail(bodyNode, "!%s cannot go over %s", c.op, c.Describe(sequence.Value))
	}
	if c.hint != value.NoType && c.TypeKind(c.hint) != c.TypeKind(t) {
		c.yields(t, c.id, resolve.AtStart)
	}
	if c.op == bang.Filter && bodyHint != value.NoType {
		bodyHint = value.IntType
	}

	body := c.within(bodyNode, bodyHint, [2]value.Value{c.Var(name, item, value.RoleIteration)})
	c.last(&c.rest)
	if c.op == bang.Foreach && t != value.DagType {
		if body == value.Unset {
			c.failAfter(c.id, "the expression of !foreach is '?', so it has no type")
		}
		t = c.ListType(c.TypeOf(body))
	}
	return c.apply(t, name.Value(), sequence.Value, body)
}

func (c *call) sort() value.Value {
	name := c.operatorVariable(c.next(&c.rest), resolve.AtNextToken)
	list := c.operand(value.NoType)
	c.check(c.TypeKind(list.typ) == value.TypeList, list, resolve.AtStart, "a list")
	c.yields(list.typ, c.id, resolve.AtStart)
	keyNode := c.next(&c.rest)
	key := c.within(keyNode, value.NoType, [2]value.Value{c.Var(name, c.Element(list.typ), value.RoleIteration)})
	if t := c.TypeOf(key); t == value.NoType || !c.isOrdered(t) {
		c.fail(keyNode, "the key of !sort must be a bit, bits, int or string, not %s", c.Describe(key))
	}
	return c.apply(list.typ, name.Value(), list.Value, key)
}

func (c *call) foldl() value.Value {
	initial := c.operand(value.NoType)
	c.check(initial.typ != value.NoType, initial, resolve.AtNextToken, "a value with a type")
	list := c.operand(value.NoType)
	c.check(c.TypeKind(list.typ) == value.TypeList, list, resolve.AtNextToken, "a list")
	total := c.operatorVariable(c.next(&c.rest), resolve.AtStart)
	itemNode := c.next(&c.rest)
	item := c.operatorVariable(itemNode, resolve.AtStart)
	if item == total {
		c.fail(itemNode, "the two variables of !foldl need different names")
	}

	bodyNode := c.next(&c.rest)
	body := c.within(bodyNode, value.NoType, [2]value.Value{
		c.Var(total, initial.typ, value.RoleIteration), c.Var(item, c.Element(list.typ), value.RoleIteration),
	})
	if c.TypeOf(body) != initial.typ {
		c.failAfter(bodyNode, "the expression of !foldl must have the first operand's type '%s', not be %s",
			c.TypeString(initial.typ), c.Describe(body))
	}
	return c.apply(initial.typ, initial.Value, list.Value, total.Value(), item.Value(), body)
}
