package searchable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

type table struct {
	record                 *value.Record
	name, guard, entryType string
	columns                []*column
	rows                   []*row
	primary                *index // or nil
	indexes                []*index
}

// A kind is what a column holds.
type kind uint8

const (
	noKind kind = iota // not known yet, or not allowed in a table
	bitKind
	bitsKind
	stringKind
	intrinsicKind
	instructionKind
	enumKind
)

type column struct {
	name     string
	position int // in each row's cells
	kind     kind
	width    int // of bits
	isCode   bool
	enum     *enum
}

type row struct {
	cells    []cell
	position int // in the table as it is printed
}

// A cell is a value in C++, with what it sorts by.
type cell struct {
	text     string
	isQuoted bool
	number   int64
	words    [2]string     // these sort cells with the same number
	record   *value.Record // of an instruction
}

func (c *cell) compare(other *cell) int {
	return cmp.Or(cmp.Compare(c.number, other.number), slices.Compare(c.words[:], other.words[:]))
}

// fill gives a table a row for each entry, sorted by all the columns.
func (g *generator) fill(t *table, entries []*value.Record) {
	const bytesPerCell = 80
	if len(entries) == 0 {
		g.Fail(t.record, "table '%s' has no entries", t.name)
	}
	g.Charge(bytesPerCell * len(entries) * len(t.columns))
	for range entries {
		t.rows = append(t.rows, &row{cells: make([]cell, len(t.columns))})
	}
	for i, c := range t.columns {
		c.position = i
		for j, entry := range entries {
			t.rows[j].cells[i] = g.cell(t, c, entry)
		}
	}
	t.rows = g.sorted(t.rows, t.columns)
	g.tables = append(g.tables, t)
}

// sorted returns the rows in the order of a key. Those that tie stay as they were.
func (g *generator) sorted(rows []*row, key []*column) []*row {
	return slices.SortedStableFunc(slices.Values(rows), func(a, b *row) int {
		for _, c := range key {
			g.Spend(1)
			if order := a.cells[c.position].compare(&b.cells[c.position]); order != 0 {
				return order
			}
		}
		return 0
	})
}

// cell reads one field of an entry, and holds it to the kind of the column so far.
func (g *generator) cell(t *table, c *column, entry *value.Record) (out cell) {
	x := g.MustGet(entry, c.name)
	n, known := g.Number(x)
	kind := noKind
	width := 1
	switch {
	case x.Kind() == value.KindBit:
		kind = bitKind
		out = cell{text: fmt.Sprint(n != 0), number: n}
	case x.Kind() == value.KindBits && known:
		kind = bitsKind
		width = len(g.Operands(x))
		out = cell{text: fmt.Sprintf("0x%X", uint64(n)), number: n}
	case x.IsString():
		text := g.TextOf(x)
		g.Charge(len(text))
		kind = stringKind
		out = cell{text: text, isQuoted: x.Kind() == value.KindString && !c.isCode, words: [2]string{upper(text)}}
	case x.Kind() == value.KindDef:
		kind, out = g.defCell(c, g.Def(x))
	}

	if c.enum != nil {
		g.need(x.Kind() == value.KindDef && kind != noKind, entry, c.name, "a member of enum '"+c.enum.name+"' for table '"+t.name+"'")
	}
	if kind == noKind {
		const kinds = "a bit, known bits, a string, an intrinsic, an instruction"
		g.need(false, entry, c.name, kinds+", or of the enum in TypeOf_"+c.name+" of table '"+t.name+"'")
	}
	// A bit and bits<1> may share a column, which is of the last one's kind.
	if c.kind != noKind && (c.width != width || c.kind != kind && max(c.kind, kind) > bitsKind) {
		g.need(false, entry, c.name, "of the same type as in the other entries of table '"+t.name+"'")
	}
	c.kind = kind
	c.width = width
	return out
}

func (g *generator) defCell(c *column, r *value.Record) (kind, cell) {
	name := g.NameOf(r)
	switch {
	case g.Inherits(r, g.intrinsic):
		name = strings.TrimPrefix(name, "int_")
		full := cmp.Or(g.text(r, "LLVMName"), "llvm."+strings.ReplaceAll(name, "_", "."))
		return intrinsicKind, cell{text: "Intrinsic::" + name, words: [2]string{g.text(r, "TargetPrefix"), full}}
	case g.Inherits(r, g.instruction):
		return instructionKind, g.instructionCell(r)
	case c.enum != nil && c.enum.memberOf[r] != nil:
		m := c.enum.memberOf[r]
		return enumKind, cell{text: m.name, number: m.value}
	}
	return noKind, cell{}
}

// instructionCell sorts the pseudo-instructions first.
func (g *generator) instructionCell(r *value.Record) cell {
	c := cell{text: g.NameOf(r), words: [2]string{g.NameOf(r)}, record: r}
	if !g.flag(r, "isPseudo") {
		c.number = 1
	}
	return c
}

// opcode returns an instruction's place in its target's enum. The target-independent
// ones come first, and are taken to be in the order of their definitions.
func (g *generator) opcode(r *value.Record) int64 {
	if g.opcodes == nil {
		g.opcodes = map[*value.Record]int64{}
		var own []cell
		for _, instruction := range g.DefsOf(g.instruction) {
			if g.text(instruction, "Namespace") == "TargetOpcode" {
				g.opcodes[instruction] = int64(len(g.opcodes))
			} else {
				own = append(own, g.instructionCell(instruction))
			}
		}
		slices.SortFunc(own, func(a, b cell) int { return a.compare(&b) })
		for _, c := range own {
			g.opcodes[c.record] = int64(len(g.opcodes))
		}
	}
	return g.opcodes[r]
}
