// Package regalloc gives each value a location: a register, or a word in the frame.
//
// The code generator numbers the moments of a function with positions, and tells the allocator where each value
// is defined and used, and where the calls are. Run then has five steps.
//
//  1. Find each value's live range: the spans of positions from which a use can still be reached (live.go).
//  2. Coalesce. An edge copies its arguments to its target's parameters. Where the two ranges do not overlap,
//     the values are joined into a web, which gets one location, so that the copy disappears (coalesce.go).
//  3. Sort the webs by what a register is worth to them, and give each in turn a register that is free in all
//     its spans (assign.go, occupancy.go). One that finds none is spilled: it lives in the frame.
//  4. Move short-lived values to another register where that saves a move.
//  5. In inner loops, lend spilled webs the registers of others that need them less there (split.go).
//
// In this loop, j is defined where i is last used, so they form one web and the loop needs no copy:
//
//	b1(i):  j = add i 1; if ... goto b1(j)
//
// Only the last two steps revisit a choice, which keeps the allocator simple and fast.
// A web that lives across calls takes a callee-saved register. Failing that it takes another, which is
// saved and restored around each call, if that costs less than spilling.
package regalloc

import (
	"math/bits"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A Mask has a bit for each of 64 registers.
type Mask uint64

// Count returns how many registers there are.
func (m Mask) Count() int { return bits.OnesCount64(uint64(m)) }

// All yields the registers, from the lowest.
func (m Mask) All(yield func(Location) bool) {
	for m != 0 && yield(m.lowest()) {
		m &= m - 1
	}
}

// A Location is a register's number or, from FirstSpill on, one of the frame's words.
type Location int32

// The locations that are not registers.
const (
	Nowhere    Location = -1
	FirstSpill Location = 64
)

func (l Location) isRegister() bool { return 0 <= l && l < FirstSpill }

// A Position is a moment in the function. Positions grow from the first block to the last.
type Position int32

// A Machine says which registers may be given out, and which of them a call leaves unchanged.
type Machine struct{ Integers, Floats, CalleeSaved Mask }

func (m Machine) registersFor(web *value) Mask {
	if web.isFloat {
		return m.Floats
	}
	return m.Integers
}

// An Allocator is told about a function, from its first block to its last, and then runs.
type Allocator struct {
	Used   Mask // the registers given out or clobbered
	Spills int  // how many words of the frame were given out

	graph    *ssa.Graph
	values   []value     // by ssa.Value
	defined  []ssa.Value // in the order of their definitions
	blocks   []block
	uses     []use // the nodes of the values' lists, from 1
	copies   []edgeCopy
	calls    []call
	clobbers []clobber
	mentions []mention // those in loops, in order

	// These describe the block that the allocator is being told about, or asked about.
	current   ssa.BlockID
	depth     uint8
	frequency float32

	liveness   liveness
	occupied   occupancy
	order      []uint64 // see sortWebs
	unassigned int      // how many webs have found no register
	splitter   splitter
	transfers  []Transfer
}

// A value is what the allocator knows of an ssa.Value. In the root of a web, spans, weight,
// location and preferred are those of the whole web.
type value struct {
	spans       []span    // the live range, in order
	web         ssa.Value // the next value on the way to its web's root; itself in the root
	operandHint ssa.Value // the value that it is computed from, whose register would save a move
	resultHint  ssa.Value // likewise, a value that is computed from it
	block       ssa.BlockID
	local       span    // from its definition to its last use in the same block
	uses        int32   // a list of its last use in each other block, from the last block to the first
	weight      float32 // the sum of the frequencies of its definition and its uses
	location    Location
	preferred   Mask
	isFloat     bool
	movable     bool // recolour may give it another register
	isRemakable bool // with no register it needs no location, since each use can make it again

	isSplit         bool // it has a piece
	hasWrittenPiece bool // in a register, so that its word in the frame may be out of date
}

// share returns what a mention of the value costs with no register, where a load or a store costs 1.
func (v *value) share() float32 {
	if v.isRemakable {
		return 0.5
	}
	return 1
}

// A span includes both its ends.
type span struct{ from, to Position }

type block struct {
	span
	depth     uint8
	frequency float32
	loopEnd   Position // the end of the outermost loop that the block is in, or else its own end

	// findExactRange notes here that a value is live in the block, and up to where.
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
	block    ssa.BlockID
}

type call struct {
	at           Position
	weightBefore float64 // the sum of the weights of all earlier calls
	weight       float32 // its block's frequency
	saved        Mask
}

type clobber struct {
	at   Position
	mask Mask
}

// maxLoopDepth is the depth beyond which loops count as no hotter.
const maxLoopDepth = 7

// Start begins a function with so many values and blocks. The graph must have its Preds.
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
	a.mentions = a.mentions[:0]
	a.unassigned = 0
}

