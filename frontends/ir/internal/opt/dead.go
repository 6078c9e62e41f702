package opt

// Dead code is found as a garbage collector finds garbage. The roots are the instructions that must run,
// the branches' conditions and the function's results. An instruction keeps its operands alive, and
// a parameter keeps the arguments that edges pass for it. Whatever stays unmarked is removed, even a
// variable that goes round a loop and is used only to compute its own next value.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// removeDead keeps only what an effect, a branch or a result depends on.
func (o *Optimizer) removeDead() {
	o.markLive()
	isDead := func(v ssa.Value) bool { return o.uses[v] == 0 }
	for id := range ssa.BlockID(len(o.Blocks)) {
		b := &o.Blocks[id]
		kept := b.Code[:0]
		for _, v := range b.Code {
			if !isDead(v) {
				kept = append(kept, v)
			}
		}
		b.Code = kept
		if id > 0 { // the entry's parameters are the function's
			dropParams(o.Editor, id, isDead)
		}
	}
}

// usesOf returns how many uses a value had at the last removeDead, with those that addUse has noted since.
func (o *Optimizer) usesOf(v ssa.Value) int32 {
	if int(v) >= len(o.uses) {
		return 0
	}
	return o.uses[v]
}

func (o *Optimizer) addUse(v ssa.Value) {
	if int(v) < len(o.uses) {
		o.uses[v]++
	}
}

// markLive counts each value's uses by what is live. An instruction that must run counts as a use of itself.
func (o *Optimizer) markLive() {
	o.uses = ssa.Zeroed(o.uses, len(o.Insts))
	uses := o.uses
	work := ssa.Reserved(o.work, len(o.Insts))
	mark := func(v ssa.Value) {
		v = o.Resolve(v)
		uses[v]++
		if uses[v] == 1 && !o.Insts[v].Op.IsLeaf() {
			work = append(work, v)
		}
	}
	for id := range o.Blocks {
		b := &o.Blocks[id]
		// A parameter has no operands, so its Args are free to record its block and its index for the loop below.
		for i, param := range b.Params {
			o.Insts[param].Args = [3]ssa.Value{ssa.Value(id), ssa.Value(i)}
		}
		for _, v := range b.Code {
			if o.Insts[v].MustRun() {
				mark(v)
			}
		}
		mark(b.Condition)
		if b.End == op.Return {
			for _, v := range b.Edges[0].Args {
				mark(v)
			}
		}
	}
	for len(work) > 0 {
		v := work[len(work)-1]
		work = work[:len(work)-1]
		if in := &o.Insts[v]; in.Op == op.Param {
			block := ssa.BlockID(in.Args[0])
			index := in.Args[1]
			for _, pred := range o.Preds(block) {
				mark(o.Incoming(pred).Args[index])
			}
		}
		for _, operand := range o.Operands(v) {
			mark(operand)
		}
	}
	o.work = work
}
