package eval

import (
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

func (e *evaluator) directive(id syntax.NodeID, c syntax.Children) {
	e.DiscardJournal() // a statement's trace knows nothing of files and macros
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
	outer := e.file
	depth := e.result.inclusions[outer.inclusion].depth + 1
	e.file = file{tree: tree, names: e.symbols[id], inclusion: uint32(len(e.result.inclusions))}
	e.result.inclusions = append(e.result.inclusions, inclusion{file: id, tree: tree, from: from, depth: depth})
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
		source.Abort(source.ErrReported)
	}
	if tree.NeedsSplice {
		source.Abort(source.ErrReported) // the caller finds that out too, and starts again with a spliced tree
	}
	if e.result.inclusions[e.inclusion].depth > e.Limits().Max(source.IncludeDepth) {
		e.Exceed(source.IncludeDepth, syntax.TooDeep(name, e.isReading(file)))
	}
	if !e.reached[name] {
		e.reached[name] = true
		e.result.Includes = append(e.result.Includes, name)
	}
	e.readFile(file, tree, e.loc(id))
	if e.tracer != nil && e.inclusion == rootInclusion && e.isTopLevel() {
		e.keepPrefix()
	}
}

// isReading reports whether a file is the one under way, or one of those that included it.
func (e *evaluator) isReading(file source.FileID) bool {
	for in := &e.result.inclusions[e.inclusion]; in.depth > 0; in = e.result.inclusionOf(in.from) {
		if in.file == file {
			return true
		}
	}
	return false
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
	defined := e.macros[e.tree.TextOf(id)]
	negated := e.node(id).Flag
	if defined != negated {
		e.statements(then)
	} else if c.More() {
		e.statements(e.next(&c))
	}
}
