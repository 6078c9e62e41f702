package lower

// This file gives what Yosys's `proc -nomux` does: the sync rules become cells, and the switches stay.
//
// Latches, constants and the linter's loops are all found in the multiplexers. So the processes are lowered
// as ever, and afterwards their switches are put back in the place of the multiplexers:
//
//	switches := lower.SaveSwitches(job)
//	lower.Processes(job)
//	switches.Restore()

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// Switches are a module's processes without their sync rules, and how large the module was before they were lowered.
type Switches struct {
	m                  *netlist.Module
	processes          []netlist.Process
	cells, connections int
	firstNewBit        bit
	assigned           []bool // by bit
}

// SaveSwitches notes those of the job's module. It leaves out the cases that cannot be taken, and those of asynchronous resets.
func SaveSwitches(job *netlist.Job) *Switches {
	m := job.Module
	s := &Switches{m: m, cells: len(m.Cells), connections: len(m.Connections), firstNewBit: bit(m.BitCount())}
	if len(m.Processes) == 0 {
		return s
	}
	s.assigned = make([]bool, m.BitCount())
	l := &lowerer{Job: job, m: m}
	l.findDrivers()
	for i := range m.Processes {
		p := &m.Processes[i]
		t := &tree{lowerer: l, assumed: l.levelsWhileClocked(p)}
		root := t.liveCases(&p.Root)
		eachAssignment(&root, func(a *netlist.Assignment) {
			for _, b := range a.Target {
				s.assigned[b] = true
			}
		})
		if len(root.Assignments)+len(root.Switches) > 0 {
			s.processes = append(s.processes, netlist.Process{Name: p.Name, Root: root})
		}
	}
	return s
}

// levelsWhileClocked returns those under which the flip-flops of a process take their data: no reset is active.
func (l *lowerer) levelsWhileClocked(p *netlist.Process) []level {
	var edges []*netlist.Sync
	for i := range p.Sync {
		if isEdge(&p.Sync[i]) {
			edges = append(edges, &p.Sync[i])
		}
	}
	var assumed []level
	for {
		i := l.testedEdge(&p.Root, edges, assumed)
		if i < 0 {
			return assumed
		}
		isClock := len(edges) == 1
		assumed = append(assumed, l.levelOf(edges[i], isClock))
		edges = slices.Delete(edges, i, i+1)
	}
}

// liveCases returns a case without what cannot happen in it.
func (t *tree) liveCases(c *netlist.Case) netlist.Case {
	live := *c
	live.Assignments = slices.DeleteFunc(slices.Clone(c.Assignments), func(a netlist.Assignment) bool { return len(a.Target) == 0 })
	live.Switches = nil
	for i := range c.Switches {
		s := t.liveSwitch(&c.Switches[i])
		switch {
		case !slices.ContainsFunc(s.Cases, func(c netlist.Case) bool { return len(c.Assignments)+len(c.Switches) > 0 }):
			continue
		case len(s.Signal) == 0 && len(live.Switches) == 0: // assignments come before switches, so only then can its own move out
			t.Spend(len(s.Cases[0].Assignments) + len(s.Cases[0].Switches))
			live.Assignments = append(live.Assignments, s.Cases[0].Assignments...)
			live.Switches = s.Cases[0].Switches
		default:
			live.Switches = append(live.Switches, s)
		}
	}
	return live
}

// liveSwitch returns a switch without the cases and patterns that cannot match. If one case always does, the switch has no signal.
func (t *tree) liveSwitch(s *netlist.Switch) netlist.Switch {
	live := netlist.Switch{Attributes: s.Attributes, At: s.At}
	selector := t.simplify(s.Signal)
	cover := newCoverage(t.Job, t.nets, selector)
	for i := range s.Cases {
		patterns, isDefault := t.livePatterns(selector, s.Cases[i].Patterns, cover)
		if !isDefault && len(patterns) == 0 {
			continue
		}
		c := t.liveCases(&s.Cases[i])
		c.Patterns = patterns
		live.Cases = append(live.Cases, c)
		if isDefault {
			break
		}
		live.Signal = s.Signal
		if cover.complete() {
			live.Attributes = live.Attributes.With(`\full_case`, logic.Int(1))
			break
		}
	}
	return live
}

// livePatterns returns those of a case that add to what the cases before it cover. A case that matches anything is a default.
func (t *tree) livePatterns(selector signal, patterns []signal, cover *coverage) (live []signal, isDefault bool) {
	for _, pattern := range patterns {
		t.Spend(len(pattern))
		test, possible := narrow(selector, t.simplify(pattern))
		if possible && len(test.selector) == 0 {
			return nil, true
		}
		if possible && cover.add(test) {
			live = append(live, pattern)
		}
	}
	cover.endCase()
	return live, len(patterns) == 0
}

// Restore puts the switches back, once the module is lowered. Of the logic that lowering made, only what a flip-flop or a latch needs stays.
func (s *Switches) Restore() {
	m := s.m
	if len(s.processes) == 0 {
		return
	}
	m.Processes = s.processes
	isAssigned := func(b bit) bool { return b < s.firstNewBit && s.assigned[b] }
	isFromSwitches := func(a netlist.Assignment) bool { return slices.ContainsFunc(a.Target, isAssigned) }
	m.Connections = m.Connections[:s.connections+len(slices.DeleteFunc(m.Connections[s.connections:], isFromSwitches))]

	needed := s.dropUnneededCells()
	renumbered := m.DropWires(func(w *netlist.Wire) bool {
		return w.Width > 0 && w.First >= s.firstNewBit && !slices.Contains(needed[w.First:][:w.Width], true)
	})
	renumber := func(old signal) signal {
		bits := make(signal, len(old))
		for i, b := range old {
			bits[i] = renumbered[b]
		}
		return bits
	}
	for _, c := range m.Cells[s.cells:] {
		for i := range c.Ports {
			c.Ports[i].Signal = renumber(c.Ports[i].Signal)
		}
	}
	for i := s.connections; i < len(m.Connections); i++ {
		m.Connections[i].Source = renumber(m.Connections[i].Source)
	}
}

// dropUnneededCells drops the new cells that drive what the switches assign, and those that nothing else needs.
// It returns the bits that the rest of what is new uses.
func (s *Switches) dropUnneededCells() (needed []bool) {
	m := s.m
	needed = make([]bool, m.BitCount())
	made := m.Cells[s.cells:]
	driver := make([]int32, m.BitCount()) // for each new bit, its cell's index in made, plus 1
	kept := make([]bool, len(made))
	var pending []int32
	keep := func(i int32) {
		if !kept[i] {
			kept[i] = true
			pending = append(pending, i)
		}
	}
	need := func(bits signal) {
		for _, b := range bits {
			needed[b] = true
			if driver[b] > 0 {
				keep(driver[b] - 1)
			}
		}
	}
	for i := range made {
		y := made[i].Port(`\Y`)
		switch {
		case len(y) == 0 || y[0] < s.firstNewBit && !s.assigned[y[0]]:
			keep(int32(i))
		case y[0] >= s.firstNewBit:
			for _, b := range y {
				driver[b] = int32(i + 1)
			}
		}
	}
	for _, c := range m.Connections[s.connections:] {
		need(c.Source)
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, port := range made[pending[0]].Ports {
			need(port.Signal)
		}
	}
	m.Cells = m.Cells[:s.cells]
	for i, c := range made {
		if kept[i] {
			m.Cells = append(m.Cells, c)
		}
	}
	return needed
}
