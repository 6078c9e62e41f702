package ssa

// Passes change a function through an Editor, in two ways.
//
// To replace a value, a pass does not look for its uses. Replace turns the instruction into a Mov, which
// forwards to the new value, and whoever reads an operand later calls Resolve to follow the Movs. So
// a replacement takes constant time, and every pass must resolve operands before it looks at them.
//
// To insert or remove instructions, a pass rebuilds a block's code in Pending and then calls Flush:
//
//	for _, v := range e.Blocks[b].Code {
//		if needsRewriting(v) {
//			e.Replace(v, e.Emit(op.Add, t, x, y)) // Emit appends to Pending
//		} else {
//			e.Pending = append(e.Pending, v)
//		}
//	}
//	e.Flush(b)
//
// Nothing is freed meanwhile. Save makes a compact copy with no Movs and no unused values, and the
// editor's memory then serves the next function.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// An Editor holds the function that one core is working on.
//
// Adding a value or a block may move the others in memory, so a pointer to one must not be kept across that.
type Editor struct {
	Func
	Graph
	Module *Module
	// At is the source position that new values get.
	At uint32
	// Pending gathers a block's code until Flush.
	Pending []Value

	arena  []Value // the memory that AllocValues hands out
	leaves Numbering
	saver  saver
}

// Reset starts an empty function, with room for about so many values and blocks.
func (e *Editor) Reset(symbol SymbolID, values, blocks int) {
	e.Func = Func{
		Symbol: symbol,
		Insts:  Reserved(e.Insts, values+1),
		Lists:  e.Lists[:0],
		Blocks: Reserved(e.Blocks, blocks),
		Slots:  e.Slots[:0],
	}
	e.Insts = append(e.Insts, Inst{}) // value 0 stands for none
	e.arena = Reserved(e.arena, 3*values)
	e.Pending = e.Pending[:0]
	e.leaves.Reset(min(values/4, 1024) + 8)
}

// AllocValues returns memory for n values, which lasts until the next function.
func (e *Editor) AllocValues(n int) []Value {
	used := len(e.arena)
	if used+n > cap(e.arena) {
		e.arena = make([]Value, 0, max(n, 2*cap(e.arena), 4096))
		used = 0
	}
	e.arena = e.arena[:used+n]
	return e.arena[used : used+n : used+n]
}

// CopyValues returns a copy of values that lasts until the next function.
func (e *Editor) CopyValues(values ...Value) []Value {
	kept := e.AllocValues(len(values))
	copy(kept, values)
	return kept
}

// NewValue adds an instruction that is in no block yet.
func (e *Editor) NewValue(in Inst) Value {
	e.Insts = append(e.Insts, in)
	return Value(len(e.Insts) - 1)
}

// NewParam returns a value for a block's Params.
func (e *Editor) NewParam(t types.Type, at uint32) Value {
	return e.NewValue(Inst{Op: op.Param, Type: t, At: at})
}

// NewBlock adds a block that has no end yet.
func (e *Editor) NewBlock() BlockID {
	e.Blocks = append(e.Blocks, Block{})
	return BlockID(len(e.Blocks) - 1)
}

// NewSlot adds a slot and returns its address.
func (e *Editor) NewSlot(s Slot) Value {
	e.Slots = append(e.Slots, s)
	return e.Leaf(op.Slot, len(e.Slots)-1)
}

// Emit adds an instruction to the pending code.
func (e *Editor) Emit(code op.Code, t types.Type, args ...Value) Value {
	v := e.NewValue(Inst{})
	in := &e.Insts[v]
	in.Op = code
	in.Type = t
	in.At = e.At
	if code.HasList() {
		e.SetList(v, args)
	} else {
		copy(in.Args[:], args)
	}
	e.Pending = append(e.Pending, v)
	return v
}

// Append adds an instruction to the end of a block's code. Nothing may be pending.
func (e *Editor) Append(b BlockID, code op.Code, t types.Type, args ...Value) Value {
	v := e.Emit(code, t, args...)
	e.Pending = e.Pending[:0]
	e.Blocks[b].Code = append(e.Blocks[b].Code, v)
	return v
}

