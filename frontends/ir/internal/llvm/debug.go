package llvm

// With -g, each function and instruction points at metadata that gives its line. LLVM lets most metadata be written where
// it is used, so only the nodes that must be distinct have numbers: the unit and the functions.
// Those are printed in parallel, so each takes a number from its symbol.

import (
	"cmp"
	"fmt"

	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// The numbers of the module's own nodes.
const (
	unitNode = iota
	fileNode
	firstSymbolNode
)

// debugUnit returns the module's own nodes, if it is to have any.
func debugUnit(m *ssa.Module, source dwarf.Source) string {
	if !m.DebugInfo {
		return ""
	}
	version := firstSymbolNode + len(m.Symbols)
	return fmt.Sprintf(`!llvm.dbg.cu = !{!%[1]d}
!llvm.module.flags = !{!%[3]d}
!%[1]d = distinct !DICompileUnit(language: DW_LANG_C99, producer: "frontd", file: !%[2]d, emissionKind: FullDebug)
!%[2]d = !DIFile(filename: %[4]s, directory: %[5]s)
!%[3]d = !{i32 2, !"Debug Info Version", i32 3}
`, unitNode, fileNode, version, quote(source.File), quote(cmp.Or(source.Folder, ".")))
}

// functionNode returns the node that describes a function, and its definition.
func (p *printer) functionNode(s *ssa.Symbol) (node int, definition string) {
	node = firstSymbolNode + int(p.Symbol)
	line, _ := p.Module.Tree.Text.LineColumn(s.At)
	const format = "!%d = distinct !DISubprogram(name: %s, file: !%d, line: %d, scopeLine: %[4]d, " +
		"type: !DISubroutineType(types: !{}), spFlags: DISPFlagDefinition, unit: !%d)\n"
	return node, fmt.Sprintf(format, node, quote(s.Name), fileNode, line, unitNode)
}

// locate has the following instructions say that they come from a position, unless that is 0.
func (p *printer) locate(at uint32) {
	if p.Module.DebugInfo && at != 0 {
		p.location = ", !dbg " + p.locationOf(at)
	}
}

func (p *printer) locationOf(at uint32) string {
	origin := p.OriginOf(at)
	line, _ := p.Module.Tree.Text.LineColumn(origin.At)
	text := fmt.Sprintf("!DILocation(line: %d, scope: !%d", line, firstSymbolNode+int(origin.Function))
	if origin.Call != 0 {
		text += ", inlinedAt: " + p.locationOf(origin.Call)
	}
	return text + ")"
}
