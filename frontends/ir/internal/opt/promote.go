package opt

// Promotion turns stack slots into values, so that they can live in registers.
//
// A slot qualifies if its address is used only to load and store scalars at constant offsets. Any other use,
// such as passing the address to a call, lets it escape, and the slot stays in memory. A slot that qualifies is
// split into cells: accesses that overlap share a cell, which may have 8 bytes at most. With these accesses,
//
//	store s x       # x is an i64: bytes 0 to 7
//	load i32 s+4    # bytes 4 to 7
//	load f64 s+8    # bytes 8 to 15
//
// there are two cells, an i64 and an f64. Each cell is a variable. A store assigns to it and a load reads it,
// with shifts and masks for an access to only a part. This file finds the cells, and rename.go gives them SSA form.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A promoter holds the tables of the pass.
type promoter struct {
	*ssa.Editor
	done bool // another run could promote nothing more

	places   []place   // by value: where it points, if that is known
	slots    []slotUse // by a place's slot number
	accesses []access  // in the order of the code
	cells    []cell    // from 1

	// These have an entry for each byte of each slot that does not escape.
	accessSize []uint8 // of the longest access that starts there
	cellOf     []int32 // the cell of the accesses that start there

	renamer renamer
}

// A place is an address in a slot.
type place struct {
	slot   int32 // one more than an index in Func.Slots; 0 for an address that is not known to be in a slot
	offset int32
}

type slotUse struct {
	used, escapes bool
	firstByte     int32 // where its entries start in accessSize and cellOf
}

// An access is a load or a store at a place.
type access struct {
	inst  ssa.Value
	block ssa.BlockID
	place place
	typ   types.Type
}

// A cell is a part of a slot that becomes one variable.
type cell struct {
	start, size int32
	typ         types.Type
	at          uint32 // the slot's name in the source

	// The rest is for renaming.
	storedIn         ssa.BlockID // one more than the last block seen with a store
	liveAcrossBlocks bool        // a block reads the cell before it has stored to all of it
	stores           list        // the blocks with a store
	current          ssa.Value   // what the cell holds at the instruction being renamed
}

// maxPromoted is the size of the largest slot to try.
const maxPromoted = 512

// run reports whether it promoted a slot. That may let another run promote a slot whose address was stored in this one.
func (p *promoter) run() bool {
	if p.done {
		return false
	}
	p.findAccesses()
	p.findCells()
	if len(p.cells) == 1 { // only the unused cell 0
		return false
	}
	p.FindDominators()
	if !p.placeParams() {
		p.done = true
		return false
	}
	p.rename()
	return true
}

func (p *promoter) placeOf(v ssa.Value) place {
	if in := &p.Insts[v]; in.Op == op.Slot {
		return place{slot: int32(in.Index()) + 1}
	}
	return p.places[v]
}

// escape marks the slots that any of the values point into.
func (p *promoter) escape(values ...ssa.Value) {
	for _, v := range values {
		if slot := p.placeOf(p.Resolve(v)).slot; slot != 0 {
			p.slots[slot] = slotUse{used: true, escapes: true}
		}
	}
}

// findAccesses finds the accesses, and the slots whose address is put to any other use.
func (p *promoter) findAccesses() {
	p.places = ssa.Zeroed(p.places, len(p.Insts))
	p.slots = ssa.Zeroed(p.slots, len(p.Slots)+1)
	p.accesses = ssa.Reserved(p.accesses, len(p.Insts))
	for id := range ssa.BlockID(len(p.Blocks)) {
		b := &p.Blocks[id]
		for _, v := range b.Code {
			operands := p.ResolveAll(p.Operands(v))
			in := &p.Insts[v]
			switch in.Op {
			case op.Load:
				p.addAccess(access{inst: v, block: id, place: p.placeOf(operands[0]), typ: in.Type})
			case op.Store:
				p.addAccess(access{inst: v, block: id, place: p.placeOf(operands[0]), typ: p.Type(operands[1])})
				p.escape(operands[1])
			case op.Add:
				base := p.placeOf(operands[0])
				n, isConstant := p.Constant(operands[1])
				if base.slot != 0 && isConstant && n+uint64(base.offset) <= maxPromoted {
					p.places[v] = place{slot: base.slot, offset: base.offset + int32(n)}
				} else {
					p.escape(operands...)
				}
			default:
				p.escape(operands...)
			}
		}
		p.escape(b.Condition)
		p.escape(b.Edges[0].Args...)
		p.escape(b.Edges[1].Args...)
	}
}

