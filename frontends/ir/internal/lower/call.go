package lower

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// lowerParams returns the parameters that Signature describes. For an aggregate in memory, the parameter is its address.
func (l *Lowerer) lowerParams(written []ssa.Value) (params []ssa.Value) {
	c := convention{module: l.Module}
	param := func(t types.Type) ssa.Value {
		params = append(params, l.NewParam(t, 0))
		return params[len(params)-1]
	}
	if result := l.Module.Symbols[l.Symbol].Signature.Result; result.IsAggregate() {
		if _, parts := c.result(result); parts == nil {
			l.resultPointer = param(types.I64)
		}
	}
	for _, v := range written {
		p := c.argument(l.Type(v))
		for _, unused := range p.padding {
			param(unused)
		}
		if !l.Type(v).IsAggregate() {
			params = append(params, v)
		} else if p.parts == nil {
			l.addresses[v] = param(types.I64)
		}
		for i, part := range p.parts {
			address := l.partOf(v, part, i)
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
	if parts := Parts(l.Module, l.Type(results[0])); parts != nil {
		return l.loadParts(nil, results[0], parts)
	}
	l.store(l.resultPointer, results[0])
	if l.Module.Target == target.AArch64 {
		return nil
	}
	return l.CopyValues(l.resultPointer)
}

// partOf returns the address of an aggregate's ith part. All its parts have one size.
func (l *Lowerer) partOf(aggregate ssa.Value, part types.Type, i int) ssa.Value {
	return l.offset(l.slotOf(aggregate), part.Size()*uint32(i))
}

func (l *Lowerer) loadParts(into []ssa.Value, aggregate ssa.Value, parts []types.Type) []ssa.Value {
	for i, part := range parts {
		address := l.partOf(aggregate, part, i)
		into = append(into, l.Emit(op.Load, part, address))
	}
	return into
}

func (l *Lowerer) call(v ssa.Value) {
	in := l.Insts[v]
	written := l.Operands(v)
	c := convention{module: l.Module, microsoft: in.Flags&syntax.MicrosoftABI != 0}
	operands := []ssa.Value{written[0]}
	result := in.Type
	var returned []types.Type
	if in.Type.IsAggregate() {
		result, returned = c.result(in.Type)
		if returned == nil {
			operands = append(operands, l.slotOf(v))
		}
	}
	for _, arg := range written[1:] {
		t := l.Type(arg)
		p := c.argument(t)
		for _, unused := range p.padding {
			operands = append(operands, l.Const(unused, 0))
		}
		switch {
		case !t.IsAggregate():
			operands = append(operands, arg)
		case p.parts != nil:
			operands = l.loadParts(operands, arg, p.parts)
		case p.byPointer:
			own := l.newSlotFor(t)
			slot := &l.Slots[len(l.Slots)-1]
			slot.Align = max(slot.Align, 16) // as Microsoft's convention wants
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
	default:
		results := l.AllocValues(len(returned))
		for i, part := range returned {
			results[i] = l.Emit(op.Result, part, call, ssa.Value(i))
		}
		for i, part := range returned {
			l.store(l.partOf(v, part, i), results[i])
		}
	}
}

// inline lowers machine code, whose Results are at the start of following. An aggregate in a vector register goes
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
