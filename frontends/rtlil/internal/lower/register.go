package lower

import (
	"maps"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// This file makes the flip-flops. A bit has at most one clock, and any number of asynchronous resets
// in order of priority. What the resets do to it decides the cell:
//
//	no reset                          $dff, or $ff on the global clock
//	all set it to the same constant   $adff
//	all load the same signal          $aldff
//	they differ                       $dffsr, with multiplexers before SET and CLR
//	resets, but no clock              $dlatch, or $adlatch if the first of several sets a constant

// An effect is what a rule does to a bit.
type effect uint8

const (
	noEffect effect = iota
	holds
	setsConstant
	loads
)

func (l *lowerer) effectOf(r rule, b bit) effect {
	switch value, ok := r.values[b]; {
	case !ok:
		return noEffect
	case l.nets.Of(value).IsConstant():
		return setsConstant
	case l.nets.Of(value) == l.nets.Of(b):
		return holds
	}
	return loads
}

// registers makes a flip-flop for each run of a wire's bits that the rules treat alike.
func (l *lowerer) registers(clocks, resets []rule) {
	var targets signal
	for _, r := range slices.Concat(clocks, resets) {
		targets = slices.AppendSeq(targets, maps.Keys(r.values))
	}
	slices.Sort(targets)
	targets = slices.Compact(targets)

	alike := func(a, b bit) bool {
		l.Spend(len(clocks) + len(resets))
		clockDiffers := func(r rule) bool { return (l.effectOf(r, a) == noEffect) != (l.effectOf(r, b) == noEffect) }
		resetDiffers := func(r rule) bool { return l.effectOf(r, a) != l.effectOf(r, b) }
		return l.m.WireOf(a) == l.m.WireOf(b) && !slices.ContainsFunc(clocks, clockDiffers) && !slices.ContainsFunc(resets, resetDiffers)
	}
	for len(targets) > 0 {
		n := 1
		for n < len(targets) && alike(targets[0], targets[n]) {
			n++
		}
		q := targets[:n:n]
		l.register(q, l.updatesOf(q, clocks), l.updatesOf(q, resets))
		targets = targets[n:]
	}
}

// An update is a rule's part in one register.
type update struct {
	*netlist.Sync
	effect effect
	value  signal
}

func (l *lowerer) updatesOf(q signal, rules []rule) []update {
	var updates []update
	for _, r := range rules {
		u := update{Sync: r.Sync, effect: l.effectOf(r, q[0])}
		if u.effect == noEffect {
			continue
		}
		for _, b := range q {
			u.value = append(u.value, r.values[b])
		}
		updates = append(updates, u)
	}
	return updates
}

// whileActive returns a signal that is then while a sync's signal is active, and otherwise while it is not.
func (l *lowerer) whileActive(s *netlist.Sync, then, otherwise signal) signal {
	if isActiveHigh(s) {
		return l.mux(nil, otherwise, then, s.Signal[0])
	}
	return l.mux(nil, then, otherwise, s.Signal[0])
}

// trigger returns a signal that is active while any of the updates' is, and whether that is when it is high.
func (l *lowerer) trigger(updates []update) (signal, bool) {
	if len(updates) == 1 {
		return updates[0].Signal, isActiveHigh(updates[0].Sync)
	}
	var active signal
	for _, u := range updates {
		if isActiveHigh(u.Sync) {
			active = append(active, u.Signal...)
		} else {
			active = append(active, l.unary("$not", u.Signal, 1)...)
		}
	}
	return signal{l.anyOf(active)}, true
}

func (l *lowerer) register(q signal, clocks, resets []update) {
	parameters := netlist.Properties{number(`\WIDTH`, len(q))}
	switch {
	case len(clocks) > 1:
		l.Error(clocks[1].At, "%s is updated on two edges, and the process tests neither as a reset", l.m.BitName(q[0]))
		l.Note(clocks[0].At, "the other is here")
		return
	case len(clocks) == 0:
		l.levelLatch(q, resets)
		return
	case clocks[0].Trigger == logic.Global && len(resets) > 0:
		l.Error(resets[0].At, "%s is on the global clock, so it cannot have an asynchronous reset", l.m.BitName(q[0]))
		return
	case clocks[0].Trigger == logic.Global:
		l.addCell(l.newName("dff"), "$ff", parameters, port(`\D`, clocks[0].value), port(`\Q`, q))
		return
	}

	d := clocks[0].value
	for _, r := range resets {
		if r.effect == holds {
			d = l.whileActive(r.Sync, q, d)
		}
	}
	// Holding matters to the asynchronous ports only where it overrides a later reset.
	for len(resets) > 0 && resets[len(resets)-1].effect == holds {
		resets = resets[:len(resets)-1]
	}
	cellType, asyncParameters, ports := l.asynchronous(q, resets)
	parameters = slices.Concat(asyncParameters, parameters)
	parameters = append(parameters, flag(`\CLK_POLARITY`, isActiveHigh(clocks[0].Sync)))
	ports = append(ports, port(`\CLK`, clocks[0].Signal), port(`\D`, d), port(`\Q`, q))
	l.addCell(l.newName("dff"), cellType, parameters, ports...)
	if slices.ContainsFunc(resets, func(r update) bool { return r.effect == loads }) {
		l.asyncLoads = append(l.asyncLoads, asyncLoad{cell: len(l.m.Cells) - 1, resets: resets})
	}
}

// levelLatch makes the latch of a signal that only `high` and `low` rules update.
func (l *lowerer) levelLatch(q signal, rules []update) {
	var reset latchReset
	if first := rules[0]; len(rules) > 1 && first.effect == setsConstant {
		reset = latchReset{control: control{first.Signal[0], isActiveHigh(first.Sync)}, value: l.netsOf(first.value)}
		rules = rules[1:]
	}
	d := rules[len(rules)-1].value
	for _, r := range slices.Backward(rules[:len(rules)-1]) {
		d = l.whileActive(r.Sync, r.value, d)
	}
	enable, high := l.trigger(rules)
	l.latch(q, d, control{enable[0], high}, reset)
}

func (l *lowerer) netsOf(s signal) signal {
	nets := make(signal, len(s))
	for i, b := range s {
		nets[i] = l.nets.Of(b)
	}
	return nets
}

func resetParameters(activeHigh bool, value logic.Constant) netlist.Properties {
	return netlist.Properties{flag(`\ARST_POLARITY`, activeHigh), {Name: `\ARST_VALUE`, Value: value}}
}

// asynchronous returns the type of flip-flop that has these resets, and their parameters and ports.
func (l *lowerer) asynchronous(q signal, resets []update) (string, netlist.Properties, []netlist.Port) {
	if len(resets) == 0 {
		return "$dff", nil, nil
	}
	value := resets[0].value
	differs := func(r update) bool { return !slices.Equal(r.value, value) }
	if !slices.ContainsFunc(resets, differs) {
		trigger, high := l.trigger(resets)
		if resets[0].effect == loads {
			return "$aldff", netlist.Properties{flag(`\ALOAD_POLARITY`, high)}, []netlist.Port{port(`\ALOAD`, trigger), port(`\AD`, value)}
		}
		return "$adff", resetParameters(high, l.netsOf(value).Constant()), []netlist.Port{port(`\ARST`, trigger)}
	}

	zeros := make(signal, len(q))
	set, unset := zeros, zeros
	for _, r := range slices.Backward(resets) {
		ones, inverse := zeros, zeros
		if r.effect != holds {
			ones = r.value
			inverse = l.unary("$not", r.value, len(q))
		}
		set = l.whileActive(r.Sync, ones, set)
		unset = l.whileActive(r.Sync, inverse, unset)
	}
	polarities := netlist.Properties{flag(`\CLR_POLARITY`, true), flag(`\SET_POLARITY`, true)}
	return "$dffsr", polarities, []netlist.Port{port(`\CLR`, unset), port(`\SET`, set)}
}
