package opt

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
)

// The bounds on inlining. Lengths are those of ssa.Func.Length.
const (
	maxCalleeLength   = 40
	maxCalleeFrame    = 256
	maxInlineDepth    = 8
	maxRecursiveDepth = 2   // of a function within itself
	baseGrowth        = 400 // a caller may grow by this and by its own length
)

// IsSmall reports whether a function's body may take the place of calls to it.
func IsSmall(m *ssa.Module, f *ssa.Func) bool {
	if len(f.Blocks)+len(f.Slots) > maxCalleeLength {
		return false
	}
	frame := int64(0)
	for _, slot := range f.Slots {
		frame += int64(slot.Size) + int64(slot.Align)
	}
	// Machine code may have labels, or look at its frame.
	return f.Length() <= maxCalleeLength && frame <= maxCalleeFrame && len(f.Inlines) == 0 && m.Symbols[f.Symbol].Flags&syntax.NoInline == 0
}

// Mentions reports whether a function has the address of any of the module's functions for which test is true.
func Mentions(m *ssa.Module, f *ssa.Func, test func(ssa.SymbolID) bool) bool {
	for v := range f.Insts {
		in := &f.Insts[v]
		if in.Op == op.Symbol && m.Function(ssa.SymbolID(in.Index())) != nil && test(ssa.SymbolID(in.Index())) {
			return true
		}
	}
	return false
}

// inline takes the bodies in the module, in which nothing is inlined yet. So no function waits for another,
// and the calls that come with a body are inlined in their turn.
func (o *Optimizer) inline() (changed bool) {
	budget := baseGrowth + o.Length()
	depth := ssa.Zeroed(o.predCounts, len(o.Blocks))
	for id := ssa.BlockID(0); int(id) < len(o.Blocks); id++ {
		for i, v := range o.Blocks[id].Code {
			callee := o.inlinable(v, depth[id])
			if callee == nil || callee.Length() > budget {
				continue
			}
			budget = budget - callee.Length()
			changed = true
			depth = append(depth, depth[id]) // what follows the call
			o.splice(id, i, callee)
			for len(depth) < len(o.Blocks) {
				depth = append(depth, depth[id]+1)
			}
			break
		}
	}
	o.predCounts = depth
	if changed {
		o.Order()
	}
	return changed
}

func (o *Optimizer) inlinable(call ssa.Value, depth int32) *ssa.Func {
	in := &o.Insts[call]
	if in.Op != op.Call || in.Flags&syntax.NoInline != 0 || depth >= maxInlineDepth {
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
	if id == o.Symbol && depth >= maxRecursiveDepth || id != o.Symbol && Mentions(o.Module, s.Body, func(other ssa.SymbolID) bool { return other == id }) {
		return nil
	}
	return s.Body
}

// splice replaces a block's ith instruction with a callee's blocks, which it adds after one for the rest of the code.
func (o *Optimizer) splice(id ssa.BlockID, i int, callee *ssa.Func) {
	rest := o.NewBlock()
	call := o.Blocks[id].Code[i]
	entry := ssa.BlockID(len(o.Blocks))
	firstSlot := len(o.Slots)
	before := &o.Blocks[id]
	after := &o.Blocks[rest]
	args := o.Operands(call)[1:]
	after.Code = before.Code[i+1:]
	before.Code = before.Code[:i:i]
	after.TakeEnd(before)
	before.Jump(ssa.Edge{To: entry})
	if in := &o.Insts[call]; in.Type != 0 {
		*in = ssa.Inst{Op: op.Param, Type: in.Type, At: in.At}
		after.Params = o.CopyValues(call)
	}

	// A saved function's operands come before their instructions.
	o.Slots = append(o.Slots, callee.Slots...)
	o.values = ssa.Zeroed(o.values, len(callee.Insts))
	own := o.values
	for j, param := range callee.Blocks[0].Params {
		own[param] = args[j]
	}
	for v := ssa.Value(1); int(v) < len(own); v++ {
		in := callee.Insts[v]
		switch {
		case own[v] != 0:
		case in.Op.IsLeaf():
			own[v] = o.Import(in, firstSlot)
		case in.Op.HasList():
			in.Args[1] = ssa.Value(len(o.Lists))
			for _, operand := range callee.Operands(v) {
				o.Lists = append(o.Lists, own[operand])
			}
			own[v] = o.NewValue(in)
		default:
			for j := range in.Op.Operands() {
				in.Args[j] = own[in.Args[j]]
			}
			own[v] = o.NewValue(in)
		}
	}
	copied := func(values []ssa.Value) []ssa.Value {
		copies := o.AllocValues(len(values))
		for j, v := range values {
			copies[j] = own[v]
		}
		return copies
	}
	for _, b := range callee.Blocks {
		b.Params = copied(b.Params)
		b.Code = copied(b.Code)
		b.Condition = own[b.Condition]
		b.Depth = 0
		for j := range b.Edges {
			b.Edges[j].Args = copied(b.Edges[j].Args)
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
