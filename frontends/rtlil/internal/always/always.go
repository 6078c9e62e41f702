// Package always arranges a module's processes, whose sync rules have become cells, as Verilog's always blocks.
//
// A process is not a block as it stands. It assigns to temporaries, which flip-flops and connections then
// pass on, and whatever it reads has its final value, even if a later statement assigns that. So
//
//	process $p                       cell $dff $ff
//	  assign $next \q                  connect \D $next
//	  switch \en                       connect \Q \q
//	    case 1'1                       connect \CLK \clk
//	      assign $next \d
//
// goes through these steps, to end as `always @(posedge clk) if (en) q <= d;`:
//
//  1. temporaries.go has each assignment name the signal that its value ends in, here \q for $next.
//  2. levels.go ranks the combinational targets, so that none needs another of its own rank.
//  3. split.go makes a block for each clock and for each rank.
package always

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

type (
	bit    = netlist.Bit
	signal = netlist.Signal
)

// A Layout has a module's blocks, and says what they take the place of.
type Layout struct {
	Processes []Process // for each of the module's

	// These are by the index of a cell or a connection, and by a wire.
	TakenCells, TakenConnections map[int]bool
	TakenWires                   map[*netlist.Wire]bool
}

// A Process is what one has become.
type Process struct {
	Blocks []Block
	// Connections are the assignments that no switch overrides.
	Connections []netlist.Assignment
}

// A Block is an always block. Each of its assignments is to a part of one wire.
type Block struct {
	// Body reads nothing that it assigns, and assigns all of that on every path, unless there are Registers.
	Body netlist.Case
	// Registers are the flip-flops whose outputs the body assigns. They have the same clock and the same reset.
	Registers []*netlist.Cell
}

// Arrange lays out a module's processes.
func Arrange(m *netlist.Module, meter *source.Meter) *Layout {
	layout := &Layout{TakenCells: map[int]bool{}, TakenConnections: map[int]bool{}, TakenWires: map[*netlist.Wire]bool{}}
	if len(m.Processes) == 0 {
		return layout
	}
	a := &arranger{Layout: layout, m: m, meter: meter, registerOf: map[bit]*netlist.Cell{}}
	roots := make([]netlist.Case, len(m.Processes))
	for i := range m.Processes {
		roots[i] = a.byWire(&m.Processes[i].Root)
	}
	a.countUses(roots)
	for i := range roots {
		a.removeTemporaries(&roots[i])
	}
	a.findSources()
	for i := range roots {
		layout.Processes = append(layout.Processes, a.split(&roots[i]))
	}
	return layout
}

type arranger struct {
	*Layout
	m     *netlist.Module
	meter *source.Meter

	uses    map[*netlist.Wire]*use
	drivers []int32 // by bit: how many cells, connections, ports and processes drive it
	// registerOf has the flip-flop of each bit that a process has come to assign in the place of that one's input.
	registerOf map[bit]*netlist.Cell
	sources    []bitSource // by bit
}

// byWire returns a copy of a case in which each assignment is to a part of one wire.
func (a *arranger) byWire(c *netlist.Case) netlist.Case {
	copied := netlist.Case{Attributes: c.Attributes, At: c.At, Patterns: c.Patterns}
	for _, assignment := range c.Assignments {
		copied.Assignments = a.appendByWire(copied.Assignments, assignment)
	}
	for _, s := range c.Switches {
		cases := s.Cases
		s.Cases = make([]netlist.Case, len(cases))
		for i := range cases {
			s.Cases[i] = a.byWire(&cases[i])
		}
		copied.Switches = append(copied.Switches, s)
	}
	return copied
}

// appendByWire appends the parts of an assignment from the least significant up, so that the same one wins where two overlap.
func (a *arranger) appendByWire(list []netlist.Assignment, whole netlist.Assignment) []netlist.Assignment {
	target := whole.Target
	for low := 0; low < len(target); {
		if target[low].IsConstant() {
			low++
			continue
		}
		high := low + 1
		for high < len(target) && target[high] == target[high-1]+1 && a.m.WireOf(target[high]) == a.m.WireOf(target[low]) {
			high++
		}
		list = append(list, netlist.Assignment{Target: target[low:high], Source: whole.Source[low:high], At: whole.At})
		low = high
	}
	return list
}

// EachAssignment visits those of a case and of all the cases in it, in order.
func EachAssignment(c *netlist.Case, visit func(*netlist.Assignment)) {
	for i := range c.Assignments {
		visit(&c.Assignments[i])
	}
	for _, s := range c.Switches {
		for i := range s.Cases {
			EachAssignment(&s.Cases[i], visit)
		}
	}
}

// targetsOf returns the bits that a case assigns, sorted and each once.
func targetsOf(c *netlist.Case) signal {
	var targets signal
	EachAssignment(c, func(a *netlist.Assignment) { targets = append(targets, a.Target...) })
	slices.Sort(targets)
	return slices.Compact(targets)
}

// EachSwitch visits those of a case and of all the cases in it.
func EachSwitch(c *netlist.Case, visit func(*netlist.Switch)) {
	for i := range c.Switches {
		visit(&c.Switches[i])
		for j := range c.Switches[i].Cases {
			EachSwitch(&c.Switches[i].Cases[j], visit)
		}
	}
}

// IsTemporary reports whether nobody would miss a wire: it is private and no port, and has no attribute but its source's place.
func IsTemporary(w *netlist.Wire) bool {
	onlyPlace := len(w.Attributes) == 0 || len(w.Attributes) == 1 && w.Attributes.Get(`\src`).Form != logic.Absent
	return w.Name[0] == '$' && w.Direction == 0 && onlyPlace
}
