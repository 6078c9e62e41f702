package resolve

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// Inherit gives a record the fields and checks of a class, with its template
// arguments and NAME replaced by the bindings. At is the reference to the class.
func (m *Machine) Inherit(r *value.Record, class *value.Class, bindings []Binding, at value.Loc) {
	if len(r.Values) == 0 {
		r.Layout = class.Layout
		r.Values = append(r.Values, class.Values...)
	} else {
		m.mergeFields(r, class, at)
	}
	if len(r.Checks) == 0 {
		r.Checks = class.Checks
	} else if len(class.Checks) > 0 {
		r.Checks = m.JoinChecks(r.Checks, class.Checks)
	}

	p := m.Substitute(bindings)
	p.Record(r)
	p.Done()

	if m.Derives(r.Lineage, class.ID) {
		source.Abort(&Problem{At: at, Message: fmt.Sprintf("'%s' already derives from '%s'", m.NameOf(r), m.ClassName(class.ID))})
	}
	r.Lineage = m.WithParent(r.Lineage, class.ID)
	r.Origin = m.After(r.Origin, value.Event{Kind: value.Inherited, At: at, Nested: class.Origin})
}

// mergeFields adds the class's fields. One that the record has already keeps its place and type.
func (m *Machine) mergeFields(r *value.Record, class *value.Class, at value.Loc) {
	merge := m.Merge(r.Layout, class.Layout)
	m.Spend(len(class.Values) / 4)
	count := len(merge.Layout.Fields)
	r.Layout = merge.Layout
	r.Values = slices.Grow(r.Values, count-len(r.Values))[:count]
	for i, v := range class.Values {
		slot := merge.Slots[i]
		if field := &r.Layout.Fields[slot]; field.Type != class.Layout.Fields[i].Type {
			v = m.ForField(v, field.Type)
			if v == value.None {
				message := fmt.Sprintf("'%s' declares field '%s' as '%s', but it is already a '%s'",
					m.ClassName(class.ID), m.Text(field.Name), m.TypeString(class.Layout.Fields[i].Type), m.TypeString(field.Type))
				source.Abort(&Problem{At: at, Message: message})
			}
		}
		r.Values[slot] = v
	}
}
