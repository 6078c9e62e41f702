package opt

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A promoter turns slots into values. It takes a slot whose address serves only for plain
// loads and stores of scalars at fixed offsets, and cuts it into cells where no access crosses.
type promoter struct {
	*ssa.Editor
	done bool // no slot is left to try

	places     []place // by value
	slots      []slotUse
	accesses   []access
	accessSize []uint8 // by byte of a candidate: the longest access that starts there
	cellOf     []int32 // likewise
	cells      []cell  // from 1
	renamer    renamer
}

// A place is an address in a slot.
type place struct {
	slot   int32 // from 1
	offset int32
}

type slotUse struct {
	used, escapes bool
	firstByte     int32 // in reach and cellOf
}

type access struct {
	inst  ssa.Value
	block ssa.BlockID
	place place
	typ   types.Type
}

// A cell is a part of a slot that becomes one variable.
type cell struct {
	start, size      int32
	typ              types.Type
	at               uint32
	storedIn         ssa.BlockID // the last block with a store, plus 1
	liveAcrossBlocks bool        // a block reads what another stored
	stores           int32       // a list in renamer.links
	current          ssa.Value
}

// maxPromoted is the largest slot to try.
const maxPromoted = 512

func (p *promoter) run() bool {
	if p.done {
		return false
	}
	p.findAccesses()
	p.findCells()
	if len(p.cells) == 1 {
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

func (p *promoter) escape(values ...ssa.Value) {
	for _, v := range values {
		p.slots[p.placeOf(p.Resolve(v)).slot] = slotUse{used: true, escapes: true}
	}
}

// findAccesses finds the accesses, and the slots whose address is put to any other use.
func (p *promoter) findAccesses() {
	p.places = ssa.Zeroed(p.places, len(p.Insts))
	p.slots = ssa.Zeroed(p.slots, len(p.Slots)+1)
	p.accesses = ssa.Reserved(p.accesses, len(p.Insts))
	for id := range p.Blocks {
		b := &p.Blocks[id]
		for _, v := range b.Code {
			operands := p.ResolveAll(p.Operands(v))
			in := &p.Insts[v]
			switch in.Op {
			case op.Load:
				p.addAccess(access{inst: v, block: ssa.BlockID(id), place: p.placeOf(operands[0]), typ: in.Type})
			case op.Store:
				p.addAccess(access{inst: v, block: ssa.BlockID(id), place: p.placeOf(operands[0]), typ: p.Type(operands[1])})
				p.escape(operands[1])
			case op.Add:
				base := p.placeOf(operands[0])
				if n, ok := p.Constant(operands[1]); ok && base.slot != 0 && n+uint64(base.offset) <= maxPromoted {
					p.places[v] = place{slot: base.slot, offset: base.offset + int32(n)}
					continue
				}
				fallthrough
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
			bytes = bytes + int32(slot.Size)
		}
	}
	p.accessSize = ssa.Zeroed(p.accessSize, int(bytes))
	p.cellOf = ssa.Zeroed(p.cellOf, int(bytes))
	p.cells = append(p.cells[:0], cell{})
	for _, a := range p.accesses {
		if use := p.slots[a.place.slot]; !use.escapes {
			reach := &p.accessSize[use.firstByte+a.place.offset]
			*reach = max(*reach, uint8(a.typ.Size()))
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

// splitSlot fails if overlapping accesses span more than a register.
func (p *promoter) splitSlot(slot ssa.Slot, firstByte int32) bool {
	before := len(p.cells)
	end := int32(0)
	for offset, reach := range p.accessSize[firstByte:][:slot.Size] {
		if reach == 0 {
			continue
		}
		if int32(offset) >= end {
			p.cells = append(p.cells, cell{start: int32(offset), at: slot.At})
		}
		c := &p.cells[len(p.cells)-1]
		end = max(end, int32(offset)+int32(reach))
		c.size = end - c.start
		if c.size > 8 {
			p.cells = p.cells[:before]
			return false
		}
		c.typ = types.Int(uint32(c.size))
		p.cellOf[int(firstByte)+offset] = int32(len(p.cells) - 1)
	}
	return true
}

func (p *promoter) cellAt(at place) int32 { return p.cellOf[p.slots[at.slot].firstByte+at.offset] }

// read returns what a load of type t at an offset gives.
func (p *promoter) read(c *cell, offset int32, t types.Type) ssa.Value {
	v := c.current
	if shift := 8 * uint64(offset-c.start); shift > 0 {
		whole := types.Int(c.typ.Size())
		v = p.Emit(op.Shr, whole, p.Reinterpret(v, whole), p.Const(whole, shift))
	}
	return p.Reinterpret(v, t)
}

// written returns what the cell holds after a store at an offset.
func (p *promoter) written(c *cell, offset int32, v ssa.Value) ssa.Value {
	if t := p.Type(v); int32(t.Size()) < c.size {
		whole := types.Int(c.typ.Size())
		shift := 8 * uint64(offset-c.start)
		rest := p.Emit(op.And, whole, p.Reinterpret(c.current, whole), p.Const(whole, ^(t.Mask()<<shift)))
		v = p.Emit(op.Or, whole, rest, p.Emit(op.Shl, whole, p.Reinterpret(v, whole), p.Const(whole, shift)))
	}
	return p.Reinterpret(v, c.typ)
}
