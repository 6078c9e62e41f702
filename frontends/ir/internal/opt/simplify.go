package opt

import (
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A simplifier makes one sweep in which it folds constants and branches, applies
// identities, shares equal values, and reuses what was loaded or stored.
type simplifier struct {
	*ssa.Editor
	numbering ssa.Numbering
	definedIn []ssa.BlockID // by value
	reached   []bool        // by block
	memory    []knownValue
}

func (s *simplifier) run() (unbranched bool) {
	s.FindDominators()
	s.numbering.Reset(s.Length())
	s.definedIn = ssa.Zeroed(s.definedIn, len(s.Insts))
	s.reached = ssa.Zeroed(s.reached, len(s.Blocks))
	for id := range ssa.BlockID(len(s.Blocks)) {
		s.reached[id] = s.enter(id)
		if !s.reached[id] {
			continue
		}
		b := &s.Blocks[id]
		for _, v := range b.Code {
			if same := s.instruction(v, id); same == v {
				s.Pending = append(s.Pending, v)
			} else {
				s.Replace(v, same)
			}
		}
		if b.End == op.If {
			unbranched = s.branch(b) || unbranched
		}
		s.Flush(id)
	}
	if unbranched {
		s.Order()
	}
	return unbranched
}

// enter reports whether a block may still be reached. If only one edge does that, its arguments replace the parameters.
func (s *simplifier) enter(id ssa.BlockID) bool {
	preds := s.Preds(id)
	if len(preds) != 1 || preds[0].From != id-1 {
		s.memory = s.memory[:0]
	}
	var only *ssa.Edge
	entries := 0
	loops := false
	for _, pred := range preds {
		from := &s.Blocks[pred.From]
		switch {
		case pred.From >= id:
			loops = true
			if !s.Dominates(id, pred.From) {
				return true
			}
		case !s.reached[pred.From]:
		case from.End == op.If:
			only = &from.Edges[pred.Edge]
			entries = entries + 1
		case from.Edges[0].To == id:
			only = &from.Edges[0]
			entries = entries + 1
		}
	}
	b := &s.Blocks[id]
	if entries == 1 && !loops {
		for i, param := range b.Params {
			s.Replace(param, s.Resolve(only.Args[i]))
		}
		b.Params = nil
		only.Args = nil
	}
	return entries > 0 || id == 0
}

// instruction returns v, which it may have changed, or an earlier value that is the same.
func (s *simplifier) instruction(v ssa.Value, block ssa.BlockID) ssa.Value {
	operands := s.ResolveAll(s.Operands(v))
	in := s.Insts[v]
	if !in.Op.IsPure() || in.Op.HasList() {
		return s.trackMemory(v)
	}
	if len(operands) <= 2 {
		a, aIsConstant := s.Constant(operands[0])
		if b, ok := s.Constant(operands[len(operands)-1]); ok && aIsConstant {
			if bits, ok := fold(in.Op, in.Type, s.Type(operands[0]), a, b); ok {
				return s.Const(in.Type, bits)
			}
		}
	}
	if same := s.rewrite(&in); same != 0 {
		return same
	}
	s.Insts[v] = in
	entry := s.numbering.Entry(s.Insts, &in)
	if *entry == 0 || !s.Dominates(s.definedIn[*entry], block) {
		*entry = v
		s.definedIn[v] = block
	}
	return *entry
}

// condition returns a simpler value to test for not being zero, and whether the answer is then the opposite.
func (s *simplifier) condition(v ssa.Value) (_ ssa.Value, negated bool) {
	for range 4 {
		in := &s.Insts[v]
		switch {
		case in.Op == op.ZExt, in.Op == op.SExt:
			v = in.Args[0]
		case (in.Op == op.Eq || in.Op == op.Ne) && s.equalsConst(in.Args[1], 0):
			v = in.Args[0]
			negated = negated != (in.Op == op.Eq)
		default:
			return s.lowBits(v), negated
		}
	}
	return v, negated
}

// lowBits returns v, or for a signed remainder by a power of two a cheaper value that is zero when v is.
func (s *simplifier) lowBits(v ssa.Value) ssa.Value {
	in := s.Insts[v]
	if in.Op != op.IRem && in.Op != op.IRemUnsafe {
		return v
	}
	d, ok := s.Constant(in.Args[1])
	if !ok || bits.OnesCount64(d) != 1 {
		return v
	}
	s.At = in.At
	return s.Emit(op.And, in.Type, in.Args[0], s.Const(in.Type, d-1))
}

// branch reports whether the block's branch always goes one way.
func (s *simplifier) branch(b *ssa.Block) bool {
	b.Condition = s.Resolve(b.Condition)
	simpler, negated := s.condition(b.Condition)
	if bits, ok := s.Constant(simpler); ok {
		taken := b.Edges[0]
		if bits == 0 != negated {
			taken = b.Edges[1]
		}
		b.Jump(taken)
		return true
	}
	// Swapping the edges would undo the order of the blocks that the author chose.
	if !negated {
		b.Condition = simpler
	}
	return false
}

func (s *simplifier) equalsConst(v ssa.Value, bits uint64) bool {
	n, ok := s.Constant(v)
	return ok && n == bits
}

// A knownValue is what some memory is known to hold.
type knownValue struct {
	location
	value ssa.Value
}

type location struct {
	base   ssa.Value
	typ    types.Type
	offset int64
}

// maxKnownValues keeps the search short.
const maxKnownValues = 12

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
		s := e.Module.Defined(ssa.SymbolID(base.Index()))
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

// trackMemory keeps track of memory, and returns what a load is known to give, or else v.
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
	bytes := s.Module.Symbols[base.Index()].Bytes
	bits := uint64(0)
	if int64(len(bytes)) < l.offset+int64(l.typ.Size()) {
		return 0
	}
	for i, b := range bytes[l.offset:][:l.typ.Size()] {
		bits |= uint64(b) << (8 * i)
	}
	return s.Const(l.typ, bits)
}
