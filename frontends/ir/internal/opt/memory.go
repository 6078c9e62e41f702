package opt

// The simplifier keeps a short list of what memory is known to hold, from the loads and stores that it has passed.
// A load from a listed location is replaced by the value. A store removes the entries that it may overlap, and
// a call or any other effect removes all. The list is carried into a block only from the one just before it.
//
// Two locations are known to be apart if they have one base and their offsets say so, or if they lie
// inside two different slots or variables. Any other pointer may point anywhere.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A knownValue is what a location is known to hold.
type knownValue struct {
	location
	value ssa.Value
}

// A location is the memory that an access of some type covers.
type location struct {
	base   ssa.Value
	typ    types.Type
	offset int64
}

// maxKnownValues keeps the searches short.
const maxKnownValues = 12

// locate splits an address into a base and a constant offset.
func locate(e *ssa.Editor, address ssa.Value, t types.Type) location {
	if in := &e.Insts[address]; in.Op == op.Add {
		if offset, ok := e.Constant(in.Args[1]); ok && int64(offset) == int64(int32(offset)) {
			return location{base: in.Args[0], typ: t, offset: int64(offset)}
		}
	}
	return location{base: address, typ: t, offset: 0}
}

// isInObject reports whether a location is inside one of the function's slots or the module's variables.
func isInObject(e *ssa.Editor, l location) bool {
	end := l.offset + int64(e.Module.Types.Size(l.typ))
	base := &e.Insts[l.base]
	switch base.Op {
	case op.Slot:
		return l.offset >= 0 && end <= int64(e.Slots[base.Index()].Size)
	case op.Symbol:
		s := e.Module.Defined(base.Symbol())
		return s != nil && s.Op != op.Func && l.offset >= 0 && end <= int64(e.Module.DataSize(s))
	}
	return false
}

func (s *simplifier) mayOverlap(a, b location) bool {
	size := s.Module.Types.Size
	if a.base == b.base {
		return a.offset < b.offset+int64(size(b.typ)) && b.offset < a.offset+int64(size(a.typ))
	}
	return !isInObject(s.Editor, a) || !isInObject(s.Editor, b)
}

// trackMemory notes what an instruction does to memory. For a load whose value is known it returns that value, and otherwise v.
func (s *simplifier) trackMemory(v ssa.Value) ssa.Value {
	in := s.Insts[v]
	switch {
	case in.Op == op.Load && !in.Volatile():
		l := locate(s.Editor, in.Args[0], in.Type)
		for _, c := range s.memory {
			if c.location == l {
				return c.value
			}
		}
		if constant := s.loadFromStatic(l); constant != 0 {
			return constant
		}
		s.remember(knownValue{location: l, value: v})
	case in.Op == op.Store && !in.Volatile():
		l := locate(s.Editor, in.Args[0], s.Type(in.Args[1]))
		kept := s.memory[:0]
		for _, c := range s.memory {
			if !s.mayOverlap(c.location, l) {
				kept = append(kept, c)
			}
		}
		s.memory = kept
		s.remember(knownValue{location: l, value: in.Args[1]})
	case in.MustRun():
		s.memory = s.memory[:0]
	}
	return v
}

func (s *simplifier) remember(c knownValue) {
	if len(s.memory) == maxKnownValues {
		s.memory = append(s.memory[:0], s.memory[maxKnownValues/2:]...)
	}
	s.memory = append(s.memory, c)
}

// loadFromStatic returns the constant at a location in a static, or 0.
func (s *simplifier) loadFromStatic(l location) ssa.Value {
	base := &s.Insts[l.base]
	if base.Op != op.Symbol || l.typ.IsAggregate() || !isInObject(s.Editor, l) {
		return 0
	}
	bytes := s.Module.Symbols[base.Symbol()].Bytes
	bits := uint64(0)
	if int64(len(bytes)) < l.offset+int64(l.typ.Size()) {
		return 0
	}
	for i, b := range bytes[l.offset:][:l.typ.Size()] {
		bits |= uint64(b) << (8 * i)
	}
	return s.Const(l.typ, bits)
}
