package elaborate

import (
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
)

func (b *builder) process() {
	index := len(b.m.Processes)
	b.m.Processes = append(b.m.Processes, netlist.Process{Name: b.Name, Root: netlist.Case{Attributes: b.takeAttributes(), At: b.Start}})
	b.declare(syntax.Process, index)
	p := &b.m.Processes[index]
	b.caseBody(&p.Root)
	for b.Keyword == syntax.Sync {
		p.Sync = append(p.Sync, b.sync())
	}
}

// caseBody reads from after a case or process to the statement that ends its body.
func (b *builder) caseBody(c *netlist.Case) {
	firstAssignment := len(b.assignments.open)
	firstSwitch := len(b.switches.open)
	for b.Next(); ; b.Next() {
		switch b.attributes() {
		case syntax.Assign:
			if len(b.switches.open) > firstSwitch {
				b.Warn(b.Start, "this assign comes after a switch, but takes effect before it")
			}
			b.assignments.open = b.appendAssignment(b.assignments.open)
		case syntax.Switch:
			s := b.switchBlock()
			b.switches.open = append(b.switches.open, s)
		default:
			c.Assignments = b.assignments.finish(b.Job, firstAssignment)
			c.Switches = b.switches.finish(b.Job, firstSwitch)
			return
		}
	}
}

func (b *builder) switchBlock() netlist.Switch {
	signal, ok := b.signal(0)
	s := netlist.Switch{Attributes: b.takeAttributes(), At: b.Start, Signal: signal}
	firstCase := len(b.cases.open)
	b.Next()
	for b.attributes() == syntax.Case {
		c := netlist.Case{Attributes: b.takeAttributes(), At: b.Start}
		for i := range b.Signals() {
			pattern, known := b.signal(i)
			if ok && known && len(pattern) != len(signal) {
				b.Error(b.Signal(i)[0].At, "this pattern has %d bits, but the switch's signal has %d", len(pattern), len(signal))
			}
			b.patterns.open = append(b.patterns.open, pattern)
		}
		c.Patterns = b.patterns.finish(b.Job, 0)
		b.caseBody(&c)
		b.cases.open = append(b.cases.open, c)
	}
	s.Cases = b.cases.finish(b.Job, firstCase)
	return s
}

func (b *builder) sync() netlist.Sync {
	s := netlist.Sync{At: b.Start, Trigger: b.Trigger}
	if s.Trigger.HasSignal() {
		signal, ok := b.signal(0)
		s.Signal = signal
		if ok && len(s.Signal) != 1 {
			b.Error(b.Start, "a sync's signal must have one bit, not %d", len(s.Signal))
		}
	}
	for b.Next(); ; b.Next() {
		switch b.attributes() {
		case syntax.Update:
			b.assignments.open = b.appendAssignment(b.assignments.open)
		case syntax.MemWr:
			address, _ := b.signal(0)
			data, dataOK := b.signal(1)
			enable, enableOK := b.signal(2)
			if dataOK && enableOK && len(data) != len(enable) {
				b.Error(b.Start, "this write has %d bits of data, but %d of enable", len(data), len(enable))
			}
			s.Writes = append(s.Writes, netlist.MemoryWrite{
				Attributes: b.takeAttributes(), At: b.Start, Memory: b.Name, Address: address, Data: data, Enable: enable, PriorityMask: b.Value,
			})
		default:
			s.Updates = b.assignments.finish(b.Job, 0)
			return s
		}
	}
}
