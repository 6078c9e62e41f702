// Package text prints a module in the language's own form, and draws its functions for Graphviz.
package text

import (
	"context"
	"fmt"
	"strconv"

	"github.com/frontd/frontd/frontends/internal/chunks"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/verify"
	"github.com/frontd/frontd/frontends/source"
)

// Module returns valid input that behaves as the module does. If origins is not nil it gets, for
// each symbol, where in the source each printed statement comes from.
func Module(ctx context.Context, m *ssa.Module, origins [][]uint32) ([][]byte, error) {
	out := chunks.New(ctx, &m.Limits)
	err := out.Each(len(m.Symbols), 16, func() chunks.Printer {
		p := newPrinter(ctx, m)
		return func(buf []byte, i int) ([]byte, error) {
			s := &m.Symbols[i]
			p.out = buf
			p.origins = nil
			if i > 0 && (s.Op == op.Func || m.Symbols[i-1].Op == op.Func) {
				p.out = append(p.out, '\n')
			}
			err := p.symbol(s)
			if origins != nil {
				origins[i] = p.origins
			}
			return p.out, err
		}
	})
	return out.Chunks, err
}

type printer struct {
	*ssa.Module
	*ssa.Func
	scopes
	meter   source.Meter
	out     []byte
	origins []uint32 // for each line, where in the source it comes from
	block   ssa.BlockID
}

func newPrinter(ctx context.Context, m *ssa.Module) *printer {
	return &printer{Module: m, meter: source.NewMeter(ctx, &m.Limits, source.MeterOptions{})}
}

const indent = "    "

// line starts a line that comes from a place in the source.
func (p *printer) line(at uint32, start string) {
	p.out = append(p.out, start...)
	p.origins = append(p.origins, at)
}

func (p *printer) words(words ...string) {
	for _, word := range words {
		p.out = append(p.out, ' ')
		p.out = append(p.out, word...)
	}
}

func (p *printer) end() { p.out = append(p.out, '\n') }

func (p *printer) bytes(code string) {
	for _, b := range []byte(code) {
		p.out = fmt.Appendf(p.out, " 0x%02X", b)
	}
}

func (p *printer) header(s *ssa.Symbol) {
	p.line(s.At, s.Op.String())
	switch {
	case s.Op != op.Func:
		p.words(p.Types.Name(s.Type), s.Name)
	case s.Type != types.Void:
		p.words(s.Name, "returns", p.Types.Name(s.Type))
	default:
		p.words(s.Name)
	}
	if s.Op == op.Static {
		p.words("=")
		p.bytes(string(s.Bytes))
	}
	for _, decorator := range s.Decorators {
		p.words(p.Tree.Spelling(decorator))
	}
	p.end()
}

func (p *printer) symbol(s *ssa.Symbol) error {
	p.header(s)
	if s.Op != op.Func {
		return nil
	}
	if err := p.startFunction(s); err != nil {
		return err
	}
	for id := range ssa.BlockID(len(p.Blocks)) {
		p.printBlock(id)
	}
	p.out = append(p.out, "endfunc\n"...)
	return nil
}

func (p *printer) printBlock(id ssa.BlockID) {
	b := &p.Blocks[id]
	p.block = id
	if id > 0 {
		p.line(b.At, "block "+p.labels[id]+"\n")
	}
	for i, v := range append(b.Params, p.liveIns[id]...) {
		t := p.Type(v)
		if id == 0 {
			t = p.Symbols[p.Symbol].Params[i] // as written, which may be iptr
		}
		p.line(p.Insts[v].At, indent+"arg")
		p.words(p.name(v), p.Types.Name(t))
		p.end()
	}
	if id == 0 {
		p.slots()
	}
	for i, v := range b.Code {
		if p.Insts[v].Op != op.Result {
			p.instruction(v, b.Code[i+1:])
		}
	}
	p.terminator(b)
}

func (p *printer) slots() {
	for i, slot := range p.Slots {
		p.line(slot.At, indent+"stack_slot")
		p.words(p.slotNames[i], strconv.Itoa(int(slot.Size)))
		if slot.Align != verify.StandardAlignment(slot.Size) {
			p.words("!align." + strconv.Itoa(int(slot.Align)))
		}
		p.end()
	}
}

func (p *printer) terminator(b *ssa.Block) {
	p.defineLeaves(b.EndAt, b.Condition)
	p.defineLeaves(b.EndAt, b.Edges[0].Args...)
	p.defineLeaves(b.EndAt, b.Edges[1].Args...)
	if b.End == op.Return {
		p.line(b.EndAt, indent+"return")
		p.operands(b.Edges[0].Args...)
		p.end()
	}
	for i, edge := range b.Successors() {
		if b.End == op.If && i == 0 {
			p.line(b.EndAt, indent+"if")
			p.operands(b.Condition)
			p.words("goto")
		} else {
			p.line(b.EndAt, indent+"goto")
		}
		p.words(p.labels[edge.To])
		p.operands(edge.Args...)
		p.operands(p.liveIns[edge.To]...)
		p.end()
	}
}
