package eval

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A loop is a foreach statement, or one arm of an if, which loops once or not at all.
type loop struct {
	at       value.Loc
	variable value.Name // 0 for an if
	list     value.Value
	entries  []entry
}

func (e *evaluator) foreach(id syntax.NodeID, c syntax.Children) {
	name := e.name(e.next(&c))
	list := e.loopValues(e.next(&c))
	variable := e.Var(name, e.Element(e.TypeOf(list)), value.RoleLoop)
	e.loopBody(e.next(&c), &loop{at: e.loc(id), variable: name, list: list}, variable)
}

func (e *evaluator) loopValues(id syntax.NodeID) value.Value {
	start := len(e.indices)
	switch e.node(id).Kind {
	case syntax.Ranges:
		e.pushRanges(id)
	case syntax.Range:
		e.pushRange(id)
	default:
		v := e.value(id, value.NoType)
		if e.TypeKind(e.TypeOf(v)) == value.TypeList {
			return v
		}
		if v == value.Unset {
			e.fail(id, "a foreach needs a list or a range, not '?'")
		}
		e.indices = append(e.indices, e.rangeEnd(id, v))
	}
	first := len(e.stack)
	for _, n := range e.indices[start:] {
		e.stack = append(e.stack, e.Int(int64(n)))
	}
	e.indices = e.indices[:start]
	return e.List(value.IntType, e.pop(first))
}

// branch reads an if statement. Both arms are read, whatever the condition.
func (e *evaluator) branch(id syntax.NodeID, c syntax.Children) {
	condition := e.value(e.next(&c), value.NoType)
	once := e.List(value.BitType, []value.Value{value.True})
	never := e.List(value.BitType, nil)
	readArm := func(ifTrue, ifFalse value.Value) {
		list := e.Apply(nil, bang.If, e.TypeOf(once), condition, ifTrue, ifFalse)
		e.loopBody(e.next(&c), &loop{at: e.loc(id), list: list}, value.None)
	}
	readArm(once, never)
	for c.More() { // the else, or a syntax error
		readArm(never, once)
	}
}

func (e *evaluator) loopBody(block syntax.NodeID, l *loop, variable value.Value) {
	e.pushScope(scope{variables: [2]value.Value{variable}})
	e.loops = append(e.loops, l)
	e.statements(block)
	e.loops = e.loops[:len(e.loops)-1]
	e.popScope()
	e.add(entry{loop: l})
}
