package lower

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// This file infers latches. A `sync always` rule is a plain connection, unless a bit can keep its value:
//
//	always @* if (en) q = d;
//
// By now that is a multiplexer that gives d when en is 1 and q itself otherwise. For each bit that is
// updated, feedback.cut follows the multiplexers back from its source. Wherever it meets the bit itself,
// the latch has to be closed. That gives the latch's two inputs: its enable, which is en here, and
// its data, which is the same multiplexers without the paths back, and here just d.
//
// If the outermost multiplexer chooses between a constant and such a latch, it is the latch's reset:
//
//	always @* if (rst) q = 0; else if (en) q = d;
//
// That becomes an $adlatch. In a plain latch, the end of the reset would change the enable and the data at once.

// alwaysRules connects each signal that is always updated, or makes it a latch where it can keep its value.
func (l *lowerer) alwaysRules(p *netlist.Process) {
	l.origin = origin{at: p.Root.At, attributes: p.Root.Attributes}
	f := &feedback{lowerer: l, copies: map[copyKey]int{}, enables: map[string]bit{}, assumed: map[bit]bool{}}
	for _, s := range p.Sync {
		if s.Trigger != logic.Always {
			continue
		}
		for _, u := range s.Updates {
			bits := make([]latchBit, len(u.Target))
			for i, target := range u.Target {
				bits[i].latchInputs = alwaysOpen(u.Source[i])
				if f.feedsBack(u.Source[i], l.nets[target]) {
					f.target = l.nets[target]
					f.memo = map[bit]latchInputs{}
					bits[i] = f.cutUnderReset(u.Source[i])
				}
			}
			l.connectOrLatch(p, u, bits)
		}
	}
}

// connectOrLatch makes a connection or a latch for each run of an update's bits that have the same controls.
func (l *lowerer) connectOrLatch(p *netlist.Process, u netlist.Assignment, bits []latchBit) {
	for to := 0; to < len(bits); {
		from := to
		enable := bits[from].enable
		reset := latchReset{control: bits[from].reset}
		var d signal
		for ; to < len(bits) && bits[to].enable == enable && bits[to].reset == reset.control; to++ {
			d = append(d, bits[to].data)
			reset.value = append(reset.value, bits[to].resetValue)
		}
		q := u.Target[from:to:to]
		if enable == netlist.One {
			l.connect(q, d)
			continue
		}
		l.latch(q, d, control{enable, true}, reset)
		const inferred = "a latch is inferred for %s, which keeps its value in some cases"
		name := l.m.SignalName(q)
		if p.Root.Attributes.Get(`\always_comb`).True() {
			l.Error(u.At, inferred+", but the process is always_comb", name)
		} else if !p.Root.Attributes.Get(`\always_latch`).True() {
			l.Warn(u.At, inferred, name)
		}
	}
}

// A control is an input of a latch, and the level at which it acts.
type control struct {
	bit        bit
	activeHigh bool
}

// A latchReset has no control if the latch has no reset.
type latchReset struct {
	control
	value signal
}

func (l *lowerer) latch(q, d signal, enable control, reset latchReset) {
	cellType := "$dlatch"
	parameters := netlist.Properties{flag(`\EN_POLARITY`, enable.activeHigh), number(`\WIDTH`, len(q))}
	ports := []netlist.Port{port(`\D`, d), port(`\EN`, signal{enable.bit}), port(`\Q`, q)}
	if reset.control != (control{}) {
		cellType = "$adlatch"
		parameters = slices.Concat(resetParameters(reset.activeHigh, reset.value.Constant()), parameters)
		ports = slices.Insert(ports, 0, port(`\ARST`, signal{reset.bit}))
	}
	l.addCell(l.newName("dlatch"), cellType, parameters, ports...)
}

// A latchBit is one bit of a latch, which may have a reset.
type latchBit struct {
	latchInputs
	reset      control
	resetValue bit
}

// latchInputs say when a bit is something other than the target's own value, and what it is then.
type latchInputs struct{ data, enable bit }

func alwaysOpen(data bit) latchInputs { return latchInputs{data: data, enable: netlist.One} }

// A feedback cuts the paths from a signal through multiplexers back to itself.
type feedback struct {
	*lowerer
	target  bit
	memo    map[bit]latchInputs // what cut has found for each net, for this target
	assumed map[bit]bool        // the values of the selects on the way to the multiplexer at hand

	// copies has the indices of copied multiplexers, whose inputs are changed a bit at a time. Others may need the original.
	copies map[copyKey]int
	// enables lets the bits of a word that hold together share their logic, and so their latch.
	enables map[string]bit
}

// A copyKey names a multiplexer, and the target that its lowest bit would have.
type copyKey struct {
	cell        int32
	firstTarget int
}

// inputs returns the data bits that a multiplexer chooses between for one bit of its output: that of A, then those of B.
func inputs(c *netlist.Cell, offset int) signal {
	a, b := c.Port(`\A`), c.Port(`\B`)
	bits := signal{a[offset]}
	for i := offset; i < len(b); i += len(a) {
		bits = append(bits, b[i])
	}
	return bits
}

