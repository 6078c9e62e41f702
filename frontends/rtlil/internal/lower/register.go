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
//	resets, but no clock              $dlatch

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
		l.Note(l.m, clocks[0].At, "the other is here")
		return
	case len(clocks) == 0:
		d := resets[len(resets)-1].value
		for _, r := range slices.Backward(resets[:len(resets)-1]) {
			d = l.whileActive(r.Sync, r.value, d)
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
			d = l.whileActive(r.Sync, q, d)
		}
	}
	// Holding matters to the asynchronous ports only where it overrides a later reset.
	for len(resets) > 0 && resets[len(resets)-1].effect == holds {
		resets = resets[:len(resets)-1]
	}
	cellType, resetParameters, ports := l.asynchronous(q, resets)
	parameters = slices.Concat(resetParameters, parameters)
	parameters = append(parameters, flag(`\CLK_POLARITY`, isActiveHigh(clocks[0].Sync)))
	ports = append(ports, port(`\CLK`, clocks[0].Signal), port(`\D`, d), port(`\Q`, q))
	l.addCell(l.newName("dff"), cellType, parameters, ports...)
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
		unflattened := &netlist.Scope{}
		constant := netlist.Property{Name: `\ARST_VALUE`, Value: l.nets.Map(unflattened, value).Constant()}
		return "$adff", netlist.Properties{flag(`\ARST_POLARITY`, high), constant}, []netlist.Port{port(`\ARST`, trigger)}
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

func (l *lowerer) latch(q, d signal, enable bit, activeHigh bool) {
	parameters := netlist.Properties{flag(`\EN_POLARITY`, activeHigh), number(`\WIDTH`, len(q))}
	l.addCell(l.newName("dlatch"), "$dlatch", parameters, port(`\D`, d), port(`\EN`, signal{enable}), port(`\Q`, q))
}

const initAttribute = `\init`

// initialValues turns the `init` rules into init attributes.
func (l *lowerer) initialValues() {
	nets := l.m.OwnNets()
	values := map[*netlist.Wire][]logic.State{}
	for _, p := range l.m.Processes {
		for _, s := range p.Sync {
			if s.Trigger != logic.Init {
				continue
			}
			for _, u := range s.Updates {
				l.noteInitial(u, nets, values)
			}
		}
	}
	for w, states := range values {
		w.Attributes = w.Attributes.With(initAttribute, logic.Vector(states))
	}
}

// noteInitial adds one update of an `init` rule to the wires' initial values.
func (l *lowerer) noteInitial(u netlist.Assignment, nets netlist.Nets, values map[*netlist.Wire][]logic.State) {
	for i, b := range u.Target {
		if b.IsConstant() {
			continue
		}
		w := l.m.WireOf(b)
		if values[w] == nil {
			values[w] = statesOf(w.Attributes.Get(initAttribute), int(w.Width))
		}
		value := nets[u.Source[i]]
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
