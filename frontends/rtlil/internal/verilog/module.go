package verilog

import (
	"slices"
	"sync"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/plan"
)

// A module is what the pieces of one Verilog module share.
type module struct {
	*Printer
	outer *netlist.Module
	// parts has one for the module itself, and one for each module that is inlined in it.
	parts map[*netlist.Module]*part
	// madeUpPrefix starts the names that are made up.
	madeUpPrefix func() string
	// flatValues is nil unless a value has to be followed from one scope into another.
	flatValues *values
}

// A part is a module that has scopes in the one being written.
type part struct {
	scopes int
	body   func() *body
	stamp  stamp
}

// A writer prints the items of one scope.
type writer struct {
	*plan.Writer
	*module
	*body
	// holes is set while a stamp is made, and gets the places that differ from scope to scope.
	holes *[]hole
}

func (pr *Printer) newModule(m *netlist.Module) *module {
	shared := &module{Printer: pr, outer: m, parts: map[*netlist.Module]*part{}}
	shared.madeUpPrefix = sync.OnceValue(func() string { return freePrefix(m, pr.options.Yosys.GetRenameprefix()) })
	crossesScopes := false
	for i := range m.Scopes {
		inner := m.Scopes[i].Module
		if shared.parts[inner] == nil {
			shared.parts[inner] = &part{body: sync.OnceValue(func() *body { return pr.newBody(inner) })}
			crossesScopes = crossesScopes || len(m.Scopes) > 1 && needsOtherScopes(inner)
		}
		shared.parts[inner].scopes++
	}
	if crossesScopes {
		shared.flatValues = newFlatValues(m)
	}
	return shared
}

func (m *module) writer(w *plan.Writer) writer {
	return writer{Writer: w, module: m, body: m.parts[w.Scope.Module].body()}
}

// isStamped reports whether a scope is one item, which is copied from its module's stamp.
func (m *module) isStamped(s *netlist.Scope) bool {
	return m.parts[s.Module].scopes > 1 && s.Renamed == nil && m.flatValues == nil
}

func (m *module) itemCount(s *netlist.Scope) int {
	if m.isStamped(s) {
		return 1
	}
	return contentCount(s.Module) + 1
}

// item writes one of a scope's contents. The last item has the connections of its ports, whose other ends have been declared by then.
func (m *module) item(pw *plan.Writer, i int) {
	w := m.writer(pw)
	s := w.Scope
	switch {
	case i == 0 && m.isStamped(s):
		w.copyStamp()
	case i < contentCount(s.Module):
		w.content(i)
		return
	}
	for link := len(s.Connections); link < s.LinkCount(); link++ {
		w.link(s.Link(link))
	}
}

func contentCount(m *netlist.Module) int {
	return len(m.Wires) + len(m.Memories) + len(m.Cells) + len(m.Processes) + len(m.Connections) + 1
}

// content writes item i of all that a module holds, with the declarations first.
func (w writer) content(i int) {
	s := w.Scope
	if i < len(s.Wires) {
		w.declare(&s.Wires[i])
		return
	}
	i -= len(s.Wires)
	if i == 0 {
		w.declareStarter()
		return
	}
	i--
	if i < len(s.Memories) {
		w.declaredMemory(i)
		return
	}
	i -= len(s.Memories)
	if i < len(s.Cells) {
		w.cell(i)
		return
	}
	i -= len(s.Cells)
	if i < len(s.Processes) {
		w.process(&w.layout.Processes[i])
		return
	}
	i -= len(s.Processes)
	if !w.layout.TakenConnections[i] {
		w.link(s.Link(i))
	}
}

// hasPort reports whether a port is written. Verilog has nothing without bits, but Yosys gives such a port the range [-1:0].
func (w writer) hasPort(wire *netlist.Wire) bool {
	return wire.Direction != 0 && w.Scope.Parent == nil && (wire.Width > 0 || w.options.Yosys != nil)
}

func (w writer) header() {
	m := w.outer
	w.attributes("", m.Attributes)
	w.Put("module ")
	w.identifier(m.Name)
	separator := "("
	for _, i := range m.Ports {
		if w.hasPort(&m.Wires[i]) {
			w.Put(separator)
			w.wireName(w.Scope, &m.Wires[i])
			separator = ", "
		}
	}
	if separator != "(" {
		w.Put(")")
	}
	w.Put(";\n")
	if m.IsBox() { // another module's parameters have had their effect, and may have the names of wires
		w.boxParameters()
	}
}

func (w writer) boxParameters() {
	parameters := slices.Clone(w.outer.Parameters)
	for _, name := range w.overrides()[w.outer.Name] {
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