// SplitEdge puts an empty block on an edge, and returns it. The block passes on the edge's arguments.
func (e *Editor) SplitEdge(p Pred) BlockID {
	b := e.NewBlock()
	edge := e.Incoming(p)
	e.Blocks[b].Jump(*edge)
	e.Blocks[b].Depth = min(e.Blocks[p.From].Depth, e.Blocks[edge.To].Depth)
	*edge = Edge{To: b}
	return b
}

// SetList gives new operands to an instruction that takes a list of them.
func (e *Editor) SetList(v Value, operands []Value) {
	in := &e.Insts[v]
	in.Args[1] = Value(len(e.Lists))
	in.Args[2] = Value(len(operands))
	e.Lists = append(e.Lists, operands...)
}

// Flush makes the pending code a block's code.
func (e *Editor) Flush(b BlockID) {
	code := e.Blocks[b].Code
	if len(code) < len(e.Pending) {
		code = e.AllocValues(len(e.Pending))
	}
	n := copy(code, e.Pending)
	e.Blocks[b].Code = code[:n]
	e.Pending = e.Pending[:0]
}

// Const returns a constant.
func (e *Editor) Const(t types.Type, bits uint64) Value {
	bits &= t.Mask()
	return e.intern(Inst{Op: op.Const, Type: t, Args: [3]Value{Value(bits), Value(bits >> 32)}})
}

// Leaf returns the address of a symbol or a slot.
func (e *Editor) Leaf(code op.Code, index int) Value {
	return e.intern(Inst{Op: code, Type: types.I64, Args: [3]Value{Value(index)}})
}

// Import returns this function's own copy of another's leaf, whose slots start at firstSlot here.
func (e *Editor) Import(leaf Inst, firstSlot int) Value {
	if leaf.Op == op.Slot {
		leaf.Args[0] += Value(firstSlot)
	}
	return e.intern(leaf)
}

func (e *Editor) intern(leaf Inst) Value {
	entry := e.leaves.Entry(e.Insts, &leaf)
	if *entry == 0 {
		*entry = e.NewValue(leaf)
	}
	return *entry
}

// Replace makes a value stand for another. The caller takes it out of its block.
func (e *Editor) Replace(v, with Value) {
	in := &e.Insts[v]
	in.Op = op.Mov
	in.Flags = 0
	in.Args = [3]Value{with}
}

// Resolve returns what a value stands for.
func (e *Editor) Resolve(v Value) Value {
	if e.Insts[v].Op != op.Mov {
		return v
	}
	return e.follow(v)
}

// follow returns the end of a chain of Movs, and points each of them straight at it.
func (e *Editor) follow(v Value) Value {
	end := v
	for e.Insts[end].Op == op.Mov {
		end = e.Insts[end].Args[0]
	}
	for v != end {
		mov := &e.Insts[v]
		v = mov.Args[0]
		mov.Args[0] = end
	}
	return end
}

// ResolveAll resolves values in place, and returns them.
func (e *Editor) ResolveAll(values []Value) []Value {
	for i, v := range values {
		if e.Insts[v].Op == op.Mov {
			values[i] = e.follow(v)
		}
	}
	return values
}

// Reinterpret returns a scalar's bits as another scalar type, cut or extended with zeros.
func (e *Editor) Reinterpret(v Value, to types.Type) Value {
	from := e.Type(v)
	if from == to {
		return v
	}
	if bits, ok := e.Constant(v); ok {
		return e.Const(to, bits)
	}
	if from.Size() != to.Size() {
		resize := op.ZExt
		if to.Size() < from.Size() {
			resize = op.Trim
		}
		asInteger := e.Reinterpret(v, types.Int(from.Size()))
		v = e.Emit(resize, types.Int(to.Size()), asInteger)
	}
	if e.Type(v) != to {
		v = e.Emit(op.Bitcast, to, v)
	}
	return v
}

// Switched returns the integer that a block's branch compares with a constant or tests for zero, or 0 if the block has no branch.
func (e *Editor) Switched(id BlockID) Value {
	b := &e.Blocks[id]
	if b.End != op.If {
		return 0
	}
	condition := e.Resolve(b.Condition)
	if in := &e.Insts[condition]; in.Op.Rule() == op.IntComparison && e.Insts[e.Resolve(in.Args[1])].Op == op.Const {
		return e.Resolve(in.Args[0])
	}
	return condition
}
