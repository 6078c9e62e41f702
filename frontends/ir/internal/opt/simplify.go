package opt

// The simplifier makes one sweep over the blocks in order, so it sees each value before its uses. For
// each instruction it tries these in turn:
//
//  1. If the operands are constants, compute the result (fold.go).
//  2. Apply an identity, such as x+0 = x (rewrite.go).
//  3. If an equal instruction dominates this one, use its value. This is global value numbering.
//
// Loads are replaced by what is known to be in memory (memory.go). A branch on a constant becomes a jump
// at once, and the sweep skips blocks that can no longer be reached, so constants also flow through the
// parameters of a join that has only one edge left.

import (
	"math/bits"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A simplifier holds the tables of the pass.
type simplifier struct {
	*ssa.Editor
	numbering ssa.Numbering
	definedIn []ssa.BlockID // by value
	reached   []bool        // by block
	memory    []knownValue  // the oldest first
}

func (s *simplifier) run() {
	s.FindDominators()
	s.numbering.Reset(s.Length())
	s.definedIn = ssa.Zeroed(s.definedIn, len(s.Insts))
	s.reached = ssa.Zeroed(s.reached, len(s.Blocks))
	removedBranch := false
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
	if len(preds) != 1 || preds[0].From != id-1 {
		s.memory = s.memory[:0] // it describes the end of the block before
	}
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

// instruction returns v, which it may have changed, or an earlier value that is the same.
func (s *simplifier) instruction(v ssa.Value, block ssa.BlockID) ssa.Value {
	operands := s.ResolveAll(s.Operands(v))
	in := s.Insts[v]
	if !in.Op.IsPure() || in.Op.HasList() {
		return s.trackMemory(v)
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
	const maxSteps = 4
	for range maxSteps {
		in := &s.Insts[v]
		switch {
		case in.Op == op.ZExt, in.Op == op.SExt:
			v = in.Args[0]
		case in.Op == op.Ne && s.equalsConst(in.Args[1], 0):
			v = in.Args[0]
		case in.Op == op.Eq && s.equalsConst(in.Args[1], 0):
			v = in.Args[0]
			negated = !negated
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

// branch simplifies a block's condition, and reports whether the branch became a jump.
func (s *simplifier) branch(b *ssa.Block) bool {
	b.Condition = s.Resolve(b.Condition)
	simpler, negated := s.condition(b.Condition)
	if bits, ok := s.Constant(simpler); ok {
		taken := b.Edges[0]
		if holds := bits != 0; holds == negated {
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
