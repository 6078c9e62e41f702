package inspect

// A field is known by the Field node that first declares it. To find that from a let or an access, the inspector goes
// down through the parts of a node. The parts of a def are its parents and its own Fields, and that of a parent is the
// class. Those of a defm, a multiclass or a let are the statements that make its records. So from
//
//	let Size = 2 in defm ADD : Arithmetic;
//
// it goes to the defm, the multiclass, each def in that, their classes, and at last to `int Size` in Instruction.

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
)

const tooDeep = "the definitions refer to each other too deeply"

// parts returns the nodes that a node's fields come from.
func (in *inspector) parts(n node) (parts []node) {
	switch n.kind() {
	case syntax.Instance:
		return appendNew(nil, in.template(n))
	case syntax.Include:
		if included := in.byName[n.text()]; included != nil {
			return []node{included.root()}
		}
	case syntax.Class, syntax.Def, syntax.Defm, syntax.Multiclass:
		parts = slices.Collect(n.childOfKind(syntax.Parents).children())
		return append(parts, in.parts(n.childOfKind(syntax.Block))...)
	case syntax.File, syntax.Block, syntax.IfDef, syntax.Let, syntax.Foreach, syntax.If, syntax.Defset:
		for child := range n.children() {
			in.Spend(1)
			switch {
			case child.is(syntax.Field, syntax.Include, syntax.Class, syntax.Def, syntax.Defm, syntax.Multiclass):
				parts = append(parts, child)
			case !child.is(syntax.Instance): // a loop's list or a condition
				parts = append(parts, in.parts(child)...)
			}
		}
	}
	return parts
}

// partsBefore returns those of a record's parts whose fields it has by an offset.
func (in *inspector) partsBefore(record node, offset uint32) []node {
	return slices.DeleteFunc(in.parts(record), func(part node) bool {
		return part.start() >= offset || part.is(syntax.Instance) && part.end() >= offset
	})
}

type fieldKey struct {
	owner node
	name  string
}

// fieldsOf returns the first declarations of the fields with a name that a node's records have.
func (in *inspector) fieldsOf(n node, name string) []node {
	key := fieldKey{owner: n, name: name}
	if fields, known := in.fields[key]; known {
		return fields
	}
	in.fields[key] = nil // in case it derives from itself
	in.Enter(tooDeep)
	in.fields[key] = in.fieldsOfRecord(in.parts(n), name)
	in.Leave()
	return in.fields[key]
}

// fieldsOfRecord is fieldsOf for some parts. A Field that declares an inherited name again is the same field.
func (in *inspector) fieldsOfRecord(parts []node, name string) (fields []node) {
	for _, part := range parts {
		in.Spend(1 + len(fields))
		switch {
		case part.is(syntax.Instance):
			fields = appendNew(fields, in.fieldsOf(in.template(part), name)...)
		case !part.is(syntax.Field):
			fields = appendNew(fields, in.fieldsOf(part, name)...)
		case len(fields) == 0 && part.name().text() == name:
			fields = append(fields, part)
		}
	}
	return fields
}

// fieldSymbols returns the fields with a name of some nodes' records. If those have none, it may be any class's.
func (in *inspector) fieldSymbols(owners []node, name string) []symbol {
	fields := in.fieldsOfRecord(owners, name)
	if len(fields) > 0 {
		return declared(fieldSpace, fields...)
	}
	fields, known := in.allFields[name]
	if !known {
		fields = in.fieldsOfRecord(in.classes(), name)
		in.allFields[name] = fields
	}
	return declared(fieldSpace, fields...)
}

func (in *inspector) classes() (classes []node) {
	for _, f := range in.files {
		in.Spend(len(f.Globals))
		for _, id := range f.Globals {
			if class := f.node(id); class.is(syntax.Class) {
				classes = append(classes, class)
			}
		}
	}
	return classes
}

// eachField visits the Fields of some nodes' records, the nearest class's first.
func (in *inspector) eachField(owners []node, visit func(field node)) {
	seen := map[node]bool{}
	for waiting := slices.Clone(owners); len(waiting) > 0; waiting = waiting[1:] {
		n := waiting[0]
		switch {
		case seen[n]:
		case !n.is(syntax.Field):
			seen[n] = true
			waiting = append(waiting, in.parts(n)...)
		case n.name().exists():
			visit(n)
		}
	}
}

// targetsOf returns what a Binding applies to.
func (in *inspector) targetsOf(binding node) []node {
	if let := binding.parent(); let.is(syntax.Let) {
		return []node{let}
	}
	return appendNew(nil, binding.within(syntax.Class, syntax.Def))
}

// recordsOf returns the classes or defs whose fields a value or a type has, as far as the syntax tells. A list counts as its elements.
func (in *inspector) recordsOf(n node) []node {
	const mostSteps = 100 // a defvar may refer to itself
	for range mostSteps {
		switch n.kind() {
		case syntax.Class, syntax.Def:
			return []node{n}
		case syntax.Instance, syntax.NamedType, syntax.Identifier, syntax.Access:
			var pasted []node
			if n, pasted = in.declarationOfValue(n); pasted != nil {
				return pasted
			}
		case syntax.Field, syntax.Defset, syntax.ListType, syntax.List, syntax.Slice, syntax.Paste:
			n = n.child(0)
		case syntax.Defvar, syntax.Deftype, syntax.Foreach:
			n = n.child(1)
		case syntax.Operation:
			n = operandLikeResult(n)
		default:
			return nil
		}
	}
	return nil
}

// declarationOfValue returns the node that gives a name its type, or else the def and the classes of a pasted name.
func (in *inspector) declarationOfValue(n node) (declaration node, pasted []node) {
	if n.is(syntax.Access) {
		n = n.child(1)
	}
	in.Enter(tooDeep)
	symbols := in.meaning(n)
	in.Leave()
	if len(symbols) == 0 {
		return node{}, nil
	}
	declarations := in.declarations(symbols[0])
	switch {
	case len(declarations) == 0:
		return node{}, nil
	case declarations[0].is(syntax.Defm):
		return node{}, append(in.parentsOf(in.defNamed(symbols[0].name)), declarations[len(declarations)-1])
	case declarations[0].is(syntax.Identifier):
		return operandOfVariable(declarations[0]), nil
	}
	return declarations[0], nil
}

// operandOfVariable returns the operand that an operator's variable takes its values from.
func operandOfVariable(variable node) node {
	operation := variable.parent()
	if operation.syntax().Op == bang.Foldl && variable == operation.child(2) {
		return operation.child(0)
	}
	return operation.child(1)
}

// operandLikeResult returns the child of an Operation that has the type of its result, or of the result's elements.
func operandLikeResult(operation node) node {
	switch operation.syntax().Op {
	case bang.If, bang.Cond, bang.Filter, bang.Sort:
		return operation.child(1)
	case bang.Foreach, bang.Switch, bang.Subst:
		return operation.child(2)
	}
	return operation.child(0)
}
