package opt

// Inlining splits the block at a call, and puts a copy of the callee's blocks in between. The callee's
// parameters become the call's arguments, each return becomes a jump to the second half, and the
// call's value becomes that half's parameter:
//
//	b0:  ...; y = call f x; rest      =>      b0:     ...; goto b2
//	                                          b1(y):  rest
//	                                          b2:     a copy of f, with "goto b1(r)" for "return r"
//
// The callee has had its own calls inlined already (plan.go). But the copied blocks are added at the end of the function,
// where the same loop reaches them, since a call in them may now be in a loop, or have a constant for its callee.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// What a callee may cost, in the units of isWithin, beyond the call that it replaces.
const (
	costAnywhere    = 10
	costPerConstant = 6 // among the arguments, since that may decide branches
	costInLoop      = 50
	maxCost         = 70
)

// The other bounds on inlining. Lengths are those of ssa.Func.Length.
const (
	maxMovedLength   = 1000 // of a callee with one use, whose code is moved rather than copied
	maxCalleeFrame   = 256
	maxAddedFrame    = 1024 // in all, so that a recursive caller does not need much more stack than it did
	maxInlineDepth   = 2    // through how many copied calls another is inlined
	maxRecursiveCost = 30   // for a function that is inlined into itself
	baseGrowth       = 400  // a caller may grow by this and by its own length, not counting what is moved
)

// canBeCopied reports whether a function's body may take the place of calls to it.
func canBeCopied(s *ssa.Symbol) bool {
	if s.Flags&syntax.NoInline != 0 || len(s.Body.Slots) > maxCalleeFrame || len(s.Body.Inlines) > maxCost {
		return false
	}
	for _, code := range s.Body.Inlines {
		if !code.IsOperation() {
			return false
		}
	}
	return frameOf(s.Body) <= maxCalleeFrame
}

// frameOf returns the most bytes that a function's slots take.
func frameOf(f *ssa.Func) (bytes int64) {
	for _, slot := range f.Slots {
		bytes += int64(slot.Size) + int64(slot.Align)
	}
	return bytes
}

// isWithin reports whether a function's code is about so many machine instructions at most.
func isWithin(f *ssa.Func, cost int) bool {
	if len(f.Insts) > 4*cost+16 { // so that a large callee is not measured again for each call
		return false
	}
	for i := range f.Blocks {
		b := &f.Blocks[i]
		if b.End != op.Return {
			cost--
		}
		for _, v := range b.Code {
			switch in := &f.Insts[v]; {
			case in.Op == op.Call:
				cost -= len(f.Operands(v))
			case in.Op == op.Trim, in.Op == op.ZExt, in.Op == op.Add && f.Insts[in.Args[1]].Op == op.Const:
			default:
				cost--
			}
		}
	}
	return cost >= 0
}

// A callSite is what the inliner knows of the block that a call is in.
type callSite struct {
	depth  uint8 // through how many calls the block came here
	inLoop bool
}

// inline reports whether it replaced any call.
func (o *Optimizer) inline(plan *Plan) (changed bool) {
	budget := baseGrowth + o.Length()
	addedFrame := int64(0)
	o.OrderLoops()
	o.sites = ssa.Zeroed(o.sites, len(o.Blocks))
	for id := range o.Blocks {
		o.sites[id].inLoop = o.Blocks[id].Depth > 0
	}
	for id := ssa.BlockID(0); int(id) < len(o.Blocks); id++ {
		site := o.sites[id]
		for i, v := range o.Blocks[id].Code {
			callee, isMoved := o.inlinable(plan, v, site)
			if callee == nil || !isMoved && callee.Length() > budget || addedFrame+frameOf(callee) > maxAddedFrame {
				continue
			}
			if !isMoved {
				budget -= callee.Length()
			}
			addedFrame += frameOf(callee)
			changed = true
			o.splice(id, i, callee)
			o.sites = append(o.sites, site) // the block for the rest of the code
			for range callee.Blocks {
				o.sites = append(o.sites, callSite{depth: site.depth + 1, inLoop: site.inLoop})
			}
			break // the rest of the code has its turn as that block
		}
	}
	if changed {
		o.Order()
	}
	return changed
}

// inlinable returns the body that should replace an instruction, or nil, and whether this is that body's only use.
func (o *Optimizer) inlinable(plan *Plan, call ssa.Value, site callSite) (body *ssa.Func, isMoved bool) {
	if in := &o.Insts[call]; in.Op != op.Call || in.Flags&syntax.NoInline != 0 || site.depth >= maxInlineDepth {
		return nil, false
	}
	operands := o.ResolveAll(o.Operands(call))
	id, direct := o.Callee(call)
	if !direct {
		return nil, false
	}
	s := o.Module.Function(id)
	if s == nil || id != o.Symbol && !plan.isReady(id, o.Symbol) || !o.MatchesSignature(call, &s.Signature) || !canBeCopied(s) {
		return nil, false
	}
	if site.depth == 0 && id != o.Symbol && plan.hasOneUse(id) && s.Body.Length() <= maxMovedLength {
		return s.Body, true
	}
	cost := costAnywhere + len(operands)
	for _, arg := range operands[1:] {
		if o.Insts[arg].Op == op.Const {
			cost += costPerConstant
		}
	}
	if id == o.Symbol {
		cost = maxRecursiveCost
	} else if site.inLoop {
		cost += costInLoop
	}
	if !isWithin(s.Body, min(cost, maxCost)) {
		return nil, false
	}
	return s.Body, false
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
	firstInline := ssa.Value(len(o.Inlines))
	o.Inlines = append(o.Inlines, callee.Inlines...)
	o.LoosePointers = o.LoosePointers || callee.LoosePointers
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
		if in.Op == op.Inline {
			in.Args[0] += firstInline
		}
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
