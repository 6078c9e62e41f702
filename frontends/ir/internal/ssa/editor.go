package ssa

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// An Editor holds the function that one core is working on. Its memory serves one function after another.
//
// Adding a value or a block may move the others, so a pointer to one does not outlast that.
type Editor struct {
	Func
	Graph
	Module *Module
	// At is the source position that new values get.
	At uint32
	// Pending gathers a block's code until Flush.
	Pending []Value

	arena      []Value
	leaves     Numbering
	renumbered []Value
}

// Reset starts an empty function, with room for about so many values and blocks.
func (e *Editor) Reset(symbol SymbolID, values, blocks int) {
	e.Func = Func{
		Symbol: symbol,
		Insts:  append(Reserved(e.Insts, values+1), Inst{}),
		Lists:  e.Lists[:0],
		Blocks: Reserved(e.Blocks, blocks),
		Slots:  e.Slots[:0],
	}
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
		in.Args[1] = Value(len(e.Lists))
		in.Args[2] = Value(len(args))
		e.Lists = append(e.Lists, args...)
	} else {
		copy(in.Args[:], args)
	}
	e.Pending = append(e.Pending, v)
	return v
}

// Flush makes the pending code a block's code.
func (e *Editor) Flush(b BlockID) {
	code := &e.Blocks[b].Code
	if len(*code) < len(e.Pending) {
		*code = e.AllocValues(len(e.Pending))
	}
	*code = (*code)[:copy(*code, e.Pending)]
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

func (e *Editor) follow(v Value) Value {
	end := v
	for e.Insts[end].Op == op.Mov {
		end = e.Insts[end].Args[0]
	}
	for v != end {
		link := &e.Insts[v].Args[0]
		v = *link
		*link = end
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
		v = e.Emit(resize, types.Int(to.Size()), e.Reinterpret(v, types.Int(from.Size())))
	}
	if e.Type(v) != to {
		v = e.Emit(op.Bitcast, to, v)
	}
	return v
}

// Load starts on a copy of a saved function.
func (e *Editor) Load(f *Func) {
	e.Reset(f.Symbol, len(f.Insts)*3/2, len(f.Blocks)*3/2)
	e.Insts = append(e.Insts[:0], f.Insts...)
	e.Lists = append(e.Lists, f.Lists...)
	e.Blocks = append(e.Blocks, f.Blocks...)
	e.Slots = append(e.Slots, f.Slots...)
	e.Inlines = f.Inlines
	for i := range e.Blocks {
		b := &e.Blocks[i]
		b.Params = e.CopyValues(b.Params...)
		b.Code = e.CopyValues(b.Code...)
		b.Edges[0].Args = e.CopyValues(b.Edges[0].Args...)
		b.Edges[1].Args = e.CopyValues(b.Edges[1].Args...)
	}
	for v := range e.Insts {
		if in := &e.Insts[v]; in.Op.IsLeaf() {
			*e.leaves.Entry(e.Insts, in) = Value(v)
		}
	}
}

// Save returns a compact copy of the function, with no Mov and no value or slot that nothing mentions.
// The blocks must be in order.
func (e *Editor) Save() *Func {
	// The first pass numbers the values, so that the copy can have just the size that it needs.
	e.renumbered = Zeroed(e.renumbered, len(e.Insts))
	number := e.renumbered
	order := append(Reserved(e.Pending, len(e.Insts)), 0)
	listed := 0
	words := 0
	mention := func(values ...Value) {
		for _, v := range e.ResolveAll(values) {
			if number[v] == 0 {
				number[v] = Value(len(order))
				order = append(order, v)
			}
		}
	}
	for i := range e.Blocks {
		b := &e.Blocks[i]
		mention(b.Params...)
		for _, v := range b.Code {
			operands := e.Operands(v)
			mention(operands...)
			if e.Insts[v].Op.HasList() {
				listed += len(operands)
			}
			number[v] = Value(len(order))
			order = append(order, v)
		}
		b.Condition = e.Resolve(b.Condition)
		if b.Condition != 0 {
			mention(b.Condition)
		}
		mention(b.Edges[0].Args...)
		mention(b.Edges[1].Args...)
		words += len(b.Params) + len(b.Code) + len(b.Edges[0].Args) + len(b.Edges[1].Args)
	}
	e.Pending = order[:0]

	f := &Func{Symbol: e.Symbol, Insts: make([]Inst, len(order)), Blocks: slices.Clone(e.Blocks), Inlines: e.Inlines}
	memory := make([]Value, 0, listed+words)
	store := func(values []Value) []Value {
		start := len(memory)
		for _, v := range values {
			memory = append(memory, number[v])
		}
		return memory[start:len(memory):len(memory)]
	}
	for i, v := range order {
		in := &f.Insts[i]
		*in = e.Insts[v]
		switch {
		case in.Op == op.Slot:
			f.Slots = append(f.Slots, e.Slots[in.Index()])
			in.Args[0] = Value(len(f.Slots) - 1)
		case in.Op.HasList():
			in.Args[1] = Value(len(memory))
			store(e.Operands(v))
		default:
			for j := range in.Op.Operands() {
				in.Args[j] = number[in.Args[j]]
			}
		}
	}
	f.Lists = memory
	for i := range f.Blocks {
		b := &f.Blocks[i]
		b.Params = store(b.Params)
		b.Code = store(b.Code)
		b.Condition = number[b.Condition]
		b.Edges[0].Args = store(b.Edges[0].Args)
		b.Edges[1].Args = store(b.Edges[1].Args)
	}
	return f
}
