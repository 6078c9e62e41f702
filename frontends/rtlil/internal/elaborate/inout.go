package elaborate

import (
	"slices"
	"unsafe"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A scope is joined to its parent by a connection for each port, and in Verilog a connection has a direction.
// That will not do for an inout port, which both sides may drive and read. So an instance with one is not made a
// scope. Its module's contents are copied into the parent, and whatever was on the port inside is put on the
// signal outside. The port's own wire only follows that signal, and keeps its name for waveforms.
// The instances in the copy are still scopes, so only the modules on the way from a pin to its buffer are copied.

func hasInout(c netlist.Cell) bool {
	return slices.ContainsFunc(c.Ports, func(p netlist.Port) bool { return p.Direction == logic.InOut && len(p.Signal) > 0 })
}

// copyInoutInstances replaces each inlined instance that has an inout port by its module's contents.
func copyInoutInstances(job *netlist.Job) {
	m := job.Module
	taken := map[string]bool{}
	m.EachName(func(name string) { taken[name] = true })
	instances := m.Inlined
	m.Inlined = nil
	for i := range instances {
		instance := &instances[i]
		if !hasInout(*instance) {
			m.Inlined = append(m.Inlined, *instance)
			continue
		}
		scope := &netlist.Scope{Module: instance.Module, Parent: &netlist.Scope{Module: m}, Instance: instance}
		c := &copier{Job: job, scope: scope, at: instance.At}
		takeNames(job, &c.namer, scope, taken)
		c.copyWires()
		c.joinPorts()
		c.copyContents()
	}
}

// A copier copies one instance into the job's module.
type copier struct {
	*netlist.Job
	scope *netlist.Scope
	namer netlist.Namer
	at    uint32        // the instance's place, which all the copies get
	bits  []netlist.Bit // what each bit of the instance's module has become
}

// hold counts memory that the module keeps.
func (c *copier) hold(bytes int) {
	c.Charge(bytes)
	c.Module.LooseBytes += int64(bytes)
}

// head returns the name and the attributes of an object's copy.
func (c *copier) head(name string, attributes netlist.Properties) (string, netlist.Properties) {
	flatName := c.namer.Name(c.scope, name)
	c.hold(2 * len(flatName)) // it is in hdlname too
	c.Charge(2*int(unsafe.Sizeof(netlist.Cell{})) + (len(attributes)+1)*int(unsafe.Sizeof(netlist.Property{})))
	return flatName, c.namer.Attributes(c.scope, name, attributes)
}

func (c *copier) copyWires() {
	c.Charge(8 * c.scope.BitCount())
	for b := range netlist.FirstWireBit {
		c.bits = append(c.bits, b)
	}
	for _, w := range c.scope.Wires {
		w.Name, w.Attributes = c.head(w.Name, w.Attributes)
		w.At = c.at
		w.Direction = 0
		w.Port = 0
		c.bits = append(c.bits, c.Module.AddWire(w).Signal()...)
	}
}

func (c *copier) joinPorts() {
	for _, port := range c.scope.Instance.Ports {
		own := c.scope.Wires[port.Wire].Signal()[:len(port.Signal)]
		connection := netlist.Assignment{Target: c.signal(own), Source: port.Signal, At: port.At}
		if port.Direction == logic.Output {
			connection.Target, connection.Source = connection.Source, connection.Target
		}
		c.Module.Connections = append(c.Module.Connections, connection)
		for i, outside := range port.Signal {
			if port.Direction == logic.InOut && !outside.IsConstant() {
				c.bits[own[i]] = outside
			}
		}
	}
}

func (c *copier) copyContents() {
	from := c.scope.Module
	to := c.Module
	for _, memory := range from.Memories {
		memory.Name, memory.Attributes = c.head(memory.Name, memory.Attributes)
		memory.At = c.at
		to.Memories = append(to.Memories, memory)
	}
	for _, cell := range from.Cells {
		to.Cells = append(to.Cells, c.cell(cell))
	}
	for _, instance := range from.Inlined {
		to.Inlined = append(to.Inlined, c.cell(instance))
	}
	for _, p := range from.Processes {
		to.Processes = append(to.Processes, c.process(p))
	}
	to.Connections = append(to.Connections, c.assignments(from.Connections)...)
}

func (c *copier) signal(s netlist.Signal) netlist.Signal {
	c.Charge(4*len(s) + int(unsafe.Sizeof(netlist.Port{})))
	copied := make(netlist.Signal, len(s))
	for i, b := range s {
		copied[i] = c.bits[b]
	}
	return copied
}

// copyEach returns the copies that a function makes of a list's elements.
func copyEach[T any](list []T, copyOne func(T) T) []T {
	copies := slices.Clone(list)
	for i := range copies {
		copies[i] = copyOne(copies[i])
	}
	return copies
}

func (c *copier) cell(cell netlist.Cell) netlist.Cell {
	cell.Parameters = c.namer.Parameters(c.scope, &cell)
	cell.Name, cell.Attributes = c.head(cell.Name, cell.Attributes)
	cell.At = c.at
	cell.Ports = copyEach(cell.Ports, func(p netlist.Port) netlist.Port {
		p.Signal = c.signal(p.Signal)
		p.At = c.at
		return p
	})
	return cell
}

func (c *copier) assignments(list []netlist.Assignment) []netlist.Assignment {
	return copyEach(list, func(a netlist.Assignment) netlist.Assignment {
		return netlist.Assignment{Target: c.signal(a.Target), Source: c.signal(a.Source), At: c.at}
	})
}

func (c *copier) process(p netlist.Process) netlist.Process {
	p.Name, _ = c.head(p.Name, nil)
	p.Root = c.caseRule(p.Root)
	p.Sync = copyEach(p.Sync, c.sync)
	return p
}

func (c *copier) caseRule(rule netlist.Case) netlist.Case {
	c.Charge(int(unsafe.Sizeof(rule)))
	rule.At = c.at
	rule.Patterns = copyEach(rule.Patterns, c.signal)
	rule.Assignments = c.assignments(rule.Assignments)
	rule.Switches = copyEach(rule.Switches, func(s netlist.Switch) netlist.Switch {
		s.At = c.at
		s.Signal = c.signal(s.Signal)
		s.Cases = copyEach(s.Cases, c.caseRule)
		return s
	})
	return rule
}

func (c *copier) sync(s netlist.Sync) netlist.Sync {
	s.At = c.at
	s.Signal = c.signal(s.Signal)
	s.Updates = c.assignments(s.Updates)
	s.Writes = copyEach(s.Writes, func(w netlist.MemoryWrite) netlist.MemoryWrite {
		w.At = c.at
		w.Memory = c.namer.Name(c.scope, w.Memory)
		w.Address = c.signal(w.Address)
		w.Data = c.signal(w.Data)
		w.Enable = c.signal(w.Enable)
		return w
	})
	return s
}
