package searchable

import (
	"strconv"
	"strings"
)

func (g *generator) ifdef(name, suffix string) {
	guard := "GET_" + name + suffix
	g.guards[guard] = true
	g.out.Put("#ifdef ", guard, "\n")
}

func (g *generator) printEnum(e *enum) {
	g.ifdef(e.guard, "_DECL")
	g.out.Put("enum ", e.name, " {\n")
	for _, m := range e.members {
		g.out.Printf("  %s = %d,\n", m.name, m.value)
	}
	g.out.Put("};\n#endif\n\n")
}

func (g *generator) printTable(t *table) {
	indexes := t.indexes
	if t.primary != nil {
		indexes = append([]*index{t.primary}, indexes...)
	}
	g.ifdef(t.guard, "_DECL")
	for _, x := range indexes {
		g.out.Put(x.signature(), ";\n")
	}
	g.out.Put("#endif\n\n")

	g.ifdef(t.guard, "_IMPL")
	g.out.Put("constexpr ", t.entryType, " ", t.name, "[] = {\n")
	for i, r := range t.rows {
		r.position = i
		cells := commas(t.columns, func(c *column) string { return r.literal(c, false) })
		g.out.Put("  { ", cells, " }, // ", strconv.Itoa(i), "\n")
	}
	g.out.Put(" };\n")
	for _, x := range indexes {
		g.printLookup(x)
	}
	g.out.Put("#endif\n\n")
}

// literal returns a cell in C++. An index has its strings in upper case.
func (r *row) literal(c *column, inIndex bool) string {
	cell := &r.cells[c.position]
	text := cell.text
	if inIndex && c.kind == stringKind {
		text = cell.words[0]
	}
	if cell.isQuoted {
		return `"` + text + `"`
	}
	return text
}

func commas(columns []*column, each func(*column) string) string {
	parts := make([]string, len(columns))
	for i, c := range columns {
		parts[i] = each(c)
	}
	return strings.Join(parts, ", ")
}
