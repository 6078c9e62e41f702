package opt

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// removeDead keeps only what an effect, a branch or a result depends on.
func (o *Optimizer) removeDead() bool {
	o.live = ssa.Zeroed(o.live, len(o.Insts))
	live := o.live
	work := ssa.Reserved(o.values, len(o.Insts))
	mark := func(v ssa.Value) {
		v = o.Resolve(v)
		if !live[v] {
			live[v] = true
			work = append(work, v)
		}
	}
	for id := range o.Blocks {
		b := &o.Blocks[id]
		for i, param := range b.Params {
			o.Insts[param].Args = [3]ssa.Value{ssa.Value(id), ssa.Value(i)} // a note of where its arguments are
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
			for _, pred := range o.Preds(ssa.BlockID(in.Args[0])) {
				mark(o.Incoming(pred).Args[in.Args[1]])
			}
		}
		for _, operand := range o.Operands(v) {
			mark(operand)
		}
	}
	o.values = work

	for id := range o.Blocks {
		b := &o.Blocks[id]
		kept := b.Code[:0]
		for _, v := range b.Code {
			if live[v] {
				kept = append(kept, v)
			}
		}
		b.Code = kept
		if id > 0 {
			dropParams(o.Editor, ssa.BlockID(id), func(param ssa.Value) bool { return !live[param] })
		}
	}
	return false
}
