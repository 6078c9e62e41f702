package opt

// This pass replaces a load by the value that was last loaded from its location or stored there. It also removes a store of that value.
//
// It goes through the blocks in order with a short list of what memory is known to hold. A store removes the entries
// that it may overlap, and a call or any other effect removes all. A block starts with the entries that all
// its predecessors end with, and a loop's header with none: carry.go deals with loops.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A forwarder holds the tables of the pass.
type forwarder struct {
	*aliasAnalysis
	known []knownValue // at the current instruction, the oldest first
	atEnd []span       // by block: its part of ends
	ends  []knownValue // what was known at the end of each block, one block's after another's
}

// A knownValue is what a location is known to hold.
type knownValue struct {
	footprint
	value ssa.Value
}

type span struct{ from, to int32 }

// maxKnownValues keeps the searches short, and the values that have to stay in registers few.
const maxKnownValues = 12

// run reports whether it removed an access.
func (f *forwarder) run() (changed bool) {
	f.atEnd = ssa.Zeroed(f.atEnd, len(f.Blocks))
	f.ends = f.ends[:0]
	for id := range ssa.BlockID(len(f.Blocks)) {
		f.enter(id)
		b := &f.Blocks[id]
		kept := b.Code[:0]
		for _, v := range b.Code {
			if same := f.instruction(v); same == 0 {
				kept = append(kept, v)
			} else {
				f.Replace(v, same)
				changed = true
			}
		}
		b.Code = kept
		from := len(f.ends)
		f.ends = append(f.ends, f.known...)
		f.atEnd[id] = span{from: int32(from), to: int32(len(f.ends))}
	}
	return changed
}

func (f *forwarder) knownAtEnd(id ssa.BlockID) []knownValue {
	return f.ends[f.atEnd[id].from:f.atEnd[id].to]
}

func (f *forwarder) enter(id ssa.BlockID) {
	f.known = f.known[:0]
	if id == 0 || f.IsLoopHeader(id) {
		return
	}
	preds := f.Preds(id)
	f.known = append(f.known, f.knownAtEnd(preds[0].From)...)
	for _, pred := range preds[1:] {
		other := f.knownAtEnd(pred.From)
		f.known = slices.DeleteFunc(f.known, func(k knownValue) bool { return !slices.Contains(other, k) })
	}
}

// instruction notes what an instruction does to memory. For an access that is needless it returns the value in memory, and otherwise 0.
func (f *forwarder) instruction(v ssa.Value) ssa.Value {
	in := &f.Insts[v]
	switch {
	case in.Op == op.Load && !in.Volatile():
		l := locationOf(f.Editor, in)
		for i := range f.known {
			if f.known[i].location == l {
				return f.known[i].value
			}
		}
		f.remember(knownValue{footprint: f.footprintOf(in), value: v})
	case in.Op == op.Store && !in.Volatile():
		stored := knownValue{footprint: f.footprintOf(in), value: f.Resolve(in.Args[1])}
		if slices.Contains(f.known, stored) {
			return stored.value
		}
		kept := f.known[:0]
		for i := range f.known {
			if !f.mayOverlap(&f.known[i].footprint, &stored.footprint) {
				kept = append(kept, f.known[i])
			}
		}
		f.known = kept
		f.remember(stored)
	case in.MustRun():
		f.known = f.known[:0]
	}
	return 0
}

func (f *forwarder) remember(k knownValue) {
	if len(f.known) == maxKnownValues {
		f.known = append(f.known[:0], f.known[maxKnownValues/3:]...)
	}
	f.known = append(f.known, k)
}
