package searchable

import (
	"slices"
	"strconv"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// An index is a lookup function.
type index struct {
	*table
	function               string
	key                    []*column
	earlyOut, returnsRange bool
}

func (g *generator) newIndex(r *value.Record, t *table, function string, key []string, earlyOut bool) *index {
	x := &index{table: t, function: function, earlyOut: earlyOut}
	for i, name := range key {
		position := slices.IndexFunc(t.columns, func(c *column) bool { return c.name == name })
		if position < 0 {
			g.Fail(r, "the key of '%s' has '%s', which is not a field of table '%s'", function, name, t.name)
		}
		c := t.columns[position]
		switch {
		case c.width > 64:
			g.Fail(r, "the key of '%s' has '%s', which is wider than 64 bits", function, name)
		case c.kind == stringKind && i == 0 && earlyOut:
			g.Fail(r, "'%s' cannot have an early out, because its key starts with the string '%s'", function, name)
		}
		x.key = append(x.key, c)
	}
	if earlyOut && len(key) == 0 {
		g.Fail(r, "'%s' cannot have an early out, because its key is empty", function)
	}
	return x
}

// cppType returns a column's type. That of a string depends on the use, so the caller names it.
func (c *column) cppType(ofString string) string {
	switch c.kind {
	case stringKind:
		return ofString
	case bitKind:
		return "bool"
	case bitsKind:
		width := 8
		for width < c.width {
			width *= 2
		}
		return "uint" + strconv.Itoa(width) + "_t"
	}
	return "unsigned"
}

func (x *index) signature() string {
	result := "const " + x.entryType + " *"
	if x.returnsRange {
		result = "llvm::iterator_range<" + result + "> "
	}
	parameters := commas(x.key, func(c *column) string { return c.cppType("StringRef") + " " + c.name })
	return result + x.function + "(" + parameters + ")"
}

// isDense reports whether the key is one number that counts up through the rows.
func (g *generator) isDense(x *index, rows []*row) bool {
	if len(x.key) != 1 || x.earlyOut || !slices.Contains([]kind{bitsKind, enumKind, instructionKind}, x.key[0].kind) {
		return false
	}
	number := func(r *row) int64 {
		c := &r.cells[x.key[0].position]
		if c.record != nil {
			return g.opcode(c.record)
		}
		return c.number
	}
	for i, r := range rows {
		if number(r) != number(rows[0])+int64(i) {
			return false
		}
	}
	return true
}

func (g *generator) printLookup(x *index) {
	out := g.out
	isPrimary := x == x.primary
	rows := x.rows
	array := x.name
	element := x.entryType
	out.Put("\n", x.signature(), " {\n")
	if !isPrimary {
		rows = g.sorted(rows, x.key)
		array = "Index"
		element = "IndexType"
		g.printIndex(x, rows)
	}

	dense := g.isDense(x, rows)
	if dense || x.earlyOut {
		c := x.key[0]
		out.Printf("  if ((%s)%s != std::clamp((%[1]s)%[2]s, (%[1]s)%[3]s, (%[1]s)%[4]s))\n    return nullptr;\n\n",
			c.cppType(""), c.name, rows[0].literal(c, true), rows[len(rows)-1].literal(c, true))
	}
	if dense {
		out.Printf("  auto Table = ArrayRef(%s);\n  size_t Idx = %s - %s;\n", array, x.key[0].name, rows[0].literal(x.key[0], true))
		if isPrimary {
			out.Put("  return &Table[Idx];\n}\n")
		} else {
			out.Put("  return &", x.name, "[Table[Idx]._index];\n}\n")
		}
		return
	}

	g.printKey(x)
	out.Put("  struct Comp {\n")
	g.printComparison(x, element, "KeyType")
	if x.returnsRange {
		g.printComparison(x, "KeyType", element)
	}
	out.Put("  };\n  auto Table = ArrayRef(", array, ");\n")
	if x.returnsRange {
		out.Put("  auto It = std::equal_range(Table.begin(), Table.end(), Key, Comp());\n")
		out.Put("  return llvm::make_range(It.first, It.second);\n}\n")
		return
	}
	out.Put("  auto Idx = std::lower_bound(Table.begin(), Table.end(), Key, Comp());\n  if (Idx == Table.end()")
	for _, c := range x.key {
		out.Put(" ||\n      Key.", c.name, " != Idx->", c.name)
	}
	out.Put(")\n    return nullptr;\n\n")
	if isPrimary {
		out.Put("  return &*Idx;\n}\n")
	} else {
		out.Put("  return &", x.name, "[Idx->_index];\n}\n")
	}
}

func (g *generator) printMembers(x *index, ofString string) {
	for _, c := range x.key {
		g.out.Put("    ", c.cppType(ofString), " ", c.name, ";\n")
	}
}

func (g *generator) printIndex(x *index, rows []*row) {
	g.out.Put("  struct IndexType {\n")
	g.printMembers(x, "const char *")
	g.out.Put("    unsigned _index;\n  };\n  static const struct IndexType Index[] = {\n")
	for _, r := range rows {
		key := commas(x.key, func(c *column) string { return r.literal(c, true) })
		g.out.Put("    { ", key, ", ", strconv.Itoa(r.position), " },\n")
	}
	g.out.Put("  };\n\n")
}

func (g *generator) printKey(x *index) {
	g.out.Put("  struct KeyType {\n")
	g.printMembers(x, "std::string")
	g.out.Put("  };\n  KeyType Key = {", commas(x.key, func(c *column) string {
		if c.kind != stringKind {
			return c.name
		}
		if x == x.primary {
			g.Fail(x.record, "the primary key of table '%s' has the string '%s'; a SearchIndex can look it up, in any case", x.name, c.name)
		}
		return c.name + ".upper()"
	}), "};\n")
}

func (g *generator) printComparison(x *index, left, right string) {
	g.out.Printf("    bool operator()(const %s &LHS, const %s &RHS) const {\n", left, right)
	for _, c := range x.key {
		if c.kind == stringKind {
			g.out.Printf("      int Cmp%s = StringRef(LHS.%[1]s).compare(RHS.%[1]s);\n", c.name)
			g.out.Printf("      if (Cmp%s < 0) return true;\n      if (Cmp%[1]s > 0) return false;\n", c.name)
			continue
		}
		cast := ""
		if c.enum != nil {
			cast = "(unsigned)"
		}
		g.out.Printf("      if (%sLHS.%s < %[1]sRHS.%[2]s)\n        return true;\n", cast, c.name)
		g.out.Printf("      if (%sLHS.%s > %[1]sRHS.%[2]s)\n        return false;\n", cast, c.name)
	}
	g.out.Put("      return false;\n    }\n")
}
