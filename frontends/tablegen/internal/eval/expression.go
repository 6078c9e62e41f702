package eval

import (
	"cmp"
	"fmt"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// value evaluates an expression as far as it is known. The hint is the type
// that its context wants, or NoType; it is what gives "[]" a type.
func (e *evaluator) value(id syntax.NodeID, hint value.Type) value.Value {
	return e.read(id, hint, asValue)
}

// read is value with a choice of how the leftmost identifier is read. The hint goes to the leftmost value too.
func (e *evaluator) read(id syntax.NodeID, hint value.Type, how reading) value.Value {
	e.Spend(1)
	node := e.node(id)
	c := e.tree.Children(id)
	switch node.Kind {
	case syntax.Identifier:
		return e.identifier(id, how)
	case syntax.Int:
		return e.Int(e.tree.Int(id))
	case syntax.Bool:
		return value.Small(value.Bit(node.Flag).BitNumber())
	case syntax.Binary:
		return e.binary(e.tree.TextOf(id))
	case syntax.String:
		return e.name(id).Value()
	case syntax.Code:
		return e.name(id).Code()
	case syntax.Bits:
		return e.bits(id, c)
	case syntax.List:
		return e.list(id, c, hint)
	case syntax.Dag:
		return e.dag(c)
	case syntax.Instance:
		return e.instance(id)
	case syntax.Operation:
		return e.operation(id, c, hint)
	case syntax.Unset:
		return value.Unset
	}

	leftNode := e.next(&c)
	left := e.read(leftNode, hint, how)
	switch node.Kind {
	case syntax.BitRange:
		return e.bitRange(left, e.next(&c))
	case syntax.Slice:
		return e.slice(leftNode, left, e.next(&c))
	case syntax.Access:
		return e.access(left, e.next(&c))
	}
	return e.paste(leftNode, left, c, hint)
}

func (e *evaluator) binary(digits string) value.Value {
	start := len(e.stack)
	for i := len(digits) - 1; i >= 0; i-- {
		e.stack = append(e.stack, value.Bit(digits[i] == '1'))
	}
	return e.Bits(e.pop(start))
}

func (e *evaluator) bits(id syntax.NodeID, c syntax.Children) value.Value {
	start := len(e.stack)
	for c.More() {
		v := e.value(e.next(&c), value.NoType)
		e.stack = append(e.stack, v)
	}
	// The parts are written most significant first. Their bits go on the stack above them, in the opposite order.
	parts := len(e.stack)
	for i := parts - 1; i >= start; i-- {
		v := e.stack[i]
		t := e.TypeOf(v)
		if v.Kind() == value.KindBits || v.Kind() == value.KindVar && e.TypeKind(t) == value.TypeBits {
			e.CheckWidth(int64(len(e.stack) - parts + e.Width(t)))
			e.Spend(e.Width(t))
			for j := range e.Width(t) {
				e.stack = append(e.stack, e.BitAt(v, j))
			}
			continue
		}
		bit := e.Coerce(v, value.BitType)
		if bit == value.None {
			e.fail(id, "element %d of the bits, %s, is not a bit", i-start, e.Describe(v))
		}
		e.stack = append(e.stack, bit)
	}
	return e.Bits(e.pop(start)[parts-start:])
}

func (e *evaluator) list(id syntax.NodeID, c syntax.Children, hint value.Type) value.Value {
	wanted := e.Element(hint)
	if hint != value.NoType && wanted == value.NoType {
		e.failAt(id, resolve.AtSecondToken, "expected a value of type '%s', found a list", e.TypeString(hint))
	}
	start := len(e.stack)
	written := value.NoType
	for c.More() {
		if child := e.next(&c); e.node(child).Kind.IsType() {
			written = e.typ(child)
		} else {
			v := e.value(child, wanted)
			e.stack = append(e.stack, v)
		}
	}

	element := value.NoType
	for _, v := range e.stack[start:] {
		element = e.unify(id, element, v, "the list's elements")
	}
	mustFit := func(t value.Type) {
		if element != value.NoType && t != value.NoType && !e.Convertible(element, t) {
			e.failAfter(id, "expected a list of '%s', found one of '%s'", e.TypeString(t), e.TypeString(element))
		}
	}
	mustFit(written)
	element = cmp.Or(written, element)
	mustFit(wanted)
	element = cmp.Or(element, wanted)
	if element == value.NoType {
		e.failAfter(id, "the list's type is not known; write it as []<type>")
	}
	return e.List(element, e.pop(start))
}

// unify returns the type that fits v and the values before it, whose type may be NoType.
func (e *evaluator) unify(id syntax.NodeID, before value.Type, v value.Value, what string) value.Type {
	t := e.TypeOf(v)
	if before == value.NoType || t == value.NoType {
		return cmp.Or(before, t)
	}
	common := e.Common(before, t)
	if common == value.NoType {
		e.failAfter(id, "%s have no type in common: '%s' and '%s'", what, e.TypeString(before), e.TypeString(t))
	}
	return common
}

func (e *evaluator) dag(c syntax.Children) value.Value {
	start := len(e.stack)
	for c.More() {
		v := e.value(e.next(&c), value.NoType)
		name := value.Unset
		if id, ok := e.optional(&c, syntax.DagName); ok {
			name = e.name(id).Value()
		}
		e.stack = append(e.stack, v, name)
	}
	return e.Dag(e.pop(start))
}

func (e *evaluator) instance(id syntax.NodeID) value.Value {
	class := e.classNamed(id)
	start := len(e.stack)
	e.stack = append(e.stack, value.Small(int(class.ID)))
	e.arguments(id, &class.Template)
	operands := e.pop(start)
	e.bind(id, &class.Template, operands[1:], value.None) // only to check them
	return e.Instantiate(e.Instance(operands), e.loc(id))
}

func (e *evaluator) access(record value.Value, id syntax.NodeID) value.Value {
	name := e.name(id)
	t := e.FieldType(record, name)
	if t != value.NoType {
		return e.Access(record, name, t)
	}
	var layouts []*value.Layout
	if record.Kind() == value.KindDef {
		layouts = append(layouts, e.Def(record).Layout)
	}
	for _, class := range e.ClassesOf(e.TypeOf(record)) {
		layouts = append(layouts, e.Class(class).Layout)
	}
	e.failUnknownField(e.loc(id), name, fmt.Sprintf("%s has no field '%s'", e.Describe(record), e.Text(name)), layouts...)
	return value.None
}

// paste evaluates what follows a "#", if anything does, and joins it to the left side.
func (e *evaluator) paste(leftNode syntax.NodeID, left value.Value, c syntax.Children, hint value.Type) value.Value {
	const unset = "'?' cannot be pasted"
	t := e.TypeOf(left)
	switch {
	case left == value.Unset:
		e.failAfter(leftNode, unset)
	case e.TypeKind(t) == value.TypeList && c.More():
		return e.Apply(e.record, bang.ListConcat, t, left, e.value(e.next(&c), hint))
	case e.TypeKind(t) == value.TypeList:
		return left
	}
	left = e.text(left)
	right := e.Intern("").Value()
	if c.More() {
		right = e.read(e.next(&c), value.NoType, asName)
		if right == value.Unset {
			e.failAfter(leftNode, unset)
		}
	}
	return e.Apply(e.record, bang.StrConcat, value.StringType, left, e.text(right))
}

// text casts a value to a string.
func (e *evaluator) text(v value.Value) value.Value {
	if e.TypeOf(v) == value.StringType {
		return v
	}
	return e.Apply(e.record, bang.Cast, value.StringType, v)
}
