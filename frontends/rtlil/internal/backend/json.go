package backend

import (
	"bytes"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/plan"
)

// JSON plans the netlist format of Yosys's write_json, with a line for each port, cell, memory and wire.
// With numbers, a value of up to 32 bits is a number where it can be, and not a string of digits.
func JSON(d *netlist.Design, numbers bool) *plan.Plan {
	p := &plan.Plan{}
	p.Text("{\n  \"creator\": \"frontd\",\n  \"modules\": {")
	for i, m := range d.Modules {
		if i > 0 {
			p.Text(",")
		}
		planJSONModule(p, m, numbers)
	}
	p.Text("\n  }\n}\n")
	return p
}

func planJSONModule(p *plan.Plan, m *netlist.Module, numbers bool) {
	ids := sync.OnceValue(func() netlist.Nets { return netIDs(m) })
	each := func(key string, count func(*netlist.Scope) int, write func(json, int)) {
		stencils := newStencils(m, count, write)
		p.Text(",\n      \"" + key + "\": {")
		p.EachRun(m, count, func(w *plan.Writer, from, to int) {
			stencils.print(json{Writer: w, ids: ids(), numbers: numbers}, from, to)
		})
		p.Text("\n      }")
	}
	p.Once(m, func(w *plan.Writer) { json{Writer: w, numbers: numbers}.header(m) })
	each("ports", ownPorts, func(w json, i int) { w.port(&m.Wires[m.Ports[i]]) })
	each("cells", plan.Cells, func(w json, i int) { w.cell(&w.Scope.Cells[i]) })
	if slices.ContainsFunc(m.Scopes, func(s netlist.Scope) bool { return len(s.Memories) > 0 }) {
		each("memories", plan.Memories, func(w json, i int) { w.memory(&w.Scope.Memories[i]) })
	}
	each("netnames", plan.Wires, func(w json, i int) { w.wire(&w.Scope.Wires[i]) })
	p.Text("\n    }")
}

func ownPorts(s *netlist.Scope) int {
	if s.Parent != nil {
		return 0
	}
	return len(s.Ports)
}

// netIDs numbers the nets without gaps. A constant stays one, and the others count from FirstWireBit.
func netIDs(m *netlist.Module) netlist.Nets {
	ids := m.FlatNets()
	next := netlist.Bit(0)
	for b, net := range ids {
		if int(net) == b {
			ids[b] = next
			next++
		} else {
			ids[b] = ids[net]
		}
	}
	return ids
}

type json struct {
	*plan.Writer
	ids     netlist.Nets
	numbers bool
	// cutting is set while the text is a stencil's, which has holes where scopes differ.
	cutting *stencil
}

// appendJSON appends a string. A byte that is not UTF-8 becomes the character with its number.
func appendJSON[T string | []byte](buf []byte, text T) []byte {
	buf = append(buf, '"')
	buf = appendEscaped(buf, text)
	return append(buf, '"')
}

