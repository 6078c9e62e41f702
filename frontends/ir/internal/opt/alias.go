package opt

// Alias analysis answers one question: may these two accesses touch the same byte?
//
// An address is split into a base and a constant offset. With one base, the offsets decide. Otherwise the origins do.
// A value's origin is what it was made from by adding numbers: an object, which is a slot or one of the module's variables,
// or a pointer that the function was given. Here p and q have the origin s, and n has none, since it is only a number:
//
//	n = shl i 3;  p = add s n;  q = add p 8
//
// Two accesses are apart if any of these holds:
//
//   - They stay inside two different objects.
//   - One is in a slot whose address has not escaped, and the other has another origin.
//   - One is in a static, which nothing writes.
//   - A ptralias_disjoint has promised it (hints.go).
//
// An address escapes if it is put to any use that the analysis does not follow, such as being stored or passed to a call.
// Then someone may also compute the distance to another object. So adding what might be such a distance makes it "wild".

import (
	"math"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A location is the memory that an access of some type covers.
type location struct {
	base   ssa.Value
	typ    types.Type
	offset int32
}

// locate splits an address into a base and a constant offset.
func locate(e *ssa.Editor, address ssa.Value, t types.Type) location {
	address = e.Resolve(address)
	if in := &e.Insts[address]; in.Op == op.Add {
		if offset, ok := e.Constant(in.Args[1]); ok && int64(offset) == int64(int32(offset)) {
			return location{base: e.Resolve(in.Args[0]), typ: t, offset: int32(offset)}
		}
	}
	return location{base: address, typ: t}
}

// locationOf returns what a load reads or a store writes.
func locationOf(e *ssa.Editor, access *ssa.Inst) location {
	if access.Op == op.Store {
		return locate(e, access.Args[0], e.Type(access.Args[1]))
	}
	return locate(e, access.Args[0], access.Type)
}

func (l location) end(e *ssa.Editor) int64 {
	return int64(l.offset) + int64(e.Module.Types.Size(l.typ))
}

// objectSize returns the bytes in the slot or the module's variable that a value is the address of. It is not ok for any other value.
func objectSize(e *ssa.Editor, v ssa.Value) (size uint32, ok bool) {
	switch in := &e.Insts[v]; in.Op {
	case op.Slot:
		return e.Slots[in.Index()].Size, true
	case op.Symbol:
		if s := e.Module.Defined(in.Symbol()); s != nil && s.Op != op.Func {
			return e.Module.DataSize(s), true
		}
	}
	return 0, false
}

// isInObject reports whether a location is at a constant place inside an object, so that an access cannot fault.
func isInObject(e *ssa.Editor, l location) bool {
	size, ok := objectSize(e, l.base)
	return ok && l.offset >= 0 && l.end(e) <= int64(size)
}

// loadFromStatic returns the constant at a location in a static, or 0.
func loadFromStatic(e *ssa.Editor, l location) ssa.Value {
	base := &e.Insts[l.base]
	if base.Op != op.Symbol || l.typ.IsAggregate() || !isInObject(e, l) {
		return 0
	}
	bytes := e.Module.Symbols[base.Symbol()].Bytes
	if int64(len(bytes)) < l.end(e) {
		return 0
	}
	bits := uint64(0)
	for i, b := range bytes[l.offset:l.end(e)] {
		bits |= uint64(b) << (8 * i)
	}
	return e.Const(l.typ, bits)
}

// An aliasAnalysis holds what is known of a function's pointers. A value that is added after it has run is its own origin.
type aliasAnalysis struct {
	*ssa.Editor
	pointers []pointer // by value
}

type pointer struct {
	origin ssa.Value // 0 for a number; the value itself if it is made from no other
	// These two are for origins.
	escapes, isWild bool
}

// maxOriginSweeps bounds the sweeps, each of which settles one more level of nested loops. The last assumes nothing of loops.
const maxOriginSweeps = 4

// run finds the origins. It assumes that a loop's parameter keeps the origin with which it enters, and repeats where that proves wrong.
func (a *aliasAnalysis) run() {
	a.pointers = ssa.Zeroed(a.pointers, len(a.Insts))
	for sweep := 1; ; sweep++ {
		for id := range ssa.BlockID(len(a.Blocks)) {
			a.findOrigins(id, sweep == maxOriginSweeps)
		}
		if a.checkEdges() {
			return
		}
	}
}

func (a *aliasAnalysis) originOf(v ssa.Value) ssa.Value {
	v = a.Resolve(v)
	if code := a.Insts[v].Op; code == op.Slot || code == op.Symbol || int(v) >= len(a.pointers) {
		return v
	}
	return a.pointers[v].origin
}

// standsFor tells the analysis that a new value is the same as an old one.
func (a *aliasAnalysis) standsFor(v, old ssa.Value) {
	origin := a.originOf(old)
	for next := ssa.Value(len(a.pointers)); next <= v; next++ {
		a.pointers = append(a.pointers, pointer{origin: next})
	}
	a.pointers[v].origin = origin
}

func (a *aliasAnalysis) escape(values ...ssa.Value) {
	for _, v := range values {
		a.pointers[a.originOf(v)].escapes = true
	}
}

func (a *aliasAnalysis) findOrigins(id ssa.BlockID, isLastSweep bool) {
	b := &a.Blocks[id]
	for i, param := range b.Params {
		switch p := &a.pointers[param]; {
		case a.Type(param) != types.I64, p.origin == param:
		case id == 0, isLastSweep && a.IsLoopHeader(id):
			p.origin = param
		default:
			p.origin = a.originOfParam(id, i)
		}
	}
	for _, v := range b.Code {
		a.pointers[v].origin = a.follow(v)
	}
	if b.End == op.Return {
		a.escape(b.Edges[0].Args...)
	}
}

// originOfParam returns the origin on which the edges that lead forward agree, or else the parameter.
func (a *aliasAnalysis) originOfParam(id ssa.BlockID, i int) ssa.Value {
	preds := a.Preds(id)
	origin := a.originOf(a.Incoming(preds[0]).Args[i])
	for _, pred := range preds[1:] {
		if pred.From < id && a.originOf(a.Incoming(pred).Args[i]) != origin {
			return a.Blocks[id].Params[i]
		}
	}
	return origin
}

// checkEdges lets the arguments escape whose origins are lost at a parameter. It reports whether all assumptions held.
func (a *aliasAnalysis) checkEdges() (held bool) {
	held = true
	for id := range a.Blocks {
		for _, edge := range a.Blocks[id].Successors() {
			for i, param := range a.Blocks[edge.To].Params {
				p := &a.pointers[param]
				if p.origin == a.originOf(edge.Args[i]) {
					continue
				}
				a.escape(edge.Args[i])
				if p.origin != param {
					p.origin = param
					held = false
				}
			}
		}
	}
	return held
}

// follow returns the origin of an instruction's value, and notes which operands escape.
func (a *aliasAnalysis) follow(v ssa.Value) ssa.Value {
	in := &a.Insts[v]
	switch in.Op {
	case op.Add:
		return a.originOfSum(v, a.originOf(in.Args[0]), a.originOf(in.Args[1]))
	case op.Sub:
		from, taken := a.originOf(in.Args[0]), a.originOf(in.Args[1])
		switch taken {
		case 0:
			return from
		case from:
			return 0
		}
		a.escape(in.Args[:2]...)
		a.pointers[taken].isWild = true
	case op.Ternary:
		if origin := a.originOf(in.Args[1]); origin == a.originOf(in.Args[2]) {
			return origin
		}
		a.escape(in.Args[1:]...)
	case op.Store:
		a.escape(in.Args[1])
	case op.Load, op.Memcpy, op.Memmove:
	default:
		if !in.Op.IsComparison() {
			a.escape(a.Operands(v)...)
		}
	}
	if in.Type != types.I64 || a.isNumber(in) {
		return 0
	}
	return v
}

// isNumber reports whether an instruction gives an index or a size, and no address.
func (a *aliasAnalysis) isNumber(in *ssa.Inst) bool {
	switch in.Op {
	case op.ZExt, op.SExt, op.Mul, op.Shl, op.Shr, op.ShrUnsafe, op.Rem, op.RemUnsafe:
		return true
	case op.And:
		mask, ok := a.Constant(in.Args[1])
		return ok && mask <= math.MaxUint32
	}
	return false
}

func (a *aliasAnalysis) originOfSum(sum, x, y ssa.Value) ssa.Value {
	if x == 0 || y == 0 {
		return max(x, y)
	}
	if a.Insts[y].Op.IsLeaf() {
		x, y = y, x
	}
	a.pointers[y].escapes = true
	if a.Insts[x].Op.IsLeaf() && !a.Insts[y].Op.IsLeaf() {
		a.pointers[x].isWild = true
		return x
	}
	a.pointers[x].escapes = true
	return sum
}

// objectOf returns the object inside which a location stays, or 0.
func (a *aliasAnalysis) objectOf(l location) ssa.Value {
	origin := a.originOf(l.base)
	if _, isObject := objectSize(a.Editor, origin); !isObject {
		return 0
	}
	if origin == l.base {
		if !isInObject(a.Editor, l) {
			return 0
		}
		return origin
	}
	isWild := int(origin) >= len(a.pointers) || a.pointers[origin].isWild
	if a.LoosePointers || isWild && !a.isPrivate(origin) {
		return 0
	}
	return origin
}

// isPrivate reports whether an origin is a slot that only pointers of that origin can reach.
func (a *aliasAnalysis) isPrivate(origin ssa.Value) bool {
	isNew := int(origin) >= len(a.pointers) // a pass has made it, to hold a value
	return a.Insts[origin].Op == op.Slot && (isNew || !a.pointers[origin].escapes)
}

func (a *aliasAnalysis) isStatic(object ssa.Value) bool {
	in := &a.Insts[object]
	return in.Op == op.Symbol && a.Module.Symbols[in.Symbol()].Op == op.Static
}

// A footprint is a location with what the analysis knows of it, so that it can be compared with many others quickly.
type footprint struct {
	location
	origin, object ssa.Value
	// isSealed says that it is in a private slot or in a static, so no call and no pointer of another origin changes it.
	isSealed bool
}

func (a *aliasAnalysis) footprintOf(access *ssa.Inst) footprint {
	l := locationOf(a.Editor, access)
	f := footprint{location: l, origin: a.originOf(l.base), object: a.objectOf(l)}
	f.isSealed = a.isPrivate(f.origin) || a.isStatic(f.object)
	return f
}

// mayOverlap reports whether two accesses, of which one is a store, may touch the same byte.
func (a *aliasAnalysis) mayOverlap(x, y *footprint) bool {
	switch {
	case x.base == y.base:
		return int64(x.offset) < y.end(a.Editor) && int64(y.offset) < x.end(a.Editor)
	case x.origin == y.origin:
		return true
	case x.isSealed, y.isSealed, x.object != 0 && y.object != 0:
		return false
	}
	return !a.isPromisedApart(x.origin, y.origin) && !a.isPromisedApart(y.origin, x.origin)
}
