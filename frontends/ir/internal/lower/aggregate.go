package lower

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
)

// maxShortCopy is the most bytes that are copied with loads and stores.
const maxShortCopy = 64

// isFull reports whether the function has grown past the limit on memory.
func (l *Lowerer) isFull() bool {
	const bytesPerValue = 200 // in all the later tables
	return int64(len(l.Insts))*bytesPerValue > l.Module.Limits.Max(source.MemoryBytes)
}

// lowerAggregates gives each aggregate value a slot, which only its own definition writes. It fails if the function isFull.
func (l *Lowerer) lowerAggregates() bool {
	l.addresses = ssa.Zeroed(l.addresses, len(l.Insts))
	l.incoming = ssa.Zeroed(l.incoming, len(l.Insts))
	for id := range ssa.BlockID(len(l.Blocks)) {
		b := &l.Blocks[id]
		if id == 0 {
			b.Params = l.lowerParams(b.Params)
		}
		for _, param := range b.Params {
			if t := l.Type(param); t.IsAggregate() {
				// The edges write another slot, since their arguments may be this block's own parameters.
				l.copy(l.slotOf(param), l.incomingSlotOf(param), t, 0)
			}
		}
		for i, v := range b.Code {
			l.ResolveAll(l.Operands(v))
			l.At = l.Insts[v].At
			if !l.lowerMemoryInst(v, b.Code[i+1:]) {
				l.Pending = append(l.Pending, v)
			}
		}
		if b.End == op.Return {
			b.Edges[0].Args = l.lowerReturn(l.ResolveAll(b.Edges[0].Args))
		}
		for i := range b.Successors() {
			l.lowerEdge(&b.Edges[i])
		}
		l.Flush(id)
		if l.isFull() {
			return false
		}
	}
	for i := range l.Blocks {
		b := &l.Blocks[i]
		b.Params = l.withoutAggregates(b.Params)
	}
	return true
}

func (l *Lowerer) withoutAggregates(values []ssa.Value) []ssa.Value {
	kept := values[:0]
	for _, v := range values {
		if !l.Type(v).IsAggregate() {
			kept = append(kept, v)
		}
	}
	return kept
}

func (l *Lowerer) lowerEdge(edge *ssa.Edge) {
	for i, arg := range l.ResolveAll(edge.Args) {
		if t := l.Type(arg); t.IsAggregate() {
			l.copy(l.incomingSlotOf(l.Blocks[edge.To].Params[i]), l.slotOf(arg), t, 0)
		}
	}
	edge.Args = l.withoutAggregates(edge.Args)
}

// newSlotFor returns a slot with room for whole registers, and for the padding that C would add.
func (l *Lowerer) newSlotFor(t types.Type) ssa.Value {
	align := max(l.Module.Types.Align(t), 8)
	return l.NewSlot(ssa.Slot{Size: types.RoundUp(l.Module.Types.Size(t), align), Align: align})
}

func (l *Lowerer) slotOf(v ssa.Value) ssa.Value {
	if l.addresses[v] == 0 {
		l.addresses[v] = l.newSlotFor(l.Type(v))
	}
	return l.addresses[v]
}

func (l *Lowerer) incomingSlotOf(param ssa.Value) ssa.Value {
	if l.incoming[param] == 0 {
		l.incoming[param] = l.newSlotFor(l.Type(param))
	}
	return l.incoming[param]
}

// lowerMemoryInst lowers an instruction that has to do with aggregates or copies, and reports whether it was one.
func (l *Lowerer) lowerMemoryInst(v ssa.Value, following []ssa.Value) bool {
	in := l.Insts[v]
	a, b, c := in.Args[0], in.Args[1], in.Args[2]
	isAggregate := in.Type.IsAggregate()
	switch {
	case in.Op == op.Call:
		l.call(v)
	case in.Op == op.Inline:
		l.inline(v, following)
	case in.Op == op.Result && isAggregate: // its Inline has filled the slot
	case (in.Op == op.Memcpy || in.Op == op.Memmove) && l.isShortCopy(in):
		size, _ := l.Constant(c)
		l.copyShort(a, b, []types.Run{{Size: uint32(size)}}, in.Flags)
	case in.Op == op.Load && isAggregate:
		l.copy(l.slotOf(v), a, in.Type, in.Flags)
	case in.Op == op.Store && l.Type(b).IsAggregate():
		l.copy(a, l.slotOf(b), l.Type(b), in.Flags)
	case in.Op == op.Ternary && isAggregate:
		l.copyEither(l.slotOf(v), a, l.slotOf(b), l.slotOf(c), in.Type)
	case in.Op == op.Bitcast && isAggregate:
		l.store(l.slotOf(v), a)
	case in.Op == op.Bitcast && l.Type(a).IsAggregate():
		l.load(v, l.slotOf(a))
	case in.Op == op.Extract:
		l.load(v, l.Emit(op.Add, types.I64, l.slotOf(b), a))
	case in.Op == op.Inject:
		l.copy(l.slotOf(v), l.slotOf(c), in.Type, 0)
		l.store(l.Emit(op.Add, types.I64, l.slotOf(v), b), a)
	case in.Op == op.Build:
		offset := uint32(0)
		for _, field := range l.Operands(v) {
			l.store(l.offset(l.slotOf(v), offset), field)
			offset += l.Module.Types.Size(l.Type(field))
		}
	default:
		return false
	}
	return true
}

