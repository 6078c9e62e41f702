package opt

// Jump threading and loop rotation both give some of a block's predecessors a copy of that block. A value that the
// block defines then has two definitions, and a later use needs a parameter where they meet. To get those, the
// duplicator first sends each such value through a new slot, and leaves it to the promote pass to take the slots away:
//
//	b1(x):  y = neg x; goto b2      =>      b1(x):  y = neg x; store s y; goto b2
//	b2:     return y                        b2:     z = load s; return z
//
// After that, no block has a value that others see, and copying one is a local matter.

import (
	"cmp"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A duplicator holds the tables for copying blocks.
type duplicator struct {
	*ssa.Editor
	requests []duplication
	homes    []home      // by value
	copies   []ssa.Value // by value: its copy in the latest copy of its block
}

// A duplication asks that an edge lead to a copy of its target.
type duplication struct {
	edge    ssa.Pred
	block   ssa.BlockID // the target
	outcome outcome     // of its branch, when it is reached by that edge
}

// An outcome is the index of the edge that a branch takes, or undecided.
type outcome int8

const undecided outcome = 2

// A home is where a value of a block that is to be copied is defined, and the slot through which other blocks see it.
type home struct {
	block ssa.BlockID
	slot  ssa.Value
}

// canCopy reports whether a block has so many instructions at most, and nothing that the duplicator cannot copy.
func (d *duplicator) canCopy(b *ssa.Block, most int) bool {
	if len(b.Code) > most {
		return false
	}
	isAggregate := func(v ssa.Value) bool { return d.Type(v).IsAggregate() } // its slot would not be promoted
	hasList := func(v ssa.Value) bool { return d.Insts[v].Op.HasList() }
	return !slices.ContainsFunc(b.Params, isAggregate) && !slices.ContainsFunc(b.Code, isAggregate) && !slices.ContainsFunc(b.Code, hasList)
}

// run carries out the requests, in which those for one block must follow each other. Edges with one outcome share a copy.
// It reports whether there were any.
func (d *duplicator) run() bool {
	if len(d.requests) == 0 {
		return false
	}
	d.homes = ssa.Zeroed(d.homes, len(d.Insts))
	d.forEachBlock(func(b ssa.BlockID, v ssa.Value) { d.homes[v].block = b })
	for id := range ssa.BlockID(len(d.Blocks)) {
		d.loadForeignValues(id)
	}
	d.forEachBlock(func(b ssa.BlockID, v ssa.Value) {
		if int(v) < len(d.homes) && d.homes[v].slot != 0 {
			d.Append(b, op.Store, types.Void, d.homes[v].slot, v)
		}
	})

	d.copies = ssa.Zeroed(d.copies, len(d.Insts))
	var byOutcome [undecided + 1]ssa.BlockID
	for i, r := range d.requests {
		if i > 0 && r.block != d.requests[i-1].block {
			clear(byOutcome[:])
		}
		if byOutcome[r.outcome] == 0 {
			byOutcome[r.outcome] = d.copyBlock(r.block, r.outcome)
		}
		d.Incoming(r.edge).To = byOutcome[r.outcome]
	}
	d.requests = d.requests[:0]
	d.Order()
	return true
}

// forEachBlock visits the values of the blocks that are to be copied.
func (d *duplicator) forEachBlock(visit func(ssa.BlockID, ssa.Value)) {
	for i, r := range d.requests {
		if i > 0 && r.block == d.requests[i-1].block {
			continue
		}
		for _, v := range d.Blocks[r.block].Params {
			visit(r.block, v)
		}
		for _, v := range d.Blocks[r.block].Code {
			visit(r.block, v)
		}
	}
}

// loadForeignValues makes a block read from slots the values of other blocks that are to be copied.
func (d *duplicator) loadForeignValues(id ssa.BlockID) {
	local := func(v ssa.Value) ssa.Value {
		v = d.Resolve(v)
		if int(v) >= len(d.homes) || d.homes[v].block == 0 || d.homes[v].block == id {
			return v
		}
		d.At = d.Insts[v].At
		if d.homes[v].slot == 0 {
			d.homes[v].slot = d.NewSlot(ssa.Slot{Size: 8, Align: 8, At: d.At})
		}
		return d.Emit(op.Load, d.Type(v), d.homes[v].slot)
	}
	b := &d.Blocks[id]
	for _, v := range b.Code {
		for i, operand := range d.Operands(v) {
			if loaded := local(operand); loaded != operand {
				d.Operands(v)[i] = loaded // adding the load may have moved the operands
			}
		}
		d.Pending = append(d.Pending, v)
	}
	b.Condition = local(b.Condition)
	for _, edge := range b.Edges {
		for i, arg := range edge.Args {
			edge.Args[i] = local(arg)
		}
	}
	d.Flush(id)
}

func (d *duplicator) copyBlock(original ssa.BlockID, taken outcome) ssa.BlockID {
	id := d.NewBlock()
	b := &d.Blocks[id]
	*b = d.Blocks[original]
	define := func(values []ssa.Value) []ssa.Value {
		defined := d.AllocValues(len(values))
		for i, v := range values {
			in := d.Insts[v]
			for j := range in.Op.Operands() {
				in.Args[j] = d.copyOf(in.Args[j])
			}
			defined[i] = d.NewValue(in)
			d.copies[v] = defined[i]
		}
		return defined
	}
	b.Params = define(b.Params)
	b.Code = define(b.Code)
	b.Condition = d.copyOf(b.Condition)
	for i := range b.Edges {
		args := d.CopyValues(b.Edges[i].Args...)
		for j, arg := range args {
			args[j] = d.copyOf(arg)
		}
		b.Edges[i].Args = args
	}
	if taken != undecided {
		b.Jump(b.Edges[taken])
	}
	return id
}

func (d *duplicator) copyOf(v ssa.Value) ssa.Value { return cmp.Or(d.copies[v], v) }
