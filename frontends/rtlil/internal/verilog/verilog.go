// Package verilog prints a design whose processes are lowered as Verilog-2005.
//
// Every wire is declared as a wire. A combinational cell becomes an assignment,
// mostly from a template in cells.go. A flip-flop, a latch or a memory becomes a
// reg of its own, with an always block and an assignment to the cell's output, so
// no cell needs to know how another is written and all can be printed in
// parallel. Private names, which start with a dollar, are replaced by made-up ones.
package verilog

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/backend"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/plan"
)

// Plan plans the design's Verilog.
func Plan(d *netlist.Design) *plan.Plan {
	p := &plan.Plan{}
	overrides := boxOverrides(d)
	for _, m := range d.Modules {
		context := newModule(m)
		each := func(count func(*netlist.Scope) int, write func(writer, int)) {
			p.Each(m, count, func(w *plan.Writer, i int) { write(writer{w, context}, i) })
		}
		if m.IsBlackBox() {
			p.Text("`ifndef FRONTD_NO_BLACKBOXES\n")
		}
		p.Once(m, func(w *plan.Writer) { writer{w, context}.header(m, overrides[m]) })
		each(plan.Wires, func(w writer, i int) { w.declare(&w.Scope.Wires[i]) })
		each(plan.Memories, writer.declaredMemory)
		each(plan.Cells, writer.cell)
		each((*netlist.Scope).LinkCount, func(w writer, i int) { w.link(w.Scope.Link(i)) })
		p.Text("endmodule\n")
		if m.IsBlackBox() {
			p.Text("`endif\n")
		}
	}
	return p
}

// boxOverrides lists the parameters that instances set, which a box has to declare.
func boxOverrides(d *netlist.Design) map[*netlist.Module][]string {
	overrides := map[*netlist.Module][]string{}
	seen := map[*netlist.Module]bool{}
	for _, m := range d.Modules {
		for i := range m.Scopes {
			if seen[m.Scopes[i].Module] {
				continue
			}
			seen[m.Scopes[i].Module] = true
			for _, c := range m.Scopes[i].Cells {
				for _, p := range c.Parameters {
					if c.Module != nil && p.Name[0] == '\\' && !slices.Contains(overrides[c.Module], p.Name) {
						overrides[c.Module] = append(overrides[c.Module], p.Name)
					}
				}
			}
		}
	}
	return overrides
}

// A module is what the pieces of one Verilog module share. They only read it.
type module struct {
	prefix  string // of the names that are made up
	nets    netlist.Nets
	initial []logic.State // by net; nil if no wire has an init attribute
	// memoryPorts has the cells of each memory, for each module that has a scope here.
	memoryPorts map[*netlist.Module]map[string][]*netlist.Cell
	taskGroups  map[*netlist.Module]map[int][]int // likewise
}

func newModule(m *netlist.Module) *module {
	context := &module{
		prefix:      madeUpPrefix(m),
		nets:        m.FlatNets(),
		memoryPorts: map[*netlist.Module]map[string][]*netlist.Cell{},
		taskGroups:  map[*netlist.Module]map[int][]int{},
	}
	initialised := map[*netlist.Module][]*netlist.Wire{}
	for i := range m.Scopes {
		s := &m.Scopes[i]
		if _, seen := context.memoryPorts[s.Module]; !seen {
			context.memoryPorts[s.Module] = portsByMemory(s.Module)
			context.taskGroups[s.Module] = tasksByTrigger(s.Module)
			for j := range s.Wires {
				if s.Wires[j].Attributes.Get(initAttribute).Form != logic.Absent {
					initialised[s.Module] = append(initialised[s.Module], &s.Wires[j])
				}
			}
		}
		for _, wire := range initialised[s.Module] {
			context.noteInitial(s, wire)
		}
	}
	return context
}

const initAttribute = `\init`

func (m *module) noteInitial(s *netlist.Scope, wire *netlist.Wire) {
	if m.initial == nil {
		m.initial = slices.Repeat([]logic.State{logic.Unknown}, len(m.nets))
	}
	value := wire.Attributes.Get(initAttribute)
	for i := range min(int(wire.Width), value.Width()) {
		if state := value.Bit(i); state != logic.Unknown {
			m.initial[m.nets[s.Flat(wire.First+netlist.Bit(i))]] = state
		}
	}
}

type writer struct {
	*plan.Writer
	*module
}

