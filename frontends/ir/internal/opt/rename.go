package opt

// This file gives the promoted cells SSA form, by the classic method of Cytron and others.
//
// First, placeParams decides which blocks need a parameter for a cell: those where different stores meet.
// A block's dominance frontier is the set of blocks that it does not strictly dominate although it dominates
// one of their predecessors. A store needs a parameter in its block's frontier, and each new parameter counts as a store in turn.
//
// Then rename walks the dominator tree and keeps each cell's current value. A store sets it, a load is replaced
// by it, and each edge passes it for the new parameters. An undo log restores it when the walk leaves a subtree.
//
//	b0:  store s 1; if c goto b1 else b2          b0:     if c goto b1() else b2(1)
//	b1:  store s 2; goto b2                =>     b1():   goto b2(2)
//	b2:  x = load s; return x                     b2(x):  return x
//
// A parameter that turns out to be unused, or to have only one value, is left for the other passes to remove.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A renamer holds the tables for renaming.
type renamer struct {
	links     []link // the nodes of all lists, from 1
	blocks    []renamedBlock
	work      []ssa.BlockID
	preorder  []ssa.BlockID
	undo      []binding
	ancestors []ancestor // the path in the dominator tree to the block being renamed
	promoted  []bool     // by value: it is a load or a store of a cell
}

// A list is a linked list of blocks or cells: the index of its first link, or 0 if it is empty.
// All lists share one slice, so that many short ones need no allocations.
type list int32

type link struct {
	item int32
	next list
}

type renamedBlock struct {
	frontier   list  // its dominance frontier
	cells      list  // those that get a parameter here
	paramCount int32 // the length of cells

	// These keep anything from being added twice.
	lastJoin   ssa.BlockID // the last block added to frontier
	lastParam  int32       // the last cell added to cells
	lastQueued int32       // the last cell for which this block was put in work
}

// A binding is an entry in the undo log: a cell, and the value that it had before.
type binding struct {
	cell  int32
	value ssa.Value
}

type ancestor struct {
	block ssa.BlockID
	undo  int // the length of the undo log when the walk reached the block
}

func (r *renamer) push(l *list, item int32) {
	r.links = append(r.links, link{item: item, next: *l})
	*l = list(len(r.links) - 1)
}

// placeParams decides where each cell needs a parameter. The number of those can be quadratic in the function's
// length, so the work has a budget. If that runs out it returns false, and the slots stay in memory.
func (p *promoter) placeParams() bool {
	budget := 100_000 + 32*len(p.Insts)
	if !p.findFrontiers(budget) {
		return false
	}
	p.findStores()
	for id := int32(len(p.cells) - 1); id > 0 && budget > 0; id-- {
		if p.cells[id].liveAcrossBlocks {
			budget -= p.placeParamsFor(id)
		}
	}
	return budget > 0
}

// findFrontiers finds each block's dominance frontier. It returns false if they have more than so many blocks in all.
func (p *promoter) findFrontiers(budget int) bool {
	r := &p.renamer
	r.links = append(ssa.Reserved(r.links, 4*len(p.Blocks)), link{})
	r.blocks = ssa.Zeroed(r.blocks, len(p.Blocks))
	for join := range ssa.BlockID(len(p.Blocks)) {
		// A block is in the frontier of all blocks from each predecessor up to, but not including, its own dominator.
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
	return true
}

// findStores lists the blocks that store to each cell, and finds the cells that are live across blocks.
func (p *promoter) findStores() {
	for _, a := range p.accesses {
		c := &p.cells[p.cellAt(a.place)]
		if c.storedIn == a.block+1 {
			continue
		}
		isStore := p.Insts[a.inst].Op == op.Store
		if !isStore || int32(a.typ.Size()) < c.size { // a store to a part reads the rest
			c.liveAcrossBlocks = true
		}
		if isStore {
			c.storedIn = a.block + 1
			p.renamer.push(&c.stores, int32(a.block))
		}
	}
}

// placeParamsFor places one cell's parameters, and returns how much work they and their arguments are.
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
				r.blocks[join].paramCount++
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
	for b := range ssa.BlockID(len(p.Blocks)) {
		r.preorder[p.Preorder(b)] = b
	}
	for id := 1; id < len(p.cells); id++ {
		c := &p.cells[id]
		c.current = p.Const(c.typ, 0) // a load before any store may give anything
	}
	r.promoted = ssa.Zeroed(r.promoted, len(p.Insts))
	for _, a := range p.accesses {
		r.promoted[a.inst] = true
		p.places[a.inst] = a.place
	}
	r.undo = ssa.Reserved(r.undo, len(p.accesses))
	r.ancestors = r.ancestors[:0]
	for _, b := range r.preorder {
		p.returnTo(p.Dominator[b])
		r.ancestors = append(r.ancestors, ancestor{block: b, undo: len(r.undo)})
		p.renameBlock(b)
	}
}

// returnTo goes back up the dominator tree, and gives the cells the values that they had at the end of a block.
func (p *promoter) returnTo(b ssa.BlockID) {
	r := &p.renamer
	for len(r.ancestors) > 0 {
		last := r.ancestors[len(r.ancestors)-1]
		if last.block == b {
			return
		}
		for i := len(r.undo) - 1; i >= last.undo; i-- {
			p.cells[r.undo[i].cell].current = r.undo[i].value
		}
		r.undo = r.undo[:last.undo]
		r.ancestors = r.ancestors[:len(r.ancestors)-1]
	}
}

// bind gives a cell a new current value.
func (p *promoter) bind(id int32, v ssa.Value) {
	p.renamer.undo = append(p.renamer.undo, binding{cell: id, value: p.cells[id].current})
	p.cells[id].current = v
}

// appendPerCell returns values with one more for each cell that has a parameter in block b.
func (p *promoter) appendPerCell(values []ssa.Value, b ssa.BlockID, valueOf func(id int32) ssa.Value) []ssa.Value {
	r := &p.renamer
	if r.blocks[b].paramCount == 0 {
		return values
	}
	longer := p.AllocValues(len(values) + int(r.blocks[b].paramCount))
	longer = append(longer[:0], values...)
	for l := r.blocks[b].cells; l != 0; l = r.links[l].next {
		longer = append(longer, valueOf(r.links[l].item))
	}
	return longer
}

func (p *promoter) renameBlock(block ssa.BlockID) {
	b := &p.Blocks[block]
	b.Params = p.appendPerCell(b.Params, block, func(id int32) ssa.Value {
		param := p.NewParam(p.cells[id].typ, p.cells[id].at)
		p.bind(id, param)
		return param
	})
	for _, v := range b.Code {
		if !p.renamer.promoted[v] {
			p.Pending = append(p.Pending, v)
			continue
		}
		at := p.places[v]
		id := p.cellAt(at)
		c := &p.cells[id]
		in := p.Insts[v]
		if in.Op == op.Load {
			p.At = in.At
			p.Replace(v, p.read(c, at.offset, in.Type))
		} else {
			p.At = c.at
			stored := p.Resolve(in.Args[1])
			p.bind(id, p.written(c, at.offset, stored))
		}
	}
	p.Flush(block)
	current := func(id int32) ssa.Value { return p.cells[id].current }
	for i, edge := range b.Successors() {
		b.Edges[i].Args = p.appendPerCell(edge.Args, edge.To, current)
	}
}
