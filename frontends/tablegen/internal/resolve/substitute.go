package resolve

import (
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A Binding gives a variable a value.
type Binding struct {
	Name  value.Name
	Value value.Value
}

// A binding's value may use the other bindings, as a default argument does. It is resolved when first needed.
type binding struct {
	Binding
	resolved  value.Value // None until then
	busy      bool        // it is being resolved, so a reference to it is a cycle
	perRecord bool        // resolved holds only for the record under way
}

// Substitute returns a pass that replaces the variables. Of two bindings with one name, the later counts.
func (m *Machine) Substitute(bindings []Binding) *Pass {
	p := m.newPass(nil, 0)
	m.Spend(len(bindings))
	for _, b := range bindings {
		p.bind(b.Name, b.Value)
	}
	return p
}

func (p *Pass) bind(name value.Name, v value.Value) {
	p.bindings = append(p.bindings, binding{Binding: Binding{Name: name, Value: v}})
	p.visits |= p.m.UseOf(name)
	p.base.visits = p.visits
}

// bound returns the value of a variable, or None if the pass does not bind it.
func (p *Pass) bound(name value.Name) value.Value {
	i := len(p.bindings) - 1
	for i >= 0 && p.bindings[i].Name != name {
		i--
	}
	p.m.Spend((len(p.bindings) - i) / 16)
	if i < 0 {
		return value.None
	}
	b := &p.bindings[i]
	switch {
	case b.Value.Concrete() || len(p.bindings) == 1:
		return b.Value
	case b.busy || b.perRecord:
		p.m.uncacheable++
	case b.resolved == value.None:
		uncacheable := p.m.uncacheable
		b.busy = true
		b.resolved = p.resolveOutside(b.Value)
		b.busy = false
		b.perRecord = p.m.uncacheable != uncacheable
	}
	return b.resolved
}

// For says whose values the pass resolves next. The record may be nil.
func (p *Pass) For(r *value.Record) {
	p.record = r
	for i := range p.bindings {
		if b := &p.bindings[i]; b.perRecord {
			b.resolved = value.None
			b.perRecord = false
		}
	}
}

// Final resolves a value in which a def that does not exist yet is taken not to exist at all.
func (p *Pass) Final(v value.Value) value.Value {
	outer := p.base
	p.base.final = true
	p.base.visits = value.UsesAnything | value.UsesDefs | value.UsesVariables
	p.base.modeID = p.m.newModeID()
	p.mode = p.base
	v = p.Value(v)
	p.mode = outer
	p.base = outer
	return v
}

// Record resolves a record's name, fields and checks, in place.
func (p *Pass) Record(r *value.Record) {
	p.For(r)
	m := p.m
	if name := p.Value(r.Name); name != r.Name {
		r.Name = name
		m.CheckName(r)
	}
	m.Spend(1 + len(r.Values)/8)
	for i, v := range r.Values {
		if v.Concrete() {
			continue
		}
		resolved := p.pending(v)
		if resolved == v {
			continue
		}
		field := &r.Layout.Fields[i]
		coerced := m.ForField(resolved, field.Type)
		if coerced == value.None {
			source.Abort(m.ErrorAt(r, "field '%s' of type '%s' cannot hold %s",
				m.Text(field.Name), m.TypeString(field.Type), m.Describe(resolved)))
		}
		r.Values[i] = coerced
	}
	if len(r.Checks) > 0 {
		r.Checks = p.checks(r.Checks)
	}
}

// CheckName fails unless a record's name is of type string.
func (m *Machine) CheckName(r *value.Record) {
	if m.TypeOf(r.Name) != value.StringType {
		source.Abort(m.ErrorAt(r, "a record's name must be a string, not %s", m.Describe(r.Name)))
	}
}

// Mentions reports whether a value uses a variable.
func (m *Machine) Mentions(v value.Value, name value.Name) bool {
	if m.Uses(v)&m.UseOf(name) == 0 {
		return false
	}
	if v.Kind() == value.KindVar {
		return m.VarName(v) == name
	}
	m.Spend(1)
	m.Enter(value.TooDeep)
	defer m.Leave()
	for _, operand := range m.Operands(v) {
		if m.Mentions(operand, name) {
			return true
		}
	}
	return false
}
