package text

import (
	"context"
	"fmt"
	"strings"

	"github.com/frontd/frontd/frontends/internal/chunks"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// Dot draws the control flow of functions, with each block's text in its node.
func Dot(ctx context.Context, m *ssa.Module, functions []ssa.SymbolID) ([][]byte, error) {
	out := chunks.New(ctx, &m.Limits)
	out.Put("digraph flow {\n  node [shape=box, fontname=monospace];\n")
	err := out.Each(len(functions), 16, func() chunks.Printer {
		p := newPrinter(ctx, m)
		return func(buf []byte, i int) ([]byte, error) { return p.draw(buf, functions[i]) }
	})
	out.Put("}\n")
	return out.Chunks, err
}

func (p *printer) draw(buf []byte, function ssa.SymbolID) ([]byte, error) {
	s := &p.Symbols[function]
	if err := p.startFunction(s); err != nil {
		return nil, err
	}
	buf = fmt.Appendf(buf, "  subgraph cluster_%d {\n    label=%s;\n", function, quote(s.Name))
	for id := range ssa.BlockID(len(p.Blocks)) {
		p.out = p.out[:0]
		p.origins = p.origins[:0]
		if id == 0 {
			p.header(s)
		}
		p.printBlock(id)
		buf = fmt.Appendf(buf, "    f%d_%d [label=%s];\n", function, id, quote(string(p.out)))
		for i, edge := range p.Blocks[id].Successors() {
			buf = fmt.Appendf(buf, "    f%d_%d -> f%d_%d", function, id, function, edge.To)
			if p.Blocks[id].End == op.If {
				buf = fmt.Appendf(buf, " [label=%t]", i == 0)
			}
			buf = append(buf, ";\n"...)
		}
	}
	return append(buf, "  }\n"...), nil
}

// quote makes a label of left-aligned lines. It is in pieces, since Graphviz limits the length of one string.
func quote(text string) string {
	const pieceBytes = 8000
	var label strings.Builder
	label.WriteByte('"')
	start := 0
	for _, r := range text {
		if label.Len()-start > pieceBytes {
			label.WriteString(`" + "`)
			start = label.Len()
		}
		switch r {
		case '\n':
			label.WriteString(`\l`)
		case '"', '\\':
			label.WriteString(`\` + string(r))
		case '&':
			label.WriteString("&amp;")
		default:
			label.WriteRune(max(r, ' ')) // a control character becomes a space
		}
	}
	return label.String() + `"`
}
