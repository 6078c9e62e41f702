package eval

import (
	"math"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A call is a bang operator whose operands are being read and checked.
type call struct {
	*evaluator
	id      syntax.NodeID
	op      bang.Op
	rest    syntax.Children
	written value.Type // after the operator, or NoType
	hint    value.Type
}

// An operand is a value with the place that it was written.
type operand struct {
	value.Value
	id  syntax.NodeID
	typ value.Type
}

func (e *evaluator) operation(id syntax.NodeID, children syntax.Children, hint value.Type) value.Value {
	c := call{evaluator: e, id: id, op: e.node(id).Op, rest: children, hint: hint}
	if c.rest.More() && e.node(c.rest.Peek()).Kind.IsType() {
		c.written = e.typ(e.next(&c.rest))
	}
	switch c.op {
	case bang.Cast, bang.Empty, bang.GetDagOp, bang.GetDagOpName, bang.Head, bang.Initialized, bang.ListFlatten,
		bang.LogTwo, bang.Not, bang.Repr, bang.Size, bang.Tail, bang.ToLower, bang.ToUpper:
		x := c.operand(value.NoType)
		return c.apply(c.unaryType(x), x.Value)
	case bang.Exists, bang.Instances, bang.IsA:
		return c.typeTest()
	case bang.Dag, bang.If, bang.SetDagArg, bang.SetDagName, bang.Subst:
		return c.ternary()
	case bang.Find, bang.Substr:
		return c.search()
	case bang.Range:
		return c.rangeOf()
	case bang.Cond:
		return c.cond()
	case bang.Switch:
		return c.switchOn()
	case bang.Sort:
		return c.sort()
	case bang.Filter, bang.Foreach:
		return c.mapping()
	case bang.Foldl:
		return c.foldl()
	}
	return c.binary()
}

func (c *call) operand(hint value.Type) operand {
	id := c.next(&c.rest)
	v := c.value(id, hint)
	return operand{Value: v, id: id, typ: c.TypeOf(v)}
}

func (c *call) typedOperand(hint value.Type) operand {
	x := c.operand(hint)
	if x.typ == value.NoType {
		c.fail(c.id, "an operand of !%s is '?', which has no type", c.op)
	}
	return x
}

// apply returns the operator's result, once all of its operands have been read.
func (c *call) apply(t value.Type, operands ...value.Value) value.Value {
	c.last(&c.rest)
	return c.Apply(c.record, c.op, t, operands...)
}

// check fails at an operand that is not what the operator needs.
func (c *call) check(ok bool, x operand, edge resolve.Edge, needed string) {
	if !ok {
		c.failAt(x.id, edge, "!%s needs %s here, not %s", c.op, needed, c.Describe(x.Value))
	}
}

// yields fails if the context cannot use a result of type t.
func (c *call) yields(t value.Type, at syntax.NodeID, edge resolve.Edge) {
	if c.hint != value.NoType && !c.Convertible(t, c.hint) {
		c.failAt(at, edge, "expected a value of type '%s', but !%s gives '%s'", c.TypeString(c.hint), c.op, c.TypeString(t))
	}
}

func (c *call) unaryType(x operand) value.Type {
	kind := c.TypeKind(x.typ)
	switch c.op {
	case bang.Cast:
		return c.written
	case bang.GetDagOp:
		if c.written == value.NoType {
			return value.AnyRecordType
		}
		if c.TypeKind(c.written) != value.TypeRecord {
			c.failAfter(c.id+1, "the type of !getdagop must be a class, not '%s'", c.TypeString(c.written))
		}
		return c.written
	case bang.GetDagOpName, bang.Repr, bang.ToLower, bang.ToUpper:
		return value.StringType
	case bang.Empty, bang.Size:
		c.check(kind == value.TypeList || kind == value.TypeString || kind == value.TypeDag, x, resolve.AtNextToken, "a string, list or dag")
	case bang.Head, bang.Tail, bang.ListFlatten:
		c.check(kind == value.TypeList, x, resolve.AtNextToken, "a list")
		element := c.Element(x.typ)
		if x.Kind() == value.KindList {
			elements := c.Operands(x.Value)
			c.check(len(elements) > 0 && elements[0] != value.Unset, x, resolve.AtNextToken, "a list with a first element")
			element = c.TypeOf(elements[0])
		}
		if c.op == bang.Head || c.op == bang.ListFlatten && c.TypeKind(element) == value.TypeList {
			return element
		}
		return c.ListType(element)
	}
	return value.IntType
}

func (c *call) typeTest() value.Value {
	t := value.IntType
	subject := value.None
	if c.op == bang.Instances {
		t = c.ListType(c.written)
		subject = c.Intern(".*").Value()
	}
	if c.op != bang.Instances || c.rest.More() {
		x := c.operand(value.NoType)
		c.check(c.op == bang.IsA || x.typ == value.StringType, x, resolve.AtStart, "a string")
		subject = x.Value
	}
	return c.apply(t, subject, value.Small(int(c.written)))
}

func (c *call) ternary() value.Value {
	hint := value.NoType
	t := value.DagType
	if c.op == bang.If || c.op == bang.Subst {
		hint = c.hint
	}
	x := c.operand(value.NoType)
	y := c.operand(hint)
	z := c.operand(hint)
	c.last(&c.rest)
	switch c.op {
	case bang.If:
		t = c.unify(c.id, y.typ, z.Value, "the two results of !if")
		if t == value.NoType {
			c.failAfter(c.id, "both results of !if are '?', so it has no type")
		}
	case bang.Subst:
		t = z.typ
		if t == value.NoType {
			c.failAfter(c.id, "!subst cannot substitute in '?'")
		}
	case bang.Dag:
		c.check(y.typ == value.NoType || c.TypeKind(y.typ) == value.TypeList, y, resolve.AtStart, "a list or '?'")
		c.check(z.typ == value.NoType || z.typ == c.ListType(value.StringType), z, resolve.AtStart, "a list<string> or '?'")
		c.check(y.typ != value.NoType || z.typ != value.NoType, y, resolve.AtStart, "arguments if it has no names")
	default:
		c.check(y.typ == value.IntType || y.typ == value.StringType, y, resolve.AtStart, "an int or a string")
		c.check(c.op == bang.SetDagArg || z.typ == value.NoType || z.typ == value.StringType, z, resolve.AtStart, "a string or '?'")
	}
	return c.apply(t, x.Value, y.Value, z.Value)
}

// search reads !find and !substr, whose last operand may be left out.
func (c *call) search() value.Value {
	t := value.IntType
	second := value.StringType
	omitted := int64(0)
	if c.op == bang.Substr {
		t = value.StringType
		second = value.IntType
		omitted = math.MaxInt64
	}
	x := c.operand(value.NoType)
	y := c.operand(value.NoType)
	z := operand{Value: c.Int(omitted), id: c.id, typ: value.IntType}
	edge := resolve.AtLastToken
	if c.rest.More() {
		z = c.operand(value.NoType)
		edge = resolve.AtStart
	}
	c.last(&c.rest)
	c.yields(t, z.id, edge)
	if x.typ != value.NoType && x.typ != value.StringType {
		c.failAfter(c.id, "!%s needs a string first, not %s", c.op, c.Describe(x.Value))
	}
	c.check(y.typ == value.NoType || y.typ == second, y, resolve.AtStart, "a value of type '"+c.TypeString(second)+"'")
	c.check(z.typ == value.NoType || z.typ == value.IntType, z, resolve.AtStart, "an int")
	return c.apply(t, x.Value, y.Value, z.Value)
}

func (c *call) rangeOf() value.Value {
	bounds := [...]value.Value{value.Small(0), value.None, value.Small(1)} // start, end, step
	count := 0
	overList := false
	for ; c.rest.More(); count++ {
		if count == len(bounds) {
			c.fail(c.next(&c.rest), "!range takes at most three operands")
		}
		x := c.typedOperand(value.NoType)
		c.check(!overList, x, resolve.AtStart, "nothing after a list")
		overList = count == 0 && c.TypeKind(x.typ) == value.TypeList
		if overList {
			x.Value = c.Apply(c.record, bang.Size, value.IntType, x.Value)
		} else {
			c.check(x.typ == value.IntType, x, resolve.AtStart, "an int")
		}
		bounds[count] = x.Value
	}
	if count == 1 {
		// A single operand is the end.
		bounds[1] = bounds[0]
		bounds[0] = value.Small(0)
	}
	return c.apply(c.ListType(value.IntType), bounds[:]...)
}
