package lower

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// This file finds asynchronous resets. Verilog writes one as a second edge whose signal the body tests first:
//
//	always @(posedge clk, posedge rst) if (rst) q <= 0; else q <= d;
//
// The RTLIL has the same update under both edges, so only the tree of cases tells them apart. An edge is
// a reset if assuming its level decides an outermost switch. The tree is evaluated once with the reset
// active, which gives the reset's value, and then with it inactive, which gives the multiplexers for the
// clock. With several resets this is repeated, and the order in which they are found is their priority.

// A level is a value that a net is taken to have.
type level struct{ net, value bit }

func isEdge(s *netlist.Sync) bool  { return s.Trigger == logic.PosEdge || s.Trigger == logic.NegEdge }
func isLevel(s *netlist.Sync) bool { return s.Trigger == logic.High || s.Trigger == logic.Low }
func isActiveHigh(s *netlist.Sync) bool {
	return s.Trigger == logic.High || s.Trigger == logic.PosEdge
}

// levelOf returns the level that a sync's signal has while it is active, or while it is not.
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
	r := rule{Sync: s, values: map[bit]bit{}}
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
func (l *lowerer) process(p *netlist.Process) {
	l.origin = origin{at: p.Root.At, attributes: p.Root.Attributes}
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
	for {
		i := l.testedEdge(&p.Root, edges, assumed)
		if i < 0 {
			break
		}
		if len(edges) == 1 {
			assumed = append(assumed, l.levelOf(edges[0], true)) // the clock, which the body tests as VHDL's would
			break
		}
		active := l.evaluate(&p.Root, groups, l.withActive(assumed, edges[i]))
		active.checkNoWrites(edges[i])
		valueInReset := func(b bit) bit { return l.nets.Of(active.resolve(b, 0)) }
		resets = append(resets, l.newRule(edges[i], valueInReset))
		assumed = append(assumed, l.levelOf(edges[i], false))
		edges = slices.Delete(edges, i, i+1)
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

// withActive returns a copy of the levels in which an edge's signal is active too.
func (l *lowerer) withActive(assumed []level, edge *netlist.Sync) []level {
	return append(slices.Clip(assumed), l.levelOf(edge, true))
}

// testedEdge returns the index of the edge whose level decides an outermost switch, or -1.
// It looks inside the switches that the assumed levels have decided already.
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
			with := &tree{lowerer: l, assumed: l.withActive(assumed, edge)}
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
	a := c.Port(`\A`)
	other := c.Port(`\B`)
	// Each of these cells compares A with B, or with zero if it has no B.
	var ifEqual, ifUnequal bit
	switch c.Type {
	case "$not", "$_NOT_":
		a = a[:min(len(a), 1)]
		ifEqual, ifUnequal = netlist.One, netlist.Zero
	case "$logic_not", "$eq", "$eqx":
		ifEqual, ifUnequal = netlist.One, netlist.Zero
	case "$reduce_or", "$reduce_bool", "$ne", "$nex":
		ifEqual, ifUnequal = netlist.Zero, netlist.One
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
		t.Spend(1)
		if !isKnown(x) || !isKnown(y) {
			return net
		}
		if x != y {
			result = ifUnequal
		}
	}
	return result
}
