package eval

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

type multiclass struct {
	value.Template
	record  value.Record // only its name and origin
	entries []entry
}

func (e *evaluator) defineMulticlass(id syntax.NodeID, c syntax.Children) {
	e.atTopLevel(id, "multiclass", false)
	nameNode := e.next(&c)
	name := e.name(nameNode)
	if earlier := e.findMulticlass(name); earlier != nil {
		e.failRedefined(nameNode, "multiclass", &earlier.record)
	}
	mc := &multiclass{
		Template: e.newTemplate(e.Text(name)+"::", value.RoleMulticlassArgument),
		record:   e.Blank(name.Value(), e.loc(nameNode)),
	}
	e.multiclasses = append(e.multiclasses, mc)
	e.multiclass = mc
	e.Bind(value.MulticlassSpace, name, uint32(len(e.multiclasses)))
	e.pushScope(scope{template: &mc.Template})
	e.parameters(&c, &mc.Template)

	e.record = &mc.record
	for parents := e.tree.Children(e.next(&c)); parents.More(); {
		reference := e.next(&parents)
		start := len(e.stack)
		parent := e.multiclassNamed(reference)
		e.parentArguments(reference, &parent.Template)
		bindings := e.bind(reference, &parent.Template, e.pop(start), e.self(&mc.Template))
		x := expansion{evaluator: e, bindings: bindings, into: &mc.entries, from: e.loc(reference)}
		x.entries(parent.entries, value.Event{Kind: value.Copied, At: x.from})
	}
	e.record = nil

	e.statements(e.next(&c))
	e.popScope()
	e.multiclass = nil
	e.warnOfUnused(&mc.Template)
}

func (e *evaluator) findMulticlass(name value.Name) *multiclass {
	if meaning := e.Meaning(value.MulticlassSpace, name); meaning != 0 {
		return e.multiclasses[meaning-1]
	}
	return nil
}

func (e *evaluator) multiclassNamed(id syntax.NodeID) *multiclass {
	name := e.name(id)
	mc := e.findMulticlass(name)
	if mc == nil || e.failed.names[e.Text(name)] {
		message := fmt.Sprintf("there is no multiclass '%s'", e.Text(name))
		if e.FindClass(name) != nil {
			message += ", only a class, which a def instantiates"
		}
		var names []string
		for other := range e.Names(value.MulticlassSpace) {
			names = append(names, e.Text(other))
		}
		e.failUnknown(id, message, slices.Values(names))
	}
	return mc
}

func (e *evaluator) defm(c syntax.Children) {
	name := e.recordName(e.next(&c))
	if name == value.Unset {
		name = e.NewAnonymous()
		if e.multiclass != nil {
			name = e.afterSelf(name)
		}
	}

	entries := e.defmEntries[:0]
	parents := e.tree.Children(e.next(&c))
	for first := true; parents.More(); first = false {
		if next := parents.Peek(); !first && e.node(next).Kind != syntax.Bad && e.FindClass(e.name(next)) != nil {
			break // the rest are classes
		}
		reference := e.next(&parents)
		start := len(e.stack)
		mc := e.multiclassNamed(reference)
		e.arguments(reference, &mc.Template)
		bindings := e.bind(reference, &mc.Template, e.pop(start), name)
		final := e.multiclass == nil && len(e.loops) == 0
		x := expansion{evaluator: e, bindings: bindings, into: &entries, from: e.loc(reference), final: final}
		x.entries(mc.entries, value.Event{Kind: value.Instantiated, At: x.from})
	}
	for parents.More() {
		e.inheritAll(entries, e.next(&parents))
	}
	for i, made := range entries {
		eachRecord(entries[i:i+1], e.applyLets)
		e.add(made)
	}
	e.defmEntries = entries
	e.last(&c)
}

// inheritAll makes every record of a defm derive from a class.
func (e *evaluator) inheritAll(entries []entry, reference syntax.NodeID) {
	class := e.classNamed(reference)
	start := len(e.stack)
	e.arguments(reference, &class.Template)
	arguments := e.pop(start)
	eachRecord(entries, func(r *value.Record) {
		room := cap(r.Values)
		bindings := e.bind(reference, &class.Template, arguments, r.Name)
		e.Inherit(r, class, bindings, e.loc(reference))
		e.Charge(4 * (cap(r.Values) - room))
	})
}
