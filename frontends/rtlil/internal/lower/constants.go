package lower

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/fold"
	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// This file has the steps that need to know what is constant. They come last, since a
// constant may reach its place through the multiplexers and connections of any process.

// An asyncLoad is a flip-flop whose resets give it values that did not look constant when it was made.
type asyncLoad struct {
	cell   int
	resets []update
}

// settleAsyncLoads makes an $adff of each $aldff whose value has turned out constant, and warns of the values that are not.
func (l *lowerer) settleAsyncLoads(constants *fold.Folder) {
	for _, load := range l.asyncLoads {
		c := &l.m.Cells[load.cell]
		varies := func(r update) bool { return r.effect == loads && !constants.Signal(r.value).IsConstant() }
		if i := slices.IndexFunc(load.resets, varies); i >= 0 {
			r := load.resets[i]
			l.Warn(r.At, "the asynchronous reset of %s is to %s, which is not constant", l.m.SignalName(c.Port(`\Q`)), l.m.SignalName(r.value))
		} else if c.Type == "$aldff" {
			loadToReset(c, constants.Signal(c.Port(`\AD`)).Constant())
		}
	}
}

func loadToReset(c *netlist.Cell, value logic.Constant) {
	c.Type = "$adff"
	c.Spec = library.Lookup(c.Type)
	reset := resetParameters(c.Flag(`\ALOAD_POLARITY`), value)
	c.Parameters = slices.Concat(reset, c.Parameters.Without(`\ALOAD_POLARITY`))
	c.Ports = slices.DeleteFunc(c.Ports, func(p netlist.Port) bool { return p.Name == `\AD` })
	for i := range c.Ports {
		if c.Ports[i].Name == `\ALOAD` {
			c.Ports[i].Name = `\ARST`
		}
	}
}

// foldMemoryPorts puts the constants themselves on the ports of memory cells where Yosys takes no wire for one.
func foldMemoryPorts(m *netlist.Module, constants *fold.Folder) {
	wordWidths := make(map[string]int, len(m.Memories))
	for _, memory := range m.Memories {
		wordWidths[memory.Name] = int(memory.Width)
	}
	for i := range m.Cells {
		c := &m.Cells[i]
		if c.Spec == nil || !c.Spec.IsMemory {
			continue
		}
		for j := range c.Ports {
			if port := &c.Ports[j]; !port.Signal.IsConstant() && needsConstants(c, port.Name, wordWidths) {
				port.Signal = constants.Signal(port.Signal)
			}
		}
	}
}

// needsConstants reports whether Yosys wants some bits of a memory cell's port to be constant: all of an
// initialisation, the controls of a read port with no clock, and the low bits of a wide port's address.
func needsConstants(c *netlist.Cell, port string, wordWidths map[string]int) bool {
	if c.Type == "$meminit" || c.Type == "$meminit_v2" {
		return true
	}
	switch port {
	case `\EN`, `\ARST`, `\SRST`:
		return c.Type == "$memrd_v2" && !c.Flag(`\CLK_ENABLE`)
	case `\RD_EN`, `\RD_ARST`, `\RD_SRST`:
		return true
	case `\ADDR`:
		return c.Int(`\WIDTH`) != wordWidths[c.Parameters.Get(netlist.MemoryID).Text]
	case `\RD_ADDR`:
		return c.Flag(`\RD_WIDE_CONTINUATION`)
	case `\WR_ADDR`:
		return c.Flag(`\WR_WIDE_CONTINUATION`)
	}
	return false
}

const initAttribute = `\init`

// initialValues turns the `init` rules into init attributes.
func (l *lowerer) initialValues(constants *fold.Folder) {
	values := map[*netlist.Wire][]logic.State{}
	for _, p := range l.m.Processes {
		for _, s := range p.Sync {
			if s.Trigger != logic.Init {
				continue
			}
			for _, u := range s.Updates {
				l.noteInitial(u, constants, values)
			}
		}
	}
	for w, states := range values {
		w.Attributes = w.Attributes.With(initAttribute, logic.Vector(states))
	}
}

// noteInitial adds one update of an `init` rule to the wires' initial values.
func (l *lowerer) noteInitial(u netlist.Assignment, constants *fold.Folder, values map[*netlist.Wire][]logic.State) {
	for i, b := range u.Target {
		if b.IsConstant() {
			continue
		}
		w := l.m.WireOf(b)
		if values[w] == nil {
			values[w] = statesOf(w.Attributes.Get(initAttribute), int(w.Width))
		}
		value := constants.Bit(u.Source[i])
		if !value.IsConstant() {
			l.Error(u.At, "the initial value of %s is not a constant", l.m.BitName(b))
			return
		}
		old := &values[w][b-w.First]
		if *old == logic.Unknown {
			*old = logic.State(value)
		} else if value != bit(*old) && value != netlist.Unknown {
			l.Error(u.At, "%s has two initial values that differ", l.m.BitName(b))
			return
		}
	}
}

// statesOf returns a constant's bits, padded with x.
func statesOf(c logic.Constant, width int) []logic.State {
	states := slices.Repeat([]logic.State{logic.Unknown}, width)
	for i := range min(width, c.Width()) {
		states[i] = c.Bit(i)
	}
	return states
}
