package ssa

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
)

// Load starts on a copy of a saved function.
func (e *Editor) Load(f *Func) {
	e.Reset(f.Symbol, len(f.Insts)*3/2, len(f.Blocks)*3/2)
	e.Insts = append(e.Insts[:0], f.Insts...)
	e.Lists = append(e.Lists, f.Lists...)
	e.Blocks = append(e.Blocks, f.Blocks...)
	e.Slots = append(e.Slots, f.Slots...)
	e.Origins = slices.Clip(f.Origins)
	e.Inlines = slices.Clip(f.Inlines)
	e.LoosePointers = f.LoosePointers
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

// A saver holds the new numbers of the values that Save keeps.
type saver struct {
	number []Value // by old value: its new number, or 0
	order  []Value // by new number: the old value
}

func (s *saver) keep(v Value) {
	if s.number[v] == 0 {
		s.number[v] = Value(len(s.order))
		s.order = append(s.order, v)
	}
}

// Save returns a compact copy of the function, with no Mov and no value or slot that nothing mentions.
// The blocks must be in order. In the copy, an instruction's operands have lower numbers than it has.
func (e *Editor) Save() *Func { return e.SaveOver(&Func{}) }

// SaveOver is Save with the memory of a function that nothing reads any more, as far as that is enough.
func (e *Editor) SaveOver(old *Func) *Func {
	listed := e.renumber()
	number, order := e.saver.number, e.saver.order
	f := &Func{
		Symbol:  e.Symbol,
		Insts:   reused(old.Insts, len(order))[:len(order)],
		Blocks:  append(reused(old.Blocks, len(e.Blocks)), e.Blocks...),
		Inlines: e.Inlines,
		Origins: e.Origins,

		LoosePointers: e.LoosePointers,
	}

	// One allocation holds all lists of values: first the instructions', which are f.Lists, and then the blocks'.
	memory := reused(old.Lists, listed)
	store := func(values []Value) []Value {
		start := len(memory)
		for _, v := range values {
			memory = append(memory, number[v])
		}
		return slices.Clip(memory[start:])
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

// reused returns an empty slice with room for n elements. It is in s's memory if that is enough, and not twice as much.
func reused[T any](s []T, n int) []T {
	if n <= cap(s) && cap(s) < 2*n {
		return s[:0]
	}
	return make([]T, 0, n)
}

// renumber resolves every operand, and numbers the values in the order in which the blocks mention them.
// It returns the total length of the function's lists of values.
func (e *Editor) renumber() (listed int) {
	s := &e.saver
	s.number = Zeroed(s.number, len(e.Insts))
	s.order = append(Reserved(s.order, len(e.Insts)), 0)
	keepAll := func(values []Value) {
		for _, v := range e.ResolveAll(values) {
			s.keep(v)
		}
	}
	for i := range e.Blocks {
		b := &e.Blocks[i]
		keepAll(b.Params)
		for _, v := range b.Code {
			operands := e.Operands(v)
			keepAll(operands)
			if e.Insts[v].Op.HasList() {
				listed += len(operands)
			}
			s.keep(v)
		}
		if b.Condition != 0 {
			b.Condition = e.Resolve(b.Condition)
			s.keep(b.Condition)
		}
		keepAll(b.Edges[0].Args)
		keepAll(b.Edges[1].Args)
		listed += len(b.Params) + len(b.Code) + len(b.Edges[0].Args) + len(b.Edges[1].Args)
	}
	return listed
}
