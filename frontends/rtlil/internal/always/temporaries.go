package always

// A temporary that a process assigns and that is read in one place can go, if the process assigns to what is there instead:
//
//	a flip-flop's input    the process assigns the flip-flop's output, on its clock
//	a connection           the process assigns the connection's target
//	its own assignment     `assign $a $b`, and then switches that assign $b: they assign $a
//
// The last is how Yosys's Verilog front end writes each level of `if`. A temporary that nothing reads goes too.

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A use says how a temporary is read.
type use struct {
	reads int
	// If all of it is the input of a flip-flop or the source of a connection, one of these is that one's index plus 1.
	register, connection int
}

func (a *arranger) countUses(roots []netlist.Case) {
	m := a.m
	a.uses = map[*netlist.Wire]*use{}
	a.drivers = make([]int32, m.BitCount())
	for i := range m.Wires {
		w := &m.Wires[i]
		if IsTemporary(w) {
			a.uses[w] = &use{}
		} else if w.Direction&logic.Input != 0 {
			a.drive(w.Signal())
		}
	}
	for i := range m.Cells {
		c := &m.Cells[i]
		a.countPorts(c)
		if u := a.useOfWhole(c.Port(`\D`)); u != nil && (c.Type == "$dff" || c.Type == "$adff") {
			u.register = i + 1
		}
	}
	for i := range m.Inlined {
		a.countPorts(&m.Inlined[i])
	}
	for i, c := range m.Connections {
		a.drive(c.Target)
		a.read(c.Source, 1)
		if u := a.useOfWhole(c.Source); u != nil {
			u.connection = i + 1
		}
	}
	for i := range roots {
		a.countProcess(&roots[i])
	}
}

func (a *arranger) countPorts(c *netlist.Cell) {
	for _, port := range c.Ports {
		if port.Direction&logic.Output != 0 {
			a.drive(port.Signal)
		}
		if port.Direction != logic.Output {
			a.read(port.Signal, 1)
		}
	}
}

func (a *arranger) countProcess(root *netlist.Case) {
	a.drive(targetsOf(root))
	EachAssignment(root, func(assignment *netlist.Assignment) { a.read(assignment.Source, 1) })
	EachSwitch(root, func(s *netlist.Switch) {
		a.read(s.Signal, 1)
		for _, c := range s.Cases {
			for _, pattern := range c.Patterns {
				a.read(pattern, 1)
			}
		}
	})
}

func (a *arranger) drive(s signal) {
	for _, b := range s {
		a.drivers[b]++
	}
}

// read adds to the count of each temporary in a signal.
func (a *arranger) read(s signal, times int) {
	for len(s) > 0 {
		var chunk netlist.Chunk
		chunk, s = a.m.LastChunk(s)
		if u := a.uses[chunk.Wire]; u != nil {
			u.reads += times
		}
	}
}

// wholeWire returns the wire that a signal is all of, or nil.
func (a *arranger) wholeWire(s signal) *netlist.Wire {
	if len(s) == 0 {
		return nil
	}
	if chunk, rest := a.m.LastChunk(s); len(rest) == 0 && chunk.IsWhole() {
		return chunk.Wire
	}
	return nil
}

func (a *arranger) useOfWhole(s signal) *use { return a.uses[a.wholeWire(s)] }

// hasOneDriver reports whether each bit of a signal is a wire's, and has just one.
func (a *arranger) hasOneDriver(s signal) bool {
	return !slices.ContainsFunc(s, func(b bit) bool { return b.IsConstant() || a.drivers[b] != 1 })
}

// A forwarder takes the temporaries out of one process. It numbers the assignments in the order that EachAssignment visits them.
type forwarder struct {
	*arranger
	assignments map[*netlist.Wire][]int // the numbers of those to each wire
	ends        map[*netlist.Case]int   // the first number after each case
	next        int
	own         map[*netlist.Wire]bool // the temporaries that this process drives all of, and nothing else drives
	// replacements has the signal that takes each temporary's place, which is nil if nothing reads it.
	replacements map[*netlist.Wire]signal
}

