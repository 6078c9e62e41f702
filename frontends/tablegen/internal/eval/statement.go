package eval

import (
	"fmt"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// statements runs the children of a file or block.
func (e *evaluator) statements(block syntax.NodeID) {
	e.Descend()
	for c := e.tree.Children(block); c.More(); {
		id := e.next(&c)
		if e.isTopLevel() {
			e.guarded(id)
		} else {
			e.execute(id)
		}
	}
	e.Ascend()
}

func (e *evaluator) isTopLevel() bool {
	return e.multiclass == nil && len(e.loops) == 0 && e.record == nil
}

// topLevel runs a statement that is outside any multiclass, loop or record.
func (e *evaluator) topLevel(id syntax.NodeID) {
	e.BeginStatement()
	kind := e.node(id).Kind
	if !kind.IsWhole() || kind == syntax.Defvar && len(e.scopes) > 1 {
		e.execute(id)
		return
	}
	site, first := e.site, e.first
	if e.tracer != nil {
		e.traced(id)
	} else {
		e.enterSite(e.newSite(), id)
		e.execute(id)
	}
	e.site, e.first = site, first
}

func (e *evaluator) execute(id syntax.NodeID) {
	e.Spend(1)
	outer := e.Statement
	e.Statement = e.loc(id)
	c := e.tree.Children(id)
	switch e.node(id).Kind {
	case syntax.Include, syntax.Define, syntax.IfDef:
		e.directive(id, c)
	case syntax.Class:
		e.class(id, c)
	case syntax.Def:
		e.def(id, c)
	case syntax.Multiclass:
		e.defineMulticlass(id, c)
	case syntax.Defm:
		e.defm(c)
	case syntax.Defset:
		e.defset(id, c)
	case syntax.Deftype:
		e.deftype(c)
	case syntax.Defvar:
		e.defvar(c)
	case syntax.Let:
		e.let(c)
	case syntax.Foreach:
		e.foreach(id, c)
	case syntax.If:
		e.branch(id, c)
	case syntax.Assert, syntax.Dump:
		e.check(id, c)
	case syntax.Field:
		e.field(id, c)
	case syntax.Override:
		e.override(c)
	}
	e.Statement = outer
}

// atTopLevel fails if a statement is inside a multiclass, or inside a loop when it may not be.
func (e *evaluator) atTopLevel(id syntax.NodeID, what string, loopAllowed bool) {
	if e.multiclass != nil {
		e.fail(id, "a %s cannot be defined inside a multiclass", what)
	}
	if len(e.loops) > 0 && !loopAllowed {
		e.fail(id, "a %s cannot be defined inside a foreach or an if", what)
	}
}

// A defset collects the defs that are made while it is open.
type defset struct {
	element value.Type
	defs    []value.Value
	at      value.Loc
}

func (e *evaluator) defset(id syntax.NodeID, c syntax.Children) {
	e.atTopLevel(id, "defset", true)
	typeNode := e.next(&c)
	t := e.typ(typeNode)
	if e.TypeKind(t) != value.TypeList {
		e.fail(typeNode, "a defset's type must be a list, not '%s'", e.TypeString(t))
	}
	nameNode := e.next(&c)
	e.checkNewGlobal(nameNode)
	set := &defset{element: e.Element(t), at: e.loc(id)}
	e.defsets = append(e.defsets, set)
	e.statements(e.next(&c))
	e.defsets = e.defsets[:len(e.defsets)-1]
	e.Bind(value.GlobalSpace, e.name(nameNode), uint32(e.List(set.element, set.defs)))
}

func (e *evaluator) addDef(r *value.Record) {
	def := e.AddDef(r)
	for _, set := range e.defsets {
		if !e.IsA(e.TypeOf(def), set.element) {
			problem := e.Blame(r, "%s does not belong in a defset of '%s'", e.Describe(def), e.TypeString(set.element))
			problem.Notes = append(problem.Notes, resolve.Note(set.at, "the defset is here"))
			panic(problem)
		}
		set.defs = append(set.defs, def)
	}
	e.Charge(8 * len(e.defsets))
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

func (e *evaluator) let(c syntax.Children) {
	outer, outerLets := len(e.lets), e.outerLets
	for {
		id, ok := e.optional(&c, syntax.Binding)
		if !ok {
			break
		}
		a, rest := e.target(id)
		a.value = e.value(e.next(&rest), value.NoType)
		if e.isTopLevel() {
			e.result.lets = append(e.result.lets, outerLet{a.at, e.outerLets})
			e.outerLets = letID(len(e.result.lets) - 1)
		} else {
			a.lets = e.After(e.enclosingLets(), value.Event{Kind: value.Assigned, At: a.at})
		}
		e.lets = append(e.lets, a)
	}
	if block := e.next(&c); e.node(block).Flag {
		e.pushScope(scope{})
		e.statements(block)
		e.popScope()
	} else {
		e.statements(block)
	}
	e.lets, e.outerLets = e.lets[:outer], outerLets
}

// check reads an assert or a dump.
func (e *evaluator) check(id syntax.NodeID, c syntax.Children) {
	check := value.Check{At: e.loc(id)}
	if e.node(id).Kind == syntax.Assert {
		condition := e.next(&c)
		check.At, check.Condition = e.loc(condition), e.value(condition, value.NoType)
	}
	check.Message = e.value(e.next(&c), value.NoType)
	if check.IsDump() && check.Message.Kind() == value.KindDef {
		check.Message = e.Apply(e.record, bang.Repr, value.StringType, check.Message)
	}
	e.last(&c)
	if e.record != nil {
		e.record.Checks = e.JoinChecks(e.record.Checks, []value.Check{check})
	} else {
		e.add(entry{check: check})
	}
}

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
		if e.last(&c); width < 0 {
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

// classNamed returns the class that a node names.
func (e *evaluator) classNamed(id syntax.NodeID) *value.Class {
	name := e.name(id)
	class := e.FindClass(name)
	if class == nil || e.damage.names[e.Text(name)] {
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
