// Package lower rewrites a function in the operations that machines have, for the code generator and for LLVM.
//
// Aggregates move into slots, which the optimiser then promotes piece by piece, and calls take
// the form that the calling convention gives them. Safe operations become unsafe ones with guards.
package lower

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/opt"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
)

// A Target is what the lowered function is for.
type Target uint8

// The targets.
const (
	X86  Target = iota
	LLVM        // which has its own ways to divide by a constant and to copy
)

// A Lowerer lowers one function after another, and leaves each in its editor.
type Lowerer struct {
	*ssa.Editor
	Optimizer *opt.Optimizer
	target    Target

	addresses     []ssa.Value // by aggregate value
	incoming      []ssa.Value // by aggregate parameter: where edges leave it
	resultPointer ssa.Value   // where the function's result goes
}

// New returns a lowerer with an editor of its own.
func New(m *ssa.Module, target Target) *Lowerer {
	e := &ssa.Editor{Module: m}
	return &Lowerer{Editor: e, Optimizer: opt.New(e), target: target}
}

// Function lowers a function. The editor then has its blocks in order with their Preds, and no Mov is in use.
func (l *Lowerer) Function(f *ssa.Func) error {
	l.Load(f)
	l.FindPreds(l.Blocks)
	if l.Module.Symbols[f.Symbol].Signature.Result.IsAggregate() || l.hasMemoryInsts() {
		if !l.lowerAggregates() {
			return l.Module.ErrorAt(f.Symbol, l.Module.Limits.Exceeded(source.MemoryBytes, "the function's aggregates need too much memory"))
		}
		if l.Module.Optimized {
			l.Optimizer.Clean()
			l.Optimizer.Hoist()
		}
	}
	for id := range ssa.BlockID(len(l.Blocks)) {
		b := &l.Blocks[id]
		for _, v := range b.Code {
			l.ResolveAll(l.Operands(v))
			l.At = l.Insts[v].At
			if !l.lowerScalarInst(v) {
				l.Pending = append(l.Pending, v)
			}
		}
		l.Flush(id)
		b.Condition = l.Resolve(b.Condition)
		l.ResolveAll(b.Edges[0].Args)
		l.ResolveAll(b.Edges[1].Args)
	}
	return nil
}

func (l *Lowerer) hasMemoryInsts() bool {
	for v := range l.Insts {
		in := &l.Insts[v]
		if in.Type.IsAggregate() || in.Op == op.Inline || (in.Op == op.Memcpy || in.Op == op.Memmove) && l.isShortCopy(*in) {
			return true
		}
	}
	return false
}

func (l *Lowerer) constI64(n int64) ssa.Value { return l.Const(types.I64, uint64(n)) }
