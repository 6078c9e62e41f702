package codegen

// A frame has these parts, from high addresses to low:
//
//	arguments on the stack, from the caller
//	the return address
//	the callee-saved registers that the prologue pushed
//	slots
//	spilled values
//	registers saved around calls
//	arguments on the stack, for callees        <- rsp
//
// Everything is addressed from rsp, so rbp is free for values. The exception is a frame that needs more than the
// 16 bytes of alignment that a call gives. Its prologue rounds rsp down, and keeps the old value in rbp.

import (
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// A frame is the layout of the function's frame. Offsets are from rsp.
type frame struct {
	align    int64
	outgoing int64         // bytes of arguments for callees
	saved    regalloc.Mask // the registers that have room to be saved around calls
	spills   int32         // the offset of the first
	slots    []int32       // the offset of each, or unused
	size     int32         // of all that is below the pushed registers
	pushed   regalloc.Mask
}

const unused = -1

func (f *frame) realigns() bool { return f.align > 16 }

// savedAt returns where a register is saved around calls. They lie in the order of their numbers.
func (f *frame) savedAt(r x86.Reg) x86.Operand {
	before := f.saved & (1<<r - 1)
	return x86.Mem(x86.RSP, int32(f.outgoing)+bytesFor(before))
}

// bytesFor returns the room that some registers take in the frame.
func bytesFor(registers regalloc.Mask) int32 { return 8 * int32(bits.OnesCount32(uint32(registers))) }

// pushedBytes counts the return address too.
func (f *frame) pushedBytes() int32 { return 8 + bytesFor(f.pushed) }

// findUsedSlots marks the slots that no node needs as unused, and raises the frame's alignment for the others.
func (g *Generator) findUsedSlots() {
	f := &g.frame
	f.slots = ssa.Zeroed(f.slots, len(g.Slots))
	if len(g.Slots) == 0 {
		return
	}
	for v := range g.Insts {
		if in := &g.Insts[v]; in.Op == op.Slot && g.info[v].needed {
			f.align = max(f.align, int64(g.Slots[in.Index()].Align))
		} else if in.Op == op.Slot {
			f.slots[in.Index()] = unused
		}
	}
}

// layOutFrame gives each part of the frame its offset, and reports whether the frame is small enough.
func (g *Generator) layOutFrame() bool {
	f := &g.frame
	f.saved = g.allocator.AllSaved()
	f.pushed = g.allocator.Used & calleeSaved
	if f.realigns() {
		f.pushed |= 1 << x86.RBP
		if len(g.Inlines) > 0 {
			f.saved |= 1 << x86.RBP
		}
	}
	size := f.outgoing + int64(bytesFor(f.saved))
	f.spills = int32(size)
	size += 8 * int64(g.allocator.Spills)
	for i, slot := range g.Slots {
		if f.slots[i] != unused {
			size = types.RoundUp(size, int64(slot.Align))
			f.slots[i] = int32(size)
			size += int64(max(slot.Size, 1))
		}
	}
	pushed := int64(f.pushedBytes())
	f.size = int32(types.RoundUp(size+pushed, min(f.align, 16)) - pushed)
	var incoming arguments
	for _, t := range g.signature.Params {
		incoming.next(g.Module.Types, t)
	}
	return size <= types.MaxSize && incoming.stack <= types.MaxSize/2
}

// pushOrder has rbp first, so that it can point at its own old value as debuggers expect.
var pushOrder = [...]x86.Reg{x86.RBP, x86.RBX, x86.R12, x86.R13, x86.R14, x86.R15}

// prologue builds the frame, and describes each step for unwinders.
func (g *Generator) prologue() {
	f := &g.frame
	a := &g.asm
	depth := int32(8)
	for _, r := range pushOrder {
		if f.pushed&(1<<r) == 0 {
			continue
		}
		a.Push(r)
		depth += 8
		if !f.realigns() || r == x86.RBP {
			a.Frame(x86.FrameAt, x86.RSP, depth)
		}
		a.Frame(x86.SavedAt, r, depth)
		if f.realigns() && r == x86.RBP {
			g.move(x86.R(x86.RBP), x86.R(x86.RSP))
			a.Frame(x86.FrameAt, x86.RBP, depth)
		}
	}
	if f.size > 0 {
		a.Emit(x86.Sub, 8, x86.R(x86.RSP), x86.Imm(f.size))
	}
	if f.realigns() {
		a.Emit(x86.And, 8, x86.R(x86.RSP), x86.Imm(int32(-f.align)))
	} else if f.size > 0 {
		a.Frame(x86.FrameAt, x86.RSP, depth+f.size)
	}
	g.moveParams()
}

// moveParams moves the parameters to their places: first from registers, which frees those, and then from the stack.
func (g *Generator) moveParams() {
	params := g.Blocks[0].Params
	var args arguments
	for i, t := range g.signature.Params {
		if p := args.next(g.Module.Types, t); p.register != x86.NoReg && g.info[params[i]].needed {
			g.moves.add(g.allocator.Location(params[i]), regalloc.Location(p.register))
		}
	}
	g.emitMoves(x86.R(spare), x86.R(floatScratch))
	args = arguments{}
	for i, t := range g.signature.Params {
		p := args.next(g.Module.Types, t)
		if p.register != x86.NoReg || !g.info[params[i]].needed {
			continue
		}
		from := x86.Mem(x86.RSP, g.frame.size+g.frame.pushedBytes()+p.offset)
		if g.frame.realigns() {
			from = x86.Mem(x86.RBP, 16+p.offset) // past the old rbp and the return address
		}
		if t.IsAggregate() {
			g.asm.Emit(x86.Lea, 8, x86.R(scratch), from)
			from = x86.R(scratch)
		}
		g.move(g.placeOf(params[i]), from)
	}
}

func (g *Generator) emitReturn(results []ssa.Value) {
	for i, v := range results {
		g.addMove(regalloc.Location(g.returnRegister(results, i)), v)
	}
	g.emitMoves(x86.R(spare), x86.R(floatScratch))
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
	a.Frame(x86.RememberState, 0, 0)
	if f.realigns() {
		a.Emit(x86.Lea, 8, x86.R(x86.RSP), x86.Mem(x86.RBP, 16-depth))
		a.Frame(x86.FrameAt, x86.RSP, depth)
	} else if f.size > 0 {
		a.Emit(x86.Add, 8, x86.R(x86.RSP), x86.Imm(f.size))
		a.Frame(x86.FrameAt, x86.RSP, depth)
	}
	for i := len(pushOrder) - 1; i >= 0; i-- {
		if f.pushed&(1<<pushOrder[i]) != 0 {
			depth -= 8
			a.Pop(pushOrder[i])
			a.Frame(x86.FrameAt, x86.RSP, depth)
		}
	}
	a.Fixed(x86.Ret)
	a.Frame(x86.RestoreState, 0, 0)
}
