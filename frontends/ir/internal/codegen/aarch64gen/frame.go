package aarch64gen

// A frame has these parts, from high addresses to low:
//
//	arguments on the stack, from the caller
//	the callee-saved registers that the function uses
//	the return address
//	the caller's frame pointer                 <- x29
//	the parts that codegen.Frame lays out      <- sp
//
// The convention chains the frames through x29, for profilers. So the epilogue and the unwind rules can count from that,
// however far sp has moved. A function that calls nothing and needs no memory has no frame at all.

import (
	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A frame has what AArch64 adds to a codegen.Frame.
type frame struct {
	saved []aarch64.Reg // the callee-saved registers, in their order in memory
	upper int32         // the bytes from x29 up to the caller's sp, or 0 if there is no frame
	lower int64         // the bytes below x29, before any realignment
}

// recordSize is that of the frame pointer and the return address together.
const recordSize = 16

// LayOutFrame decides which registers to save, and how far to move sp after that.
func (g *generator) LayOutFrame() {
	g.PlaceLocals()
	f := &g.frame
	*f = frame{saved: f.saved[:0], lower: types.RoundUp(g.Frame.Size, 16)}
	for r := range (g.Allocator.Used & calleeSaved).All {
		f.saved = append(f.saved, aarch64.Reg(r))
	}
	mayCall := g.Frame.Align >= 16 || len(g.Inlines) > 0 // a call raises the alignment
	if mayCall || f.lower > 0 || len(f.saved) > 0 {
		f.upper = int32(types.RoundUp(recordSize+8*len(f.saved), 16))
	}
}

// Prologue builds the frame, and describes each step for unwinders.
func (g *generator) Prologue() {
	f := &g.frame
	a := &g.asm
	if f.upper == 0 {
		return
	}
	a.Pair(aarch64.Store, aarch64.FP, aarch64.LR, -f.upper, aarch64.Before)
	a.Frame(dwarf.FrameAt, aarch64.SP, f.upper)
	a.Frame(dwarf.SavedAt, aarch64.FP, f.upper)
	a.Frame(dwarf.SavedAt, aarch64.LR, f.upper-8)
	a.Move(aarch64.FP, aarch64.SP)
	a.Frame(dwarf.FrameAt, aarch64.FP, f.upper)
	g.accessSaved(aarch64.Store)
	for i, r := range f.saved {
		a.Frame(dwarf.SavedAt, r, f.upper-recordSize-8*int32(i))
	}
	g.grow()
}

// accessSaved stores or loads the callee-saved registers, two at a time where they are of one kind.
func (g *generator) accessSaved(access aarch64.Access) {
	saved := g.frame.saved
	for i := 0; i < len(saved); i++ {
		offset := recordSize + 8*i
		if i+1 < len(saved) && saved[i].IsVector() == saved[i+1].IsVector() {
			g.asm.Pair(access, saved[i], saved[i+1], int32(offset), aarch64.Never)
			i++
		} else {
			g.accessWord(access, saved[i], aarch64.SP, int64(offset))
		}
	}
}

// grow moves sp past the lower part of the frame.
func (g *generator) grow() {
	a := &g.asm
	size := g.frame.lower
	probes := g.Frame.NeedsProbes(size)
	if !probes && !g.Frame.Realigns() {
		if size > 0 {
			g.addOffset(aarch64.SP, aarch64.SP, -size)
		}
		return
	}
	g.addOffset(scratch, aarch64.SP, -size)
	if g.Frame.Realigns() {
		a.Logical(aarch64.And, 8, scratch, scratch, aarch64.Imm(-g.Frame.Align))
	}
	if !probes {
		a.Move(aarch64.SP, scratch)
		return
	}
	again := a.NewLabel()
	a.Bind(again)
	g.accessWord(aarch64.Load, fleeting, aarch64.SP, 0)
	g.addOffset(aarch64.SP, aarch64.SP, -codegen.ProbeInterval)
	a.Arithmetic(aarch64.Compare, 8, aarch64.ZR, aarch64.SP, aarch64.Extended(scratch, aarch64.Whole, 0))
	a.Jump(aarch64.If(aarch64.Above), again)
	a.Move(aarch64.SP, scratch)
	g.accessWord(aarch64.Load, fleeting, aarch64.SP, 0)
}

// LoadParam sets a parameter that the caller has left at an offset on the stack. An aggregate's value is its address.
func (g *generator) LoadParam(param ssa.Value, t types.Type, offset int32) {
	base := aarch64.FP
	if g.frame.upper == 0 {
		base = aarch64.SP
	}
	d := g.destination(param)
	if t.IsAggregate() {
		g.addOffset(d, base, int64(g.frame.upper+offset))
	} else {
		g.accessWord(aarch64.Load, d, base, int64(g.frame.upper+offset))
	}
	g.storeResult(param, d)
}

// Epilogue returns from the function, whose results are in their registers.
func (g *generator) Epilogue(results []ssa.Value) {
	f := &g.frame
	a := &g.asm
	if len(results) == 1 {
		g.zeroExtendNarrow(aarch64.X0, results[0])
	}
	if f.upper == 0 {
		a.Fixed(aarch64.Return)
		return
	}
	if f.lower > 0 || g.Frame.Realigns() {
		a.Move(aarch64.SP, aarch64.FP)
	}
	g.accessSaved(aarch64.Load)
	a.Pair(aarch64.Load, aarch64.FP, aarch64.LR, f.upper, aarch64.After)
	a.Frame(dwarf.RememberState, 0, 0)
	a.Frame(dwarf.FrameAt, aarch64.SP, 0)
	a.Frame(dwarf.Restored, aarch64.FP, 0)
	a.Frame(dwarf.Restored, aarch64.LR, 0)
	for _, r := range f.saved {
		a.Frame(dwarf.Restored, r, 0)
	}
	a.Fixed(aarch64.Return)
	a.Frame(dwarf.RestoreState, 0, 0)
}
