package eval

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// statements runs the children of a file or block.
func (e *evaluator) statements(block syntax.NodeID) {
	e.Enter(value.TooDeep)
	for c := e.tree.Children(block); c.More(); {
		id := e.next(&c)
		if e.isTopLevel() {
			e.topLevelOrRecover(id)
		} else {
			e.execute(id)
		}
	}
	e.Leave()
}

func (e *evaluator) isTopLevel() bool {
	return e.multiclass == nil && len(e.loops) == 0 && e.record == nil
}

// topLevel runs a statement that is outside any multiclass, loop or record.
func (e *evaluator) topLevel(id syntax.NodeID) {
	e.BeginStatement()
	kind := e.node(id).Kind
	// A local defvar has no trace. It is part of the key of each statement that can see it.
	isLocal := kind == syntax.Defvar && len(e.scopes) > 1
	if !kind.IsWhole() || isLocal {
		e.execute(id)
		return
	}
	site := e.site
	first := e.first
	if e.tracer != nil {
		e.traced(id)
	} else {
		e.enterSite(e.newSite(), id)
		e.execute(id)
	}
	e.site = site
	e.first = first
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

func (e *evaluator) let(c syntax.Children) {
	outer := len(e.lets)
	outerLets := e.outerLets
	for {
		id, ok := e.optional(&c, syntax.Binding)
		if !ok {
			break
		}
		a, rest := e.target(id)
		a.value = e.value(e.next(&rest), value.NoType)
		if e.isTopLevel() {
			e.result.lets = append(e.result.lets, outerLet{at: a.at, outer: e.outerLets})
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
	e.lets = e.lets[:outer]
	e.outerLets = outerLets
}

// check reads an assert or a dump.
func (e *evaluator) check(id syntax.NodeID, c syntax.Children) {
	check := value.Check{At: e.loc(id)}
	if e.node(id).Kind == syntax.Assert {
		condition := e.next(&c)
		check.At = e.loc(condition)
		check.Condition = e.value(condition, value.NoType)
	}
	check.Message = e.value(e.next(&c), value.NoType)
	if check.IsDump() && e.record == nil {
		check.Message = e.final(check.Message)
	}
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

// final resolves a value with the defs that there are now. A dump outside any record
// does so as soon as it is read, as in llvm-tblgen, even inside a multiclass or loop.
func (e *evaluator) final(v value.Value) value.Value {
	pass := e.Substitute(nil)
	defer pass.Done()
	return pass.Final(v)
}