func (l *Lowerer) offset(address ssa.Value, n uint32) ssa.Value {
	if n == 0 {
		return address
	}
	return l.Emit(op.Add, types.I64, address, l.constI64(int64(n)))
}

// store stores any value.
func (l *Lowerer) store(address, v ssa.Value) {
	if t := l.Type(v); t.IsAggregate() {
		l.copy(address, l.slotOf(v), t, 0)
	} else {
		l.Emit(op.Store, types.Void, address, v)
	}
}

// load makes any value what an address holds.
func (l *Lowerer) load(v, address ssa.Value) {
	if t := l.Type(v); t.IsAggregate() {
		l.copy(l.slotOf(v), address, t, 0)
	} else {
		l.Replace(v, l.Emit(op.Load, t, address))
	}
}

func (l *Lowerer) isShortCopy(in ssa.Inst) bool {
	size, ok := l.Constant(in.Args[2])
	return ok && size <= maxShortCopy && l.target == X86
}

func (l *Lowerer) copy(to, from ssa.Value, t types.Type, flags syntax.Flags) {
	if a := l.Module.Types.Aggregate(t); a.Size <= maxShortCopy {
		l.copyShort(to, from, a.Runs, flags)
	} else {
		v := l.Emit(op.Memcpy, types.Void, to, from, l.constI64(int64(a.Size)))
		l.Insts[v].Flags = flags
	}
}

// A piece is a scalar's worth of bytes.
type piece struct {
	offset uint32
	typ    types.Type
}

// pieces cuts bytes where fields are likely to end: at each change of likeness, and at each multiple of 8.
func pieces(into []piece, runs []types.Run) []piece {
	offset := uint32(0)
	for _, run := range runs {
		for end := offset + run.Size; offset < end; {
			size := uint32(8)
			for size > end-offset || offset%size != 0 {
				size /= 2
			}
			t := types.Int(size)
			if run.Float && size >= 4 {
				t += types.F32 - types.I32
			}
			into = append(into, piece{offset: offset, typ: t})
			offset = offset + size
		}
	}
	return into
}

// copyShort loads everything before it stores anything, so the two places may overlap.
func (l *Lowerer) copyShort(to, from ssa.Value, runs []types.Run, flags syntax.Flags) {
	if l.isFull() {
		return
	}
	var room [maxShortCopy]piece
	all := pieces(room[:0], runs)
	loaded := l.AllocValues(len(all))
	for i, p := range all {
		loaded[i] = l.Emit(op.Load, p.typ, l.offset(from, p.offset))
		l.Insts[loaded[i]].Flags = flags
	}
	for i, p := range all {
		store := l.Emit(op.Store, types.Void, l.offset(to, p.offset), loaded[i])
		l.Insts[store].Flags = flags
	}
}

func (l *Lowerer) copyEither(to, condition, ifSet, ifZero ssa.Value, t types.Type) {
	a := l.Module.Types.Aggregate(t)
	if a.Size > maxShortCopy || l.isFull() {
		l.copy(to, l.Emit(op.Ternary, types.I64, condition, ifSet, ifZero), t, 0)
		return
	}
	for _, p := range pieces(nil, a.Runs) {
		first := l.Emit(op.Load, p.typ, l.offset(ifSet, p.offset))
		second := l.Emit(op.Load, p.typ, l.offset(ifZero, p.offset))
		l.store(l.offset(to, p.offset), l.Emit(op.Ternary, p.typ, condition, first, second))
	}
}
