package eval

import (
	"fmt"

	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

func (e *evaluator) typ(id syntax.NodeID) value.Type {
	c := e.tree.Children(id)
	switch e.node(id).Kind {
	case syntax.BitType:
		return value.BitType
	case syntax.IntType:
		return value.IntType
	case syntax.StringType, syntax.CodeType:
		return value.StringType
	case syntax.DagType:
		return value.DagType
	case syntax.BitsType:
		width := e.tree.Int(e.next(&c))
		e.last(&c)
		if width < 0 {
			e.fail(id, "bits<%d> has a negative width", width)
		}
		e.CheckWidth(width)
		return e.BitsType(int(width))
	case syntax.ListType:
		element := e.typ(e.next(&c))
		e.last(&c)
		return e.ListType(element)
	}
	if t := e.typedef(e.name(id)); t != value.NoType {
		return t
	}
	return e.classNamed(id).Type
}

func (e *evaluator) deftype(c syntax.Children) {
	nameNode := e.next(&c)
	name := e.name(nameNode)
	if e.typedef(name) != value.NoType || e.FindClass(name) != nil {
		e.fail(nameNode, "there is already a type or class named '%s'", e.Text(name))
	}
	typeNode := e.next(&c)
	t := e.typ(typeNode)
	if e.TypeKind(t) == value.TypeRecord {
		e.fail(typeNode, "deftype cannot give another name to class '%s'", e.TypeString(t))
	}
	e.last(&c)
	e.Bind(value.TypeSpace, name, uint32(t))
}

func (e *evaluator) typedef(name value.Name) value.Type {
	return value.Type(e.Meaning(value.TypeSpace, name))
}

// classNamed returns the class that a node names.
func (e *evaluator) classNamed(id syntax.NodeID) *value.Class {
	name := e.name(id)
	class := e.FindClass(name)
	if class == nil || e.failed.names[e.Text(name)] {
		message := fmt.Sprintf("there is no class '%s'", e.Text(name))
		if e.findMulticlass(name) != nil {
			message += ", only a multiclass, which a defm instantiates"
		}
		e.failUnknown(id, message, e.classNames)
	}
	return class
}

func (e *evaluator) classNames(yield func(string) bool) {
	for _, class := range e.Classes() {
		if !yield(e.TextOf(class.Name)) {
			return
		}
	}
}
