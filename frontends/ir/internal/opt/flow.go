package opt

// This pass simplifies the control flow in three ways. It leads edges past blocks that only jump on.
// It joins a block with its successor if nothing else leads there. And it turns a short branch into a ternary:
//
//	b0:     if c goto b1() else b2(x)            b0:     y = add x 1
//	b1():   y = add x 1; goto b2(y)       =>             z = ternary c y x
//	b2(z):  ...                                          ...
//
// The Preds go out of date as edges change, so the pass keeps its own count of each block's predecessors.
// A block that it has emptied is left unreachable, and Order drops it at the end.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// simplifyFlow reports whether it removed a branch whose condition may now be dead.
func (o *Optimizer) simplifyFlow() (removedCondition bool) {
	o.predCounts = ssa.Zeroed(o.predCounts, len(o.Blocks))
	for b := range ssa.BlockID(len(o.Blocks)) {
		o.predCounts[b] = int32(len(o.Preds(b)))
	}
	changed := false
	// Going backward, an inner branch is converted before the one around it.
	for id := ssa.BlockID(len(o.Blocks) - 1); id >= 0; id-- {
		b := &o.Blocks[id]
		for i := range b.Successors() {
			if o.bypass(b, i) {
				changed = true
			}
		}
		if b.End != op.If {
			continue
		}
		if converted, ternaries := o.convertBranch(id); converted {
			changed = true
			removedCondition = removedCondition || ternaries == 0
		}
	}
	for id := range ssa.BlockID(len(o.Blocks)) {
		if o.canMerge(id) {
			o.mergeSuccessors(id)
			changed = true
		}
	}
	if changed {
		o.Order()
	}
	return removedCondition
}

// bypass leads a block's ith edge past a block that only jumps on, and reports whether it could.
func (o *Optimizer) bypass(b *ssa.Block, i int) bool {
	edge := &b.Edges[i]
	through := &o.Blocks[edge.To]
	onward := through.Edges[0]
	// Without its header, a loop would merge with the one inside it.
	if through.End != op.Goto || len(through.Code) > 0 || o.IsLoopHeader(edge.To) || !o.onlyPassesOn(through) {
		return false
	}
	if b.End == op.If && onward.To == b.Edges[1-i].To {
		return false // a branch's edges must lead to different blocks
	}
	onward.Args = o.CopyValues(onward.Args...)
	for j, arg := range onward.Args {
		if k := slices.Index(through.Params, arg); k >= 0 {
			onward.Args[j] = o.Resolve(edge.Args[k])
		}
		o.addUse(onward.Args[j])
	}
	o.predCounts[edge.To]--
	if o.predCounts[edge.To] > 0 {
		o.predCounts[onward.To]++
	} else {
		*through = ssa.Block{End: op.Unreachable}
	}
	*edge = onward
	return true
}

// onlyPassesOn reports whether each of a block's parameters has one use, as an argument of the block's own jump.
func (o *Optimizer) onlyPassesOn(b *ssa.Block) bool {
	const mostParams, mostArguments = 8, 32
	if len(b.Params) == 0 {
		return true
	}
	if len(b.Params) > mostParams || len(b.Edges[0].Args) > mostArguments {
		return false
	}
	args := o.ResolveAll(b.Edges[0].Args)
	for _, param := range b.Params {
		if o.usesOf(param) != 1 || !slices.Contains(args, param) {
			return false
		}
	}
	return true
}

// mergeSuccessors appends to a block the chain of blocks that only it leads to.
func (o *Optimizer) mergeSuccessors(id ssa.BlockID) {
	b := &o.Blocks[id]
	o.Pending = append(o.Pending, b.Code...)
	for o.canMerge(id) {
		next := &o.Blocks[b.Edges[0].To]
		for i, param := range next.Params {
			o.Replace(param, o.Resolve(b.Edges[0].Args[i]))
		}
		o.Pending = append(o.Pending, next.Code...)
		b.TakeEnd(next)
		*next = ssa.Block{End: op.Unreachable}
	}
	o.Flush(id)
}

func (o *Optimizer) canMerge(id ssa.BlockID) bool {
	b := &o.Blocks[id]
	next := b.Edges[0].To
	return b.End == op.Goto && o.predCounts[next] == 1 && next != id
}

// A converted branch always runs both of its sides. The processor might have predicted the branch, so they must be short.
const (
	maxArmLength = 2
	maxTernaries = 2
)

// arm looks at one side of a branch. If that is a block which is cheap enough to run in any case, it
// returns the block and the edge that leaves it. Otherwise it returns the given edge and nil.
func (o *Optimizer) arm(edge ssa.Edge) (ssa.Edge, *ssa.Block) {
	b := &o.Blocks[edge.To]
	if o.predCounts[edge.To] != 1 || b.End != op.Goto || len(b.Params) > 0 || len(b.Code) > maxArmLength {
		return edge, nil
	}
	for _, v := range b.Code {
		if !o.isCheap(&o.Insts[v]) {
			return edge, nil
		}
	}
	return b.Edges[0], b
}

// isCheap reports whether an instruction takes only a few cycles, and can neither trap nor have an effect.
func (o *Optimizer) isCheap(in *ssa.Inst) bool {
	switch in.Op {
	case op.Add, op.Sub, op.Mul, op.And, op.Or, op.Xor, op.Neg, op.BNot,
		op.Trim, op.ZExt, op.SExt, op.Shl, op.Shr, op.Sar, op.ShrUnsafe, op.SarUnsafe:
		return true
	case op.IDiv: // by a power of two, it becomes shifts
		divisor, ok := o.Constant(in.Args[1])
		return ok && divisor&(divisor-1) == 0
	}
	return false
}

// convertBranch removes a branch whose sides meet at once. Each argument on which they differ becomes a ternary.
func (o *Optimizer) convertBranch(id ssa.BlockID) (converted bool, ternaries int) {
	b := &o.Blocks[id]
	taken, takenArm := o.arm(b.Edges[0])
	other, otherArm := o.arm(b.Edges[1])
	if taken.To != other.To || o.continuesSwitch(id) {
		return false, 0
	}
	o.ResolveAll(other.Args)
	o.ResolveAll(taken.Args)
	for i, arg := range taken.Args {
		if arg == other.Args[i] {
			continue
		}
		ternaries++
		if ternaries > maxTernaries || !o.Type(arg).IsInt() { // only integers have a conditional move
			return false, 0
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
			param := o.Blocks[taken.To].Params[i]
			o.At = o.Insts[param].At // so that the ternary is printed with the parameter's name
			taken.Args[i] = o.Emit(op.Ternary, o.Type(arg), b.Condition, arg, other.Args[i])
		}
	}
	o.addUse(o.Resolve(b.Condition))
	o.Flush(id)
	b.Jump(taken)
	o.predCounts[taken.To]--
	return true, ternaries
}

// continuesSwitch reports whether a block is the third in a row to branch on how one value compares with a constant.
// Such a row may become a jump table.
func (o *Optimizer) continuesSwitch(id ssa.BlockID) bool {
	tested := o.Switched(id)
	for range 2 {
		preds := o.Preds(id)
		if tested == 0 || len(preds) != 1 || o.Switched(preds[0].From) != tested {
			return false
		}
		id = preds[0].From
	}
	return true
}
