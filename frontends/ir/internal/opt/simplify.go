package opt

// The simplifier makes one sweep over the blocks in order, so it sees each value before its uses. For
// each instruction it tries these in turn:
//
//  1. If the operands are constants, compute the result (fold.go).
//  2. Apply an identity, such as x+0 = x (rewrite.go, compare.go). Some need to know which bits may be set (bits.go).
//  3. If an equal instruction dominates this one, use its value. This is global value numbering.
//
// A branch becomes a jump at once if its condition is a constant, or if an earlier branch has decided it. The sweep skips
// blocks that can no longer be reached, so constants also flow through the parameters of a join that has only one edge left.

import (
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A simplifier holds the tables of the pass.
type simplifier struct {
	*ssa.Editor
	numbering ssa.Numbering
	facts     []facts // by value
	reached   []bool  // by block
	block     ssa.BlockID
}

// facts are what the sweep has learnt of a value.
type facts struct {
	zeros     uint64 // the bits that are never set
	definedIn ssa.BlockID
	// Blocks that are reached only through a branch on the value, or 0.
	setIn, zeroIn ssa.BlockID
}

func (s *simplifier) run() {
	s.FindDominators()
	s.numbering.Reset(s.Length())
	s.facts = ssa.Zeroed(s.facts, len(s.Insts))
	s.reached = ssa.Zeroed(s.reached, len(s.Blocks))
	removedBranch := false
	for id := range ssa.BlockID(len(s.Blocks)) {
		s.reached[id] = s.enter(id)
		if !s.reached[id] {
			continue
		}
		s.block = id
		b := &s.Blocks[id]
		for _, v := range b.Code {
			if same := s.instruction(v); same == v {
				s.Pending = append(s.Pending, v)
			} else {
				s.Replace(v, same)
			}
		}
		if b.End == op.If && s.branch(b) {
			removedBranch = true
		}
		s.Flush(id)
	}
	if removedBranch {
		s.Order()
	}
}

// enter reports whether a block may still be reached. If only one edge reaches it, that edge's arguments replace the parameters.
func (s *simplifier) enter(id ssa.BlockID) bool {
	preds := s.Preds(id)
	var entry *ssa.Edge
	entries := 0
	isLoopHeader := false
	for _, pred := range preds {
		if pred.From >= id {
			if !s.Dominates(id, pred.From) {
				return true // the loop has another entry, of which nothing is known yet
			}
			isLoopHeader = true
		} else if edge := s.remainingEdge(pred, id); edge != nil {
			entry = edge
			entries++
		}
	}
	if entries == 1 && !isLoopHeader {
		b := &s.Blocks[id]
		for i, param := range b.Params {
			s.Replace(param, s.Resolve(entry.Args[i]))
		}
		b.Params = nil
		entry.Args = nil
	}
	if len(preds) == 1 {
		s.learnFromBranch(preds[0], id)
	} else if entries > 1 && !isLoopHeader {
		s.findZerosOfParams(id)
	}
	return entries > 0 || id == 0
}

// remainingEdge returns a forward edge into a block, or nil if the sweep has found that it is never taken.
func (s *simplifier) remainingEdge(pred ssa.Pred, to ssa.BlockID) *ssa.Edge {
	from := &s.Blocks[pred.From]
	switch {
	case !s.reached[pred.From]:
		return nil
	case from.End == op.If:
		return &from.Edges[pred.Edge]
	case from.Edges[0].To == to: // it may have been a branch, so pred.Edge may be out of date
		return &from.Edges[0]
	default:
		return nil
	}
}

// factsOf returns a value's entry, which the next call may move.
func (s *simplifier) factsOf(v ssa.Value) *facts {
	for int(v) >= len(s.facts) {
		s.facts = append(s.facts, facts{})
	}
	return &s.facts[v]
}

// instruction returns v, which it may have changed, or an earlier value that is the same.
func (s *simplifier) instruction(v ssa.Value) ssa.Value {
	operands := s.ResolveAll(s.Operands(v))
	in := s.Insts[v]
	s.At = in.At
	if !in.Op.IsPure() || in.Op.HasList() {
		return s.access(v)
	}
	if len(operands) <= 2 {
		a, aIsConstant := s.Constant(operands[0])
		b, bIsConstant := s.Constant(operands[len(operands)-1])
		if aIsConstant && bIsConstant {
			if bits, ok := fold(in.Op, in.Type, s.Type(operands[0]), a, b); ok {
				return s.Const(in.Type, bits)
			}
		}
	}
	if same := s.rewrite(&in); same != 0 {
		return same
	}
	possible := s.possibleBitsOf(&in)
	if possible == 0 {
		return s.Const(in.Type, 0)
	}
	s.Insts[v] = in
	entry := s.numbering.Entry(s.Insts, &in)
	if *entry == 0 || !s.Dominates(s.facts[*entry].definedIn, s.block) {
		*entry = v
		*s.factsOf(v) = facts{zeros: ^possible, definedIn: s.block}
	}
	return *entry
}

// value returns the result of a pure operation, for which it adds an instruction to the block unless it can do without.
func (s *simplifier) value(code op.Code, t types.Type, args ...ssa.Value) ssa.Value {
	in := ssa.Inst{Op: code, Type: t, At: s.At}
	copy(in.Args[:], args)
	v := s.NewValue(in)
	same := s.instruction(v)
	if same == v {
		s.Pending = append(s.Pending, v)
	}
	return same
}

// access simplifies an instruction that is not pure. Like instruction, it returns v or the same value.
func (s *simplifier) access(v ssa.Value) ssa.Value {
	in := s.Insts[v]
	switch {
	case in.Volatile():
	case in.Op == op.Load:
		if constant := loadFromStatic(s.Editor, locate(s.Editor, in.Args[0], in.Type)); constant != 0 {
			return constant
		}
	case in.Op == op.Memcpy, in.Op == op.Memmove:
		// This is how C reads a number at any alignment. As a load and a store, it lets a slot be promoted.
		if size, ok := s.Constant(in.Args[2]); ok && size <= 8 && bits.OnesCount64(size) == 1 {
			copied := s.Emit(op.Load, types.Int(uint32(size)), in.Args[1])
			s.Insts[v] = ssa.Inst{Op: op.Store, Args: [3]ssa.Value{in.Args[0], copied}, At: in.At}
		}
	}
	return v
}

// condition returns a simpler value to test for not being zero, and whether the answer is then the opposite.
func (s *simplifier) condition(v ssa.Value) (_ ssa.Value, negated bool) {
	const maxSteps = 4
	for range maxSteps {
		in := &s.Insts[v]
		switch {
		case in.Op == op.ZExt, in.Op == op.SExt:
			v = in.Args[0]
		case in.Op == op.Trim && s.possibleBits(in.Args[0]) <= in.Type.Mask():
			v = in.Args[0]
		case in.Op == op.Ne && s.equalsConst(in.Args[1], 0):
			v = in.Args[0]
		case in.Op == op.Eq && s.equalsConst(in.Args[1], 0):
			v = in.Args[0]
			negated = !negated
		default:
			return v, negated
		}
	}
	return v, negated
}

// learnFromBranch notes what is known in a block that only one edge leads to.
func (s *simplifier) learnFromBranch(pred ssa.Pred, to ssa.BlockID) {
	from := &s.Blocks[pred.From]
	if from.End != op.If || !s.reached[pred.From] {
		return
	}
	tested, negated := s.condition(from.Condition)
	if isTaken := pred.Edge == 0; isTaken != negated {
		s.factsOf(tested).setIn = to
	} else {
		s.factsOf(tested).zeroIn = to
	}
}

// isSet reports whether a value is not zero in the current block, if that is known.
func (s *simplifier) isSet(v ssa.Value) (set, known bool) {
	if bits, ok := s.Constant(v); ok {
		return bits != 0, true
	}
	f := s.factsOf(v)
	if f.setIn != 0 && s.Dominates(f.setIn, s.block) || s.Insts[v].Op == op.Slot {
		return true, true
	}
	return false, f.zeroIn != 0 && s.Dominates(f.zeroIn, s.block)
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
	return s.value(op.And, in.Type, in.Args[0], s.Const(in.Type, d-1))
}

// branch simplifies a block's condition, and reports whether the branch became a jump.
func (s *simplifier) branch(b *ssa.Block) bool {
	s.At = b.EndAt
	b.Condition = s.Resolve(b.Condition)
	simpler, negated := s.condition(b.Condition)
	if set, known := s.isSet(simpler); known {
		taken := b.Edges[0]
		if set == negated {
			taken = b.Edges[1]
		}
		b.Jump(taken)
		return true
	}
	// Swapping the edges would undo the order of the blocks that the author chose.
	if !negated {
		b.Condition = s.lowBits(simpler)
	}
	return false
}

func (s *simplifier) equalsConst(v ssa.Value, bits uint64) bool {
	n, ok := s.Constant(v)
	return ok && n == bits
}
