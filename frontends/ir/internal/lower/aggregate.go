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

// aggregates gives each aggregate value a slot, which only its own definition writes. It fails if the function isFull.
func (l *Lowerer) aggregates() bool {
	l.addresses, l.incoming = ssa.Zeroed(l.addresses, len(l.Insts)), ssa.Zeroed(l.incoming, len(l.Insts))
	for id := range ssa.BlockID(len(l.Blocks)) {
		b := &l.Blocks[id]
		if id == 0 {
			b.Params = l.receive(b.Params)
		}
		for _, param := range b.Params {
			if t := l.Type(param); t.IsAggregate() {
				// The edges write another slot, since their arguments may be this block's own parameters.
				l.copy(l.home(param), l.arrival(param), t, 0)
			}
		}
		for i, v := range b.Code {
			l.ResolveAll(l.Operands(v))
			if l.At = l.Insts[v].At; !l.bytes(v, b.Code[i+1:]) {
				l.Pending = append(l.Pending, v)
			}
		}
		if b.End == op.Return {
			b.Edges[0].Args = l.give(l.ResolveAll(b.Edges[0].Args))
		}
		for i := range b.Successors() {
			l.pass(&b.Edges[i])
		}
		if l.Flush(id); l.isFull() {
			return false
		}
	}
	for i := range l.Blocks {
		b := &l.Blocks[i]
		b.Params = l.scalars(b.Params)
	}
	return true
}

func (l *Lowerer) scalars(values []ssa.Value) []ssa.Value {
	kept := values[:0]
	for _, v := range values {
		if !l.Type(v).IsAggregate() {
			kept = append(kept, v)
		}
	}
	return kept
}

func (l *Lowerer) pass(edge *ssa.Edge) {
	for i, arg := range l.ResolveAll(edge.Args) {
		if t := l.Type(arg); t.IsAggregate() {
			l.copy(l.arrival(l.Blocks[edge.To].Params[i]), l.home(arg), t, 0)
		}
	}
	edge.Args = l.scalars(edge.Args)
}

// temporary returns a slot with room for whole registers, and for the padding that C would add.
func (l *Lowerer) temporary(t types.Type) ssa.Value {
	align := max(l.Module.Types.Align(t), 8)
	return l.NewSlot(ssa.Slot{Size: types.RoundUp(l.Module.Types.Size(t), align), Align: align})
}

func (l *Lowerer) home(v ssa.Value) ssa.Value {
	if l.addresses[v] == 0 {
		l.addresses[v] = l.temporary(l.Type(v))
	}
	return l.addresses[v]
}

func (l *Lowerer) arrival(param ssa.Value) ssa.Value {
	if l.incoming[param] == 0 {
		l.incoming[param] = l.temporary(l.Type(param))
	}
	return l.incoming[param]
}

// bytes lowers an instruction that has to do with aggregates or copies, and reports whether it was one.
func (l *Lowerer) bytes(v ssa.Value, following []ssa.Value) bool {
	in := l.Insts[v]
	a, b, c := in.Args[0], in.Args[1], in.Args[2]
	switch isAggregate := in.Type.IsAggregate(); {
	case in.Op == op.Call:
		l.call(v)
	case in.Op == op.Inline:
		l.inline(v, following)
	case in.Op == op.Result && isAggregate: // its Inline has filled the slot
	case (in.Op == op.Memcpy || in.Op == op.Memmove) && l.isShortCopy(in):
		size, _ := l.Constant(c)
		l.copyShort(a, b, []types.Run{{Size: uint32(size)}}, in.Flags)
	case in.Op == op.Load && isAggregate:
		l.copy(l.home(v), a, in.Type, in.Flags)
	case in.Op == op.Store && l.Type(b).IsAggregate():
		l.copy(a, l.home(b), l.Type(b), in.Flags)
	case in.Op == op.Ternary && isAggregate:
		l.choose(l.home(v), a, l.home(b), l.home(c), in.Type)
	case in.Op == op.Bitcast && isAggregate:
		l.put(l.home(v), a)
	case in.Op == op.Bitcast && l.Type(a).IsAggregate():
		l.get(v, l.home(a))
	case in.Op == op.Extract:
		l.get(v, l.Emit(op.Add, types.I64, l.home(b), a))
	case in.Op == op.Inject:
		l.copy(l.home(v), l.home(c), in.Type, 0)
		l.put(l.Emit(op.Add, types.I64, l.home(v), b), a)
	case in.Op == op.Build:
		offset := uint32(0)
		for _, field := range l.Operands(v) {
			l.put(l.offset(l.home(v), offset), field)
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
	return l.Emit(op.Add, types.I64, address, l.word(int64(n)))
}

// put stores any value.
func (l *Lowerer) put(address, v ssa.Value) {
	if t := l.Type(v); t.IsAggregate() {
		l.copy(address, l.home(v), t, 0)
	} else {
		l.Emit(op.Store, types.Void, address, v)
	}
}

// get makes any value what an address holds.
func (l *Lowerer) get(v, address ssa.Value) {
	if t := l.Type(v); t.IsAggregate() {
		l.copy(l.home(v), address, t, 0)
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
		v := l.Emit(op.Memcpy, types.Void, to, from, l.word(int64(a.Size)))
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
			into, offset = append(into, piece{offset, t}), offset+size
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
	loaded := l.Values(len(all))
	for i, p := range all {
		loaded[i] = l.Emit(op.Load, p.typ, l.offset(from, p.offset))
		l.Insts[loaded[i]].Flags = flags
	}
	for i, p := range all {
		store := l.Emit(op.Store, types.Void, l.offset(to, p.offset), loaded[i])
		l.Insts[store].Flags = flags
	}
}

func (l *Lowerer) choose(to, condition, ifSet, ifZero ssa.Value, t types.Type) {
	a := l.Module.Types.Aggregate(t)
	if a.Size > maxShortCopy || l.isFull() {
		l.copy(to, l.Emit(op.Ternary, types.I64, condition, ifSet, ifZero), t, 0)
		return
	}
	for _, p := range pieces(nil, a.Runs) {
		first, second := l.Emit(op.Load, p.typ, l.offset(ifSet, p.offset)), l.Emit(op.Load, p.typ, l.offset(ifZero, p.offset))
		l.put(l.offset(to, p.offset), l.Emit(op.Ternary, p.typ, condition, first, second))
	}
}