// feedsBack reports whether a bit is the target's net, or can be through multiplexers.
func (f *feedback) feedsBack(from, target bit) bool {
	if target.IsConstant() {
		return false
	}
	if !f.muxed[target] {
		return f.nets[from] == target
	}
	seen := map[bit]bool{}
	pending := signal{from}
	for len(pending) > 0 {
		net := f.nets[pending[len(pending)-1]]
		pending = pending[:len(pending)-1]
		if net == target {
			return true
		}
		if c, offset := f.driverOf(net); c != nil && isMux(c) && !seen[net] {
			f.Spend(8)
			seen[net] = true
			pending = append(pending, inputs(c, offset)...)
		}
	}
	return false
}

// cutUnderReset is like cut, but takes the outermost multiplexer for a reset if it is one.
func (f *feedback) cutUnderReset(b bit) latchBit {
	c, offset := f.driverOf(f.nets[b])
	if c == nil || c.Type != "$mux" || f.nets[b] == f.target || f.nets[c.Port(`\S`)[0]].IsConstant() {
		return latchBit{latchInputs: f.cut(b, 0)}
	}
	selects := c.Port(`\S`)
	data := inputs(c, offset)
	for i, value := range data {
		other := 1 - i
		if !isKnown(f.nets[value]) || f.nets[data[other]] == f.target {
			continue
		}
		forget := f.assumeChosen(selects, other)
		rest := f.cut(data[other], 0)
		forget()
		if rest.enable != netlist.One {
			return latchBit{latchInputs: rest, reset: control{selects[0], i == 1}, resetValue: f.nets[value]}
		}
	}
	return latchBit{latchInputs: f.cut(b, 0)}
}

// cut returns the inputs of a latch that gives the target the value of b.
func (f *feedback) cut(b bit, depth int64) latchInputs {
	net := f.nets[b]
	if net == f.target {
		return latchInputs{data: netlist.Unknown, enable: netlist.Zero}
	}
	unchanged := alwaysOpen(b)
	c, offset := f.driverOf(net)
	if c == nil || !isMux(c) {
		return unchanged
	}
	if known, ok := f.memo[net]; ok {
		return known
	}
	f.checkDepth(depth)
	f.memo[net] = unchanged // in case of a loop

	data := inputs(c, offset)
	selects := c.Port(`\S`)
	enables := make(signal, len(data))
	f.Spend(8 * len(data))
	for i := range data {
		forget := f.assumeChosen(selects, i)
		p := f.cut(data[i], depth+1)
		forget()
		data[i] = p.data
		enables[i] = p.enable
	}
	if uniform(enables) && enables[0] == netlist.One {
		return unchanged
	}
	// Where the latch holds, any data will do, and for an x that is never chosen, so will any enable.
	// Taking another input's keeps the latch from glitching as it closes.
	if defined := slices.IndexFunc(data, func(b bit) bool { return b != netlist.Unknown }); defined >= 0 {
		for i := range data {
			if data[i] == netlist.Unknown && enables[i] != netlist.Zero && f.excludes(selects, i) {
				enables[i] = enables[defined]
			}
			if data[i] == netlist.Unknown {
				data[i] = data[defined]
			}
		}
	}
	f.memo[net] = latchInputs{data: f.choose(net, data), enable: f.enable(enables, selects)}
	return f.memo[net]
}

// assumeChosen notes what choosing an input says of the selects, until the function that it returns is called.
// Input 0 is port A, which is chosen when every select is 0. Input i is chosen when select i-1 is 1.
func (f *feedback) assumeChosen(selects signal, input int) (forget func()) {
	if input > 0 {
		selects = selects[input-1 : input]
	}
	var added signal
	for _, s := range selects {
		if _, known := f.assumed[s]; !known {
			f.assumed[s] = input > 0
			added = append(added, s)
		}
	}
	return func() {
		for _, s := range added {
			delete(f.assumed, s)
		}
	}
}

// excludes reports whether the way here rules an input out.
func (f *feedback) excludes(selects signal, input int) bool {
	if input == 0 {
		return slices.ContainsFunc(selects, func(s bit) bool { return f.assumed[s] })
	}
	value, known := f.assumed[selects[input-1]]
	return known && !value
}

func uniform(s signal) bool { return !slices.ContainsFunc(s, func(b bit) bool { return b != s[0] }) }

// choose returns a bit that is like the multiplexed net, but chooses between other data.
func (f *feedback) choose(net bit, data signal) bit {
	if uniform(data) {
		return data[0]
	}
	c, offset := f.driverOf(net)
	key := copyKey{cell: f.drivers[net].cell, firstTarget: int(f.target) - offset}
	if _, ok := f.copies[key]; !ok {
		unknown := func(like signal) signal { return slices.Repeat(signal{netlist.Unknown}, len(like)) }
		f.pmux(nil, unknown(c.Port(`\A`)), unknown(c.Port(`\B`)), c.Port(`\S`))
		f.copies[key] = len(f.m.Cells) - 1
	}
	c = &f.m.Cells[f.copies[key]]
	a := c.Port(`\A`)
	a[offset] = data[0]
	for i, b := range data[1:] {
		c.Port(`\B`)[i*len(a)+offset] = b
	}
	return c.Port(`\Y`)[offset]
}

// enable returns a bit that is the enable of whichever input the selects choose.
func (f *feedback) enable(enables, selects signal) bit {
	if uniform(enables) {
		return enables[0]
	}
	if slices.Equal(enables, signal{netlist.Zero, netlist.One}) {
		return selects[0]
	}
	key := fmt.Sprint(enables, selects)
	if _, ok := f.enables[key]; !ok {
		f.enables[key] = f.pmux(nil, enables[:1], enables[1:], selects)[0]
	}
	return f.enables[key]
}