// appendEscaped appends a part of a string.
func appendEscaped[T string | []byte](buf []byte, text T) []byte {
	start := 0
	for i := 0; i < len(text); i++ {
		c := text[i]
		if ' ' <= c && c < utf8.RuneSelf && c != '"' && c != '\\' {
			continue
		}
		if c >= utf8.RuneSelf {
			next := text[i:min(i+utf8.UTFMax, len(text))]
			if _, size := utf8.DecodeRuneInString(string(next)); size > 1 {
				i += size - 1
				continue
			}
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
		case '\r':
			buf = append(buf, `\r`...)
		default:
			const hex = "0123456789abcdef"
			buf = append(buf, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
	}
	return append(buf, text[start:]...)
}

func (w json) key(name string) {
	w.Buf = appendJSON(w.Buf, netlist.Plain(name))
	w.Buf = append(w.Buf, ": "...)
}

// startItem writes what comes before item i of a list that stands on one line.
func (w json) startItem(i int) {
	if i > 0 {
		w.Buf = append(w.Buf, ',')
	}
	w.Buf = append(w.Buf, ' ')
}

// open starts the object of a wire, cell or memory.
func (w json) open(name string) {
	flat := w.FlatName(w.Scope, name)
	hidden := flat[0] == '$'
	if w.cutting != nil {
		w.cutName(name, "")
	} else {
		w.Buf = appendJSON(w.Buf, netlist.Plain(flat))
	}
	if hidden {
		w.Put(`: { "hide_name": 1`)
	} else {
		w.Put(`: { "hide_name": 0`)
	}
}

func (w json) number(key string, n int32) {
	w.Put(`, "`, key, `": `)
	w.Int(int(n))
}

func (w json) header(m *netlist.Module) {
	w.Put("\n    ")
	w.key(m.Name)
	w.Put("{\n      \"attributes\": ")
	w.properties(m.Attributes)
	if slices.ContainsFunc(m.Parameters, func(p netlist.Property) bool { return p.Value.Form != logic.Absent }) {
		w.Put(",\n      \"parameter_default_values\": ")
		w.properties(m.Parameters)
	}
}

func isSmallNumber(c logic.Constant) bool {
	return c.Form != logic.String && c.Width() <= 32 && len(bytes.Trim(c.AppendDigits(nil, 0, c.Width()), "01")) == 0
}

func numberOf(c logic.Constant) int {
	if c.Flags&logic.Signed != 0 {
		return c.Int()
	}
	return c.Field(0, 32)
}

func (w json) properties(properties netlist.Properties) {
	separator := "{ "
	for _, p := range properties {
		if p.Value.Form == logic.Absent {
			continue
		}
		w.Put(separator)
		w.key(p.Name)
		separator = ", "
		switch text := p.Value.Text; {
		case w.numbers && isSmallNumber(p.Value):
			w.Int(numberOf(p.Value))
		case p.Value.Form != logic.String:
			w.Buf = append(w.Buf, '"')
			w.Buf = p.Value.AppendDigits(w.Buf, 0, p.Value.Width())
			w.Buf = append(w.Buf, '"')
		case strings.TrimLeft(strings.TrimLeft(text, "01xz"), " ") == "":
			w.Buf = appendJSON(w.Buf, text+" ") // or it would pass for bits
		default:
			w.Buf = appendJSON(w.Buf, text)
		}
	}
	if separator == "{ " {
		w.Put("{")
	}
	w.Put(" }")
}

// bits writes the items of a list of bits.
func (w json) bits(s netlist.Signal) {
	if w.cutting != nil {
		w.cut(hole{kind: bitsHole, bits: s})
	} else {
		w.Buf = appendBits(w.Buf, s, w.Scope, w.ids)
	}
}

func appendBits(buf []byte, s netlist.Signal, scope *netlist.Scope, ids netlist.Nets) []byte {
	for i, b := range s {
		if i > 0 {
			buf = append(buf, ',')
		}
		if id := ids[scope.Flat(b)]; id.IsConstant() {
			const digits = "01xzxx" // logic.Digits, with x for the two that the format lacks
			buf = append(buf, ' ', '"', digits[id], '"')
		} else {
			buf = append(buf, ' ')
			buf = plan.AppendNumber(buf, uint32(id-netlist.FirstWireBit)+2) // Yosys leaves out 0 and 1, which could be taken for constants
		}
	}
	return buf
}

// shape writes a wire's bits and how they are numbered.
func (w json) shape(wire *netlist.Wire) {
	w.Put(`, "bits": [`)
	w.bits(wire.Signal())
	w.Put(" ]")
	if wire.Offset != 0 {
		w.number("offset", wire.Offset)
	}
	if wire.Upto {
		w.number("upto", 1)
	}
	if wire.Signed {
		w.number("signed", 1)
	}
}

func (w json) port(wire *netlist.Wire) {
	w.key(wire.Name)
	w.Put(`{ "direction": "`, wire.Direction.String(), `"`)
	w.shape(wire)
	w.Put(" }")
}

func (w json) attributes(name string, own netlist.Properties) {
	w.Put(`, "attributes": `)
	all := w.Attributes(w.Scope, name, own)
	if w.cutting != nil && name[0] == '\\' {
		w.cutLastProperty(all, w.cutPath)
	} else {
		w.properties(all)
	}
}

func (w json) wire(wire *netlist.Wire) {
	w.open(wire.Name)
	w.shape(wire)
	w.attributes(wire.Name, wire.Attributes)
	w.Put(" }")
}

func (w json) memory(m *netlist.Memory) {
	w.open(m.Name)
	w.attributes(m.Name, m.Attributes)
	w.number("width", m.Width)
	w.number("start_offset", m.Offset)
	w.number("size", m.Size)
	w.Put(" }")
}

func (w json) cell(c *netlist.Cell) {
	w.open(c.Name)
	w.Put(`, "type": `)
	w.Buf = appendJSON(w.Buf, netlist.Plain(c.Type))
	w.Put(`, "parameters": `)
	all := w.Parameters(w.Scope, c)
	if w.cutting != nil && c.MemoryName() != "" {
		w.cutLastProperty(all, func(string) { w.cutName(c.MemoryName(), `\\`) })
	} else {
		w.properties(all)
	}
	w.attributes(c.Name, c.Attributes)
	if c.Spec != nil || c.Module != nil {
		w.Put(`, "port_directions": {`)
		for i, port := range c.Ports {
			w.startItem(i)
			w.key(port.Name)
			w.Put(`"`, port.Direction.String(), `"`)
		}
		w.Put(" }")
	}
	w.Put(`, "connections": {`)
	for i, port := range c.Ports {
		w.startItem(i)
		w.key(port.Name)
		w.Put("[")
		w.bits(port.Signal)
		w.Put(" ]")
	}
	w.Put(" } }")
}
