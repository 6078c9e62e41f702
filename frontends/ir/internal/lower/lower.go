// Package lower rewrites a function in the operations that machines have, for the code generator and for LLVM.
//
// It has two steps. The first is only for functions that use aggregates, short copies or machine code.
// It moves each aggregate value into a stack slot (aggregate.go), and gives calls the form that the calling
// convention asks for (abi.go, call.go). The optimiser then runs again, and promotes most of those slots back
// into scalar values. So nothing here needs to be clever about small structs.
//
// The second step replaces the scalar operations that a machine lacks (scalar.go, divide.go). A safe operation,
// which is defined for all operands, becomes the machine's unsafe one with guards around it.
package lower

import (
	"context"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/opt"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
)

// A Purpose is what the lowered function is for.
type Purpose uint8

// The purposes.
const (
	ForMachine Purpose = iota
	ForLLVM            // divisions by a constant and copies are left as they are, since LLVM has its own ways to do them
)

// A Lowerer lowers one function after another, and leaves each in its editor.
type Lowerer struct {
	*ssa.Editor
	optimizer *opt.Optimizer
	purpose   Purpose
	meter     source.Meter

	addresses     []ssa.Value // by aggregate value: its slot
	incoming      []ssa.Value // by aggregate parameter: the slot to which edges copy its argument
	resultPointer ssa.Value   // where the function's result goes, if that is returned in memory
}

// New returns a lowerer with an editor of its own.
func New(ctx context.Context, m *ssa.Module, purpose Purpose) *Lowerer {
	e := &ssa.Editor{Module: m}
	return &Lowerer{
		Editor:    e,
		optimizer: opt.New(e),
		purpose:   purpose,
		meter:     source.NewMeter(ctx, &m.Limits, source.MeterOptions{}),
	}
}

// Function lowers a function. The editor then has its blocks in order with their Preds, and all operands are resolved.
func (l *Lowerer) Function(f *ssa.Func) error {
	l.Load(f)
	l.FindPreds(l.Blocks)
	if l.Module.Symbols[f.Symbol].Signature.Result.IsAggregate() || l.hasMemoryInsts() {
		if err := l.Module.CatchAt(f.Symbol, l.lowerAggregates); err != nil {
			return err
		}
		if l.Module.Optimized {
			l.optimizer.Clean()
			l.optimizer.Estimate()
		}
	}
	l.lowerScalars()
	return nil
}

func (l *Lowerer) lowerScalars() {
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
}

// hasMemoryInsts reports whether lowerAggregates would change anything in the function's body.
func (l *Lowerer) hasMemoryInsts() bool {
	for v := range l.Insts {
		if in := &l.Insts[v]; in.Type.IsAggregate() || in.Op == op.Inline || l.isShortCopy(in) {
			return true
		}
	}
	return false
}

func (l *Lowerer) constI64(n int64) ssa.Value { return l.Const(types.I64, uint64(n)) }
