package resolve

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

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
	return truth(def != value.None && p.m.IsA(p.m.TypeOf(def), wanted))
}

// findDef returns the def with a name, or None. A record sees itself once it is being finished.
func (p *Pass) findDef(name value.Value) value.Value {
	def := p.m.FindDef(name.Name())
	if def != value.None {
		return def
	}
	p.m.volatility++
	if !p.final || p.def == value.None {
		return value.None
	}
	own := p.record.Name
	if p.ownName.Kind() == value.KindAnonymous && strings.HasPrefix(p.m.TextOf(name), value.AnonymousPrefix) {
		own = p.m.Spell(p.ownName)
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
			problem := m.Blame(p.record, "!cast<%s> finds no def named %s", m.TypeString(t), m.Brief(v))
			problem.Missing = v.Name()
			panic(problem)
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
		return truth(true)
	case m.TypeKind(wanted) == value.TypeRecord && !v.Concrete():
		return value.None // it may turn out to be a def of a subclass
	}
	return truth(false)
}

func (p *Pass) instancesOf(t value.Type, pattern value.Value) value.Value {
	m := p.m
	m.volatility++
	if p.record != nil && !p.final {
		return value.None
	}
	m.Spoil()
	matches := p.matcher(pattern)
	var defs []value.Value
	m.Spend(len(m.Defs()))
	for _, def := range m.Defs() {
		if m.TypeKind(t) == value.TypeRecord && m.IsA(m.TypeOf(def), t) && matches(m.NameOf(m.Def(def))) {
			defs = append(defs, def)
		}
	}
	slices.SortFunc(defs, func(a, b value.Value) int { return compareNatural(m.NameOf(m.Def(a)), m.NameOf(m.Def(b))) })
	return m.List(t, defs)
}

// compareNatural orders names so that R9 comes before R10: of two runs of digits, the shorter is less.
func compareNatural(a, b string) int {
	for i := 0; i < len(a) && i < len(b); {
		runA, runB := digits(a[i:]), digits(b[i:])
		if runA == 0 || runB == 0 {
			runA, runB = 1, 1
		}
		if order := cmp.Or(cmp.Compare(runA, runB), cmp.Compare(a[i:i+runA], b[i:i+runB])); order != 0 {
			return order
		}
		i += runA
	}
	return cmp.Compare(len(a), len(b))
}

func digits(s string) int {
	n := 0
	for n < len(s) && s[n]-'0' < 10 {
		n++
	}
	return n
}
