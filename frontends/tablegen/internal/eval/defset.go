package eval

import (
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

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
			problem := e.ErrorAt(r, "%s does not belong in a defset of '%s'", e.Describe(def), e.TypeString(set.element))
			problem.Notes = append(problem.Notes, resolve.Note(set.at, "the defset is here"))
			source.Abort(problem)
		}
		set.defs = append(set.defs, def)
	}
	e.Charge(8 * len(e.defsets))
}
