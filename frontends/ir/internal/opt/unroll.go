package opt

// This pass writes out a short loop that has no branch but its test, and goes round a small, constant number of times.
// The counter is then a constant in each copy, so addresses fold, and an array in a slot may be promoted.
//
// The loop is a header, and perhaps one more block that leads back to it. The copies go at the start of the header.
// Its own code stays, as the last test, so the blocks after the loop see the values that they always did.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// The bounds on an unrolled loop.
const (
	maxUnrolledRounds = 16
	maxUnrolledLength = 200
)

// unrollLoops expects findLoops to have run. It reports whether it unrolled any.
func (o *Optimizer) unrollLoops() (changed bool) {
	for i := range o.Loops {
		loop := &o.Loops[i]
		rounds, ok := o.constantRounds(loop)
		if !ok {
			continue
		}
		if !changed {
			o.copies = ssa.Zeroed(o.copies, len(o.Insts))
			changed = true
		}
		o.unroll(loop, rounds)
	}
	if changed {
		o.Order()
	}
	return changed
}

// constantRounds returns how often a loop takes its back edge, if it is one to unroll.
func (o *Optimizer) constantRounds(loop *ssa.Loop) (rounds int, ok bool) {
	header := &o.Blocks[loop.Header]
	exit, leaves := exitOf(header, loop)
	isStraight := loop.Last == loop.Header || loop.Last == loop.Header+1 && o.Blocks[loop.Last].End == op.Goto
	if !leaves || !isStraight || len(header.Params) > maxUnrolledLength {
		return 0, false
	}
	length := len(header.Params)
	for id := loop.Header; id <= loop.Last; id++ {
		b := &o.Blocks[id]
		if !o.duplicator.canCopy(b, maxUnrolledLength) || id != loop.Header && len(b.Params) > 0 {
			return 0, false
		}
		length += len(b.Code)
	}
	for i := range header.Params {
		c, isCounter := counterAt(o.Editor, loop, i)
		count, isConstant := o.Constant(c.first)
		if !isCounter || !isConstant {
			continue
		}
		counterOnly := func(v ssa.Value) (uint64, bool) { return count & o.Type(v).Mask(), v == c.param }
		for rounds = 0; rounds <= maxUnrolledRounds && rounds*length <= maxUnrolledLength; rounds++ {
			condition, known := o.evaluate(header.Condition, counterOnly, maxThreadedLength)
			if !known {
				break
			}
			if (condition != 0) == (exit == 0) {
				return rounds, true
			}
			count += uint64(c.step)
		}
	}
	return 0, false
}

func (o *Optimizer) unroll(loop *ssa.Loop, rounds int) {
	header := &o.Blocks[loop.Header]
	entry := o.Incoming(entryOf(o.Editor, loop))
	back, _ := backEdgeOf(o.Editor, loop)
	copyOf := func(v ssa.Value) ssa.Value {
		v = o.Resolve(v)
		if int(v) < len(o.copies) && o.copies[v] != 0 {
			return o.copies[v]
		}
		return v
	}
	values := o.ResolveAll(entry.Args) // of the parameters, in the next round
	for range rounds {
		for i, param := range header.Params {
			o.copies[param] = values[i]
		}
		for id := loop.Header; id <= loop.Last; id++ {
			for _, v := range o.Blocks[id].Code {
				in := o.Insts[v]
				for j := range in.Op.Operands() {
					in.Args[j] = copyOf(in.Args[j])
				}
				o.copies[v] = o.NewValue(in)
				o.Pending = append(o.Pending, o.copies[v])
			}
		}
		for i, arg := range o.Incoming(back).Args {
			values[i] = copyOf(arg)
		}
	}
	for _, v := range header.Code {
		o.copies[v] = 0 // a later loop must see the value itself
	}
	for i, param := range header.Params {
		o.Replace(param, values[i])
	}
	header.Params = nil
	entry.Args = nil
	o.Pending = append(o.Pending, header.Code...)
	o.Flush(loop.Header)
	exit, _ := exitOf(header, loop)
	header.Jump(header.Edges[exit])
}
