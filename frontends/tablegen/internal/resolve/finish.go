package resolve

import (
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// AddDef finishes a record from Keep, checks it, and makes it a def.
func (m *Machine) AddDef(r *value.Record) value.Value {
	// Every copy of an anonymous def starts with the same name, which only the first keeps.
	newName := value.None
	if earlier := m.defWithSameName(r); earlier != value.None {
		if !r.Anonymous {
			m.failDuplicate(r, earlier)
		}
		newName = m.NewAnonymous()
	}
	def, referred := m.finish(r, newName)
	m.checkResolved(r)
	if !r.Name.IsString() {
		source.Abort(m.ErrorAt(r, "the record's name is not fully known: %s", m.Brief(r.Name)))
	}
	m.runChecks(r)
	if !referred {
		def = m.Reuse(def, value.None)
	}
	m.Define(def)
	return def
}

// defWithSameName returns the def that has a record's name already, or None. A name that is not known yet has none.
func (m *Machine) defWithSameName(r *value.Record) value.Value {
	switch {
	case r.Name.IsString():
		return m.FindDef(r.Name.Name())
	case r.Name.Kind() == value.KindAnonymous:
		return m.FindAnonymousDef(r.Name)
	}
	return value.None
}

func (m *Machine) failDuplicate(r *value.Record, earlier value.Value) {
	problem := m.ErrorAt(r, "def '%s' already exists", m.NameOf(r))
	problem.Notes = append(problem.Notes, Note(m.Definition(m.Def(earlier)), "it was defined here"))
	source.Abort(problem)
}

// A resolvedField is what a field's name stands for while its record is finished.
type resolvedField struct {
	value value.Value // None until it is first needed
	busy  bool        // it is being resolved, so a reference to it is a cycle
}

// finish resolves the references between a record's fields. Referred says whether that met the def itself.
func (m *Machine) finish(r *value.Record, newName value.Value) (def value.Value, referred bool) {
	p := m.newPass(r, value.UsesDefs|value.UsesVariables)
	p.final = true
	p.keepBits = true
	p.base = p.mode
	if newName != value.None {
		p.oldName = r.Name
		r.Name = newName
	}
	p.ownName = r.Name
	p.def = m.NewDef(r)
	p.fields = p.fields[:0]
	p.referred = false
	p.Record(r)
	p.Done()
	return p.def, p.referred
}

// field returns the value of one of the record's fields, or None if it has none to give.
func (p *Pass) field(name value.Name) value.Value {
	slot := p.m.Slot(p.record.Layout, name)
	if slot < 0 {
		return value.None
	}
	if len(p.fields) == 0 {
		p.fields = slices.Grow(p.fields, len(p.record.Values))[:len(p.record.Values)]
		clear(p.fields)
	}
	f := &p.fields[slot]
	v := p.record.Values[slot]
	if f.value != value.None || v == value.Unset {
		return f.value
	}
	switch {
	case f.busy:
		p.m.uncacheable++
	case v.Concrete():
		f.value = v
	default:
		f.busy = true
		f.value = p.resolveOutside(v)
		f.busy = false
	}
	return f.value
}

// checkResolved reports each field of a finished def that still depends on something unknown.
func (m *Machine) checkResolved(r *value.Record) {
	for i, v := range r.Values {
		if v.Concrete() {
			continue
		}
		if field := &r.Layout.Fields[i]; !field.Keyword && !m.isEncoding(r, v) {
			m.Report(m.ErrorAt(r, "field '%s' of '%s' cannot be fully resolved: %s", m.Text(field.Name), m.NameOf(r), m.Brief(v)))
		}
	}
}

// isEncoding reports whether a value is bits in which all that is unknown is bits of other fields.
func (m *Machine) isEncoding(r *value.Record, v value.Value) bool {
	if v.Kind() != value.KindBits {
		return false
	}
	for _, bit := range m.Operands(v) {
		if bit.Concrete() || bit.Kind() == value.KindVar {
			continue
		}
		if bit.Kind() != value.KindBitOf {
			return false
		}
		if whole := m.Operands(bit)[0]; whole.Kind() != value.KindVar || m.Slot(r.Layout, m.VarName(whole)) < 0 {
			return false
		}
	}
	return true
}
