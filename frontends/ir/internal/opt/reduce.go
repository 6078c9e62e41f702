package opt

// Strength reduction replaces a multiple of a loop's counter by a new parameter, to which each round adds:
//
//	b1(i):  o = mul i 160                   b1(i, p):  x = load p
//	        p = add base o          =>                 ...
//	        x = load p; ...                            goto b1(i+1, p+160)
//	        goto b1(i+1)
//
// A value is linear if it is a counter, or a linear one plus or times an invariant. Such a value goes up by the same
// amount in each round, even where the arithmetic wraps round. The pass replaces the last linear value of each chain that
// has a multiplication. It leaves those to the code generator that only scale by up to 8, which an address does for nothing.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A reducer holds the tables of the pass.
type reducer struct {
	*hoister
	linear []linearValue // by value
	found  []ssa.Value   // the linear values of the current loop that are no counters, in order
}

type linearValue struct {
	loop         ssa.BlockID // the header of the loop in which it is linear, or 0
	from         ssa.Value   // the linear operand; 0 for a counter
	steps        uint8       // from the counter
	isMultiplied bool
	isChainEnd   bool // something that is not linear uses it
}

// Each new parameter takes a register.
const (
	maxReduced     = 3
	maxLinearSteps = 6
)

// run expects the hoister to have run. It reports whether it replaced any values.
func (r *reducer) run() (changed bool) {
	r.linear = ssa.Zeroed(r.linear, len(r.Insts))
	for i := range r.Loops {
		loop := &r.Loops[i]
		back, ok := backEdgeOf(r.Editor, loop)
		if !ok || loop.Height > 0 {
			continue
		}
		r.findLinearValues(loop, back.From)
		r.found = slices.DeleteFunc(r.found, func(v ssa.Value) bool { return !r.linear[v].isMultiplied || !r.linear[v].isChainEnd })
		if len(r.found) > 0 && len(r.found) <= maxReduced {
			r.replaceFound(loop, back)
			changed = true
		}
	}
	return changed
}

func (r *reducer) isLinear(v ssa.Value, loop *ssa.Loop) bool {
	return int(v) < len(r.linear) && r.linear[v].loop == loop.Header
}

func (r *reducer) findLinearValues(loop *ssa.Loop, latch ssa.BlockID) {
	r.found = r.found[:0]
	for i := range r.Blocks[loop.Header].Params {
		if c, ok := counterAt(r.Editor, loop, i); ok {
			r.linear[c.param] = linearValue{loop: loop.Header}
		}
	}
	for id := loop.Header; id <= loop.Last; id++ {
		runsEachRound := r.Dominates(id, latch)
		for _, v := range r.Blocks[id].Code {
			operands := r.ResolveAll(r.Operands(v))
			if l, ok := r.asLinear(&r.Insts[v], loop); ok && runsEachRound && int(v) < len(r.linear) {
				r.linear[v] = l
				r.found = append(r.found, v)
				continue
			}
			for _, operand := range operands {
				if r.isLinear(operand, loop) {
					r.linear[operand].isChainEnd = true
				}
			}
		}
	}
}

func (r *reducer) asLinear(in *ssa.Inst, loop *ssa.Loop) (linearValue, bool) {
	if in.Op != op.Add && in.Op != op.Mul && in.Op != op.Shl {
		return linearValue{}, false
	}
	from, other := in.Args[0], in.Args[1]
	if in.Op.Commutes() && !r.isLinear(from, loop) {
		from, other = other, from
	}
	if !r.isLinear(from, loop) || !r.isOutside(other, loop) || r.linear[from].steps == maxLinearSteps {
		return linearValue{}, false
	}
	l := linearValue{loop: loop.Header, from: from, steps: r.linear[from].steps + 1, isMultiplied: r.linear[from].isMultiplied}
	constant, isConstant := r.Constant(other)
	switch in.Op {
	case op.Add: // several fields of one element should share a pointer
		return l, !isConstant || !l.isMultiplied
	case op.Shl:
		l.isMultiplied = l.isMultiplied || constant > 3
		return l, isConstant
	}
	l.isMultiplied = true
	return l, true
}

func (r *reducer) replaceFound(loop *ssa.Loop, back ssa.Pred) {
	entry := entryOf(r.Editor, loop)
	var params [maxReduced]ssa.Value
	for i, v := range r.found {
		t := r.Type(v)
		r.At = r.Insts[v].At
		first, step := r.firstAndStep(v, loop)
		params[i] = r.NewParam(t, r.At)
		r.standsFor(params[i], v)
		next := r.Append(back.From, op.Add, t, params[i], step)
		r.Blocks[loop.Header].Params = append(r.Blocks[loop.Header].Params, params[i])
		r.Incoming(entry).Args = append(r.Incoming(entry).Args, first)
		r.Incoming(back).Args = append(r.Incoming(back).Args, next)
	}
	// One of them may be computed from another, so none is replaced until all have been read.
	for i, v := range r.found {
		b := &r.Blocks[r.states[v].block]
		b.Code = slices.DeleteFunc(b.Code, func(other ssa.Value) bool { return other == v })
		r.Replace(v, params[i])
	}
}

// firstAndStep computes in the preheader what a linear value is in the first round, and by how much it grows.
func (r *reducer) firstAndStep(v ssa.Value, loop *ssa.Loop) (first, step ssa.Value) {
	in := r.Insts[v]
	from := r.linear[v].from
	if from == 0 {
		c, _ := counterAt(r.Editor, loop, slices.Index(r.Blocks[loop.Header].Params, v))
		return c.first, r.Const(in.Type, uint64(c.step))
	}
	invariant := in.Args[1]
	if invariant == from {
		invariant = in.Args[0]
	}
	preheader := entryOf(r.Editor, loop).From
	first, step = r.firstAndStep(from, loop)
	if in.Op != op.Add {
		step = r.Append(preheader, in.Op, in.Type, step, invariant)
	}
	return r.Append(preheader, in.Op, in.Type, first, invariant), step
}
