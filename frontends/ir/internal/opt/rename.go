package opt

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A renamer holds the tables with which cells get SSA form: parameters go
// in the iterated dominance frontier of the stores, and a walk of the dominator tree does the rest.
type renamer struct {
	links     []link // the nodes of all the lists, from 1
	blocks    []renamedBlock
	work      []ssa.BlockID
	preorder  []ssa.BlockID
	undo      []binding
	ancestors []ancestor
}

type link struct{ item, next int32 }

type renamedBlock struct {
	frontier   int32 // a list of blocks
	cells      int32 // a list of those that get a parameter here
	count      int32 // its length
	lastJoin   ssa.BlockID
	lastParam  int32 // the last cell that got a parameter
	lastQueued int32
}

type binding struct {
	cell  int32
	value ssa.Value
}

type ancestor struct {
	block ssa.BlockID
	undo  int
}

func (r *renamer) push(list *int32, item int32) {
	r.links = append(r.links, link{item: item, next: *list})
	*list = int32(len(r.links) - 1)
}

// placeParams decides where each cell needs a parameter. It fails if that is out of all proportion to the function.
func (p *promoter) placeParams() bool {
	r := &p.renamer
	r.links = append(ssa.Reserved(r.links, 4*len(p.Blocks)), link{})
	r.blocks = ssa.Zeroed(r.blocks, len(p.Blocks))
	budget := 100_000 + 32*len(p.Insts)
	for join := range ssa.BlockID(len(p.Blocks)) {
		for _, pred := range p.Preds(join) {
			for b := pred.From; b != p.Dominator[join] && r.blocks[b].lastJoin != join; b = p.Dominator[b] {
				r.blocks[b].lastJoin = join
				r.push(&r.blocks[b].frontier, int32(join))
			}
		}
		if len(r.links) > budget {
			return false
		}
	}
	for _, a := range p.accesses {
		c := &p.cells[p.cellAt(a.place)]
		if c.storedIn == a.block+1 {
			continue
		}
		isStore := p.Insts[a.inst].Op == op.Store
		c.liveAcrossBlocks = c.liveAcrossBlocks || !isStore || int32(a.typ.Size()) < c.size
		if isStore {
			c.storedIn = a.block + 1
			r.push(&c.stores, int32(a.block))
		}
	}
	for id := int32(len(p.cells) - 1); id > 0 && budget > 0; id-- {
		if p.cells[id].liveAcrossBlocks {
			budget -= p.placeParamsFor(id)
		}
	}
	return budget > 0
}

// placeParamsFor gives one cell its parameters, and returns the work that they take.
func (p *promoter) placeParamsFor(id int32) (work int) {
	r := &p.renamer
	queue := func(b int32) {
		if r.blocks[b].lastQueued != id {
			r.blocks[b].lastQueued = id
			r.work = append(r.work, ssa.BlockID(b))
		}
	}
	for l := p.cells[id].stores; l != 0; l = r.links[l].next {
		queue(r.links[l].item)
	}
	for len(r.work) > 0 {
		b := r.work[len(r.work)-1]
		r.work = r.work[:len(r.work)-1]
		for l := r.blocks[b].frontier; l != 0; l = r.links[l].next {
			work++
			if join := r.links[l].item; r.blocks[join].lastParam != id {
				r.blocks[join].lastParam = id
				r.blocks[join].count++
				r.push(&r.blocks[join].cells, id)
				queue(join)
				work += len(p.Preds(ssa.BlockID(join)))
			}
		}
	}
	return work
}

func (p *promoter) rename() {
	r := &p.renamer
	r.preorder = ssa.Zeroed(r.preorder, len(p.Blocks))
	r.undo = ssa.Reserved(r.undo, len(p.accesses))
	r.ancestors = r.ancestors[:0]
	for b := range ssa.BlockID(len(p.Blocks)) {
		r.preorder[p.Preorder(b)] = b
	}
	for i := range p.cells[1:] {
		c := &p.cells[i+1]
		c.current = p.Const(c.typ, 0)
	}
	for _, a := range p.accesses {
		p.places[a.inst] = place{slot: -a.place.slot, offset: a.place.offset} // negative, to tell it from an address
	}
	for _, b := range r.preorder {
		for last := len(r.ancestors) - 1; last >= 0 && r.ancestors[last].block != p.Dominator[b]; last-- {
			for i := len(r.undo) - 1; i >= r.ancestors[last].undo; i-- {
				p.cells[r.undo[i].cell].current = r.undo[i].value
			}
			r.undo = r.undo[:r.ancestors[last].undo]
			r.ancestors = r.ancestors[:last]
		}
		r.ancestors = append(r.ancestors, ancestor{block: b, undo: len(r.undo)})
		p.renameBlock(b)
	}
}

func (p *promoter) bind(id int32, v ssa.Value) {
	p.renamer.undo = append(p.renamer.undo, binding{cell: id, value: p.cells[id].current})
	p.cells[id].current = v
}

// appendPerCell returns values with one more for each cell that has a parameter in a block.
func (p *promoter) appendPerCell(values []ssa.Value, b ssa.BlockID, value func(id int32) ssa.Value) []ssa.Value {
	r := &p.renamer
	if r.blocks[b].count == 0 {
		return values
	}
	values = append(p.AllocValues(len(values) + int(r.blocks[b].count))[:0], values...)
	for l := r.blocks[b].cells; l != 0; l = r.links[l].next {
		values = append(values, value(r.links[l].item))
	}
	return values
}

func (p *promoter) renameBlock(id ssa.BlockID) {
	b := &p.Blocks[id]
	b.Params = p.appendPerCell(b.Params, id, func(id int32) ssa.Value {
		p.bind(id, p.NewParam(p.cells[id].typ, p.cells[id].at))
		return p.cells[id].current
	})
	for _, v := range b.Code {
		at := p.places[v]
		if at.slot >= 0 {
			p.Pending = append(p.Pending, v)
			continue
		}
		cell := p.cellAt(place{slot: -at.slot, offset: at.offset})
		in := p.Insts[v]
		if in.Op == op.Load {
			p.At = in.At
			p.Replace(v, p.read(&p.cells[cell], at.offset, in.Type))
		} else {
			p.At = p.cells[cell].at
			p.bind(cell, p.written(&p.cells[cell], at.offset, p.Resolve(in.Args[1])))
		}
	}
	p.Flush(id)
	for i, edge := range b.Successors() {
		b.Edges[i].Args = p.appendPerCell(edge.Args, edge.To, func(id int32) ssa.Value { return p.cells[id].current })
	}
}
