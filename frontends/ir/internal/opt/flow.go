package opt

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// simplifyFlow passes over empty blocks, turns short branches into ternaries, and joins chains of blocks.
// It reports whether a branch went and left a condition that may be dead.
func (o *Optimizer) simplifyFlow() (unbranched bool) {
	o.predCounts = ssa.Zeroed(o.predCounts, len(o.Blocks))
	for b := range o.Blocks {
		o.predCounts[b] = int32(len(o.Preds(ssa.BlockID(b))))
	}
	changed := false
	for id := len(o.Blocks) - 1; id >= 0; id-- {
		b := &o.Blocks[id]
		for i := range b.Successors() {
			changed = o.bypass(b, i) || changed
		}
		if b.End == op.If {
			converted, chose := o.convertBranch(ssa.BlockID(id))
			changed = changed || converted
			unbranched = unbranched || converted && !chose
		}
	}
	for id := range o.Blocks {
		changed = o.mergeSuccessors(ssa.BlockID(id)) || changed
	}
	if changed {
		o.Order()
	}
	return unbranched
}

// bypass leads an edge past a block that only jumps on.
func (o *Optimizer) bypass(b *ssa.Block, i int) bool {
	edge := &b.Edges[i]
	through := &o.Blocks[edge.To]
	onward := through.Edges[0]
	if through.End != op.Goto || len(through.Code)+len(through.Params) > 0 || onward.To == edge.To || b.End == op.If && onward.To == b.Edges[1-i].To {
		return false
	}
	o.predCounts[edge.To]--
	if o.predCounts[edge.To] > 0 {
		o.predCounts[onward.To]++
		onward.Args = o.CopyValues(onward.Args...)
	} else {
		*through = ssa.Block{End: op.Unreachable}
	}
	*edge = onward
	return true
}

// mergeSuccessors appends to a block those that only it jumps to.
func (o *Optimizer) mergeSuccessors(id ssa.BlockID) bool {
	b := &o.Blocks[id]
	follows := func() bool { return b.End == op.Goto && o.predCounts[b.Edges[0].To] == 1 && b.Edges[0].To != id }
	if !follows() {
		return false
	}
	o.Pending = append(o.Pending, b.Code...)
	for follows() {
		next := &o.Blocks[b.Edges[0].To]
		for i, param := range next.Params {
			o.Replace(param, o.Resolve(b.Edges[0].Args[i]))
		}
		o.Pending = append(o.Pending, next.Code...)
		b.TakeEnd(next)
		*next = ssa.Block{End: op.Unreachable}
	}
	o.Flush(id)
	return true
}

// The most that is done on both sides in the place of a branch, which the processor might have predicted.
const (
	maxArmLength = 2
	maxTernaries = 2
)

// arm returns the edge by which one side of a branch goes on, and the block on the way if that is cheap to run anyhow.
func (o *Optimizer) arm(edge ssa.Edge) (ssa.Edge, *ssa.Block) {
	b := &o.Blocks[edge.To]
	if o.predCounts[edge.To] != 1 || b.End != op.Goto || len(b.Params) > 0 || len(b.Code) > maxArmLength {
		return edge, nil
	}
	for _, v := range b.Code {
		in := &o.Insts[v]
		switch in.Op {
		case op.IDiv:
			if d, ok := o.Constant(in.Args[1]); !ok || d&(d-1) != 0 {
				return edge, nil
			}
		case op.Add, op.Sub, op.Mul, op.And, op.Or, op.Xor, op.Neg, op.BNot, op.Trim, op.ZExt, op.SExt, op.Shl, op.Shr, op.Sar, op.ShrUnsafe, op.SarUnsafe:
		default:
			return edge, nil
		}
	}
	return b.Edges[0], b
}

// convertBranch removes a branch whose sides meet at once, and reports whether its condition now chooses values.
func (o *Optimizer) convertBranch(id ssa.BlockID) (converted, chose bool) {
	b := &o.Blocks[id]
	taken, takenArm := o.arm(b.Edges[0])
	other, otherArm := o.arm(b.Edges[1])
	if taken.To != other.To {
		return false, false
	}
	choices := 0
	o.ResolveAll(other.Args)
	for i, arg := range o.ResolveAll(taken.Args) {
		if arg != other.Args[i] {
			choices++
			if choices > maxTernaries || !o.Type(arg).IsInt() {
				return false, false
			}
		}
	}
	o.Pending = append(o.Pending, b.Code...)
	o.At = b.EndAt
	for _, arm := range [...]*ssa.Block{takenArm, otherArm} {
		if arm != nil {
			o.Pending = append(o.Pending, arm.Code...)
			*arm = ssa.Block{End: op.Unreachable}
		}
	}
	for i, arg := range taken.Args {
		if arg != other.Args[i] {
			o.At = o.Insts[o.Blocks[taken.To].Params[i]].At
			taken.Args[i] = o.Emit(op.Ternary, o.Type(arg), b.Condition, arg, other.Args[i])
		}
	}
	o.Flush(id)
	b.Jump(taken)
	o.predCounts[taken.To]--
	return true, choices > 0
}
