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

// A choice is one of the values that a multiplexer or an assignment can give a net.
type choice struct {
	by   int // the multiplexer's index, or past the cells, a number for the assignment
	from netlist.Bit
}

// A muxBit is a bit of a multiplexer's output.
type muxBit struct {
	cell, offset int32 // the cell's index plus 1, or 0 for none
}

type enableMatcher struct {
	m     *netlist.Module
	nets  netlist.Nets
	meter *source.Meter
	// These are by net.
	muxes    []muxBit
	assigned map[netlist.Bit][]choice

	known map[[2]netlist.Bit]bool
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
	nets := b.ownValues.nets
	matcher := &enableMatcher{
		m: m, nets: nets, meter: meter,
		muxes:    make([]muxBit, len(nets)),
		assigned: map[netlist.Bit][]choice{},
		known:    map[[2]netlist.Bit]bool{},
	}
	for i := range m.Cells {
		if c := &m.Cells[i]; c.Type == "$mux" || c.Type == "$pmux" {
			for offset, y := range c.Port(`\Y`) {
				matcher.muxes[nets[y]] = muxBit{cell: int32(i + 1), offset: int32(offset)}
			}
		}
	}
	number := len(m.Cells)
	note := func(a *netlist.Assignment) {
		number++
		for i, target := range a.Target {
			net := nets[target]
			matcher.assigned[net] = append(matcher.assigned[net], choice{by: number, from: nets[a.Source[i]]})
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

func (e *enableMatcher) choices(net netlist.Bit) []choice {
	mux := e.muxes[net]
	if mux.cell == 0 {
		return e.assigned[net]
	}
	index, offset := int(mux.cell-1), int(mux.offset)
	a, b := e.m.Cells[index].Port(`\A`), e.m.Cells[index].Port(`\B`)
	choices := []choice{{by: index, from: e.nets[a[offset]]}}
	for i := offset; i < len(b); i += len(a) {
		choices = append(choices, choice{by: index, from: e.nets[b[i]]})
	}
	return choices
}

// equal gives up on a loop and past a depth, which costs only a longer text.
func (e *enableMatcher) equal(a, b netlist.Bit, depth int) bool {
	const maxDepth = 1000
	if a == b || a.IsConstant() || depth > maxDepth {
		return a == b
	}
	pair := [2]netlist.Bit{a, b}
	if isEqual, isKnown := e.known[pair]; isKnown {
		return isEqual
	}
	choices := e.choices(a)
	if len(choices) == 0 {
		return false
	}
	e.known[pair] = false
	e.meter.Spend(len(choices))
	if b.IsConstant() {
		differs := func(x choice) bool { return x.from != netlist.Unknown && !e.equal(x.from, b, depth+1) } // an x may be anything
		e.known[pair] = !slices.ContainsFunc(choices, differs)
	} else {
		matches := func(x, y choice) bool { return x.by == y.by && e.equal(x.from, y.from, depth+1) }
		e.known[pair] = slices.EqualFunc(choices, e.choices(b), matches)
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
