// Package regalloc gives each value a register or a place in the frame, for all of its life.
//
// Values that edges copy to one another are joined into webs where their lives do not
// overlap. The webs then choose in the order of how much a register is worth to them.
// One that lives across calls takes a register that calls keep, or is saved around each if that is cheaper than memory.
package regalloc

import (
	"math"
	"math/bits"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A Mask has a bit for each of 32 registers.
type Mask uint32

// A Location is a register's number or, from FirstSpill on, one of the frame's words.
type Location int32

// The locations that are not registers.
const (
	Nowhere    Location = -1
	FirstSpill Location = 32
)

// A Position is a moment in the function. They grow along the blocks in order.
type Position int32

// A Machine says which registers may be given out.
type Machine struct{ Integers, Floats, KeptByCalls Mask }

// An Allocator is told of a function from its first block to its last, and then runs.
type Allocator struct {
	Used   Mask // the registers given out or clobbered
	Spills int

	graph   *ssa.Graph
	values  []value
	defined []ssa.Value
	blocks  []block
	current ssa.BlockID
	weight  float32 // how often the current block is thought to run
	depth   uint8
	uses    []use
	copies  []copying
	calls   []call
	busy    occupancy
	clobber []clobber
	order   []uint64
	lives   lives
}

type value struct {
	spans      []span // of the web, if this is its root
	web        ssa.Value
	from, into ssa.Value // values whose register would save a move
	block      ssa.BlockID
	life       span  // in its own block
	uses       int32 // a list of those in other blocks
	weight     float32
	location   Location
	preferred  Mask
	isFloat    bool
	movable    bool
}

// A span includes both its ends.
type span struct{ from, to Position }

type block struct {
	span
	loopEnd Position // the furthest from which control can come back here
	// These two are for one value at a time.
	liveFor ssa.Value
	liveTo  Position
}

type use struct {
	block ssa.BlockID
	at    Position
	next  int32
}

type copying struct {
	to, from ssa.Value
	depth    uint8
}

type call struct {
	at     Position
	before float64 // the weight of all earlier calls
	weight float32
	saved  Mask
}

type clobber struct {
	at   Position
	mask Mask
}

const deepest = 7

// Start begins a function.
func (a *Allocator) Start(graph *ssa.Graph, values, blocks int) {
	a.graph, a.Used, a.Spills = graph, 0, 0
	a.values, a.blocks = ssa.Zeroed(a.values, values), ssa.Zeroed(a.blocks, blocks)
	a.defined, a.uses, a.copies = ssa.Room(a.defined, values), append(ssa.Room(a.uses, values), use{}), ssa.Room(a.copies, values)
	a.calls, a.clobber = a.calls[:0], a.clobber[:0]
}

// Block begins a block that is in so many loops.
func (a *Allocator) Block(b ssa.BlockID, depth uint8, from, to Position) {
	a.current, a.depth, a.blocks[b].span = b, min(depth, deepest), span{from, to}
	a.weight = float32(int(1) << (3 * a.depth))
}

// Define notes where a value is made.
func (a *Allocator) Define(v ssa.Value, isFloat bool, at Position) {
	a.values[v] = value{web: v, block: a.current, life: span{at, at}, weight: a.weight, location: Nowhere, isFloat: isFloat}
	a.defined = append(a.defined, v)
}

// Use notes where a value is read.
func (a *Allocator) Use(v ssa.Value, at Position) {
	val := &a.values[v]
	if val.weight += a.weight; val.block == a.current {
		val.life.to = at
	} else if last := &a.uses[val.uses]; val.uses != 0 && last.block == a.current {
		last.at = at
	} else {
		a.uses = append(a.uses, use{a.current, at, val.uses})
		val.uses = int32(len(a.uses) - 1)
	}
}

// Copy notes that an edge from the current block copies a value.
func (a *Allocator) Copy(to, from ssa.Value) { a.copies = append(a.copies, copying{to, from, a.depth}) }

// Hint notes that a move is saved if a result has its operand's register.
func (a *Allocator) Hint(result, operand ssa.Value) {
	a.values[result].from, a.values[operand].into = operand, result
}

// Prefer notes that a move is saved if a value has a register.
func (a *Allocator) Prefer(v ssa.Value, register uint8) { a.values[v].preferred |= 1 << register }

// Clobber keeps registers from the values that live at a position.
func (a *Allocator) Clobber(at Position, mask Mask) {
	a.clobber, a.Used = append(a.clobber, clobber{at, mask}), a.Used|mask
}

// Call notes a position at which only the registers that calls keep stay as they are, and returns its number for Saved.
func (a *Allocator) Call(at Position) int32 {
	a.calls = append(a.calls, call{at: at, before: a.callsBefore(len(a.calls)), weight: a.weight})
	return int32(len(a.calls) - 1)
}

func (a *Allocator) callsBefore(i int) float64 {
	if i == 0 {
		return 0
	}
	return a.calls[i-1].before + float64(a.calls[i-1].weight)
}

// Saved returns the registers that must be saved around a call.
func (a *Allocator) Saved(call int32) Mask { return a.calls[call].saved }

// AllSaved returns the registers that are saved around any call.
func (a *Allocator) AllSaved() (all Mask) {
	for _, c := range a.calls {
		all |= c.saved
	}
	return all
}

// Location returns where a value is.
func (a *Allocator) Location(v ssa.Value) Location { return a.values[v].location }

// Run allocates.
func (a *Allocator) Run(m Machine) {
	a.findLives()
	a.coalesce()
	a.busy.reset(a.blocks[len(a.blocks)-1].to)
	for _, c := range a.clobber {
		a.busy.take(span{c.at, c.at}, c.mask)
	}

	// A register is worth more to a short life, which leaves it free for others, but not in full proportion:
	// the variable of a hot loop must still come before the temporaries of cold code.
	a.order = ssa.Room(a.order, len(a.defined))
	for _, v := range a.defined {
		if web := &a.values[v]; web.web == v {
			length := Position(0)
			for _, s := range web.spans {
				length += s.to - s.from + 1
			}
			worth := web.weight * web.weight / float32(length)
			a.order = append(a.order, uint64(^math.Float32bits(worth))<<32|uint64(v))
		}
	}
	slices.Sort(a.order)
	for _, key := range a.order {
		a.assign(&a.values[uint32(key)], m)
	}
	for _, v := range slices.Backward(a.defined) {
		a.recolour(v)
	}
	for _, v := range a.defined {
		a.values[v].location = a.values[a.root(v)].location
	}
}

// crossed returns the calls in a span, as a range of indexes.
func (a *Allocator) crossed(s span) (from, to int) {
	if len(a.calls) == 0 {
		return 0, 0
	}
	return int(a.lives.callsUpTo[s.from]), int(a.lives.callsUpTo[s.to+1])
}

func (a *Allocator) registerOf(v ssa.Value) Mask {
	if v == 0 {
		return 0
	} else if l := a.values[a.root(v)].location; l != Nowhere && l < FirstSpill {
		return 1 << l
	}
	return 0
}

func (a *Allocator) assign(web *value, m Machine) {
	free, savings := m.Integers, 0.0
	if web.isFloat {
		free = m.Floats
	}
	for _, s := range web.spans {
		if free = a.busy.free(s, free); free == 0 {
			break
		}
		from, to := a.crossed(s)
		savings += 2 * (a.callsBefore(to) - a.callsBefore(from))
	}
	if savings > 0 && (free&m.KeptByCalls != 0 || savings >= float64(web.weight)) {
		free &= m.KeptByCalls
	}
	if free == 0 {
		web.location = FirstSpill + Location(a.Spills)
		a.Spills++
		return
	}
	for _, better := range [...]Mask{a.registerOf(web.into), web.preferred, a.registerOf(web.from), ^m.KeptByCalls, a.Used} {
		if free&better != 0 {
			free &= better
		}
	}
	web.location = Location(bits.TrailingZeros32(uint32(free)))
	taken := Mask(1) << web.location
	a.Used |= taken
	for _, s := range web.spans {
		a.busy.take(s, taken)
		if savings > 0 && taken&m.KeptByCalls == 0 {
			for i, end := a.crossed(s); i < end; i++ {
				a.calls[i].saved |= taken
			}
		}
	}
	web.movable = savings == 0 && len(web.spans) == 1 && web.spans[0].to-web.spans[0].from < chunk-1
}

// recolour moves a temporary to the register of the value that is made from it, which may have chosen later.
func (a *Allocator) recolour(v ssa.Value) {
	web := &a.values[v]
	if !web.movable || web.into == 0 {
		return
	}
	if wanted := a.busy.free(web.spans[0], a.registerOf(web.into)); wanted != 0 {
		a.busy.release(web.spans[0], 1<<web.location)
		a.busy.take(web.spans[0], wanted)
		web.location = Location(bits.TrailingZeros32(uint32(wanted)))
	}
}
