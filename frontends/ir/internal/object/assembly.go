package object

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/internal/chunks"
	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// Assembly returns the text from which the GNU assembler makes the same code and data as ELF does.
func Assembly(ctx context.Context, m *ssa.Module, source dwarf.Source) ([][]byte, error) {
	name := func(id int32) string { return symbolName(m.LinkName(ssa.SymbolID(id))) }
	operand := func(id int32) string { return cmp.Or(alias(m.LinkName(ssa.SymbolID(id))), name(id)) }
	out := chunks.New(ctx, &m.Limits)
	file := quote(strings.Map(printable, source.File))
	out.Put(fmt.Sprintf("\t.file %s\n%s", file, aliases(m)))
	if m.DebugInfo && len(m.Compiled) > 0 {
		out.Put(fmt.Sprintf("\t.file 1 %s\n", file))
	}
	err := out.Each(len(m.Symbols), 64, func() chunks.Printer {
		return func(buf []byte, id int) ([]byte, error) {
			return appendData(buf, m, &m.Symbols[id], name(int32(id))), nil
		}
	})
	if err != nil {
		return nil, err
	}
	rows := make([][]dwarf.Row, len(m.Compiled))
	err = out.Each(len(m.Compiled), 8, func() chunks.Printer {
		g := architectures[m.Target].newGenerator(ctx, m, operand)
		return func(buf []byte, i int) ([]byte, error) {
			id := m.Compiled[i]
			code, err := g.Compile(id)
			rows[i] = code.Lines
			return appendFunction(buf, &m.Symbols[id], int32(id), name(int32(id)), code), err
		}
	})
	if err != nil {
		return nil, err
	}
	if unit := debugUnit(m, source, func(i int) []dwarf.Row { return rows[i] }); unit != nil {
		out.Put(string(debugText(m, unit)))
	}
	out.Put("\n\t.section .note.GNU-stack,\"\",@progbits\n")
	return out.Chunks, nil
}

func appendHead(buf []byte, s *ssa.Symbol, name, section, kind string, align uint32) []byte {
	buf = fmt.Appendf(buf, "\n\t%s\n\t.balign %d\n", section, align)
	if !s.Local {
		buf = fmt.Appendf(buf, "\t.globl %s\n", name)
	}
	return fmt.Appendf(buf, "\t.type %s, @%s\n%[1]s:\n", name, kind)
}

func appendData(buf []byte, m *ssa.Module, s *ssa.Symbol, name string) []byte {
	switch s.Op {
	case op.Global:
		buf = appendHead(buf, s, name, ".bss", "object", m.DataAlign(s))
		buf = fmt.Appendf(buf, "\t.zero %d\n", m.DataSize(s))
	case op.Static:
		buf = appendHead(buf, s, name, ".section .rodata", "object", m.DataAlign(s))
		buf = machine.AppendBytes(buf, s.Bytes)
	default:
		return buf
	}
	return fmt.Appendf(buf, "\t.size %s, %d\n", name, m.DataSize(s))
}

func appendFunction(buf []byte, s *ssa.Symbol, id int32, name string, code machine.Code) []byte {
	buf = appendHead(buf, s, name, ".text", "function", machine.Alignment)
	buf = fmt.Appendf(buf, "\t.cfi_startproc\n%s\t.cfi_endproc\n\t.size %s, .-%[2]s\n", code.Bytes, name)
	if len(code.Pool) > 0 {
		buf = append(buf, "\t.section .rodata\n\t.balign 8\n"...)
		buf = machine.AppendPool(buf, id, code.Pool)
	}
	if s.Name == ssa.Initializer {
		buf = fmt.Appendf(buf, "\t.section .init_array,\"aw\"\n\t.balign 8\n\t.quad %s\n", name)
	}
	return buf
}

// alias returns a label to stand for a name that the assembler misreads in an instruction even in quotes, or "" for any other.
func alias(name string) string {
	if !strings.ContainsAny(name, `"\,;@%`) {
		return ""
	}
	return fmt.Sprintf(".LS%x", name)
}

func aliases(m *ssa.Module) string {
	var lines []string
	for id := range ssa.SymbolID(m.Count()) {
		directive := ".weakref" // unlike .set, it leaves a definition open to the dynamic linker
		if m.Defined(id) == nil {
			directive = ".set"
		}
		if name := m.LinkName(id); alias(name) != "" {
			lines = append(lines, fmt.Sprintf("\t%s %s, %s\n", directive, alias(name), quote(name)))
		}
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

// symbolName quotes a symbol's name unless it is plain.
func symbolName(name string) string {
	for i, c := range []byte(name) {
		mayStart := c == '_' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		mayFollow := c == '.' || '0' <= c && c <= '9'
		if !mayStart && (i == 0 || !mayFollow) {
			return quote(name)
		}
	}
	return name
}

func quote(text string) string {
	text = strings.ReplaceAll(text, `\`, `\\`)
	text = strings.ReplaceAll(text, `"`, `\"`)
	return `"` + text + `"`
}

func printable(r rune) rune {
	if r < ' ' {
		return '?'
	}
	return r
}
