package resolve

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// An instance is what is known of one Class<arguments> value. Equal values share one def.
type instance struct {
	at  value.Loc // where it was first written
	def value.Value
}

// Instantiate returns the def for a Class<...> value that the evaluator has
// just read, or the value itself if an argument is not known yet.
func (m *Machine) Instantiate(v value.Value, at value.Loc) value.Value {
	known, seen := m.instances[v]
	if !seen {
		known.at = at
		m.remember(v, known)
	}
	if known.def != value.None {
		return known.def
	}
	if m.hasVariables(m.Operands(v)) {
		return v
	}
	return m.construct(v, known.at)
}

func (m *Machine) remember(v value.Value, known instance) {
	const entrySize = 32
	m.Charge(entrySize)
	m.instances[v] = known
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

	known, seen := m.instances[resolved]
	if !seen {
		known.at = m.instances[v].at
		m.remember(resolved, known)
	}
	switch {
	case p.leak <= uint32(len(p.hidden)):
		return resolved
	case known.def != value.None:
		return known.def
	}
	return m.construct(resolved, known.at)
}

// construct makes the anonymous def for a Class<...> value.
func (m *Machine) construct(v value.Value, at value.Loc) value.Value {
	volatility := m.volatility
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

	def := m.finish(r, value.None)
	m.Define(def)
	m.runChecks(r)
	m.instances[v] = instance{at, def}
	m.volatility = volatility // the def is the answer for good
	return def
}
