package lower

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A level is a value that a net is taken to have.
type level struct{ net, value bit }

func isEdge(s *netlist.Sync) bool  { return s.Trigger == logic.PosEdge || s.Trigger == logic.NegEdge }
func isLevel(s *netlist.Sync) bool { return s.Trigger == logic.High || s.Trigger == logic.Low }
func isActiveHigh(s *netlist.Sync) bool {
	return s.Trigger == logic.High || s.Trigger == logic.PosEdge
}

func (l *lowerer) levelOf(s *netlist.Sync, active bool) level {
	if isActiveHigh(s) == active {
		return level{l.nets.Of(s.Signal[0]), netlist.One}
	}
	return level{l.nets.Of(s.Signal[0]), netlist.Zero}
}

// A rule is a sync, with the value that it gives each bit.
type rule struct {
	*netlist.Sync
	values map[bit]bit
}

func (l *lowerer) newRule(s *netlist.Sync, resolve func(bit) bit) rule {
	r := rule{s, map[bit]bit{}}
	for _, u := range s.Updates {
		l.Spend(4 * len(u.Target))
		for i, b := range u.Target {
			if !b.IsConstant() {
				r.values[b] = resolve(u.Source[i])
			}
		}
	}
	return r
}

// process lowers all of a process but its `always` and `init` rules.
//
// Verilog writes an asynchronous reset as a second edge whose signal the body
// tests first. Its value is what the body assigns while it is active, and the
// multiplexers are those that are left when it is not.
func (l *lowerer) process(p *netlist.Process) {
	l.origin = origin{p.Root.At, p.Root.Attributes}
	groups := l.partition(&p.Root)
	asWritten := func(b bit) bit { return b }
	var edges []*netlist.Sync
	var clocks, resets []rule // the resets are in order of priority
	for i := range p.Sync {
		switch s := &p.Sync[i]; {
		case isEdge(s):
			edges = append(edges, s)
		case isLevel(s):
			resets = append(resets, l.newRule(s, asWritten))
		case s.Trigger == logic.Global:
			clocks = append(clocks, l.newRule(s, asWritten))
		case s.Trigger == logic.AnyEdge && len(s.Updates)+len(s.Writes) > 0:
			l.Error(s.At, "no flip-flop takes both edges of a signal")
		}
	}

	var assumed []level
	for i := l.testedEdge(&p.Root, edges, assumed); i >= 0; i = l.testedEdge(&p.Root, edges, assumed) {
		if len(edges) == 1 {
			assumed = append(assumed, l.levelOf(edges[0], true)) // the clock, which the body tests as VHDL's would
			break
		}
		active := l.evaluate(&p.Root, groups, append(slices.Clip(assumed), l.levelOf(edges[i], true)))
		active.checkNoWrites(edges[i])
		resets = append(resets, l.newRule(edges[i], func(b bit) bit { return l.nets.Of(active.resolve(b, 0)) }))
		assumed, edges = append(assumed, l.levelOf(edges[i], false)), slices.Delete(edges, i, i+1)
	}
	for _, s := range edges {
		clocks = append(clocks, l.newRule(s, asWritten))
	}

	l.evaluate(&p.Root, groups, assumed).drive()
	l.registers(clocks, resets)
	l.writePorts(p, resets)
	for _, group := range groups {
		for _, b := range group {
			l.places[b] = place{}
		}
	}
}

// testedEdge returns the index of the edge whose level decides a switch that no open switch encloses, or -1.
func (l *lowerer) testedEdge(c *netlist.Case, edges []*netlist.Sync, assumed []level) int {
	t := &tree{lowerer: l, assumed: assumed}
	for _, s := range slices.Backward(c.Switches) { // a later switch overrides an earlier one
		if selector := t.simplify(s.Signal); selector.IsConstant() {
			if d := t.decide(&s); len(d.choices) == 0 && d.otherwise != nil {
				if i := l.testedEdge(d.otherwise, edges, assumed); i >= 0 {
					return i
				}
			}
			continue
		}
		for i, edge := range edges {
			with := &tree{lowerer: l, assumed: append(slices.Clip(assumed), l.levelOf(edge, true))}
			if with.simplify(s.Signal).IsConstant() {
				return i
			}
		}
	}
	return -1
}

// simplify replaces the bits whose values are known by constants.
func (t *tree) simplify(s signal) signal {
	t.Spend(len(s))
	simple := slices.Clone(s)
	for i, b := range s {
		const reach = 8 // cells to look through
		if known := t.valueOf(b, reach); known.IsConstant() {
			simple[i] = known
		}
	}
	return simple
}

// valueOf returns a constant if a bit is one, or follows from an assumed level through the cells of a condition such as !rst.
func (t *tree) valueOf(b bit, reach int) bit {
	net := t.nets.Of(b)
	if i := slices.IndexFunc(t.assumed, func(l level) bool { return l.net == net }); i >= 0 && !b.IsConstant() {
		return t.assumed[i].value
	}
	c, offset := t.driverOf(net)
	if len(t.assumed) == 0 || c == nil || offset > 0 || reach == 0 {
		return net
	}
	a, other := c.Port(`\A`), c.Port(`\B`)
	var ifEqual bit // to the other operand, or to zero if there is none
	switch c.Type {
	case "$not", "$_NOT_":
		a, ifEqual = a[:min(len(a), 1)], netlist.One
	case "$logic_not", "$eq", "$eqx":
		ifEqual = netlist.One
	case "$reduce_or", "$reduce_bool", "$ne", "$nex":
		ifEqual = netlist.Zero
	default:
		return net
	}
	operand := func(s signal, i int) bit {
		switch {
		case i < len(s):
			return t.valueOf(s[i], reach-1)
		case len(s) > 0 && c.Flag(`\A_SIGNED`):
			return t.valueOf(s[len(s)-1], reach-1)
		}
		return netlist.Zero
	}
	result := ifEqual
	for i := range max(len(a), len(other)) {
		x, y := operand(a, i), operand(other, i)
		if t.Spend(1); !isKnown(x) || !isKnown(y) {
			return net
		}
		if x != y {
			result = netlist.One - ifEqual
		}
	}
	return result
}
