package verilog

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/always"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// A body is what has to be known of a module's contents before any of them is written. Writers only read it.
type body struct {
	layout *always.Layout
	// inlined has the cell that each of some temporaries is written as, by the wire's first bit.
	inlined   map[netlist.Bit]cell
	ownValues *values
	drivers   []drivers // by bit
	// shadows has a name for the reg of each wire that needs one of its own.
	shadows map[*netlist.Wire]string
	// clashes has the names that must give way, since another would be spelled the same.
	clashes     map[string]bool
	memoryPorts map[string][]*netlist.Cell
	// equalEnables has, for some enables of memories, another that is always equal.
	equalEnables map[netlist.Bit]netlist.Bit
	taskGroups   map[int][]int
	// hasCombinationalBlocks says that a process has become an `always @*`.
	hasCombinationalBlocks bool
}

// drivers is the set of the ways in which a bit is driven.
//
// A wire that only always blocks drive is declared as a reg, under its own name. Verilog has nothing that is partly a reg.
// So a wire with other drivers too gets a shadow: a reg of the same shape for the blocks, which drives their part of the wire.
type drivers uint8

const (
	byBlock drivers = 1 << iota
	byAssignment
	bySwitch      // a $connect, through which a value may go either way
	byUnknownPort // of an instance whose module is not known, so it may as well be read there
)

func (pr *Printer) newBody(m *netlist.Module) *body {
	meter := source.NewMeter(pr.ctx, pr.limits, source.MeterOptions{
		TooManySteps:  "making always blocks takes too many steps",
		TooMuchMemory: "the always blocks take too much memory",
	})
	b := &body{
		layout:      always.Arrange(m, &meter),
		ownValues:   newOwnValues(m),
		clashes:     clashingNames(m),
		memoryPorts: portsByMemory(m),
		taskGroups:  tasksByTrigger(m),
	}
	b.findDrivers(m, pr.options)
	b.findShadows(m)
	b.equalEnables = equalEnables(m, b, &meter)
	if pr.options.Inline && !pr.options.Yosys.GetNoexpr() {
		b.inlined = inlinableCells(m, b.layout)
	}
	return b
}

func (b *body) mark(s netlist.Signal, way drivers) {
	for _, bit := range s {
		b.drivers[bit] |= way
	}
}

func (b *body) findDrivers(m *netlist.Module, options Options) {
	b.drivers = make([]drivers, m.BitCount())
	for _, i := range m.Ports {
		if wire := &m.Wires[i]; wire.Direction != logic.Output {
			b.mark(wire.Signal(), byAssignment)
		}
	}
	for i := range m.Cells {
		c := &m.Cells[i]
		isRegister := c.Spec != nil && c.Spec.Register != nil && !options.Yosys.GetNoexpr()
		switch {
		case isRegister || b.layout.TakenCells[i]:
			b.mark(c.Port(`\Q`), byBlock)
		case isMemoryRead(c):
			eachRead(c, b.markRead)
		case c.Type != "$input_port":
			b.markPorts(c)
		}
	}
	for i := range m.Inlined {
		b.markPorts(&m.Inlined[i])
	}
	for i, c := range m.Connections {
		if !b.layout.TakenConnections[i] {
			b.markConnection(c)
		}
	}
	for _, p := range b.layout.Processes {
		for _, c := range p.Connections {
			b.markConnection(c)
		}
		for i := range p.Blocks {
			b.hasCombinationalBlocks = b.hasCombinationalBlocks || p.Blocks[i].Registers == nil
			always.EachAssignment(&p.Blocks[i].Body, func(a *netlist.Assignment) { b.mark(a.Target, byBlock) })
		}
	}
}

func (b *body) markRead(r readData) {
	if r.isClocked {
		b.mark(r.data, byBlock)
	} else {
		b.mark(r.data, byAssignment)
	}
}

func (b *body) markPorts(c *netlist.Cell) {
	for _, port := range c.Ports {
		switch {
		case c.Type == "$connect":
			b.mark(port.Signal, bySwitch)
		case port.Direction == 0:
			b.mark(port.Signal, byUnknownPort)
		case port.Direction != logic.Input:
			b.mark(port.Signal, byAssignment)
		}
	}
}

func (b *body) markConnection(c netlist.Assignment) {
	for i, target := range c.Target {
		if target.IsConstant() { // see writer.link
			target = c.Source[i]
		}
		b.drivers[target] |= byAssignment
	}
}

func (b *body) driversOf(wire *netlist.Wire) []drivers { return b.drivers[wire.First:][:wire.Width] }

func isByBlock(d drivers) bool { return d&byBlock != 0 }

// needsNet reports whether a bit cannot be a reg's. An unknown port is taken to read what a block drives.
func needsNet(d drivers) bool { return d&(byAssignment|bySwitch) != 0 || d == byUnknownPort }

// hasReg reports whether a wire is a reg, or has a shadow.
func (b *body) hasReg(wire *netlist.Wire) bool {
	return slices.ContainsFunc(b.driversOf(wire), isByBlock)
}

func (b *body) findShadows(m *netlist.Module) {
	var taken map[string]bool
	for i := range m.Wires {
		wire := &m.Wires[i]
		if !b.hasReg(wire) || !slices.ContainsFunc(b.driversOf(wire), needsNet) {
			continue
		}
		if taken == nil {
			taken = map[string]bool{}
			b.shadows = map[*netlist.Wire]string{}
			m.EachName(func(name string) { taken[withoutBackslash(name)] = true })
		}
		name := wire.Name + "_reg"
		for taken[withoutBackslash(name)] {
			name += "_"
		}
		taken[withoutBackslash(name)] = true
		b.shadows[wire] = name
	}
}

// clashingNames finds each $x that has a \$x beside it. The private one gives way, unless it alone is a port.
func clashingNames(m *netlist.Module) map[string]bool {
	var public map[string]bool
	m.EachName(func(name string) {
		if strings.HasPrefix(name, `\$`) {
			if public == nil {
				public = map[string]bool{}
			}
			public[name] = true
		}
	})
	if public == nil {
		return nil
	}
	ports := map[string]bool{}
	for _, i := range m.Ports {
		ports[m.Wires[i].Name] = true
	}
	clashes := map[string]bool{}
	m.EachName(func(name string) {
		twin := `\` + name
		switch {
		case !public[twin]:
		case ports[name] && !ports[twin]:
			clashes[twin] = true
		default:
			clashes[name] = true
		}
	})
	return clashes
}
