package object

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// debugUnit describes a module's functions for debuggers. It returns nil if they are to be told nothing.
func debugUnit(m *ssa.Module, source dwarf.Source, rows func(function int) []dwarf.Row) *dwarf.Unit {
	if !m.DebugInfo || len(m.Compiled) == 0 {
		return nil
	}
	unit := &dwarf.Unit{Source: dwarf.Source{
		File:   strings.Map(printable, source.File),
		Folder: strings.Map(printable, cmp.Or(source.Folder, ".")),
	}}
	for i, id := range m.Compiled {
		s := &m.Symbols[id]
		unit.Functions = append(unit.Functions, dwarf.Function{Name: s.Name, Public: !s.Local, Result: s.Signature.Result, Rows: rows(i)})
	}
	return unit
}

// writeDebugSections adds DWARF's sections to an object. It adds local symbols too, so it must come before the global ones.
func (w *writer) writeDebugSections(unit *dwarf.Unit) {
	starts := map[dwarf.GapKind]uint32{} // the sections' symbols
	offsetOf := func(p dwarf.Point) int64 {
		return w.definitions[w.Compiled[p.Function]].offset + int64(unit.Functions[p.Function].Rows[p.Row].Offset)
	}
	add := func(name string, s dwarf.Section) (symbol uint32) {
		index, relocations := w.addSection(section{name: name, kind: progBits, align: 1, data: s.Data})
		for _, gap := range s.Gaps {
			switch gap.Kind {
			case dwarf.Address:
				w.relocate(relocations, int64(gap.At), w.address64, text, offsetOf(gap.From))
			case dwarf.Distance:
				le.PutUint32(s.Data[gap.At:], uint32(offsetOf(gap.To)-offsetOf(gap.From)))
			default:
				w.relocate(relocations, int64(gap.At), w.address32, starts[gap.Kind], 0)
			}
		}
		return w.symbol("", sectionSymbol, definition{section: uint16(index)})
	}
	starts[dwarf.AbbreviationsStart] = add(".debug_abbrev", dwarf.Abbreviations())
	starts[dwarf.LinesStart] = add(".debug_line", unit.Lines())
	add(".debug_info", unit.Info())
}

// debugText returns the text for DWARF's sections. The assembler fills .debug_line, from the directives in the code.
func debugText(m *ssa.Module, unit *dwarf.Unit) (out []byte) {
	labelOf := func(p dwarf.Point) []byte {
		return machine.AppendLabel(nil, ".L", int32(m.Compiled[p.Function]), unit.Functions[p.Function].Rows[p.Row].Label)
	}
	add := func(name string, s dwarf.Section) {
		out = fmt.Appendf(out, "\n\t.section .%s,\"\",@progbits\n.L%[1]s:\n", name)
		written := 0
		for _, gap := range s.Gaps {
			out = machine.AppendBytes(out, s.Data[written:gap.At])
			written = gap.At + gap.Kind.Size()
			switch gap.Kind {
			case dwarf.Address:
				out = fmt.Appendf(out, "\t.quad %s\n", labelOf(gap.From))
			case dwarf.Distance:
				out = fmt.Appendf(out, "\t.long %s-%s\n", labelOf(gap.To), labelOf(gap.From))
			case dwarf.AbbreviationsStart:
				out = append(out, "\t.long .Ldebug_abbrev\n"...)
			case dwarf.LinesStart:
				out = append(out, "\t.long .Ldebug_line\n"...)
			}
		}
		out = machine.AppendBytes(out, s.Data[written:])
	}
	add("debug_abbrev", dwarf.Abbreviations())
	add("debug_line", dwarf.Section{})
	add("debug_info", unit.Info())
	return out
}
