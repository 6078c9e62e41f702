package verilog

// A memory's write port has an enable for each bit, and Yosys's Verilog front end drives each one separately, even where the
// designer wrote whole words. Synthesis tools infer block RAM only from writes of words or bytes. So this file finds the
// enables that are always equal: those that the same multiplexers or assignments choose from bits that are equal in turn.

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/always"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// A choice is a multiplexer or an assignment that gives a net one of its values.
type choice struct {
	by   int // numbers the multiplexer's input, or the assignment
	from netlist.Bit
}

type enableMatcher struct {
	meter   *source.Meter
	choices map[netlist.Bit][]choice // by net
	known   map[[2]netlist.Bit]bool
}

// equalEnables returns, for some enables, the lowest of the run that they are equal to, or 0 if they never write.
func equalEnables(m *netlist.Module, b *body, meter *source.Meter) map[netlist.Bit]netlist.Bit {
	nets := b.ownValues.nets
	var matcher *enableMatcher
	equals := map[netlist.Bit]netlist.Bit{}
	for i := range m.Cells {
		enable := writeEnables(&m.Cells[i])
		if !slices.ContainsFunc(enable, func(bit netlist.Bit) bool { return nets[bit] != nets[enable[0]] }) {
			continue
		}
		if matcher == nil {
			matcher = newEnableMatcher(m, b, meter)
		}
		lowest := enable[0]
		for _, bit := range enable {
			switch {
			case matcher.equal(nets[bit], netlist.Zero, 0):
				equals[bit] = netlist.Zero
			case matcher.equal(nets[bit], nets[lowest], 0):
				equals[bit] = lowest
			default:
				lowest = bit
			}
		}
	}
	return equals
}

func writeEnables(c *netlist.Cell) netlist.Signal {
	switch c.Type {
	case "$memwr", "$memwr_v2":
		return c.Port(`\EN`)
	case "$mem", "$mem_v2":
		return c.Port(`\WR_EN`)
	}
	return nil
}

func newEnableMatcher(m *netlist.Module, b *body, meter *source.Meter) *enableMatcher {
	matcher := &enableMatcher{meter: meter, choices: map[netlist.Bit][]choice{}, known: map[[2]netlist.Bit]bool{}}
	nets := b.ownValues.nets
	number := 0
	note := func(a *netlist.Assignment) {
		number++
		for i, target := range a.Target {
			net := nets[target]
			matcher.choices[net] = append(matcher.choices[net], choice{by: number, from: nets[a.Source[i]]})
		}
	}
	for i := range m.Cells {
		c := &m.Cells[i]
		if y := c.Port(`\Y`); len(y) > 0 && (c.Type == "$mux" || c.Type == "$pmux") {
			for input := range slices.Chunk(slices.Concat(c.Port(`\A`), c.Port(`\B`)), len(y)) {
				note(&netlist.Assignment{Target: y, Source: input})
			}
		}
	}
	for _, p := range b.layout.Processes {
		for i := range p.Connections {
			note(&p.Connections[i])
		}
		for i := range p.Blocks {
			if p.Blocks[i].Registers == nil {
				always.EachAssignment(&p.Blocks[i].Body, note)
			}
		}
	}
	return matcher
}

// equal gives up on a loop and past a depth, which costs only a longer text.
func (e *enableMatcher) equal(a, b netlist.Bit, depth int) bool {
	const maxDepth = 1000
	if a == b {
		return true
	}
	pair := [2]netlist.Bit{a, b}
	if isEqual, isKnown := e.known[pair]; isKnown || a.IsConstant() || len(e.choices[a]) == 0 || depth > maxDepth {
		return isEqual
	}
	e.known[pair] = false
	e.meter.Spend(len(e.choices[a]))
	if b.IsConstant() {
		differs := func(x choice) bool { return x.from != netlist.Unknown && !e.equal(x.from, b, depth+1) } // an x may be anything
		e.known[pair] = !slices.ContainsFunc(e.choices[a], differs)
	} else {
		e.known[pair] = slices.EqualFunc(e.choices[a], e.choices[b], func(x, y choice) bool {
			return x.by == y.by && e.equal(x.from, y.from, depth+1)
		})
	}
	return e.known[pair]
}

// enableNets returns a net for each of a port's enables, which is the same for those that are equal.
func (w writer) enableNets(enable netlist.Signal) netlist.Signal {
	nets := w.netsOf(enable)
	for i, b := range enable {
		if equal, ok := w.equalEnables[b]; ok {
			nets[i] = w.netOf(equal)
		}
	}
	return nets
}
