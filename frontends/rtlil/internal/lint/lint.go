// Package lint warns of conflicting drivers, undriven wires and combinational loops in a module whose processes are lowered.
package lint

import (
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

type linter struct {
	*netlist.Job
	m       *netlist.Module
	nets    netlist.Nets
	drivers []driver // by net
	offsets []int32  // by net: which bit of its cell's output it is; only for the cells that may be in a loop
	warned  map[*netlist.Wire]bool
}

// A driver is the first thing found to drive a net: one of these, or from firstCell on a cell.
type driver int32

const (
	undriven driver = iota
	shared          // by an inout port or a tristate buffer, which others may drive too
	byPort
	firstCell
)

// cell returns the index of the driver's cell, which is negative if it has none.
func (d driver) cell() int { return int(d - firstCell) }

// Module checks the job's module. An instance counts as driving its outputs, and as hiding any path through it.
func Module(job *netlist.Job) {
	l := &linter{Job: job, m: job.Module, nets: job.Module.OwnNets(), warned: map[*netlist.Wire]bool{}}
	l.drivers = make([]driver, len(l.nets))
	l.findDrivers()
	l.findUndriven()
	l.findLoops()
}

// firstWarning reports whether a bit's wire has had no warning yet, and notes that it now has.
func (l *linter) firstWarning(b netlist.Bit) bool {
	if b.IsConstant() || l.warned[l.m.WireOf(b)] {
		return false
	}
	l.warned[l.m.WireOf(b)] = true
	return true
}

func isLevel(b netlist.Bit) bool { return b == netlist.Zero || b == netlist.One }

func (l *linter) findDrivers() {
	for _, c := range l.m.Connections {
		for i, b := range c.Target {
			x, y := l.nets[b], l.nets[c.Source[i]]
			if x != y && isLevel(x) && isLevel(y) && l.firstWarning(b) {
				l.Warn(c.At, "%s has conflicting drivers: it is tied to both 0 and 1", l.m.BitName(b))
			}
		}
	}
	for _, i := range l.m.Ports {
		if w := &l.m.Wires[i]; w.Direction == logic.Input {
			l.drive(w.Signal(), w.At, byPort)
		} else if w.Direction == logic.InOut {
			l.drive(w.Signal(), w.At, shared)
		}
	}
	for i := range l.m.Cells {
		c := &l.m.Cells[i]
		for _, port := range c.Ports {
			if port.Direction == logic.Output && !sharesItsOutput(c) {
				l.drive(port.Signal, port.At, firstCell+driver(i))
			} else if port.Direction != logic.Input || c.Type == "$connect" {
				l.drive(port.Signal, port.At, shared)
			}
		}
	}
}

// sharesItsOutput is true of a tristate buffer, and of the cell that only stands for an input port.
func sharesItsOutput(c *netlist.Cell) bool {
	return c.Type == "$tribuf" || c.Type == "$_TBUF_" || c.Type == "$input_port"
}

func (l *linter) drive(s netlist.Signal, at uint32, d driver) {
	for _, b := range s {
		net := l.nets[b]
		first := l.drivers[net]
		if !net.IsConstant() && (first == undriven || first == shared) {
			l.drivers[net] = d
			continue
		}
		conflicts := d != shared && (!net.IsConstant() || isLevel(net))
		if !conflicts || !l.firstWarning(b) {
			continue
		}
		switch {
		case net.IsConstant():
			l.Warn(at, "%s has conflicting drivers: it is also tied to %d", l.m.BitName(b), net)
		case first == byPort:
			l.Warn(at, "%s has conflicting drivers: it is also an input port", l.m.BitName(b))
		default:
			if l.Warn(at, "%s has conflicting drivers", l.m.BitName(b)) {
				l.Note(l.m.Cells[first.cell()].At, "this cell drives it too")
			}
		}
	}
}

func (l *linter) hasUndrivenNet() bool {
	for net := netlist.FirstWireBit; int(net) < len(l.nets); net++ {
		if l.nets[net] == net && l.drivers[net] == undriven {
			return true
		}
	}
	return false
}

func (l *linter) findUndriven() {
	if !l.hasUndrivenNet() {
		return
	}
	use := func(s netlist.Signal) {
		for _, b := range s {
			if net := l.nets[b]; !net.IsConstant() && l.drivers[net] == undriven && l.firstWarning(b) {
				l.Warn(l.m.WireOf(b).At, "%s is used but undriven", l.m.BitName(b))
			}
		}
	}
	for _, i := range l.m.Ports {
		use(l.m.Wires[i].Signal())
	}
	for i := range l.m.Cells {
		for _, port := range l.m.Cells[i].Ports {
			use(port.Signal)
		}
	}
}
