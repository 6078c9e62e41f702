package x86gen

// A frame has these parts, from high addresses to low:
//
//	arguments on the stack, from the caller
//	the return address
//	the callee-saved registers that the prologue pushed
//	the parts that codegen.Frame lays out      <- rsp
//
// Everything is addressed from rsp, so rbp is free for values. The exception is a frame that needs more than the
// 16 bytes of alignment that a call gives. Its prologue rounds rsp down, and keeps the old value in rbp.

import (
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// A frame has what x86-64 adds to a codegen.Frame.
type frame struct {
	size   int32 // of all that is below the pushed registers
	pushed regalloc.Mask
}

// pushedBytes counts the return address too.
func (f *frame) pushedBytes() int32 { return 8 + 8*int32(f.pushed.Count()) }

// LayOutFrame decides which registers to push, and how far to move rsp after that.
func (g *generator) LayOutFrame() {
	f := &g.frame
	f.pushed = g.Allocator.Used & calleeSaved
	if g.Frame.Realigns() {
		f.pushed |= 1 << x86.RBP
		if len(g.Inlines) > 0 {
			g.Frame.Saved |= 1 << x86.RBP
		}
	}
	g.PlaceLocals()
	pushed := int64(f.pushedBytes())
	f.size = int32(types.RoundUp(g.Frame.Size+pushed, min(g.Frame.Align, 16)) - pushed)
}

// pushOrder has rbp first, so that it can point at its own old value as debuggers expect.
var pushOrder = [...]x86.Reg{x86.RBP, x86.RBX, x86.R12, x86.R13, x86.R14, x86.R15}

// Prologue builds the frame, and describes each step for unwinders.
func (g *generator) Prologue() {
	f := &g.frame
	a := &g.asm
	depth := int32(8)
	for _, r := range pushOrder {
		if f.pushed&(1<<r) == 0 {
			continue
		}
		a.Push(r)
		depth += 8
		if !g.Frame.Realigns() || r == x86.RBP {
			a.Frame(dwarf.FrameAt, x86.RSP, depth)
		}
		a.Frame(dwarf.SavedAt, r, depth)
		if g.Frame.Realigns() && r == x86.RBP {
			g.move(x86.R(x86.RBP), x86.R(x86.RSP))
			a.Frame(dwarf.FrameAt, x86.RBP, depth)
		}
	}
	if g.Frame.NeedsProbes(int64(f.size)) {
		g.growWithProbes(depth)
	} else {
		g.grow(depth)
	}
}

// grow moves rsp past the rest of the frame. Depth is how many bytes the frame has so far.
func (g *generator) grow(depth int32) {
	size := g.frame.size
	if size > 0 {
		g.asm.Emit(x86.Sub, 8, x86.R(x86.RSP), x86.Imm(size))
	}
	if g.Frame.Realigns() {
		g.asm.Emit(x86.And, 8, x86.R(x86.RSP), x86.Imm(int32(-g.Frame.Align)))
	} else if size > 0 {
		g.asm.Frame(dwarf.FrameAt, x86.RSP, depth+size)
	}
}

// growWithProbes is grow for a large frame. It works out the new rsp in the spare register, and goes there a page at a time.
func (g *generator) growWithProbes(depth int32) {
	a := &g.asm
	rsp, end := x86.R(x86.RSP), x86.R(spare)
	a.Emit(x86.Lea, 8, end, x86.Mem(x86.RSP, -g.frame.size))
	if g.Frame.Realigns() {
		a.Emit(x86.And, 8, end, x86.Imm(int32(-g.Frame.Align)))
	} else {
		a.Frame(dwarf.FrameAt, spare, depth+g.frame.size)
	}
	probe := func() { a.Emit(x86.Or, 8, x86.Mem(x86.RSP, 0), x86.Imm(0)) }
	again := a.NewLabel()
	a.Bind(again)
	probe()
	a.Emit(x86.Sub, 8, rsp, x86.Imm(codegen.ProbeInterval))
	a.Emit(x86.Cmp, 8, rsp, end)
	a.Jump(x86.Above, again)
	g.move(rsp, end)
	if !g.Frame.Realigns() {
		a.Frame(dwarf.FrameAt, x86.RSP, depth+g.frame.size)
	}
	probe()
}

// LoadParam sets a parameter that the caller has left at an offset on the stack. An aggregate's value is its address.
func (g *generator) LoadParam(param ssa.Value, t types.Type, offset int32) {
	from := x86.Mem(x86.RSP, g.frame.size+g.frame.pushedBytes()+offset)
	if g.Frame.Realigns() {
		from = x86.Mem(x86.RBP, 16+offset) // past the old rbp and the return address
	}
	if t.IsAggregate() {
		g.asm.Emit(x86.Lea, 8, x86.R(scratch), from)
		from = x86.R(scratch)
	}
	g.move(g.placeOf(param), from)
}

// Epilogue returns from the function, whose results are in their registers.
func (g *generator) Epilogue(results []ssa.Value) {
	if len(results) == 1 {
		g.zeroExtendNarrow(x86.RAX, results[0])
	}
	f := &g.frame
	a := &g.asm
	depth := g.frame.pushedBytes()
	if f.pushed == 0 && f.size == 0 {
		a.Fixed(x86.Ret)
		return
	}
	a.Frame(dwarf.RememberState, 0, 0)
	if g.Frame.Realigns() {
		a.Emit(x86.Lea, 8, x86.R(x86.RSP), x86.Mem(x86.RBP, 16-depth))
		a.Frame(dwarf.FrameAt, x86.RSP, depth)
	} else if f.size > 0 {
		a.Emit(x86.Add, 8, x86.R(x86.RSP), x86.Imm(f.size))
		a.Frame(dwarf.FrameAt, x86.RSP, depth)
	}
	for i := len(pushOrder) - 1; i >= 0; i-- {
		if f.pushed&(1<<pushOrder[i]) != 0 {
			depth -= 8
			a.Pop(pushOrder[i])
			a.Frame(dwarf.FrameAt, x86.RSP, depth)
		}
	}
	a.Fixed(x86.Ret)
	a.Frame(dwarf.RestoreState, 0, 0)
}
