package lower

import (
	"maps"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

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
		return l.m.WireOf(a) == l.m.WireOf(b) &&
			!slices.ContainsFunc(clocks, func(r rule) bool { return (l.effectOf(r, a) == noEffect) != (l.effectOf(r, b) == noEffect) }) &&
			!slices.ContainsFunc(resets, func(r rule) bool { return l.effectOf(r, a) != l.effectOf(r, b) })
	}
	for len(targets) > 0 {
		n := 1
		for n < len(targets) && alike(targets[0], targets[n]) {
			n++
		}
		l.register(targets[:n:n], l.updatesOf(targets[:n], clocks), l.updatesOf(targets[:n], resets))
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
		if u := (update{Sync: r.Sync, effect: l.effectOf(r, q[0])}); u.effect != noEffect {
			for _, b := range q {
				u.value = append(u.value, r.values[b])
			}
			updates = append(updates, u)
		}
	}
	return updates
}

// while returns then while a sync's signal is active, and otherwise the other.
func (l *lowerer) while(s *netlist.Sync, then, otherwise signal) signal {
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
		l.Note(l.m, clocks[0].At, "the other is here")
		return
	case len(clocks) == 0:
		d := resets[len(resets)-1].value
		for _, r := range slices.Backward(resets[:len(resets)-1]) {
			d = l.while(r.Sync, r.value, d)
		}
		enable, high := l.trigger(resets)
		l.latch(q, d, enable[0], high)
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
			d = l.while(r.Sync, q, d)
		}
	}
	// Holding matters to the asynchronous ports only where it overrides a later reset.
	for len(resets) > 0 && resets[len(resets)-1].effect == holds {
		resets = resets[:len(resets)-1]
	}
	cellType, more, ports := l.asynchronous(q, resets)
	l.addCell(l.newName("dff"), cellType, slices.Concat(more, parameters, netlist.Properties{flag(`\CLK_POLARITY`, isActiveHigh(clocks[0].Sync))}),
		append(ports, port(`\CLK`, clocks[0].Signal), port(`\D`, d), port(`\Q`, q))...)
}

// asynchronous returns the type of flip-flop that has these resets, and their parameters and ports.
func (l *lowerer) asynchronous(q signal, resets []update) (string, netlist.Properties, []netlist.Port) {
	if len(resets) == 0 {
		return "$dff", nil, nil
	}
	if value := resets[0].value; !slices.ContainsFunc(resets, func(r update) bool { return !slices.Equal(r.value, value) }) {
		trigger, high := l.trigger(resets)
		if resets[0].effect == loads {
			return "$aldff", netlist.Properties{flag(`\ALOAD_POLARITY`, high)}, []netlist.Port{port(`\ALOAD`, trigger), port(`\AD`, value)}
		}
		constant := netlist.Property{Name: `\ARST_VALUE`, Value: l.nets.Map(&netlist.Scope{}, value).Constant()}
		return "$adff", netlist.Properties{flag(`\ARST_POLARITY`, high), constant}, []netlist.Port{port(`\ARST`, trigger)}
	}

	zeros := make(signal, len(q))
	set, unset := zeros, zeros
	for _, r := range slices.Backward(resets) {
		ones, inverse := zeros, zeros
		if r.effect != holds {
			ones, inverse = r.value, l.unary("$not", r.value, len(q))
		}
		set, unset = l.while(r.Sync, ones, set), l.while(r.Sync, inverse, unset)
	}
	return "$dffsr", netlist.Properties{flag(`\CLR_POLARITY`, true), flag(`\SET_POLARITY`, true)}, []netlist.Port{port(`\CLR`, unset), port(`\SET`, set)}
}

func (l *lowerer) latch(q, d signal, enable bit, activeHigh bool) {
	l.addCell(l.newName("dlatch"), "$dlatch", netlist.Properties{flag(`\EN_POLARITY`, activeHigh), number(`\WIDTH`, len(q))},
		port(`\D`, d), port(`\EN`, signal{enable}), port(`\Q`, q))
}

// initialValues turns the `init` rules into init attributes.
func (l *lowerer) initialValues() {
	const attribute = `\init`
	nets, values := l.m.OwnNets(), map[*netlist.Wire][]logic.State{}
	for _, p := range l.m.Processes {
		for _, s := range p.Sync {
			if s.Trigger != logic.Init {
				continue
			}
			for _, u := range s.Updates {
				for i, b := range u.Target {
					if b.IsConstant() {
						continue
					}
					w, value := l.m.WireOf(b), nets[u.Source[i]]
					if values[w] == nil {
						values[w] = statesOf(w.Attributes.Get(attribute), int(w.Width))
					}
					if !value.IsConstant() {
						l.Error(u.At, "the initial value of %s is not a constant", l.m.BitName(b))
						break
					}
					if old := &values[w][b-w.First]; *old == logic.Unknown || bit(*old) == value {
						*old = logic.State(value)
					} else if value != netlist.Unknown {
						l.Error(u.At, "%s has two initial values that differ", l.m.BitName(b))
						break
					}
				}
			}
		}
	}
	for w, states := range values {
		w.Attributes = w.Attributes.With(attribute, logic.Vector(states))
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
