package elaborate

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

const topAttribute = `\top`

// resolveInstances points each instance to its module.
func (e *elaborator) resolveInstances() {
	for _, m := range e.design.Modules {
		for i := range m.Cells {
			if c := &m.Cells[i]; c.Spec == nil {
				c.Module = e.byName[c.Type]
			}
		}
	}
}

// chooseTop finds the top, and drops what it does not use.
func (e *elaborator) chooseTop(topName string, rule TopRule) bool {
	e.resolveInstances()
	top, explicit := e.namedTop(topName, rule)
	if top == nil && topName != "" {
		return false
	}
	// Only a top that the user has named limits the search for cycles. A cycle has no root, so a guessed top could hide one.
	from := e.design.Modules
	if explicit {
		from = []*netlist.Module{top}
	} else {
		top = e.guessTop(rule)
	}
	if _, ok := e.bottomUp(from); !ok {
		return false
	}

	e.design.Top = top
	if top != nil {
		e.dropUnused()
		for _, m := range e.design.Modules {
			m.Attributes = m.Attributes.Without(topAttribute)
		}
		top.Attributes = top.Attributes.With(topAttribute, logic.Int(1))
	}
	return true
}

// linkInstances checks every instance against its module.
func (e *elaborator) linkInstances() bool {
	if e.options.Memo != nil {
		e.resolveInstances() // again, for the stale modules that have been built since
	}
	// Linking adds wires to a module, so what its instances need of it is taken first.
	interfaces := map[*netlist.Module]*portList{}
	for _, m := range e.design.Modules {
		interfaces[m] = portsOf(m)
	}
	return e.runPhase(linking, func(job *netlist.Job, _ *moduleState) {
		for i := range job.Module.Cells {
			if c := &job.Module.Cells[i]; c.Module != nil {
				linkInstance(job, c, interfaces[c.Module])
			} else if c.Spec == nil && library.IsReserved(c.Type) {
				job.Error(c.At, "there is no internal cell type %s", c.Type)
				suggest(job, c.At, c.Type, library.Types)
			}
		}
	})
}

