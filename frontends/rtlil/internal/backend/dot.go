package backend

import (
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/plan"
)

// Dot plans a Graphviz drawing of the top module, or of each module that is not a box if there is no top.
// Cells are boxes with their inputs on the left, and wires lie between them.
func Dot(d *netlist.Design) *plan.Plan {
	p := &plan.Plan{}
	for _, m := range d.Modules {
		if m != d.Top && (d.Top != nil || m.IsBox()) {
			continue
		}
		p.Once(m, func(w *plan.Writer) {
			w.Put(`digraph {`, "\n  label=\"")
			dot{w}.text(netlist.Plain(m.Name))
			w.Put("\"; rankdir=LR;\n")
		})
		p.Each(m, plan.Wires, func(w *plan.Writer, i int) { dot{w}.wire(&w.Scope.Wires[i]) })
		p.Each(m, plan.Cells, func(w *plan.Writer, i int) { dot{w}.cell(i) })
		p.Each(m, (*netlist.Scope).LinkCount, func(w *plan.Writer, i int) { dot{w}.link(i) })
		p.Text("}\n")
	}
	return p
}

type dot struct{ *plan.Writer }

// text appends what shows as the text itself, in a plain label or in a record's.
func (w dot) text(text string) {
	for _, c := range strings.ToValidUTF8(text, "\uFFFD") {
		switch {
		case strings.ContainsRune(`"\{}|<>`, c):
			w.Put(`\`, string(c))
		case c == '&':
			w.Put("&amp;")
		default:
			w.Put(string(c))
		}
	}
}

func (w dot) id(kind string, s *netlist.Scope, n int) {
	w.Put(kind)
	w.Int(s.Index)
	w.Put("_")
	w.Int(n)
}

func (w dot) wire(wire *netlist.Wire) {
	if wire.Width == 0 {
		return
	}
	w.Put("  ")
	w.id("w", w.Scope, int(wire.First))
	name := string(w.FlatName(w.Scope, wire.Name))
	switch {
	case wire.Direction != 0 && w.Scope.Parent == nil:
		w.Put(` [shape=octagon, label="`)
	case name[0] == '$':
		w.Put(` [shape=point, tooltip="`)
	default:
		w.Put(` [shape=ellipse, label="`)
	}
	w.text(netlist.Plain(name))
	w.Put("\"];\n")
}

func (w dot) cell(index int) {
	c := &w.Scope.Cells[index]
	column := func(outputs bool) {
		separator := ""
		for i, port := range c.Ports {
			if (port.Direction == logic.Output) == outputs {
				w.Put(separator, "<p")
				w.Int(i)
				w.Put("> ")
				w.text(netlist.Plain(port.Name))
				separator = "|"
			}
		}
	}
	w.Put("  ")
	w.id("c", w.Scope, index)
	w.Put(` [shape=record, label="{{`)
	column(false)
	w.Put("}|")
	if c.Name[0] != '$' {
		w.text(netlist.Plain(string(w.FlatName(w.Scope, c.Name))))
		w.Put(`\n`)
	}
	w.text(netlist.Plain(c.Type))
	w.Put("|{")
	column(true)
	w.Put("}}\"];\n")
	for i, port := range c.Ports {
		w.edges(w.Scope, port.Signal, port.Direction == logic.Output, func() {
			w.id("c", w.Scope, index)
			w.Put(":p")
			w.Int(i)
		})
	}
}

// link draws a connection as a small node, since either side may have several chunks.
func (w dot) link(index int) {
	l := w.Scope.Link(index)
	if len(l.Target) == 0 {
		return
	}
	node := func() { w.id("j", w.Scope, index) }
	w.Put("  ")
	node()
	w.Put(" [shape=point];\n")
	w.edges(l.SourceScope, l.Source, false, node)
	w.edges(l.TargetScope, l.Target, true, node)
}

// edges joins each chunk of a signal to a node, or the node to each chunk if it drives them.
func (w dot) edges(s *netlist.Scope, signal netlist.Signal, drives bool, node func()) {
	for len(signal) > 0 {
		var chunk netlist.Chunk
		chunk, signal = s.LastChunk(signal)
		end := func() { w.id("w", s, int(chunk.Wire.First)) }
		if chunk.Wire == nil {
			// Each constant has a node of its own, which is named after the place that it goes to.
			end = func() {
				w.Put(`"k`)
				node()
				w.Put("/")
				w.Int(len(signal))
				w.Put(`"`)
			}
			w.constant(end, chunk.Bits)
		}
		from, to := end, node
		if drives {
			from, to = to, from
		}
		w.Put("  ")
		from()
		w.Put(" -> ")
		to()
		w.edgeStyle(chunk)
	}
}

// constant declares the node of a constant.
func (w dot) constant(node func(), bits netlist.Signal) {
	const maxDigits = 64
	digits := bits.Constant().Text
	if len(digits) > maxDigits {
		digits = digits[:maxDigits] + "..."
	}
	w.Put("  ")
	node()
	w.Put(` [shape=plaintext, label="`)
	w.Int(len(bits))
	w.Put("'", digits, "\"];\n")
}

func (w dot) edgeStyle(chunk netlist.Chunk) {
	w.Put(" [penwidth=")
	if len(chunk.Bits) > 1 {
		w.Put("2.5")
	} else {
		w.Put("1")
	}
	if chunk.Wire != nil && !chunk.IsWhole() {
		w.Put(`, label="[`)
		if len(chunk.Bits) > 1 {
			w.Int(chunk.Wire.Index(chunk.Low() + len(chunk.Bits) - 1))
			w.Put(":")
		}
		w.Int(chunk.Wire.Index(chunk.Low()))
		w.Put(`]"`)
	}
	w.Put("];\n")
}
