package codegen

// With -g, a label is put wherever the code starts to come from another line, or from another inlined call. Each makes a row of the
// debuggers' line table. Labels take no room, so the code is the same as without. In text, a directive tells the assembler of each row.

import (
	"fmt"

	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A lineTable gathers one function's rows.
type lineTable struct {
	rows  []dwarf.Row
	calls map[inlinedCall]*dwarf.Call
}

type inlinedCall struct {
	at     uint32
	callee ssa.SymbolID
}

// startLines gives the prologue the function's first line.
func (g *Generator) startLines() {
	if g.Module.DebugInfo {
		g.lines = lineTable{calls: map[inlinedCall]*dwarf.Call{}}
		g.markLine(g.Module.Symbols[g.Symbol].At)
	}
}

func (g *Generator) markNode(n *Node) {
	in := &g.Insts[n.V]
	g.markLine(in.At)
	if g.Module.DebugInfo && in.Op == op.Inline && !g.Inlines[in.Index()].IsText() {
		// The assembler makes a row only at the next instruction or the next such directive, and takes bytes for data.
		g.asm.Directive(fmt.Sprintf(".loc 1 %d", g.lines.rows[len(g.lines.rows)-1].Line))
	}
}

// markLine notes that the following code comes from a position in the source, unless that is 0.
func (g *Generator) markLine(at uint32) {
	rows := g.lines.rows
	if !g.Module.DebugInfo || at == 0 && len(rows) > 0 {
		return
	}
	line, call := g.locate(at)
	if last := len(rows) - 1; last >= 0 && rows[last].Line == line && rows[last].Call == call {
		return
	}
	if len(rows) == dwarf.RowAfterPrologue {
		g.asm.Directive(fmt.Sprintf(".loc 1 %d 0 prologue_end", line))
	} else {
		g.asm.Directive(fmt.Sprintf(".loc 1 %d", line))
	}
	g.addRow(line, call)
}

func (g *Generator) addRow(line uint32, call *dwarf.Call) {
	label := g.asm.NewLabel()
	g.asm.Bind(label)
	g.lines.rows = append(g.lines.rows, dwarf.Row{Label: int32(label), Line: line, Call: call})
}

// locate returns a position's line, and the innermost call that inlined it, or nil.
func (g *Generator) locate(at uint32) (uint32, *dwarf.Call) {
	origin := g.OriginOf(at)
	line, _ := g.Module.Tree.Text.LineColumn(origin.At)
	if origin.Call == 0 {
		return line, nil
	}
	key := inlinedCall{at: origin.Call, callee: origin.Function}
	call := g.lines.calls[key]
	if call == nil {
		call = &dwarf.Call{Callee: g.Module.Name(origin.Function)}
		call.Line, call.Outer = g.locate(origin.Call)
		g.lines.calls[key] = call
	}
	return line, call
}

// finish returns the code, with its rows.
func (g *Generator) finish() machine.Code {
	if !g.Module.DebugInfo {
		return g.asm.Finish()
	}
	g.addRow(0, nil)
	code := g.asm.Finish()
	code.Lines = g.lines.rows
	for i := range code.Lines {
		row := &code.Lines[i]
		row.Offset = g.asm.Offset(machine.Label(row.Label))
	}
	return code
}
