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
type Machine struct{ Integers, Floats, CalleeSaved Mask }

// An Allocator is told of a function from its first block to its last, and then runs.
type Allocator struct {
	Used   Mask // the registers given out or clobbered
	Spills int

	graph     *ssa.Graph
	values    []value
	defined   []ssa.Value
	blocks    []block
	current   ssa.BlockID
	frequency float32 // how often the current block is thought to run
	depth     uint8
	uses      []use
	copies    []edgeCopy
	calls     []call
	occupied  occupancy
	clobbers  []clobber
	order     []uint64
	liveness  liveness
}

type value struct {
	spans                   []span // of the web, if this is its root
	web                     ssa.Value
	operandHint, resultHint ssa.Value // values whose register would save a move
	block                   ssa.BlockID
	local                   span  // in its own block
	uses                    int32 // a list of those in other blocks
	weight                  float32
	location                Location
	preferred               Mask
	isFloat                 bool
	movable                 bool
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

type edgeCopy struct {
	to, from ssa.Value
	depth    uint8
}

type call struct {
	at           Position
	weightBefore float64 // the weight of all earlier calls
	weight       float32
	saved        Mask
}

type clobber struct {
	at   Position
	mask Mask
}

const maxLoopDepth = 7

// Start begins a function.
func (a *Allocator) Start(graph *ssa.Graph, values, blocks int) {
	a.graph = graph
	a.Used = 0
	a.Spills = 0
	a.values = ssa.Zeroed(a.values, values)
	a.blocks = ssa.Zeroed(a.blocks, blocks)
	a.defined = ssa.Reserved(a.defined, values)
	a.uses = append(ssa.Reserved(a.uses, values), use{})
	a.copies = ssa.Reserved(a.copies, values)
	a.calls = a.calls[:0]
	a.clobbers = a.clobbers[:0]
}

// Block begins a block that is in so many loops.
func (a *Allocator) Block(b ssa.BlockID, depth uint8, from, to Position) {
	a.current = b
	a.depth = min(depth, maxLoopDepth)
	a.blocks[b].span = span{from, to}
	a.frequency = float32(int(1) << (3 * a.depth))
}

// Define notes where a value is made.
func (a *Allocator) Define(v ssa.Value, isFloat bool, at Position) {
	a.values[v] = value{web: v, block: a.current, local: span{at, at}, weight: a.frequency, location: Nowhere, isFloat: isFloat}
	a.defined = append(a.defined, v)
}

// Use notes where a value is read.
func (a *Allocator) Use(v ssa.Value, at Position) {
	val := &a.values[v]
	val.weight += a.frequency
	if val.block == a.current {
		val.local.to = at
	} else if last := &a.uses[val.uses]; val.uses != 0 && last.block == a.current {
		last.at = at
	} else {
		a.uses = append(a.uses, use{block: a.current, at: at, next: val.uses})
		val.uses = int32(len(a.uses) - 1)
	}
}

// Copy notes that an edge from the current block copies a value.
func (a *Allocator) Copy(to, from ssa.Value) {
	a.copies = append(a.copies, edgeCopy{to: to, from: from, depth: a.depth})
}

// Hint notes that a move is saved if a result has its operand's register.
func (a *Allocator) Hint(result, operand ssa.Value) {
	a.values[result].operandHint = operand
	a.values[operand].resultHint = result
}

// Prefer notes that a move is saved if a value has a register.
func (a *Allocator) Prefer(v ssa.Value, register uint8) { a.values[v].preferred |= 1 << register }

// Clobber keeps registers from the values that live at a position.
func (a *Allocator) Clobber(at Position, mask Mask) {
	a.clobbers = append(a.clobbers, clobber{at: at, mask: mask})
	a.Used = a.Used | mask
}

// Call notes a position at which only the registers that calls keep stay as they are, and returns its number for Saved.
func (a *Allocator) Call(at Position) int32 {
	a.calls = append(a.calls, call{at: at, weightBefore: a.callWeightBefore(len(a.calls)), weight: a.frequency})
	return int32(len(a.calls) - 1)
}

func (a *Allocator) callWeightBefore(i int) float64 {
	if i == 0 {
		return 0
	}
	return a.calls[i-1].weightBefore + float64(a.calls[i-1].weight)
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
	a.findLiveRanges()
	a.coalesce()
	a.occupied.reset(a.blocks[len(a.blocks)-1].to)
	for _, c := range a.clobbers {
		a.occupied.take(span{c.at, c.at}, c.mask)
	}

	// A register is worth more to a short life, which leaves it free for others, but not in full proportion:
	// the variable of a hot loop must still come before the temporaries of cold code.
	a.order = ssa.Reserved(a.order, len(a.defined))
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

// callsIn returns the calls in a span, as a range of indexes.
func (a *Allocator) callsIn(s span) (from, to int) {
	if len(a.calls) == 0 {
		return 0, 0
	}
	return int(a.liveness.callsUpTo[s.from]), int(a.liveness.callsUpTo[s.to+1])
}

func (a *Allocator) registerOf(v ssa.Value) Mask {
	if v == 0 {
		return 0
	}
	if l := a.values[a.root(v)].location; l != Nowhere && l < FirstSpill {
		return 1 << l
	}
	return 0
}

func (a *Allocator) assign(web *value, m Machine) {
	free := m.Integers
	savings := 0.0
	if web.isFloat {
		free = m.Floats
	}
	for _, s := range web.spans {
		free = a.occupied.free(s, free)
		if free == 0 {
			break
		}
		from, to := a.callsIn(s)
		savings += 2 * (a.callWeightBefore(to) - a.callWeightBefore(from))
	}
	if savings > 0 && (free&m.CalleeSaved != 0 || savings >= float64(web.weight)) {
		free &= m.CalleeSaved
	}
	if free == 0 {
		web.location = FirstSpill + Location(a.Spills)
		a.Spills++
		return
	}
	for _, better := range [...]Mask{a.registerOf(web.resultHint), web.preferred, a.registerOf(web.operandHint), ^m.CalleeSaved, a.Used} {
		if free&better != 0 {
			free &= better
		}
	}
	web.location = Location(bits.TrailingZeros32(uint32(free)))
	taken := Mask(1) << web.location
	a.Used |= taken
	for _, s := range web.spans {
		a.occupied.take(s, taken)
		if savings > 0 && taken&m.CalleeSaved == 0 {
			for i, end := a.callsIn(s); i < end; i++ {
				a.calls[i].saved |= taken
			}
		}
	}
	web.movable = savings == 0 && len(web.spans) == 1 && web.spans[0].to-web.spans[0].from < chunkSize-1
}

// recolour moves a temporary to the register of the value that is made from it, which may have chosen later.
func (a *Allocator) recolour(v ssa.Value) {
	web := &a.values[v]
	if !web.movable || web.resultHint == 0 {
		return
	}
	if wanted := a.occupied.free(web.spans[0], a.registerOf(web.resultHint)); wanted != 0 {
		a.occupied.release(web.spans[0], 1<<web.location)
		a.occupied.take(web.spans[0], wanted)
		web.location = Location(bits.TrailingZeros32(uint32(wanted)))
	}
}
