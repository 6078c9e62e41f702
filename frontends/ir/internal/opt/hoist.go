package opt

// This pass moves out of each loop what is the same in every round. It goes to the loop's preheader:
//
//	b0:     goto b1(0)                      b0:     t = mul a b; goto b1(0)
//	b1(i):  t = mul a b; ...        =>      b1(i):  ...
//
// Inner loops come first, so an instruction moves out one level at a time. A load can move if no store in the loop
// may overlap it, and if it cannot fault or would have run anyway.
//
// What leaves a loop takes a register all through it. So an instruction stays if it is in a block that seldom runs,
// or if it costs nothing there, as an offset does that becomes part of an address.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A hoister holds the tables of the pass.
type hoister struct {
	*aliasAnalysis
	survey     loopSurvey
	states     []hoistState // by value
	invariants []ssa.Value  // of the current loop, in order
}

type hoistState struct {
	block     ssa.BlockID // where it is defined now; 0 for a leaf
	invariant bool        // it may leave the current loop
	leaves    bool        // and does
}

// run expects preheaders, dominators and frequencies.
func (h *hoister) run() {
	h.states = ssa.Zeroed(h.states, len(h.Insts))
	for id := range ssa.BlockID(len(h.Blocks)) {
		for _, v := range h.Blocks[id].Params {
			h.states[v].block = id
		}
		for _, v := range h.Blocks[id].Code {
			h.states[v].block = id
		}
	}
	for i := range slices.Backward(h.Loops) {
		if loop := &h.Loops[i]; !loop.HasSideEntry && loop.Height <= maxLoopHeight {
			h.survey.take(h.Editor, h.aliasAnalysis, loop)
			h.findInvariants(loop)
			h.moveInvariants(loop)
		}
	}
}

// isOutside reports whether a value is defined before a loop. Any that is newer than the last run counts as inside.
func (h *hoister) isOutside(v ssa.Value, loop *ssa.Loop) bool {
	v = h.Resolve(v)
	return h.Insts[v].Op.IsLeaf() || int(v) < len(h.states) && !loop.Contains(h.states[v].block)
}

func (h *hoister) findInvariants(loop *ssa.Loop) {
	h.invariants = h.invariants[:0]
	entered := h.Blocks[entryOf(h.Editor, loop).From].Frequency
	changes := func(v ssa.Value) bool { return loop.Contains(h.states[v].block) && !h.states[v].invariant }
	for id := loop.Header; id <= loop.Last; id++ {
		if h.Blocks[id].Frequency <= entered {
			continue
		}
		for _, v := range h.Blocks[id].Code {
			in := &h.Insts[v]
			isLoad := in.Op == op.Load && !in.Volatile()
			if !isLoad && !in.Op.CanSpeculate() || in.Type.IsAggregate() || slices.ContainsFunc(h.ResolveAll(h.Operands(v)), changes) {
				continue
			}
			if !isLoad || h.canHoistLoad(in, id, loop) {
				h.states[v].invariant = true
				h.invariants = append(h.invariants, v)
			}
		}
	}
}

func (h *hoister) canHoistLoad(load *ssa.Inst, block ssa.BlockID, loop *ssa.Loop) bool {
	s := &h.survey
	read := h.footprintOf(load)
	if s.hasCopies || s.hasEffects && !read.isSealed {
		return false
	}
	for i := range s.stores {
		if h.mayOverlap(&read, &s.stores[i]) {
			return false
		}
	}
	// A call before the load might not return.
	return isInObject(h.Editor, read.location) || !s.hasEffects && s.alwaysRuns(h.Editor, loop, block)
}

// isFree reports whether an instruction usually becomes part of those that use it.
func (h *hoister) isFree(in *ssa.Inst) bool {
	return in.Op == op.Trim || in.Op.IsComparison() || in.Op == op.Add && in.Type == types.I64 && h.Insts[in.Args[1]].Op == op.Const
}

func (h *hoister) moveInvariants(loop *ssa.Loop) {
	if len(h.invariants) == 0 {
		return
	}
	for _, v := range slices.Backward(h.invariants) {
		if h.states[v].leaves || !h.isFree(&h.Insts[v]) {
			h.states[v].leaves = true
			for _, operand := range h.Operands(v) {
				h.states[operand].leaves = h.states[operand].invariant
			}
		}
	}
	for id := loop.Header; id <= loop.Last; id++ {
		b := &h.Blocks[id]
		b.Code = slices.DeleteFunc(b.Code, func(v ssa.Value) bool { return h.states[v].leaves })
	}
	preheader := entryOf(h.Editor, loop).From
	for _, v := range h.invariants {
		block := h.states[v].block
		if h.states[v].leaves {
			h.Blocks[preheader].Code = append(h.Blocks[preheader].Code, v)
			block = preheader
		}
		h.states[v] = hoistState{block: block}
	}
}
