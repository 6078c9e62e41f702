// Package searchable is --gen-searchable-tables: C++ enums, tables and lookup functions
// from the classes of LLVM's SearchableTable.td.
package searchable

import (
	"maps"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// Print writes all the enums and tables.
func Print(v *view.View, out *view.Output) {
	g := &generator{View: v, out: out, enumNamed: map[string]*enum{}, guards: map[string]bool{}}
	g.instruction = v.ClassNamed("Instruction")
	g.intrinsic = v.ClassNamed("Intrinsic")
	for _, r := range g.defsOf(nil, "GenericEnum") {
		name := v.NameOf(r)
		g.enumNamed[name] = g.addEnum(name, name, g.filterClass(r), g.optional(r, "NameField"), g.optional(r, "ValueField"))
	}
	tableOf := map[*value.Record]*table{}
	for _, r := range g.defsOf(nil, "GenericTable") {
		tableOf[r] = g.genericTable(r)
	}
	for _, r := range g.defsOf(nil, "SearchIndex") {
		x := v.MustGet(r, "Table")
		g.need(x.Kind() == value.KindDef && tableOf[v.Def(x)] != nil, r, "Table", "a GenericTable")
		t := tableOf[v.Def(x)]
		t.indexes = append(t.indexes, g.newIndex(r, t, v.NameOf(r), g.texts(r, "Key"), g.flag(r, "EarlyOut")))
	}
	legacy := v.MustClass(nil, "SearchableTable")
	for _, class := range v.ClassesByName() {
		if len(v.Parents(class.Lineage)) == 1 && v.Inherits(&class.Record, legacy) {
			g.legacyTable(class)
		}
	}

	for _, e := range g.enums {
		g.printEnum(e)
	}
	for _, t := range g.tables {
		g.printTable(t)
	}
	for _, guard := range slices.Sorted(maps.Keys(g.guards)) {
		out.Put("#undef ", guard, "\n")
	}
}

type generator struct {
	*view.View
	out *view.Output

	instruction, intrinsic *value.Class // nil if the input has none
	opcodes                map[*value.Record]int64

	enums     []*enum
	enumNamed map[string]*enum
	tables    []*table
	guards    map[string]bool // the macros that have been tested
}

func (g *generator) defsOf(by *value.Record, class string) []*value.Record {
	return g.Sort(g.DefsOf(g.MustClass(by, class)), value.CompareNatural)
}

func (g *generator) filterClass(r *value.Record) *value.Class {
	return g.MustClass(r, g.text(r, "FilterClass"))
}

// need fails unless a field holds what it should.
func (g *generator) need(ok bool, r *value.Record, field, what string) {
	if !ok {
		g.Fail(r, "field '%s' of '%s' must be %s, not %s", field, g.NameOf(r), what, g.Describe(g.MustGet(r, field)))
	}
}

func (g *generator) text(r *value.Record, field string) string {
	x := g.MustGet(r, field)
	g.need(x.IsString(), r, field, "a string")
	return g.TextOf(x)
}

// optional is text for a field that may be "?", which gives "".
func (g *generator) optional(r *value.Record, field string) string {
	if g.MustGet(r, field) == value.Unset {
		return ""
	}
	return g.text(r, field)
}

func (g *generator) texts(r *value.Record, field string) (texts []string) {
	const what = "a list of strings"
	list := g.MustGet(r, field)
	g.need(list.Kind() == value.KindList, r, field, what)
	for _, x := range g.Operands(list) {
		g.need(x.IsString(), r, field, what)
		texts = append(texts, g.TextOf(x))
	}
	return texts
}

func (g *generator) flag(r *value.Record, field string) bool {
	x := g.MustGet(r, field)
	g.need(x.Kind() == value.KindBit, r, field, "a bit")
	return x == value.True
}

type enum struct {
	name, guard string
	members     []*member
	memberOf    map[*value.Record]*member
}

type member struct {
	name  string
	value int64
}

// addEnum makes an enum of a class's defs. Without a field for the values, it counts through the names in order.
func (g *generator) addEnum(name, guard string, class *value.Class, nameField, valueField string) *enum {
	e := &enum{name: name, guard: guard, memberOf: map[*value.Record]*member{}}
	for _, r := range g.Sort(g.DefsOf(class), value.CompareNatural) {
		m := &member{name: g.NameOf(r)}
		if nameField != "" {
			m.name = g.text(r, nameField)
		}
		if valueField != "" {
			var known bool
			m.value, known = g.Number(g.MustGet(r, valueField))
			g.need(known, r, valueField, "a known number")
		}
		e.members = append(e.members, m)
		e.memberOf[r] = m
	}
	if valueField == "" {
		slices.SortStableFunc(e.members, func(a, b *member) int { return strings.Compare(a.name, b.name) })
		for i, m := range e.members {
			m.value = int64(i)
		}
	}
	g.enums = append(g.enums, e)
	return e
}

func (g *generator) genericTable(r *value.Record) *table {
	t := &table{record: r, name: g.NameOf(r), guard: g.NameOf(r), entryType: g.text(r, "CppTypeName")}
	for _, name := range g.texts(r, "Fields") {
		t.columns = append(t.columns, g.describedColumn(r, name))
	}
	entries := g.defsOf(r, g.text(r, "FilterClass"))
	if filter := g.optional(r, "FilterClassField"); filter != "" {
		entries = slices.DeleteFunc(entries, func(entry *value.Record) bool { return !g.flag(entry, filter) })
	}
	g.fill(t, entries)
	if g.MustGet(r, "PrimaryKey") != value.Unset {
		t.primary = g.newIndex(r, t, g.text(r, "PrimaryKeyName"), g.texts(r, "PrimaryKey"), g.flag(r, "PrimaryKeyEarlyOut"))
		t.primary.returnsRange = g.flag(r, "PrimaryKeyReturnRange")
		t.rows = g.sorted(t.rows, t.primary.key)
	}
	return t
}

// describedColumn returns a column with what the table's TypeOf_ field says of it.
func (g *generator) describedColumn(r *value.Record, name string) *column {
	c := &column{name: name}
	field := "TypeOf_" + name
	if x := g.Get(r, g.FindName(field)); x != value.None {
		if x.IsString() {
			c.isCode = g.TextOf(x) == "code"
			c.enum = g.enumNamed[g.TextOf(x)]
		}
		g.need(c.isCode || c.enum != nil, r, field, `"code" or the name of a GenericEnum`)
	}
	return c
}

// legacyTable reads a subclass of SearchableTable, which is an enum, a table and its indexes in one.
func (g *generator) legacyTable(class *value.Class) {
	r := &class.Record
	name := g.ClassName(class.ID)
	if nameField := g.optional(r, "EnumNameField"); nameField != "" {
		g.addEnum(name+"Values", upper(name), class, nameField, g.optional(r, "EnumValueField"))
	}
	t := &table{record: r, name: name + "sList", guard: upper(name), entryType: name}
	for field := range g.FieldNames(r) {
		if field != "SearchableFields" && field != "EnumNameField" && field != "EnumValueField" {
			t.columns = append(t.columns, &column{name: field})
		}
	}
	g.fill(t, g.defsOf(r, name))
	for _, field := range g.texts(r, "SearchableFields") {
		t.indexes = append(t.indexes, g.newIndex(r, t, "lookup"+name+"By"+field, []string{field}, false))
	}
}

// upper changes ASCII letters only.
func upper(text string) string {
	bytes := []byte(text)
	for i, c := range bytes {
		if 'a' <= c && c <= 'z' {
			bytes[i] = c - 'a' + 'A'
		}
	}
	return string(bytes)
}
