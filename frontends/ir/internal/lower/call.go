package lower

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// lowerParams returns the parameters that Signature describes. For an aggregate on the stack, the parameter is its address.
func (l *Lowerer) lowerParams(written []ssa.Value) (params []ssa.Value) {
	c := convention{table: l.Module.Types}
	param := func(t types.Type) ssa.Value {
		params = append(params, l.NewParam(t, 0))
		return params[len(params)-1]
	}
	result := l.Module.Symbols[l.Symbol].Signature.Result
	if result.IsAggregate() && c.result(result) == nil {
		l.resultPointer = param(types.I64)
	}
	for _, v := range written {
		parts := c.argument(l.Type(v))
		if !l.Type(v).IsAggregate() {
			params = append(params, v)
		} else if parts == nil {
			l.addresses[v] = param(types.I64)
		}
		for i, part := range parts {
			address := l.offset(l.slotOf(v), 8*uint32(i))
			l.store(address, param(part))
		}
	}
	return params
}

// lowerReturn returns the scalars that a Return gives in the place of its results, of which there is one at most.
func (l *Lowerer) lowerReturn(results []ssa.Value) []ssa.Value {
	if len(results) == 0 || !l.Type(results[0]).IsAggregate() {
		return results
	}
	if parts := Eightbytes(l.Module.Types.Aggregate(l.Type(results[0]))); parts != nil {
		return l.loadParts(nil, results[0], parts)
	}
	l.store(l.resultPointer, results[0])
	return l.CopyValues(l.resultPointer)
}

func (l *Lowerer) loadParts(into []ssa.Value, aggregate ssa.Value, parts []types.Type) []ssa.Value {
	for i, part := range parts {
		address := l.offset(l.slotOf(aggregate), 8*uint32(i))
		into = append(into, l.Emit(op.Load, part, address))
	}
	return into
}

func (l *Lowerer) call(v ssa.Value) {
	in := l.Insts[v]
	written := l.Operands(v)
	c := convention{table: l.Module.Types, microsoft: in.Flags&syntax.MicrosoftABI != 0}
	operands := []ssa.Value{written[0]}
	result := in.Type
	var returned []types.Type
	if in.Type.IsAggregate() {
		returned = c.result(in.Type)
		result = resultType(in.Type, returned)
		if returned == nil {
			operands = append(operands, l.slotOf(v))
		}
	}
	for _, arg := range written[1:] {
		t := l.Type(arg)
		parts := c.argument(t)
		switch {
		case !t.IsAggregate():
			operands = append(operands, arg)
		case parts != nil:
			operands = l.loadParts(operands, arg, parts)
		case c.microsoft: // it takes a pointer to a copy, which is aligned to 16 and which the callee may change
			own := l.newSlotFor(t)
			slot := &l.Slots[len(l.Slots)-1]
			slot.Align = max(slot.Align, 16)
			l.store(own, arg)
			operands = append(operands, own)
		default:
			operands = append(operands, l.Emit(op.ByValue, t, l.slotOf(arg)))
		}
	}
	call := l.Emit(op.Call, result, operands...)
	l.Insts[call].Flags = in.Flags
	switch {
	case !in.Type.IsAggregate():
		l.Replace(v, call)
	case len(returned) == 1:
		l.store(l.slotOf(v), call)
	case len(returned) == 2:
		low := l.Emit(op.Result, returned[0], call, 0)
		high := l.Emit(op.Result, returned[1], call, 1)
		l.store(l.slotOf(v), low)
		l.store(l.offset(l.slotOf(v), 8), high)
	}
}

// inline lowers machine code, whose Results are at the start of following. An aggregate in an xmm register goes
// through a slot, and is an operand in the form of a ByValue. After the inputs, the instruction gets one more
// operand for each output: the ByValue of the slot to fill, or for a scalar output a constant that means nothing.
func (l *Lowerer) inline(v ssa.Value, following []ssa.Value) {
	operands := slices.Clone(l.Operands(v))
	for i, input := range operands {
		if t := l.Type(input); t.IsAggregate() {
			own := l.newSlotFor(t)
			l.store(own, input)
			operands[i] = l.Emit(op.ByValue, t, own)
		}
	}
	inputs := len(operands)
	for range l.Inlines[l.Insts[v].Index()].Outputs {
		operands = append(operands, l.constI64(0))
	}
	for _, result := range following {
		in := l.Insts[result]
		if in.Op != op.Result {
			break
		}
		if in.Type.IsAggregate() {
			operands[inputs+in.ResultIndex()] = l.Emit(op.ByValue, in.Type, l.slotOf(result))
		}
	}
	l.SetList(v, operands)
	l.Pending = append(l.Pending, v)
}
