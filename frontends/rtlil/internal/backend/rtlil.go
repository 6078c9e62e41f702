// Package backend prints a design as RTLIL, as Yosys's JSON netlist, or as a drawing.
package backend

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/plan"
)

// RTLIL plans the design's own text form.
func RTLIL(d *netlist.Design) *plan.Plan {
	p := &plan.Plan{}
	if d.AutoIndex > 0 {
		p.Text(fmt.Sprintf("autoidx %d\n", d.AutoIndex))
	}
	for _, m := range d.Modules {
		p.Once(m, func(w *plan.Writer) { rtlil{w}.header() })
		p.Each(m, plan.Wires, func(w *plan.Writer, i int) { rtlil{w}.wire(&w.Scope.Wires[i]) })
		p.Each(m, plan.Memories, func(w *plan.Writer, i int) { rtlil{w}.memory(&w.Scope.Memories[i]) })
		p.Each(m, plan.Cells, func(w *plan.Writer, i int) { rtlil{w}.cell(&w.Scope.Cells[i]) })
		p.Each(m, plan.Processes, func(w *plan.Writer, i int) { rtlil{w}.process(&w.Scope.Processes[i]) })
		p.Each(m, (*netlist.Scope).LinkCount, func(w *plan.Writer, i int) { rtlil{w}.link(w.Scope.Link(i)) })
		p.Text("end\n")
	}
	return p
}

type rtlil struct{ *plan.Writer }

// line starts a line at a depth. The indentation stops growing, or deep switches would take quadratic space.
func (w rtlil) line(depth int, keyword string) {
	const spaces = "                                                                "
	w.Put(spaces[:min(2*depth, len(spaces))], keyword)
}

func (w rtlil) name(s *netlist.Scope, name string) {
	w.Buf = append(w.Buf, ' ')
	w.Buf = append(w.Buf, w.FlatName(s, name)...)
}

func (w rtlil) option(name string, value, standard int32) {
	if value != standard {
		w.Put(" ", name, " ")
		w.Int(int(value))
	}
}

func (w rtlil) header() {
	w.attributes(0, w.Scope.Attributes)
	w.Put("module ", w.Scope.Name, "\n")
	for _, p := range w.Scope.Parameters {
		w.Put("  parameter ", p.Name)
		if p.Value.Form != logic.Absent {
			w.constant(p.Value)
		}
		w.Put("\n")
	}
}

func (w rtlil) attributes(depth int, attributes netlist.Properties) {
	for _, a := range attributes {
		w.line(depth, "attribute ")
		w.Put(a.Name)
		w.constant(a.Value)
		w.Put("\n")
	}
}

func (w rtlil) constant(c logic.Constant) {
	w.Put(" ")
	if c.Form == logic.String {
		w.Buf = AppendString(w.Buf, c.Text)
		return
	}
	w.Int(int(c.Number))
	if c.Form == logic.Bits {
		w.Put("'")
		if c.Flags&logic.Signed != 0 {
			w.Put("s")
		}
		w.Put(c.Text)
	}
}

// AppendString appends a string in quotes, with the escapes that RTLIL and Verilog have in common.
func AppendString(buf []byte, text string) []byte {
	buf = append(buf, '"')
	start := 0
	for i := range len(text) {
		c := text[i]
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		buf = append(buf, text[start:i]...)
		start = i + 1
		switch c {
		case '\\', '"':
			buf = append(buf, '\\', c)
		case '\n':
			buf = append(buf, `\n`...)
		case '\t':
			buf = append(buf, `\t`...)
		default:
			buf = append(buf, '\\', '0', '0'+c/8, '0'+c%8)
		}
	}
	buf = append(buf, text[start:]...)
	return append(buf, '"')
}

func (w rtlil) wire(wire *netlist.Wire) {
	w.attributes(1, w.Attributes(w.Scope, wire.Name, wire.Attributes))
	w.Put("  wire")
	w.option("width", wire.Width, 1)
	if wire.Upto {
		w.Put(" upto")
	}
	w.option("offset", wire.Offset, 0)
	if wire.Direction != 0 && w.Scope.Parent == nil {
		w.Put(" ", wire.Direction.String(), " ")
		w.Int(int(wire.Port))
	}
	if wire.Signed {
		w.Put(" signed")
	}
	w.name(w.Scope, wire.Name)
	w.Put("\n")
}

