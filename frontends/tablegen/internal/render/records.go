package render

import (
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

func (r *run) record(x any) record {
	subject, ok := x.(record)
	if !ok {
		r.mismatch("a record", x)
	}
	return subject
}

// listed returns the defs that derive from all of the classes. Templates ask within loops, so the answer is kept.
func (r *run) listed(order string, classNames []any, sort func([]*value.Record)) list {
	key := order + r.join(" ", list(classNames))
	if r.defs[key] == nil {
		const stepsPerDef = 16
		var classes []*value.Class
		for _, name := range classNames {
			classes = append(classes, r.MustClass(nil, r.format(name)))
		}
		defs := r.DefsOf(classes...)
		r.Spend(stepsPerDef * len(defs))
		sort(defs)
		r.defs[key] = r.newList(len(defs))
		for _, def := range defs {
			r.defs[key] = append(r.defs[key], record{def})
		}
	}
	return r.defs[key]
}

func (r *run) defsByName(classes ...any) list {
	return r.listed("by name:", classes, func(defs []*value.Record) { r.Sort(defs, strings.Compare) })
}

func (r *run) defsInOrder(classes ...any) list {
	return r.listed("in order:", classes, r.SortByDefinition)
}

func (r *run) classes() list {
	var ids []value.ClassID
	r.Spend(stepsPerNode * len(r.Classes()))
	for _, class := range r.ClassesByName() {
		ids = append(ids, class.ID)
	}
	return r.classList(ids)
}

// classList names each class once.
func (r *run) classList(ids []value.ClassID) list {
	classes := r.newList(len(ids))
	for _, id := range ids {
		classes = append(classes, record{&r.Class(id).Record})
	}
	return r.uniq(classes)
}

func (r *run) parents(x any) list      { return r.classList(r.Parents(r.record(x).Lineage)) }
func (r *run) superclasses(x any) list { return r.classList(r.Superclasses(r.record(x).Record)) }
func (r *run) location(x any) string   { return r.keep(r.Place(r.Definition(r.record(x).Record))) }
func (r *run) class(name any) record   { return record{&r.MustClass(nil, r.format(name)).Record} }

func (r *run) def(x any) record {
	name := r.format(x)
	def := r.DefNamed(name)
	if def == nil {
		r.Fail(nil, "there is no def '%s'%s", name, view.Suggest(name, r.RecordNames))
	}
	return record{def}
}

func (r *run) global(name string) any {
	x := r.Global(r.FindName(name))
	if x == value.None {
		r.Fail(nil, "there is no defset or top-level defvar '%s'", name)
	}
	return r.convert(nil, x)
}

func (r *run) isa(class, x any) bool {
	wanted := r.MustClass(nil, r.format(class))
	subject, isRecord := x.(record)
	return isRecord && r.Inherits(subject.Record, wanted)
}

func (r *run) has(name, x any) bool {
	if d, ok := x.(dict); ok {
		return d[r.format(name)] != nil
	}
	return r.Get(r.record(x).Record, r.FindName(r.format(name))) != value.None
}

func (r *run) fields(x any) list {
	subject := r.record(x).Record
	fields := list{}
	for field, v := range view.Fields(subject) {
		fields = append(fields, r.newDict("Name", r.Text(field.Name), "Type", r.TypeString(field.Type), "Value", r.convert(subject, v)))
	}
	return fields
}