func (w writer) header(m *netlist.Module, overrides []string) {
	w.attributes("", m.Attributes)
	w.Put("module ")
	w.identifier(m.Name)
	separator := "("
	for _, i := range m.Ports {
		if m.Wires[i].Width > 0 {
			w.Put(separator)
			w.wireName(w.Scope, &m.Wires[i])
			separator = ", "
		}
	}
	if separator != "(" {
		w.Put(")")
	}
	w.Put(";\n")
	if !m.IsBox() {
		return // its parameters have had their effect, and may have the names of wires
	}
	parameters := slices.Clone(m.Parameters)
	for _, name := range overrides {
		if !slices.ContainsFunc(parameters, func(p netlist.Property) bool { return p.Name == name }) {
			parameters = append(parameters, netlist.Property{Name: name})
		}
	}
	for _, p := range parameters {
		w.Put("  parameter ")
		w.identifier(p.Name)
		w.Put(" = ")
		w.parameter(p.Value)
		w.Put(";\n")
	}
}

// attributes writes those that mean something to the next tool.
func (w writer) attributes(indent string, attributes netlist.Properties) {
	for _, a := range attributes {
		switch a.Name {
		case `\src`, `\hdlname`, initAttribute, `\cells_not_processed`, `\module_not_derived`, `\dynports`:
			continue
		}
		if a.Name[0] == '\\' && isSimple(a.Name[1:]) && a.Value.Width() > 0 {
			w.Put(indent, "(* ", a.Name[1:], " = ")
			w.parameter(a.Value)
			w.Put(" *)\n")
		}
	}
}

func (w writer) parameter(c logic.Constant) {
	switch {
	case c.Flags&logic.Real != 0 && c.Text != "" && strings.Trim(c.Text, "0123456789.eE+-") == "":
		w.Put(c.Text)
	case c.Form == logic.String:
		w.Buf = backend.AppendString(w.Buf, c.Text)
	case c.Width() == 0:
		w.Put("1'b0")
	case c.Flags&logic.Signed != 0:
		w.Put("$signed(")
		w.constant(c, 0, c.Width())
		w.Put(")")
	case c.Form == logic.Integer && c.Number >= 0:
		w.Put("32'd")
		w.Int(int(c.Number))
	default:
		w.constant(c, 0, c.Width())
	}
}

func (w writer) declare(wire *netlist.Wire) {
	if wire.Width == 0 {
		return // Verilog has no such thing
	}
	w.attributes("  ", wire.Attributes)
	if wire.Direction != 0 && w.Scope.Parent == nil {
		w.Put("  ", wire.Direction.String(), " ")
	} else {
		w.Put("  wire ")
	}
	if wire.Signed {
		w.Put("signed ")
	}
	if wire.Width > 1 || wire.Offset != 0 {
		w.indices(wire.Index(int(wire.Width)-1), wire.Index(0))
		w.Put(" ")
	}
	w.wireName(w.Scope, wire)
	w.Put(";\n")
}

func (w writer) link(l netlist.Link) {
	// A constant cannot be assigned to, so such a bit's connection is turned around.
	for len(l.Target) > 0 {
		turned := l.Target[0].IsConstant()
		likeFirst := func(i int) bool {
			if !turned {
				return !l.Target[i].IsConstant()
			}
			return l.Target[i].IsConstant() && l.Source[i].IsConstant() == l.Source[0].IsConstant()
		}
		n := 1
		for n < len(l.Target) && likeFirst(n) {
			n++
		}
		if !turned {
			w.assignment(l.TargetScope, l.Target[:n], l.SourceScope, l.Source[:n])
		} else if !l.Source[0].IsConstant() {
			w.assignment(l.SourceScope, l.Source[:n], l.TargetScope, l.Target[:n])
		}
		l.Target = l.Target[n:]
		l.Source = l.Source[n:]
	}
}

func (w writer) assignment(targetScope *netlist.Scope, target netlist.Signal, sourceScope *netlist.Scope, from netlist.Signal) {
	w.Put("  assign ")
	w.signalIn(targetScope, target)
	w.Put(" = ")
	w.signalIn(sourceScope, from)
	w.Put(";\n")
}

// instance writes an instance of a module, or of a cell that has no Verilog form.
func (w writer) instance(c cell) {
	w.attributes("  ", c.Attributes)
	w.Put("  ")
	w.identifier(c.Type)
	separator := " #("
	for _, p := range w.Parameters(w.Scope, c.Cell) {
		w.Put(separator)
		if p.Name[0] == '$' { // by position
			w.parameter(p.Value)
		} else {
			w.named(p.Name, func() { w.parameter(p.Value) })
		}
		separator = ", "
	}
	if separator == ", " {
		w.Put(")")
	}
	w.Put(" ")
	w.objectName(c.Name, "c", c.index)
	w.Put(" (")
	separator = ""
	for _, port := range c.Ports {
		if len(port.Signal) > 0 {
			w.Put(separator)
			w.named(port.Name, func() { w.signal(port.Signal) })
			separator = ", "
		}
	}
	w.Put(");\n")
}

func (w writer) named(name string, value func()) {
	w.Put(".")
	w.identifier(name)
	w.Put("(")
	value()
	w.Put(")")
}
