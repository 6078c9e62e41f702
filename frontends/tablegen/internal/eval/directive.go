package eval

import (
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

func (e *evaluator) directive(id syntax.NodeID, c syntax.Children) {
	e.Spoil() // a statement's trace knows nothing of files and macros
	switch e.node(id).Kind {
	case syntax.Include:
		e.include(id)
	case syntax.Define:
		e.define(id)
	default:
		e.ifdef(id, c)
	}
}

func (e *evaluator) readFile(id source.FileID, tree *syntax.Tree, from value.Loc) {
	const inclusionSize = 64
	e.Charge(inclusionSize)
	e.Spend(inclusionSize)
	if e.symbols[id] == nil {
		e.symbols[id] = make([]value.Name, len(tree.Symbols))
	}
	outer, inclusions := e.file, &e.result.inclusions
	e.file = file{tree: tree, names: e.symbols[id], inclusion: uint32(len(*inclusions))}
	*inclusions = append(*inclusions, inclusion{id, tree, from, (*inclusions)[outer.inclusion].depth + 1})
	e.enterSite(e.newSite(), 0)
	e.statements(0)
	e.file = outer
}

func (e *evaluator) include(id syntax.NodeID) {
	name := e.tree.TextOf(id)
	file, tree, err := e.in.Find(name)
	if err != nil {
		// All that follows may rest on the file, so its errors would say nothing.
		e.Report(&resolve.Problem{At: e.loc(id), Message: err.Error()})
		panic(value.Halt{})
	}
	if tree.NeedsSplice {
		panic(value.Halt{}) // the caller finds that out too, and starts again
	}
	if in := e.result.inclusions[e.inclusion]; in.depth > e.Limits().Max(source.IncludeDepth) {
		for in.depth > 0 && in.file != file {
			in = *e.result.inclusionOf(in.from)
		}
		panic(value.LimitError{Message: syntax.TooDeep(name, in.depth > 0, e.Limits())})
	}
	if !e.reached[name] {
		e.reached[name] = true
		e.result.Includes = append(e.result.Includes, name)
	}
	e.readFile(file, tree, e.loc(id))
	if e.tracer != nil && e.inclusion == 1 && e.isTopLevel() {
		e.offerPrefix()
	}
}

func (e *evaluator) define(id syntax.NodeID) {
	macro := e.tree.TextOf(id)
	if e.macros[macro] {
		e.Report(&resolve.Problem{Severity: source.Warning, At: e.loc(id), Message: syntax.Redefined(macro)})
	}
	e.macros[macro] = true
}

func (e *evaluator) ifdef(id syntax.NodeID, c syntax.Children) {
	then := e.next(&c)
	if e.macros[e.tree.TextOf(id)] != e.node(id).Flag {
		e.statements(then)
	} else if c.More() {
		e.statements(e.next(&c))
	}
}
