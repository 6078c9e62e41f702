package regalloc

// This file gives each web its location, in the order of what a register is worth to it.

import (
	"math"
	"math/bits"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// sortWebs puts the webs in a.order, with the one to which a register is worth most first.
func (a *Allocator) sortWebs() {
	a.order = ssa.Reserved(a.order, len(a.defined))
	for _, v := range a.defined {
		web := &a.values[v]
		if web.web != v {
			continue
		}
		length := Position(0)
		for _, s := range web.spans {
			length += s.to - s.from + 1
		}
		// A short range is worth more, since it leaves the register free for others. But the weight
		// counts twice, so that the variable of a hot loop still comes before the temporaries of cold code.
		web.weight *= web.share()
		worth := web.weight * web.weight / float32(length)
		// Plain integers sort fastest, so the key has the worth above the root. The bits of
		// positive floats sort as the floats do, and inverting them puts the largest first.
		a.order = append(a.order, uint64(^math.Float32bits(worth))<<32|uint64(v))
	}
	slices.Sort(a.order)
}

// callsIn returns the calls in a span, as a half-open range of indexes in a.calls.
func (a *Allocator) callsIn(s span) (from, to int) {
	if len(a.calls) == 0 {
		return 0, 0
	}
	return int(a.liveness.callsUpTo[s.from]), int(a.liveness.callsUpTo[s.to+1])
}

// registerOf returns the register that a value has so far, or an empty mask.
func (a *Allocator) registerOf(v ssa.Value) Mask {
	if v == 0 {
		return 0
	}
	l := a.values[a.root(v)].location
	if !l.isRegister() {
		return 0
	}
	return 1 << l
}

// saveCost returns what a store and a load around each call in some spans would cost.
func (a *Allocator) saveCost(spans []span) float32 {
	cost := 0.0
	for _, s := range spans {
		from, to := a.callsIn(s)
		cost += 2 * (a.callWeightBefore(to) - a.callWeightBefore(from))
	}
	return float32(cost)
}

// setSaved says whether the calls in some spans save registers.
func (a *Allocator) setSaved(spans []span, registers Mask, isSaved bool) {
	if registers == 0 {
		return
	}
	for _, s := range spans {
		from, to := a.callsIn(s)
		for i := from; i < to; i++ {
			a.calls[i].saved &^= registers
			if isSaved {
				a.calls[i].saved |= registers
			}
		}
	}
}

// spill returns a location for a web that has no register.
func (a *Allocator) spill(web *value) Location {
	switch {
	case web.isRemakable:
		return Nowhere
	case web.location >= FirstSpill:
		return web.location
	}
	a.Spills++
	return FirstSpill + Location(a.Spills-1)
}

// pushCost is that of keeping a callee-saved register's old content, once for each call of the function.
const pushCost = 2

// assign gives a web its location.
func (a *Allocator) assign(web *value, m Machine) {
	free := m.registersFor(web)
	for _, s := range web.spans {
		free = a.occupied.free(s, free)
	}
	if web.isRemakable && web.weight < pushCost {
		free &^= m.CalleeSaved &^ a.Used
	}
	saveCost := a.saveCost(web.spans)
	crossesCalls := saveCost > 0
	if crossesCalls && (free&m.CalleeSaved != 0 || saveCost >= web.weight || web.isRemakable) {
		free &= m.CalleeSaved
	}
	if free == 0 {
		web.location = a.spill(web)
		a.unassigned++
		return
	}

	web.location = a.choose(web, free, m)
	taken := Mask(1) << web.location
	a.Used |= taken
	for _, s := range web.spans {
		a.occupied.take(s, taken)
	}
	if crossesCalls {
		a.setSaved(web.spans, taken&^m.CalleeSaved, true)
	}
	first := web.spans[0]
	web.movable = !crossesCalls && len(web.spans) == 1 && first.to-first.from < chunkSize-1
}

// choose picks one of the free registers. Each preference narrows the choice, unless it would leave nothing.
func (a *Allocator) choose(web *value, free Mask, m Machine) Location {
	preferences := [...]Mask{
		a.registerOf(web.resultHint),
		web.preferred,
		a.registerOf(web.operandHint),
		^m.CalleeSaved, // the prologue need not push these
		a.Used,         // or pushes them in any case
	}
	for _, preferred := range preferences {
		if free&preferred != 0 {
			free &= preferred
		}
	}
	return free.lowest()
}

func (m Mask) lowest() Location { return Location(bits.TrailingZeros64(uint64(m))) }

// recolour moves a short-lived value to the register of the value that is computed from it, which may have been assigned after it.
func (a *Allocator) recolour(v ssa.Value) {
	web := &a.values[v]
	if !web.movable || web.resultHint == 0 {
		return
	}
	if wanted := a.occupied.free(web.spans[0], a.registerOf(web.resultHint)); wanted != 0 {
		a.occupied.release(web.spans[0], 1<<web.location)
		a.occupied.take(web.spans[0], wanted)
		web.location = wanted.lowest()
	}
}
