package eval

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A scope offers its own defvars, then a record's fields, then a template's arguments.
type scope struct {
	firstLocal int // in evaluator.locals
	record     *value.Record
	template   *value.Template
	// variables holds the variable of a foreach statement, or those of an operator such as !foldl.
	variables  [2]value.Value
	ofOperator bool
}

type local struct {
	name  value.Name
	value value.Value
}

func (e *evaluator) pushScope(s scope) {
	s.firstLocal = len(e.locals)
	e.scopes = append(e.scopes, s)
}

func (e *evaluator) popScope() {
	last := len(e.scopes) - 1
	e.locals = e.locals[:e.scopes[last].firstLocal]
	e.scopes = e.scopes[:last]
}

// definesLocal reports whether the innermost scope has a defvar with this name.
func (e *evaluator) definesLocal(name value.Name) bool {
	locals := e.locals[e.scopes[len(e.scopes)-1].firstLocal:]
	e.Spend(len(locals) / 8)
	return slices.ContainsFunc(locals, func(l local) bool { return l.name == name })
}

// lookUp returns what a name means in the enclosing scopes, or None. Globals are not among them.
func (e *evaluator) lookUp(name value.Name) value.Value {
	end := len(e.locals)
	e.Spend((end + len(e.scopes)) / 8)
	for i := len(e.scopes) - 1; i > 0; i-- {
		s := &e.scopes[i]
		for _, l := range e.locals[s.firstLocal:end] {
			if l.name == name {
				return l.value
			}
		}
		end = s.firstLocal
		if v := e.lookUpIn(s, name); v != value.None {
			return v
		}
	}
	return value.None
}

func (e *evaluator) lookUpIn(s *scope, name value.Name) value.Value {
	for _, v := range s.variables {
		if v != value.None && e.VarName(v) == name {
			return v
		}
	}
	if s.record != nil {
		if slot := e.Slot(s.record.Layout, name); slot >= 0 {
			return e.Var(name, s.record.Layout.Fields[slot].Type, value.RoleField)
		}
	}
	if t := s.template; t != nil {
		if i := t.Parameter(name); i >= 0 {
			t.Parameters[i].Used = true
			return e.Var(t.Parameters[i].Qualified, t.Parameters[i].Type, value.RoleClassArgument)
		}
		if e.Text(name) == "NAME" {
			return e.self(t)
		}
	}
	return value.None
}

// self returns a template's implicit argument NAME.
func (e *evaluator) self(t *value.Template) value.Value {
	return e.Var(t.Self, value.StringType, value.RoleClassArgument)
}

// global returns the def, defset or top-level defvar with a name, or None.
func (e *evaluator) global(name value.Name) value.Value {
	if def := e.FindDef(name); def != value.None {
		return def
	}
	return e.Global(name)
}

// A reading says what becomes of an identifier that no scope knows.
type reading bool

const (
	asValue reading = false // it is a global, or an error
	asName  reading = true  // it is its own text
)

func (e *evaluator) identifier(id syntax.NodeID, how reading) value.Value {
	name := e.name(id)
	if e.node(id).Flag {
		return name.Value()
	}
	if v := e.lookUp(name); v != value.None {
		return v
	}
	if how == asName {
		return name.Value()
	}
	if v := e.global(name); v != value.None {
		return v
	}
	if e.record == &e.draft && e.multiclass == nil && e.draft.Name == name.Value() {
		// A def may name itself. It is looked up when it is finished and has its full type.
		return e.Operation(bang.Cast, e.LineageType(e.draft.Lineage), name.Value())
	}
	// The names are gathered only if the error is going to be reported.
	candidates := func(yield func(string) bool) { slices.Values(e.visibleNames())(yield) }
	e.failUnknown(id, fmt.Sprintf("'%s' is not defined", e.Text(name)), candidates)
	return value.None
}

func (e *evaluator) visibleNames() []string {
	var names []string
	for _, def := range e.Defs() {
		names = append(names, e.NameOf(e.Def(def)))
	}
	for name := range e.Names(value.GlobalSpace) {
		names = append(names, e.Text(name))
	}
	for _, l := range e.locals {
		names = append(names, e.Text(l.name))
	}
	for _, s := range e.scopes {
		if s.record != nil {
			names = append(names, e.fieldNames(s.record.Layout)...)
		}
		if s.template != nil {
			names = append(names, e.parameterNames(s.template)...)
		}
	}
	return names
}

func (e *evaluator) fieldNames(l *value.Layout) []string {
	names := make([]string, len(l.Fields))
	for i, field := range l.Fields {
		names[i] = e.Text(field.Name)
	}
	return names
}

func (e *evaluator) parameterNames(t *value.Template) []string {
	names := make([]string, len(t.Parameters))
	for i, parameter := range t.Parameters {
		names[i] = e.Text(parameter.Name)
	}
	return names
}

func (e *evaluator) checkNewGlobal(id syntax.NodeID) {
	if name := e.name(id); e.global(name) != value.None {
		e.fail(id, "there is already a def or global variable named '%s'", e.Text(name))
	}
}

func (e *evaluator) checkNewLocal(id syntax.NodeID) {
	if name := e.name(id); e.definesLocal(name) {
		e.fail(id, "there is already a variable named '%s' in this scope", e.Text(name))
	}
}

func (e *evaluator) defvar(c syntax.Children) {
	nameNode := e.next(&c)
	name := e.name(nameNode)
	isGlobal := len(e.scopes) == 1
	e.checkNewLocal(nameNode)
	if e.record != nil && e.Slot(e.record.Layout, name) >= 0 {
		e.fail(nameNode, "there is already a field named '%s'", e.Text(name))
	}
	if isGlobal {
		e.checkNewGlobal(nameNode)
	}
	v := e.value(e.next(&c), value.NoType)
	e.last(&c)
	if isGlobal {
		e.Bind(value.GlobalSpace, name, uint32(v))
	} else {
		e.locals = append(e.locals, local{name: name, value: v})
	}
}

// within evaluates the expression of !foreach, !filter or !foldl with its variables in scope.
func (e *evaluator) within(id syntax.NodeID, hint value.Type, variables [2]value.Value) value.Value {
	// The record's fields and arguments come into scope again, ahead of its defvars.
	s := scope{variables: variables, ofOperator: true}
	outer := e.record
	if innermost := &e.scopes[len(e.scopes)-1]; outer != nil && innermost.record == outer {
		s.record = outer
		s.template = innermost.template
	}
	if outer == nil {
		// Some operators wait for a record to be finished, and do so here as well.
		placeholder := e.Blank(e.Intern("").Value(), e.Statement)
		e.record = &placeholder
	}
	e.pushScope(s)
	v := e.value(id, hint)
	e.popScope()
	e.record = outer
	return v
}

// operatorVariable declares a variable of !foreach, !filter or !foldl, with a type to follow.
func (e *evaluator) operatorVariable(id syntax.NodeID, edge resolve.Edge) value.Name {
	name := e.name(id)
	taken := e.record != nil && e.Slot(e.record.Layout, name) >= 0
	for i := len(e.scopes) - 1; e.scopes[i].ofOperator && !taken; i-- {
		taken = e.lookUpIn(&scope{variables: e.scopes[i].variables}, name) != value.None
	}
	if taken {
		e.failAt(id, edge, "'%s' is already a field, or the variable of an enclosing operator", e.Text(name))
	}
	return name
}
