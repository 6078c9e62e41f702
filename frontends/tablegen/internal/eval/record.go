package eval

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

func (e *evaluator) class(id syntax.NodeID, c syntax.Children) {
	e.atTopLevel(id, "class", false)
	nameNode := e.next(&c)
	name := e.name(nameNode)
	class := e.FindClass(name)
	switch {
	case class != nil && (len(class.Values) > 0 || class.Lineage != 0 || len(class.Parameters) > 0):
		e.failRedefined(nameNode, "class", &class.Record)
	case e.typedef(name) != value.NoType:
		e.fail(nameNode, "there is already a type named '%s'", e.Text(name))
	case class == nil:
		class = e.NewClass(name, e.loc(nameNode))
		class.Template = e.newTemplate(e.Text(name)+":", value.RoleClassArgument)
	default: // it was declared forward
		class = e.Reopen(class)
		class.Origin = e.After(0, value.Event{Kind: value.Defined, At: e.loc(nameNode), Nested: class.Origin})
		if e.tracer != nil {
			e.tracer.completed(class, e.site)
		}
	}

	e.record = &class.Record
	e.pushScope(scope{record: e.record, template: &class.Template})
	e.parameters(&c, &class.Template)
	for parents := e.tree.Children(e.next(&c)); parents.More(); {
		reference := e.next(&parents)
		if parent := e.classNamed(reference); parent == class || e.Derives(parent.Lineage, class.ID) {
			e.fail(reference, "class '%s' would derive from itself", e.Text(name))
		}
		e.inherit(reference, e.self(&class.Template))
		e.UpdateAncestors(class)
	}
	e.body(&c)
	e.Charge(4 * cap(class.Values))
	e.warnOfUnused(&class.Template)
}

func (e *evaluator) def(id syntax.NodeID, c syntax.Children) {
	nameNode := e.next(&c)
	name := e.recordName(nameNode)
	at := id
	if name == value.Unset {
		name = e.NewAnonymous()
	} else if e.node(id).Flag {
		at = nameNode
	}
	buffer := e.draft.Values[:0]
	e.draft = e.Blank(name, e.loc(at))
	e.draft.Values = buffer
	e.CheckName(&e.draft)

	e.record = &e.draft
	e.pushScope(scope{record: e.record})
	for parents := e.tree.Children(e.next(&c)); parents.More(); {
		e.inherit(e.next(&parents), e.draft.Name)
	}
	e.body(&c)
	e.add(entry{record: e.Keep(&e.draft)})
}

// recordName evaluates the name of a def or defm. It is Unset if there is none.
func (e *evaluator) recordName(id syntax.NodeID) value.Value {
	if e.node(id).Kind == syntax.Anonymous {
		return value.Unset
	}
	if e.multiclass == nil {
		return e.read(id, value.StringType, asName)
	}
	e.record = &e.multiclass.record
	name := e.read(id, value.StringType, asName)
	e.record = nil
	if e.Mentions(name, e.multiclass.Self) {
		return name
	}
	return e.afterSelf(name)
}

// afterSelf puts the enclosing multiclass's NAME before a name.
func (e *evaluator) afterSelf(name value.Value) value.Value {
	return e.Operation(bang.StrConcat, value.StringType, e.self(&e.multiclass.Template), name)
}

// inherit makes the record under way derive from the class that a node refers to.
func (e *evaluator) inherit(reference syntax.NodeID, self value.Value) {
	class := e.classNamed(reference)
	start := len(e.stack)
	e.arguments(reference, &class.Template)
	bindings := e.bind(reference, &class.Template, e.pop(start), self)
	e.Inherit(e.record, class, bindings, e.loc(reference))
}

// body applies the enclosing lets to the record under way, reads its body, and leaves its scope.
func (e *evaluator) body(c *syntax.Children) {
	e.applyLets(e.record)
	e.statements(e.next(c))
	e.popScope()
	e.record = nil
}

// declared checks the name of a new field or template argument.
func (e *evaluator) declared(id syntax.NodeID) value.Name {
	name := e.name(id)
	if e.Text(name) == "NAME" {
		e.fail(id, "'NAME' is reserved for the name of the def or defm")
	}
	return name
}

func (e *evaluator) field(id syntax.NodeID, c syntax.Children) {
	r := e.record
	t := e.typ(e.next(&c))
	nameNode := e.next(&c)
	name := e.declared(nameNode)
	e.checkNewLocal(nameNode)

	r.Origin = e.After(r.Origin, value.Event{Kind: value.Declared, At: e.loc(id)})
	unset := e.ForField(value.Unset, t)
	if slot := e.Slot(r.Layout, name); slot < 0 {
		r.Layout = e.Extend(r.Layout, value.Field{Name: name, Type: t, Keyword: e.node(id).Flag})
		r.Values = append(r.Values, unset)
	} else {
		// A field that is declared again keeps its place and type.
		own := r.Layout.Fields[slot].Type
		if e.ForField(unset, own) == value.None {
			e.fail(nameNode, "field '%s' is already a '%s', not a '%s'", e.Text(name), e.TypeString(own), e.TypeString(t))
		}
		r.Values[slot] = e.ForField(unset, own)
	}
	if c.More() {
		valueNode := e.next(&c)
		e.assign(r, &assignment{at: e.loc(valueNode), name: name, value: e.value(valueNode, t)})
	}
	e.last(&c)
}

// override reads a let in a record's body.
func (e *evaluator) override(c syntax.Children) {
	a, rest := e.target(e.next(&c))
	valueNode := e.next(&rest)
	hint := e.record.Layout.Fields[e.slotOf(e.record, &a)].Type
	if a.bits != nil && e.TypeKind(hint) == value.TypeBits {
		hint = e.BitsType(len(a.bits))
	}
	a.value = e.value(valueNode, hint)
	e.last(&c)
	e.assign(e.record, &a)
	e.record.Origin = e.After(e.record.Origin, value.Event{Kind: value.Assigned, At: a.at})
}

// target reads the left side of a binding, and returns a cursor at its value.
func (e *evaluator) target(id syntax.NodeID) (assignment, syntax.Children) {
	a := assignment{at: e.loc(id), name: e.name(id), mode: e.node(id).Mode}
	c := e.tree.Children(id)
	if ranges, ok := e.optional(&c, syntax.Ranges); ok {
		a.bits = slices.Clone(e.bitIndices(ranges))
	}
	return a, c
}
