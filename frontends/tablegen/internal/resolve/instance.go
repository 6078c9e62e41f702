package resolve

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// Instantiate returns the def for a Class<...> value that the evaluator has
// just read, or the value itself if an argument is not known yet.
func (m *Machine) Instantiate(v value.Value, at value.Loc) value.Value {
	if def := m.InstanceDef(v); def != value.None {
		return def
	}
	m.Mention(v, at)
	if m.hasVariables(m.Operands(v)) {
		return v
	}
	return m.construct(v)
}

func (m *Machine) hasVariables(values []value.Value) bool {
	// Resolving, rather than reading Uses, lets an operand such as !and(0, x) drop its variable.
	p := m.newPass(nil, 0)
	defer p.Done()
	p.unresolved = allResolved
	for _, v := range values {
		p.Value(v)
	}
	return p.unresolved != allResolved
}

// instance resolves the arguments of a Class<...> value, and makes it a def if that met no unknown variable.
func (p *Pass) instance(v value.Value, operands []value.Value) value.Value {
	m := p.m
	outer := p.mode
	if p.final || p.keepBits {
		// Arguments are resolved without these two, which is another mode and needs another ID.
		p.final = false
		p.keepBits = false
		p.modeID |= forArguments
	}
	start := len(m.stack)
	changed := p.push(operands)
	p.mode = outer
	resolved := v
	if changed {
		resolved = m.Rebuild(v, m.stack[start:])
	}
	m.stack = m.stack[:start]
	if !changed {
		return v
	}

	// The arguments are not known while they use a variable from outside the value itself.
	if p.unresolved <= uint32(len(p.operatorVars)) {
		m.CopyMention(resolved, v)
		return resolved
	}
	if def := m.InstanceDef(resolved); def != value.None {
		return def
	}
	m.CopyMention(resolved, v)
	return m.construct(resolved)
}

// construct makes the anonymous def for a Class<...> value.
func (m *Machine) construct(v value.Value) value.Value {
	uncacheable := m.uncacheable
	at := m.FirstMention(v)
	operands := m.Operands(v)
	class := m.Class(value.ClassID(operands[0].Small()))
	m.constructing = append(m.constructing, mention{class: class, at: at})
	draft := m.Blank(m.NewAnonymous(), at)
	draft.Layout = class.Layout
	draft.Values = class.Values
	draft.Checks = class.Checks
	draft.Lineage = m.WithParent(0, class.ID)
	draft.Origin = m.After(draft.Origin, value.Event{Kind: value.Inherited, At: at, Nested: class.Origin})
	r := m.Keep(&draft)

	p := m.newPass(r, 0)
	for i := range class.Parameters {
		p.bind(class.Parameters[i].Qualified, class.Parameters[i].Default)
	}
	for i := 1; i < len(operands); i += 2 {
		p.bindings[class.Position(operands[i])].Value = operands[i+1]
	}
	p.Record(r)
	p.Done()

	def, referred := m.finish(r, value.None)
	if !referred {
		def = m.Reuse(def, v)
	}
	m.Define(def)
	m.runChecks(r)
	m.Instantiated(v, def)
	m.constructing = m.constructing[:len(m.constructing)-1]
	m.uncacheable = uncacheable // whatever went into the def, the value stands for it from now on
	return def
}
