package lower

// Machines have no aggregate values, so each gets a stack slot of its own, and operations on it become
// loads, stores and copies:
//
//	a = load { align.8 i.16 } p      =>      copy 16 bytes from p to the slot of a
//	x = extract i64 8 a                      x = load i64 from the slot of a, plus 8
//
// A value never changes, so only its definition writes its slot, and an inject copies the aggregate first.
// A short copy is made of scalar loads and stores, which the optimiser can see through.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
)

// maxShortCopy is the most bytes that are copied with loads and stores.
const maxShortCopy = 64

// lowerAggregates leaves no aggregate value in the function, but for the ByValue arguments and
// results of calls. It may abort.
func (l *Lowerer) lowerAggregates() {
	l.addresses = ssa.Zeroed(l.addresses, len(l.Insts))
	l.incoming = ssa.Zeroed(l.incoming, len(l.Insts))
	for id := range ssa.BlockID(len(l.Blocks)) {
		b := &l.Blocks[id]
		l.At = b.At
		if id == 0 {
			b.Params = l.lowerParams(b.Params)
		}
		for _, param := range b.Params {
			if t := l.Type(param); t.IsAggregate() {
				// Edges write a second slot. One that passes this block's own parameters in another order
				// would otherwise overwrite a parameter before reading it.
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
		l.At = b.EndAt
		if b.End == op.Return {
			b.Edges[0].Args = l.lowerReturn(l.ResolveAll(b.Edges[0].Args))
		}
		for i := range b.Successors() {
			l.lowerEdge(&b.Edges[i])
		}
		l.Flush(id)
		l.checkMemory()
	}
	for i := range l.Blocks {
		b := &l.Blocks[i]
		b.Params = l.withoutAggregates(b.Params)
	}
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

// slotOf returns the address of an aggregate value.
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

// lowerMemoryInst lowers a call, machine code, a short copy or an operation on aggregates, and reports whether v was one.
// Following is the rest of its block.
func (l *Lowerer) lowerMemoryInst(v ssa.Value, following []ssa.Value) bool {
	in := l.Insts[v]
	a, b, c := in.Args[0], in.Args[1], in.Args[2]
	isAggregate := in.Type.IsAggregate()
	switch {
	case in.Op == op.Call:
		l.call(v)
	case in.Op == op.Inline:
		l.inline(v, following)
	case in.Op == op.Result && isAggregate:
		// Its machine code has filled the slot already.
	case l.isShortCopy(&in):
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

// store stores a scalar or an aggregate.
func (l *Lowerer) store(address, v ssa.Value) {
	if t := l.Type(v); t.IsAggregate() {
		l.copy(address, l.slotOf(v), t, 0)
	} else {
		l.Emit(op.Store, types.Void, address, v)
	}
}

// load defines v, a scalar or an aggregate, as what an address holds.
func (l *Lowerer) load(v, address ssa.Value) {
	if t := l.Type(v); t.IsAggregate() {
		l.copy(l.slotOf(v), address, t, 0)
	} else {
		l.Replace(v, l.Emit(op.Load, t, address))
	}
}

// isShortCopy reports whether an instruction is a copy that is better done with loads and stores.
func (l *Lowerer) isShortCopy(in *ssa.Inst) bool {
	if in.Op != op.Memcpy && in.Op != op.Memmove {
		return false
	}
	size, ok := l.Constant(in.Args[2])
	return ok && size <= maxShortCopy && l.purpose == ForMachine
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

// pieces appends the scalars that cover some runs. They end where fields are likely to: between runs, and at each multiple of 8.
func pieces(into []piece, runs []types.Run) []piece {
	offset := uint32(0)
	for _, run := range runs {
		for end := offset + run.Size; offset < end; {
			size := uint32(8)
			for size > end-offset || offset%size != 0 {
				size /= 2
			}
			t := types.Int(size)
			if run.Float && size == 4 {
				t = types.F32
			} else if run.Float && size == 8 {
				t = types.F64
			}
			into = append(into, piece{offset: offset, typ: t})
			offset += size
		}
	}
	return into
}

// copyShort loads everything before it stores anything, so the two places may overlap.
func (l *Lowerer) copyShort(to, from ssa.Value, runs []types.Run, flags syntax.Flags) {
	l.checkMemory()
	var buffer [maxShortCopy]piece
	all := pieces(buffer[:0], runs)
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

// copyEither lowers a ternary: it copies one of two aggregates, as the condition says.
func (l *Lowerer) copyEither(to, condition, ifSet, ifZero ssa.Value, t types.Type) {
	l.checkMemory()
	a := l.Module.Types.Aggregate(t)
	if a.Size > maxShortCopy {
		from := l.Emit(op.Ternary, types.I64, condition, ifSet, ifZero)
		l.copy(to, from, t, 0)
		return
	}
	// Choosing between the addresses would keep both slots in memory, so choose piece by piece.
	for _, p := range pieces(nil, a.Runs) {
		first := l.Emit(op.Load, p.typ, l.offset(ifSet, p.offset))
		second := l.Emit(op.Load, p.typ, l.offset(ifZero, p.offset))
		address := l.offset(to, p.offset)
		chosen := l.Emit(op.Ternary, p.typ, condition, first, second)
		l.store(address, chosen)
	}
}

// checkMemory aborts if the function has grown past the limit on memory. One instruction can become over a hundred here.
func (l *Lowerer) checkMemory() {
	const bytesPerValue = 200 // in the tables of all later phases together
	l.meter.Check(source.MemoryBytes, int64(len(l.Insts))*bytesPerValue, "the function's aggregates need too much memory")
}
