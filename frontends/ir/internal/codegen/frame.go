package codegen

// The lower part of a frame is the same on every target. From high addresses to low, it has:
//
//	slots
//	registers saved around calls
//	spilled values
//	arguments on the stack, for callees        <- the stack pointer
//
// The back end puts the return address and the callee-saved registers above that.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A Frame is the layout of that part. Offsets are from the stack pointer.
type Frame struct {
	Align    int64
	Size     int64
	Outgoing int64         // bytes of arguments for callees
	Saved    regalloc.Mask // the registers that have room to be saved around calls
	Slots    []int32       // the offset of each, or unused
}

const unused = -1

// ProbeInterval is the size of the smallest guard page. A large frame must touch the stack at such
// intervals as it grows, or it could step over that page and overwrite other memory without a fault.
const ProbeInterval = 4096

// Realigns reports whether the frame needs more than the 16 bytes of alignment that a call gives.
func (f *Frame) Realigns() bool { return f.Align > 16 }

// NeedsProbes reports whether moving the stack pointer by so many bytes, and then aligning it, needs probes.
func (f *Frame) NeedsProbes(bytes int64) bool {
	const margin = 256 // for what a callee writes first
	return bytes+f.Align+margin > ProbeInterval
}

// OffsetOf returns where a location is that is no register.
func (f *Frame) OffsetOf(l regalloc.Location) int32 {
	return int32(f.Outgoing) + 8*int32(l-regalloc.FirstSpill)
}

// savedAt returns where a register is saved around calls. They lie in the order of their numbers.
func (g *Generator) savedAt(register regalloc.Location) regalloc.Location {
	before := g.Frame.Saved & (1<<register - 1)
	return regalloc.FirstSpill + regalloc.Location(g.Allocator.Spills+before.Count())
}

// findUsedSlots marks the slots that no node needs as unused, and raises the frame's alignment for the others.
func (g *Generator) findUsedSlots() {
	f := &g.Frame
	f.Slots = ssa.Zeroed(f.Slots, len(g.Slots))
	if len(g.Slots) == 0 {
		return
	}
	for v := range g.Insts {
		if in := &g.Insts[v]; in.Op == op.Slot && g.Info[v].Needed {
			f.Align = max(f.Align, int64(g.Slots[in.Index()].Align))
		} else if in.Op == op.Slot {
			f.Slots[in.Index()] = unused
		}
	}
}

// PlaceLocals gives each slot its offset, and the frame its Size. The back end may first add to Saved.
func (g *Generator) PlaceLocals() {
	f := &g.Frame
	f.Saved |= g.Allocator.AllSaved()
	f.Size = f.Outgoing + 8*int64(g.Allocator.Spills+f.Saved.Count())
	for i, slot := range g.Slots {
		if f.Slots[i] != unused {
			f.Size = types.RoundUp(f.Size, int64(slot.Align))
			f.Slots[i] = int32(f.Size)
			f.Size += int64(max(slot.Size, 1))
		}
	}
}
