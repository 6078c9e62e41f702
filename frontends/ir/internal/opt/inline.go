package opt

// Inlining splits the block at a call, and puts a copy of the callee's blocks in between. The callee's
// parameters become the call's arguments, each return becomes a jump to the second half, and the
// call's value becomes that half's parameter:
//
//	b0:  ...; y = call f x; rest      =>      b0:     ...; goto b2
//	                                          b1(y):  rest
//	                                          b2:     a copy of f, with "goto b1(r)" for "return r"
//
// The bodies are those of the module, in which nothing is inlined yet. But the copied blocks are added at
// the end of the function, where the same loop reaches them, so their calls are inlined in turn.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// The bounds on inlining. Lengths are those of ssa.Func.Length.
const (
	maxCalleeLength   = 40
	maxCalleeFrame    = 256
	maxInlineDepth    = 8
	maxRecursiveDepth = 2   // for a function inlined into itself
	baseGrowth        = 400 // a caller may grow by this and by its own length
)

// IsSmall reports whether a function's body may take the place of calls to it.
func IsSmall(m *ssa.Module, f *ssa.Func) bool {
	if len(f.Blocks)+len(f.Slots) > maxCalleeLength { // so that a large callee is not measured again for each call
		return false
	}
	// Machine code may define labels, or look at its frame, so it must not be copied.
	if len(f.Inlines) > 0 || m.Symbols[f.Symbol].Flags&syntax.NoInline != 0 {
		return false
	}
	frame := int64(0)
	for _, slot := range f.Slots {
		frame += int64(slot.Size) + int64(slot.Align)
	}
	return f.Length() <= maxCalleeLength && frame <= maxCalleeFrame
}

// Mentions reports whether a function has the address of any of the module's functions for which test is true.
func Mentions(m *ssa.Module, f *ssa.Func, test func(ssa.SymbolID) bool) bool {
	for v := range f.Insts {
		in := &f.Insts[v]
		if in.Op == op.Symbol && m.Function(in.Symbol()) != nil && test(in.Symbol()) {
			return true
		}
	}
	return false
}

// inline reports whether it replaced any call.
func (o *Optimizer) inline() (changed bool) {
	budget := baseGrowth + o.Length()
	o.inlineDepth = ssa.Zeroed(o.inlineDepth, len(o.Blocks))
	for id := ssa.BlockID(0); int(id) < len(o.Blocks); id++ {
		depth := o.inlineDepth[id]
		for i, v := range o.Blocks[id].Code {
			callee := o.inlinable(v, depth)
			if callee == nil || callee.Length() > budget {
				continue
			}
			budget -= callee.Length()
			changed = true
			o.splice(id, i, callee)
			o.inlineDepth = append(o.inlineDepth, depth) // the block for the rest of the code
			for range callee.Blocks {
				o.inlineDepth = append(o.inlineDepth, depth+1)
			}
			break // the rest of the code has its turn as that block
		}
	}
	if changed {
		o.Order()
	}
	return changed
}

// inlinable returns the body that may replace an instruction, or nil.
func (o *Optimizer) inlinable(call ssa.Value, depth int32) *ssa.Func {
	if in := &o.Insts[call]; in.Op != op.Call || in.Flags&syntax.NoInline != 0 || depth >= maxInlineDepth {
		return nil
	}
	o.ResolveAll(o.Operands(call))
	id, direct := o.Callee(call)
	if !direct {
		return nil
	}
	s := o.Module.Function(id)
	if s == nil || !o.MatchesSignature(call, &s.Signature) || !IsSmall(o.Module, s.Body) {
		return nil
	}
	// A recursive function is inlined only into itself, and only a few levels deep.
	if id == o.Symbol {
		if depth >= maxRecursiveDepth {
			return nil
		}
		return s.Body
	}
	isCallee := func(other ssa.SymbolID) bool { return other == id }
	if Mentions(o.Module, s.Body, isCallee) {
		return nil
	}
	return s.Body
}

// splice replaces a block's ith instruction, a call. It adds one block for the code after the call, and then the callee's blocks.
func (o *Optimizer) splice(id ssa.BlockID, i int, callee *ssa.Func) {
	rest := o.NewBlock()
	entry := ssa.BlockID(len(o.Blocks))
	before, after := &o.Blocks[id], &o.Blocks[rest]
	call := before.Code[i]
	args := o.Operands(call)[1:]

	inlining := o.NewInlining(callee, o.Insts[call].At)

	after.Code = before.Code[i+1:]
	after.TakeEnd(before)
	before.Code = slices.Clip(before.Code[:i])
	before.Jump(ssa.Edge{To: entry})
	before.EndAt = o.Insts[call].At
	if in := &o.Insts[call]; in.Type != types.Void {
		*in = ssa.Inst{Op: op.Param, Type: in.Type, At: in.At}
		after.Params = o.CopyValues(call)
	}

	o.copyInsts(callee, args, &inlining)
	for _, b := range callee.Blocks {
		b.Params = o.copiesOf(b.Params)
		b.Code = o.copiesOf(b.Code)
		b.Condition = o.copies[b.Condition]
		b.Depth = 0
		b.EndAt = inlining.Position(b.EndAt)
		for j := range b.Edges {
			b.Edges[j].Args = o.copiesOf(b.Edges[j].Args)
		}
		for j := range b.Successors() {
			b.Edges[j].To += entry
		}
		if b.End == op.Return {
			b.Jump(ssa.Edge{To: rest, Args: b.Edges[0].Args})
		}
		o.Blocks = append(o.Blocks, b)
	}
	o.Blocks[entry].Params = nil
}

// copyInsts adds a callee's slots and values to the function, and fills in o.copies.
// One sweep is enough, since in a saved function operands come before their instructions.
func (o *Optimizer) copyInsts(callee *ssa.Func, args []ssa.Value, inlining *ssa.Inlining) {
	firstSlot := len(o.Slots)
	o.Slots = append(o.Slots, callee.Slots...)
	o.copies = ssa.Zeroed(o.copies, len(callee.Insts))
	for i, param := range callee.Blocks[0].Params {
		o.copies[param] = args[i]
	}
	for v := ssa.Value(1); int(v) < len(callee.Insts); v++ {
		if o.copies[v] != 0 {
			continue
		}
		in := callee.Insts[v]
		in.At = inlining.Position(in.At)
		switch {
		case in.Op.IsLeaf():
			o.copies[v] = o.Import(in, firstSlot)
		case in.Op.HasList():
			o.copies[v] = o.NewValue(in)
			o.SetList(o.copies[v], o.copiesOf(callee.Operands(v)))
		default:
			for j := range in.Op.Operands() {
				in.Args[j] = o.copies[in.Args[j]]
			}
			o.copies[v] = o.NewValue(in)
		}
	}
}

func (o *Optimizer) copiesOf(values []ssa.Value) []ssa.Value {
	copies := o.AllocValues(len(values))
	for i, v := range values {
		copies[i] = o.copies[v]
	}
	return copies
}
