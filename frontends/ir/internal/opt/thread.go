package opt

// Jump threading leads an edge past a branch whose outcome it decides. A simple front end makes "a && b" a value, and tests that:
//
//	b0:     if a goto b1() else b2(0)               b0:  if a goto b1() else b4()
//	b1():   goto b2(b)                      =>      b1:  if b goto b3() else b4()
//	b2(x):  if x goto b3() else b4()
//
// The edge gets a copy of the block (duplicate.go) that ends in a jump. The usual passes then remove what the copy
// no longer needs, and join the original with the one predecessor that it has left.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// maxThreadedLength is the most instructions that are copied to save a branch.
const maxThreadedLength = 4

// threadJumps reports whether it threaded any.
func (o *Optimizer) threadJumps() bool {
	for id := range ssa.BlockID(len(o.Blocks)) {
		b := &o.Blocks[id]
		preds := o.Preds(id)
		// Past a header, the edge would be a second entry to the loop.
		if b.End != op.If || len(preds) < 2 || o.IsLoopHeader(id) || !o.duplicator.canCopy(b, maxThreadedLength) {
			continue
		}
		for _, pred := range preds {
			if taken := o.outcomeAfter(pred, b); taken != undecided {
				o.duplicator.requests = append(o.duplicator.requests, duplication{edge: pred, block: id, outcome: taken})
			}
		}
	}
	return o.duplicator.run()
}

// outcomeAfter returns the edge that a block's branch takes when the block is reached by another.
func (o *Optimizer) outcomeAfter(pred ssa.Pred, b *ssa.Block) outcome {
	tested := o.Resolve(b.Condition)
	if from := &o.Blocks[pred.From]; from.End == op.If && o.Resolve(from.Condition) == o.across(pred, b, tested) {
		return outcome(pred.Edge)
	}
	passed := func(param ssa.Value) (uint64, bool) { return o.Constant(o.across(pred, b, param)) }
	switch bits, ok := o.evaluate(tested, passed, maxThreadedLength); {
	case !ok:
		return undecided
	case bits != 0:
		return 0
	default:
		return 1
	}
}

// across returns the argument that an edge passes for v, if that is one of the first parameters of its target, and otherwise v.
func (o *Optimizer) across(pred ssa.Pred, b *ssa.Block, v ssa.Value) ssa.Value {
	const mostParams = 32 // to search
	if i := slices.Index(b.Params[:min(len(b.Params), mostParams)], v); i >= 0 {
		return o.Resolve(o.Incoming(pred).Args[i])
	}
	return v
}

// evaluate works out a value from constants, and from what is known of parameters, in so many steps at most.
func (o *Optimizer) evaluate(v ssa.Value, ofParam func(ssa.Value) (uint64, bool), steps int) (bits uint64, ok bool) {
	v = o.Resolve(v)
	in := &o.Insts[v]
	switch in.Op {
	case op.Const:
		return in.Bits(), true
	case op.Param:
		return ofParam(v)
	}
	count := in.Op.Operands()
	if steps == 0 || !in.Op.IsPure() || count == 0 || count > 2 {
		return 0, false
	}
	var operands [2]uint64
	for i := range count {
		operands[i], ok = o.evaluate(in.Args[i], ofParam, steps-1)
		if !ok {
			return 0, false
		}
	}
	bits, ok = fold(in.Op, in.Type, o.Type(in.Args[0]), operands[0], operands[1])
	if !ok {
		return 0, false
	}
	return bits & in.Type.Mask(), true
}
