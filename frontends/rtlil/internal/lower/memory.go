package lower

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// nextWritePorts returns the first free PORTID of each memory that has write ports already.
func nextWritePorts(m *netlist.Module) map[string]int {
	next := map[string]int{}
	for i := range m.Cells {
		if c := &m.Cells[i]; c.Type == "$memwr_v2" {
			memory := c.Parameters.Get(netlist.MemoryID).Text
			next[memory] = max(next[memory], c.Int(`\PORTID`)+1)
		}
	}
	return next
}

// writePorts makes a cell for each memwr. None writes during a reset.
func (l *lowerer) writePorts(p *netlist.Process, resets []rule) {
	for i := range p.Sync {
		s := &p.Sync[i]
		isReset := slices.ContainsFunc(resets, func(r rule) bool { return r.Sync == s })
		switch {
		case len(s.Writes) == 0:
			continue
		case isReset && isEdge(s):
			continue // Verilog's front end repeats the clock's writes here, and l.process has checked that they are off
		case !isEdge(s) && s.Trigger != logic.Always:
			l.Error(s.Writes[0].At, "a memory is written on a clock's edge or always, not on 'sync %v'", s.Trigger)
			continue
		}
		var ids []int
		for _, w := range s.Writes {
			l.origin = origin{at: w.At, attributes: w.Attributes}
			l.writePort(s, w, ids, resets)
			ids = append(ids, l.nextPort[w.Memory])
			l.nextPort[w.Memory]++
		}
	}
}

// writePort makes one cell. Earlier has the PORTID of each write before it in the sync, which is what its mask counts.
func (l *lowerer) writePort(s *netlist.Sync, w netlist.MemoryWrite, earlier []int, resets []rule) {
	id := l.nextPort[w.Memory]
	l.CheckAt(w.At, source.Width, int64(id), "the memory has too many write ports")
	l.Charge(id)
	l.Spend(len(earlier))
	mask := make([]logic.State, id)
	for i, other := range earlier {
		if w.PriorityMask.Bit(i) == logic.One && s.Writes[i].Memory == w.Memory {
			mask[other] = logic.One
		}
	}
	enable := w.Enable
	clock := signal{netlist.Unknown}
	for _, r := range resets {
		zeros := make(signal, len(enable))
		enable = l.whileActive(r.Sync, zeros, enable)
	}
	if isEdge(s) {
		clock = s.Signal
	}
	parameters := netlist.Properties{
		number(`\ABITS`, len(w.Address)),
		flag(`\CLK_ENABLE`, isEdge(s)),
		flag(`\CLK_POLARITY`, s.Trigger == logic.PosEdge),
		{Name: netlist.MemoryID, Value: logic.Text(w.Memory)},
		number(`\PORTID`, id),
		{Name: `\PRIORITY_MASK`, Value: logic.Vector(mask)},
		number(`\WIDTH`, len(w.Data)),
	}
	ports := []netlist.Port{port(`\ADDR`, w.Address), port(`\CLK`, clock), port(`\DATA`, w.Data), port(`\EN`, enable)}
	l.addCell(l.newName("memwr"), "$memwr_v2", parameters, ports...)
}

// checkNoWrites fails if a memory is written in this tree, which is that of an active reset.
func (t *tree) checkNoWrites(reset *netlist.Sync) {
	for _, w := range reset.Writes {
		if slices.ContainsFunc(w.Enable, func(b bit) bool { return t.nets.Of(t.resolve(b, 0)) != netlist.Zero }) {
			t.Error(w.At, "memory %s is written during an asynchronous reset", w.Memory)
		}
	}
}
