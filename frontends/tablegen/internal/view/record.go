package view

import (
	"cmp"
	"iter"
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// DefNamed returns the def with a name, or nil.
func (v *View) DefNamed(name string) *value.Record {
	if def := v.FindDef(v.FindName(name)); def != value.None {
		return v.Def(def)
	}
	return nil
}

// ClassNamed returns the class with a name, or nil.
func (v *View) ClassNamed(name string) *value.Class { return v.FindClass(v.FindName(name)) }

// MustClass is ClassNamed for a class that has to exist. The record that asks for it may be nil.
func (v *View) MustClass(by *value.Record, name string) *value.Class {
	class := v.ClassNamed(name)
	if class == nil {
		v.Fail(by, "there is no class '%s'%s", name, Suggest(name, v.ClassNames))
	}
	return class
}

// ClassNames yields the name of each class.
func (v *View) ClassNames(yield func(string) bool) {
	for _, class := range v.Classes() {
		if !yield(v.ClassName(class.ID)) {
			return
		}
	}
}

// RecordNames yields the name of each def, and then of each class.
func (v *View) RecordNames(yield func(string) bool) {
	for _, def := range v.Defs() {
		if !yield(v.NameOf(v.Def(def))) {
			return
		}
	}
	v.ClassNames(yield)
}

// Superclasses returns every class that a record derives from. The result is valid until the next call.
func (v *View) Superclasses(r *value.Record) []value.ClassID {
	v.classes = v.AppendSuperclasses(v.classes[:0], r.Lineage)
	v.Spend(len(v.classes) / 8)
	return v.classes
}

// Inherits reports whether a record derives from a class, which may be nil.
func (v *View) Inherits(r *value.Record, class *value.Class) bool {
	return class != nil && slices.Contains(v.Superclasses(r), class.ID)
}

// DefsOf returns the defs that derive from all of the classes, in the order that they were finished.
func (v *View) DefsOf(classes ...*value.Class) []*value.Record {
	var defs []*value.Record
	v.Spend(len(v.Defs()))
	// Defs with the same parents have the same answer.
	answers := make([]struct{ known, derives bool }, v.LineageCount())
	for _, def := range v.Defs() {
		r := v.Def(def)
		answer := &answers[r.Lineage]
		if !answer.known {
			answer.known = true
			answer.derives = !slices.ContainsFunc(classes, func(c *value.Class) bool { return !v.Inherits(r, c) })
		}
		if answer.derives {
			defs = append(defs, r)
		}
	}
	return defs
}

// Sort orders records by their names, and returns them.
func (v *View) Sort(records []*value.Record, compare func(a, b string) int) []*value.Record {
	return sortBy(records, v.NameOf, compare)
}

// sortBy works each record's key out once.
func sortBy[K any](records []*value.Record, key func(*value.Record) K, compare func(a, b K) int) []*value.Record {
	type keyed struct {
		key    K
		record *value.Record
	}
	all := make([]keyed, len(records))
	for i, r := range records {
		all[i] = keyed{key: key(r), record: r}
	}
	slices.SortFunc(all, func(a, b keyed) int { return compare(a.key, b.key) })
	for i := range all {
		records[i] = all[i].record
	}
	return records
}

// SortByDefinition puts defs in the order of definition that LLVM's backends see, in which a def comes before those in its body.
func (v *View) SortByDefinition(defs []*value.Record) { sortBy(defs, v.DefinitionOrder, cmp.Compare) }

// Fields yields a record's fields with their values.
func Fields(r *value.Record) iter.Seq2[value.Field, value.Value] {
	return func(yield func(value.Field, value.Value) bool) {
		for i, field := range r.Layout.Fields {
			if !yield(field, r.Values[i]) {
				return
			}
		}
	}
}

// Get returns the value of a field, or None if the record has no such field.
func (v *View) Get(r *value.Record, name value.Name) value.Value {
	v.Spend(len(r.Values) / 32)
	if slot := r.Layout.Find(name); slot >= 0 {
		return r.Values[slot]
	}
	return value.None
}

// MustGet returns the value of a field that has to exist.
func (v *View) MustGet(r *value.Record, name string) value.Value {
	x := v.Get(r, v.FindName(name))
	if x == value.None {
		v.Fail(r, "'%s' has no field '%s'%s", v.NameOf(r), name, Suggest(name, v.FieldNames(r)))
	}
	return x
}

// FieldNames yields the names of the records' fields, some of them more than once.
func (v *View) FieldNames(records ...*value.Record) iter.Seq[string] {
	return func(yield func(string) bool) {
		seen := map[*value.Layout]bool{}
		for _, r := range records {
			if seen[r.Layout] {
				continue
			}
			seen[r.Layout] = true
			for field := range Fields(r) {
				if !yield(v.Text(field.Name)) {
					return
				}
			}
		}
	}
}