// namedTop returns the module that --top or a single top attribute names.
func (e *elaborator) namedTop(name string, rule TopRule) (top *netlist.Module, found bool) {
	var named []*netlist.Module
	for _, m := range e.design.Modules {
		if name != "" && netlist.MatchesName(name, m.Name) || name == "" && rule != NoTop && m.Attributes.Get(topAttribute).True() {
			named = append(named, m)
		}
	}
	if len(named) == 1 || name != "" && len(named) > 1 {
		return named[0], true
	}
	if name != "" {
		message := fmt.Sprintf("--top names %s, but there is no such module", name)
		if guess := source.Closest(`\`+strings.TrimPrefix(name, `\`), maps.Keys(e.byName)); guess != "" {
			message += fmt.Sprintf("; did you mean %s?", netlist.Plain(guess))
		}
		e.diagnostics = append(e.diagnostics, source.Diagnostic{Message: message})
	}
	return nil, false
}

// onlyRoot returns the one module that is neither a box nor instantiated, or nil.
func (e *elaborator) onlyRoot() *netlist.Module {
	instantiated := map[*netlist.Module]bool{}
	for _, m := range e.design.Modules {
		for i := range m.Cells {
			if child := m.Cells[i].Module; child != nil {
				instantiated[child] = true
			}
		}
	}
	roots := slices.DeleteFunc(slices.Clone(e.design.Modules), func(m *netlist.Module) bool { return m.IsBox() || instantiated[m] })
	if len(roots) != 1 {
		return nil
	}
	return roots[0]
}

// dropUnused keeps the top, the boxes, and all that they instantiate.
func (e *elaborator) dropUnused() {
	used := map[*netlist.Module]bool{}
	pending := slices.DeleteFunc(slices.Clone(e.design.Modules), func(m *netlist.Module) bool { return m != e.design.Top && !m.IsBox() })
	for len(pending) > 0 {
		m := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if used[m] {
			continue
		}
		used[m] = true
		for i := range m.Cells {
			if child := m.Cells[i].Module; child != nil && !used[child] {
				pending = append(pending, child)
			}
		}
	}
	e.keepModules(func(m *netlist.Module) bool { return used[m] })
}

// bottomUp lists the modules under the given ones, each after all that it instantiates. It reports a cycle.
func (e *elaborator) bottomUp(from []*netlist.Module) ([]*netlist.Module, bool) {
	order, cycle := netlist.BottomUp(from)
	if cycle == nil {
		return order, true
	}
	last := cycle[len(cycle)-1]
	const maxNotes = 8
	d := last.In.Describe(source.Error, last.Cell.At, "the hierarchy is recursive: %s is instantiated inside itself", last.Cell.Type)
	for _, step := range cycle[:min(len(cycle)-1, maxNotes)] {
		d.Notes = append(d.Notes, step.In.Describe(source.Note, step.Cell.At, "%s instantiates %s here", step.In.Name, step.Cell.Type))
	}
	e.diagnostics = append(e.diagnostics, d)
	return nil, false
}

// A portList is what an instance needs to know of its module.
type portList struct {
	wires  []netlist.Wire // all of the module's
	byName map[string]int32
}

func portsOf(m *netlist.Module) *portList {
	ports := &portList{wires: m.Wires, byName: make(map[string]int32, len(m.Ports))}
	for _, i := range m.Ports {
		ports.byName[m.Wires[i].Name] = i
	}
	return ports
}

// portPosition reads a name such as $1, by which an instance connects its module's first port.
func portPosition(name string) (n int, ok bool) {
	if name[0] != '$' {
		return 0, false
	}
	n, err := strconv.Atoi(name[1:])
	return n, err == nil && n >= 1
}

func linkInstance(job *netlist.Job, c *netlist.Cell, ports *portList) {
	child := c.Module
	if len(c.Parameters) > 0 && !child.IsBox() {
		job.Error(c.At, "this instance sets parameter %s, but %s is already elaborated; run Yosys's hierarchy pass first",
			c.Parameters[0].Name, child.Name)
	}
	for i := range c.Ports {
		port := &c.Ports[i]
		index, found := ports.byName[port.Name]
		if n, ok := portPosition(port.Name); ok && !found && n <= len(child.Ports) {
			index = child.Ports[n-1]
			found = true
			if name := ports.wires[index].Name; slices.ContainsFunc(c.Ports, func(p netlist.Port) bool { return p.Name == name }) {
				job.Error(port.At, "port %s is connected twice", name)
			}
		}
		if !found {
			job.Error(port.At, "module %s has no port %s", child.Name, port.Name)
			suggest(job, port.At, port.Name, maps.Keys(ports.byName))
			continue
		}
		wire := &ports.wires[index]
		port.Name = wire.Name
		port.Wire = index
		port.Direction = wire.Direction
		// A box's parameters may change the widths of its ports.
		if len(port.Signal) != 0 && len(port.Signal) != int(wire.Width) && len(c.Parameters) == 0 {
			job.Warn(port.At, "port %s of %s has width %d, but is connected to %d bits", port.Name, child.Name, wire.Width, len(port.Signal))
			resize(job, c, port, int(wire.Width))
		}
		if port.Direction == logic.Output && slices.ContainsFunc(port.Signal, netlist.Bit.IsConstant) {
			job.Error(port.At, "output %s of %s is connected to a constant", port.Name, child.Name)
		}
	}
}

// resize cuts or extends a connection as Yosys's hierarchy does, and as Verilog would.
func resize(job *netlist.Job, c *netlist.Cell, port *netlist.Port, width int) {
	m := job.Module
	signal := port.Signal
	job.Charge(16 * width)
	switch {
	case len(signal) > width:
		if rest := signal[width:]; port.Direction == logic.Output && !slices.ContainsFunc(rest, netlist.Bit.IsConstant) {
			zeros := make(netlist.Signal, len(rest))
			m.Connections = append(m.Connections, netlist.Assignment{Target: rest, Source: zeros, At: port.At})
		}
		port.Signal = signal[:width]
	case port.Direction == logic.Input:
		padding := netlist.Zero
		if chunk, rest := m.LastChunk(signal); len(rest) == 0 && chunk.IsWhole() && chunk.Wire.Signed {
			padding = signal[len(signal)-1]
		}
		port.Signal = slices.Concat(signal, slices.Repeat(netlist.Signal{padding}, width-len(signal)))
	default:
		name := fmt.Sprintf("$unconnected$%d$%s", port.At, c.Name)
		spare := m.AddWire(netlist.Wire{Name: name, At: port.At, Width: int32(width - len(signal))})
		port.Signal = slices.Concat(signal, spare.Signal())
	}
}
