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
	if m.Mention(v, at); m.hasVariables(m.Operands(v)) {
		return v
	}
	return m.construct(v)
}

func (m *Machine) hasVariables(values []value.Value) bool {
	// Resolving, rather than reading Uses, lets an operand such as !and(0, x) drop its variable.
	p := m.newPass(nil, 0)
	defer p.Done()
	p.leak = noLeak
	for _, v := range values {
		p.Value(v)
	}
	return p.leak != noLeak
}

// instance resolves the arguments of a Class<...> value, and makes it a def if that met no unknown variable.
func (p *Pass) instance(v value.Value, operands []value.Value) value.Value {
	m := p.m
	outer := p.mode
	if p.final || p.keepBits {
		// Arguments are resolved in the odd twin of the mode, which is never final.
		p.final, p.keepBits, p.stamp = false, false, p.stamp|1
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

	if p.leak <= uint32(len(p.hidden)) {
		m.Derive(resolved, v)
		return resolved
	}
	if def := m.InstanceDef(resolved); def != value.None {
		return def
	}
	m.Derive(resolved, v)
	return m.construct(resolved)
}

// construct makes the anonymous def for a Class<...> value.
func (m *Machine) construct(v value.Value) value.Value {
	volatility, at := m.volatility, m.FirstMention(v)
	operands := m.Operands(v)
	class := m.Class(value.ClassID(operands[0].Small()))
	draft := m.Blank(m.NewAnonymous(), at)
	draft.Layout, draft.Values, draft.Checks = class.Layout, class.Values, class.Checks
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
	m.volatility = volatility // the def is the answer for good
	return def
}