func (p *promoter) addAccess(a access) {
	if a.place.slot == 0 {
		return
	}
	use := &p.slots[a.place.slot]
	size := p.Slots[a.place.slot-1].Size
	use.used = true
	if a.typ.IsAggregate() || p.Insts[a.inst].Volatile() || size > maxPromoted || uint32(a.place.offset)+a.typ.Size() > size {
		use.escapes = true
	}
	p.accesses = append(p.accesses, a)
}

// findCells finds the cells, and keeps only the accesses to them.
func (p *promoter) findCells() {
	bytes := int32(0)
	for i, slot := range p.Slots {
		if use := &p.slots[i+1]; use.used && !use.escapes {
			use.firstByte = bytes
			bytes += int32(slot.Size)
		}
	}
	p.accessSize = ssa.Zeroed(p.accessSize, int(bytes))
	p.cellOf = ssa.Zeroed(p.cellOf, int(bytes))
	p.cells = append(p.cells[:0], cell{})
	for _, a := range p.accesses {
		if use := p.slots[a.place.slot]; !use.escapes {
			size := &p.accessSize[use.firstByte+a.place.offset]
			*size = max(*size, uint8(a.typ.Size()))
		}
	}
	p.done = true
	for i, slot := range p.Slots {
		use := &p.slots[i+1]
		if use.used && !use.escapes {
			use.escapes = !p.splitSlot(slot, use.firstByte)
		}
		p.done = p.done && !use.escapes
	}

	kept := p.accesses[:0]
	for _, a := range p.accesses {
		if p.slots[a.place.slot].escapes {
			continue
		}
		kept = append(kept, a)
		// A cell that is read whole as a float stays in a float's register.
		c := &p.cells[p.cellAt(a.place)]
		if a.typ.IsFloat() && int32(a.typ.Size()) == c.size && p.Insts[a.inst].Op == op.Load {
			c.typ = a.typ
		}
	}
	p.accesses = kept
}

// splitSlot adds a slot's cells. It adds none, and returns false, if overlapping accesses span more than a register.
func (p *promoter) splitSlot(slot ssa.Slot, firstByte int32) bool {
	before := len(p.cells)
	end := int32(0) // of the last cell
	for offset := range int32(slot.Size) {
		size := int32(p.accessSize[firstByte+offset])
		if size == 0 {
			continue
		}
		if offset >= end {
			p.cells = append(p.cells, cell{start: offset, at: slot.At})
		}
		end = max(end, offset+size)
		c := &p.cells[len(p.cells)-1]
		c.size = end - c.start
		if c.size > 8 {
			p.cells = p.cells[:before]
			return false
		}
		c.typ = types.Int(uint32(c.size))
		p.cellOf[firstByte+offset] = int32(len(p.cells) - 1)
	}
	return true
}

func (p *promoter) cellAt(at place) int32 { return p.cellOf[p.slots[at.slot].firstByte+at.offset] }

// read returns what a load of type t gives from a cell. The offset is from the start of the slot.
func (p *promoter) read(c *cell, offset int32, t types.Type) ssa.Value {
	v := c.current
	if shift := 8 * uint64(offset-c.start); shift > 0 {
		whole := types.Int(c.typ.Size())
		v = p.Reinterpret(v, whole)
		v = p.Emit(op.Shr, whole, v, p.Const(whole, shift))
	}
	return p.Reinterpret(v, t)
}

// written returns what a cell holds after a store of v. The offset is from the start of the slot.
func (p *promoter) written(c *cell, offset int32, v ssa.Value) ssa.Value {
	t := p.Type(v)
	if int32(t.Size()) >= c.size {
		return p.Reinterpret(v, c.typ)
	}
	whole := types.Int(c.typ.Size())
	shift := 8 * uint64(offset-c.start)
	old := p.Reinterpret(c.current, whole)
	untouched := p.Emit(op.And, whole, old, p.Const(whole, ^(t.Mask()<<shift)))
	widened := p.Reinterpret(v, whole)
	shifted := p.Emit(op.Shl, whole, widened, p.Const(whole, shift))
	merged := p.Emit(op.Or, whole, untouched, shifted)
	return p.Reinterpret(merged, c.typ)
}