// Block begins a block that is in so many loops, runs so often, and covers the positions from one to another, both included.
func (a *Allocator) Block(b ssa.BlockID, depth uint8, frequency float32, from, to Position) {
	a.current = b
	a.depth = min(depth, maxLoopDepth)
	a.frequency = frequency
	a.blocks[b] = block{span: span{from, to}, depth: a.depth, frequency: frequency}
}

// Define notes where a value is made.
func (a *Allocator) Define(v ssa.Value, isFloat bool, at Position) {
	a.values[v] = value{web: v, block: a.current, local: span{at, at}, weight: a.frequency, location: Nowhere, isFloat: isFloat}
	a.defined = append(a.defined, v)
	a.mention(v, true)
}

// AllowRemaking notes that a value can be made again at each use. If it gets no register, its Location is Nowhere.
func (a *Allocator) AllowRemaking(v ssa.Value) {
	a.values[v].isRemakable = true
	a.values[v].weight = -a.frequency // making it once is what a register costs
}

func (a *Allocator) mention(v ssa.Value, isWrite bool) {
	if a.depth > 0 {
		a.mentions = append(a.mentions, mention{value: v, block: a.current, isWrite: isWrite})
	}
}

// Use notes where a value is read.
func (a *Allocator) Use(v ssa.Value, at Position) {
	val := &a.values[v]
	val.weight += a.frequency
	a.mention(v, false)
	switch {
	case val.block == a.current:
		val.local.to = at
	case val.uses != 0 && a.uses[val.uses].block == a.current:
		a.uses[val.uses].at = at
	default:
		a.uses = append(a.uses, use{block: a.current, at: at, next: val.uses})
		val.uses = int32(len(a.uses) - 1)
	}
}

// Copy notes that an edge from the current block copies a value.
func (a *Allocator) Copy(to, from ssa.Value) {
	a.copies = append(a.copies, edgeCopy{to: to, from: from, block: a.current})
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
	a.Used |= mask
}

// Call notes a position at which all but the callee-saved registers change. It returns the call's number, for Saved.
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

// Enter says which block the next questions are about.
func (a *Allocator) Enter(b ssa.BlockID) { a.current = b }

// Location returns where a value is in the block that was last entered.
func (a *Allocator) Location(v ssa.Value) Location { return a.LocationIn(v, a.current) }

// LocationIn returns where a value is in any block.
func (a *Allocator) LocationIn(v ssa.Value, b ssa.BlockID) Location {
	if val := &a.values[v]; !val.isSplit {
		return val.location
	}
	return a.locationIn(a.root(v), a.regionOf(b))
}

// Run gives each value that was defined its Location.
func (a *Allocator) Run(m Machine) {
	a.findLiveRanges()
	a.coalesce()
	a.occupied.reset(a.lastPosition())
	for _, c := range a.clobbers {
		a.occupied.take(span{c.at, c.at}, c.mask)
	}
	a.sortWebs()
	for _, key := range a.order {
		root := ssa.Value(uint32(key))
		a.assign(&a.values[root], m)
	}
	for _, v := range slices.Backward(a.defined) {
		a.recolour(v)
	}
	a.split(m)
	for _, v := range a.defined {
		web := &a.values[a.root(v)]
		a.values[v].location = web.location
		a.values[v].isSplit = web.isSplit
	}
}

func (a *Allocator) lastPosition() Position { return a.blocks[len(a.blocks)-1].to }