func (a *arranger) removeTemporaries(root *netlist.Case) {
	f := &forwarder{
		arranger:     a,
		assignments:  map[*netlist.Wire][]int{},
		ends:         map[*netlist.Case]int{},
		own:          a.ownTemporaries(root),
		replacements: map[*netlist.Wire]signal{},
	}
	f.number(root)
	for w := range f.assignments {
		f.findOutlet(w, root.Attributes)
	}
	f.next = 0
	f.rewrite(root)
}

func (f *forwarder) number(c *netlist.Case) {
	for _, assignment := range c.Assignments {
		w := f.m.WireOf(assignment.Target[0])
		f.assignments[w] = append(f.assignments[w], f.next)
		f.next++
	}
	for _, s := range c.Switches {
		for i := range s.Cases {
			f.number(&s.Cases[i])
		}
	}
	f.ends[c] = f.next
}

// ownTemporaries finds those that a process drives all of, and nothing else drives.
func (a *arranger) ownTemporaries(root *netlist.Case) map[*netlist.Wire]bool {
	own := map[*netlist.Wire]bool{}
	bits := map[*netlist.Wire]int32{}
	for _, b := range targetsOf(root) {
		w := a.m.WireOf(b)
		if a.uses[w] != nil && a.drivers[b] == 1 {
			bits[w]++
			own[w] = bits[w] == w.Width
		}
	}
	return own
}

func (f *forwarder) replace(w *netlist.Wire, by signal) {
	f.replacements[w] = by
	f.TakenWires[w] = true
}

// findOutlet replaces a temporary that only a flip-flop or a connection reads.
func (f *forwarder) findOutlet(w *netlist.Wire, processAttributes netlist.Properties) {
	if !f.own[w] || f.uses[w].reads != 1 {
		return
	}
	if i := f.uses[w].register - 1; i >= 0 {
		register := &f.m.Cells[i]
		wouldBeLost := func(a netlist.Property) bool { return a.Name != `\src` && processAttributes.Get(a.Name) != a.Value }
		if q := register.Port(`\Q`); f.hasOneDriver(q) && !slices.ContainsFunc(register.Attributes, wouldBeLost) {
			f.replace(w, q)
			f.TakenCells[i] = true
			for _, b := range q {
				f.registerOf[b] = register
			}
		}
	}
	if i := f.uses[w].connection - 1; i >= 0 && f.hasOneDriver(f.m.Connections[i].Target) {
		f.replace(w, f.m.Connections[i].Target)
		f.TakenConnections[i] = true
	}
}

// rewrite goes from the outside in, so a temporary's fate is known before the assignments to it are reached.
func (f *forwarder) rewrite(c *netlist.Case) {
	old := c.Assignments
	c.Assignments = nil
	firstInSwitches := f.next + len(old)
	for _, assignment := range old {
		number := f.next
		f.next++
		w := f.m.WireOf(assignment.Target[0])
		if f.own[w] && f.uses[w].reads == 0 && f.assignments[w][0] == number {
			f.replace(w, nil)
		}
		by, isReplaced := f.replacements[w]
		if isReplaced && by == nil {
			f.read(assignment.Source, -1)
			continue
		}
		if isReplaced {
			assignment.Target = by[assignment.Target[0]-w.First:][:len(assignment.Target)]
		}
		inner := f.wholeWire(assignment.Source)
		if f.isOnlyFor(inner, firstInSwitches, f.ends[c]) && !f.isAssignedWithin(w, number+1, f.ends[c]) {
			f.replace(inner, assignment.Target)
			continue
		}
		c.Assignments = f.appendByWire(c.Assignments, assignment)
	}
	for _, s := range c.Switches {
		for i := range s.Cases {
			f.rewrite(&s.Cases[i])
		}
	}
}

// isOnlyFor reports whether a wire is a temporary that is read once, and assigned only within a range of numbers.
func (f *forwarder) isOnlyFor(w *netlist.Wire, from, to int) bool {
	numbers := f.assignments[w]
	return f.own[w] && f.uses[w].reads == 1 && numbers[0] >= from && numbers[len(numbers)-1] < to
}

func (f *forwarder) isAssignedWithin(w *netlist.Wire, from, to int) bool {
	numbers := f.assignments[w]
	i, _ := slices.BinarySearch(numbers, from)
	return i < len(numbers) && numbers[i] < to
}
