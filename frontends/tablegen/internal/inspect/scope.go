package inspect

import (
	"iter"
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
)

// inScope yields the local declarations that can be seen from an offset within a node, in the
// order in which the evaluator tries them. A Class or a Def among them stands for its fields.
func (in *inspector) inScope(within node, offset uint32) iter.Seq[node] {
	return func(yield func(node) bool) {
		for n := within; n.exists(); n = n.parent() {
			declarations := declarationsOfScope(n, offset)
			in.Spend(1 + len(declarations))
			for _, declaration := range declarations {
				if !yield(declaration) {
					return
				}
			}
		}
	}
}

// declarationsOfScope returns those of a node's own that are in force at an offset inside it.
func declarationsOfScope(n node, offset uint32) (declarations []node) {
	switch n.kind() {
	case syntax.Block:
		for _, id := range n.file.Locals[n.id] {
			if defvar := n.file.node(id); defvar.end() <= offset {
				declarations = append(declarations, defvar)
			}
		}
	case syntax.Foreach:
		if values := n.child(1); values.exists() && offset > values.end() {
			declarations = append(declarations, n)
		}
	case syntax.Operation:
		// They are for the last operand, which comes after the list and after them all.
		variables := operatorVariables(n)
		if len(variables) > 0 && offset > max(n.child(1).end(), variables[len(variables)-1].end()) {
			return variables
		}
	case syntax.Class, syntax.Def, syntax.Multiclass:
		if !n.is(syntax.Multiclass) {
			declarations = append(declarations, n)
		}
		for _, parameter := range parametersOf(n) {
			if parameter.end() < offset {
				declarations = append(declarations, parameter)
			}
		}
	}
	return declarations
}

// operatorVariables returns the identifiers that an Operation declares.
func operatorVariables(operation node) (variables []node) {
	switch operation.syntax().Op {
	case bang.Foreach, bang.Filter, bang.Sort:
		variables = []node{operation.child(0)}
	case bang.Foldl:
		variables = []node{operation.child(2), operation.child(3)}
	}
	return slices.DeleteFunc(variables, func(n node) bool { return !n.is(syntax.Identifier) })
}

// parametersOf returns the template arguments of a class or a multiclass.
func parametersOf(template node) (parameters []node) {
	for parameter := range template.childOfKind(syntax.Parameters).children() {
		if parameter.is(syntax.Field) && parameter.name().exists() {
			parameters = append(parameters, parameter)
		}
	}
	return parameters
}

func parameterNamed(template node, name string) node {
	for _, parameter := range parametersOf(template) {
		if parameter.name().text() == name {
			return parameter
		}
	}
	return node{}
}

// lookUp returns what a name means at an offset within a node, or nil if it is global.
func (in *inspector) lookUp(name string, within node, offset uint32) []symbol {
	for declaration := range in.inScope(within, offset) {
		if declaration.is(syntax.Class, syntax.Def) {
			if fields := in.fieldsOfRecord(in.partsBefore(declaration, offset), name); len(fields) > 0 {
				return declared(fieldSpace, fields...)
			}
		} else if declaration.name().text() == name {
			return declared(localSpace, declaration)
		}
	}
	return nil
}
