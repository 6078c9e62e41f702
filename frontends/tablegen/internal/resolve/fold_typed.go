package resolve

import (
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// foldTyped folds the operators that convert to a type or test for one.
func (p *Pass) foldTyped(op bang.Op, t value.Type, x []value.Value) value.Value {
	if op == bang.Cast {
		return p.cast(x[0], t)
	}
	wanted := value.Type(x[1].Small())
	switch {
	case op == bang.IsA:
		return p.m.isA(x[0], wanted)
	case !x[0].IsString():
		return value.None
	case op == bang.Instances:
		return p.instancesOf(wanted, x[0])
	}
	def := p.findDef(x[0])
	if def == value.None && !p.final {
		return value.None
	}
	return intOfBool(def != value.None && p.m.IsA(p.m.TypeOf(def), wanted))
}

// findDef returns the def with a name, or None. A record sees itself once it is being finished.
func (p *Pass) findDef(name value.Value) value.Value {
	def := p.m.FindDef(name.Name())
	if def != value.None {
		return def
	}
	p.m.uncacheable++
	if !p.final || p.def == value.None {
		return value.None
	}
	own := p.record.Name
	if p.ownName.Kind() == value.KindAnonymous && strings.HasPrefix(p.m.TextOf(name), value.AnonymousPrefix) {
		own = p.m.AnonymousString(p.ownName)
	}
	if own != name {
		return value.None
	}
	p.referred = true
	return p.def
}

func (p *Pass) cast(v value.Value, t value.Type) value.Value {
	m := p.m
	switch {
	case t == value.StringType && v.Kind() == value.KindDef:
		return m.DefName(v)
	case t == value.StringType:
		if n, ok := m.AsInt(v); ok {
			m.text = strconv.AppendInt(m.text[:0], n, 10)
			return m.InternBytes(m.text).Value()
		}
	case v.IsString() && m.TypeKind(t) == value.TypeRecord:
		def := p.findDef(v)
		if def == value.None && p.final {
			problem := m.ErrorAt(p.record, "!cast<%s> finds no def named %s", m.TypeString(t), m.Brief(v))
			problem.Missing = v.Name()
			source.Abort(problem)
		}
		if def != value.None && !m.IsA(m.TypeOf(def), t) {
			p.fail("!cast<%s> finds %s", m.TypeString(t), m.Describe(def))
		}
		return def
	}
	return m.Convert(v, t)
}

func (m *Machine) isA(v value.Value, wanted value.Type) value.Value {
	own := m.TypeOf(v)
	switch {
	case v == value.Unset:
		return value.None
	case m.Convertible(own, wanted):
		return intOfBool(true)
	case m.TypeKind(wanted) == value.TypeRecord && !v.Concrete():
		return value.None // it may turn out to be a def of a subclass
	}
	return intOfBool(false)
}

func (p *Pass) instancesOf(t value.Type, pattern value.Value) value.Value {
	m := p.m
	m.uncacheable++
	if p.record != nil && !p.final {
		return value.None
	}
	m.DiscardJournal() // the result depends on every def so far
	matches := p.matcher(pattern)
	var defs []value.Value
	m.Spend(len(m.Defs()))
	for _, def := range m.Defs() {
		if m.TypeKind(t) == value.TypeRecord && m.IsA(m.TypeOf(def), t) && matches(m.NameOf(m.Def(def))) {
			defs = append(defs, def)
		}
	}
	slices.SortFunc(defs, func(a, b value.Value) int { return value.CompareNatural(m.NameOf(m.Def(a)), m.NameOf(m.Def(b))) })
	return m.List(t, defs)
}