func (w rtlil) memory(m *netlist.Memory) {
	w.attributes(1, w.Attributes(w.Scope, m.Name, m.Attributes))
	w.Put("  memory")
	w.option("width", m.Width, 1)
	w.option("size", m.Size, 0)
	w.option("offset", m.Offset, 0)
	w.name(w.Scope, m.Name)
	w.Put("\n")
}

func (w rtlil) cell(c *netlist.Cell) {
	w.attributes(1, w.Attributes(w.Scope, c.Name, c.Attributes))
	w.Put("  cell ", c.Type)
	w.name(w.Scope, c.Name)
	for _, p := range w.Parameters(w.Scope, c) {
		w.Put("\n    parameter")
		if p.Value.Flags&logic.Signed != 0 {
			w.Put(" signed")
		}
		if p.Value.Flags&logic.Real != 0 {
			w.Put(" real")
		}
		if p.Value.Flags&logic.Unsized != 0 {
			w.Put(" unsized")
		}
		p.Value.Flags = 0 // the keyword says it, in a way that older versions of Yosys read too
		w.Put(" ", p.Name)
		w.constant(p.Value)
	}
	for _, port := range c.Ports {
		w.Put("\n    connect ", port.Name)
		w.signal(w.Scope, port.Signal)
	}
	w.Put("\n  end\n")
}

func (w rtlil) link(l netlist.Link) {
	w.Put("  connect")
	w.signal(l.TargetScope, l.Target)
	w.signal(l.SourceScope, l.Source)
	w.Put("\n")
}

func (w rtlil) signal(s *netlist.Scope, signal netlist.Signal) {
	if len(signal) > 0 {
		if chunk, rest := s.LastChunk(signal); len(rest) == 0 {
			w.chunk(s, chunk)
			return
		}
	}
	w.Put(" {")
	for len(signal) > 0 {
		var chunk netlist.Chunk
		chunk, signal = s.LastChunk(signal)
		w.chunk(s, chunk)
	}
	w.Put(" }")
}

func (w rtlil) chunk(s *netlist.Scope, c netlist.Chunk) {
	if c.Wire == nil {
		w.Put(" ")
		w.Int(len(c.Bits))
		w.Put("'")
		for _, b := range slices.Backward(c.Bits) {
			w.Buf = append(w.Buf, logic.Digits[b])
		}
		return
	}
	w.name(s, c.Wire.Name)
	if c.IsWhole() {
		return
	}
	w.Put(" [")
	if len(c.Bits) > 1 {
		w.Int(c.Low() + len(c.Bits) - 1)
		w.Put(":")
	}
	w.Int(c.Low())
	w.Put("]")
}

func (w rtlil) process(p *netlist.Process) {
	w.attributes(1, p.Root.Attributes)
	w.Put("  process")
	w.name(w.Scope, p.Name)
	w.Put("\n")
	w.body(2, &p.Root)
	for _, s := range p.Sync {
		w.Put("    sync ", s.Trigger.String())
		if s.Trigger.HasSignal() {
			w.signal(w.Scope, s.Signal)
		}
		w.Put("\n")
		w.assignments(3, "update", s.Updates)
		for _, write := range s.Writes {
			w.attributes(3, write.Attributes)
			w.Put("      memwr")
			w.name(w.Scope, write.Memory)
			for _, signal := range [...]netlist.Signal{write.Address, write.Data, write.Enable} {
				w.signal(w.Scope, signal)
			}
			w.constant(write.PriorityMask)
			w.Put("\n")
		}
	}
	w.Put("  end\n")
}

func (w rtlil) assignments(depth int, keyword string, assignments []netlist.Assignment) {
	for _, a := range assignments {
		w.line(depth, keyword)
		w.signal(w.Scope, a.Target)
		w.signal(w.Scope, a.Source)
		w.Put("\n")
	}
}

func (w rtlil) body(depth int, c *netlist.Case) {
	w.assignments(depth, "assign", c.Assignments)
	for _, s := range c.Switches {
		w.attributes(depth, s.Attributes)
		w.line(depth, "switch")
		w.signal(w.Scope, s.Signal)
		w.Put("\n")
		for _, c := range s.Cases {
			w.attributes(depth+1, c.Attributes)
			w.line(depth+1, "case")
			for i, pattern := range c.Patterns {
				if i > 0 {
					w.Put(" ,")
				}
				w.signal(w.Scope, pattern)
			}
			w.Put("\n")
			w.body(depth+2, &c)
		}
		w.line(depth, "end\n")
	}
}
