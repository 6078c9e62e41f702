package lower

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// lowerParams returns the parameters that Signature describes. That for an aggregate in memory is its address.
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
			l.store(l.offset(l.slotOf(v), 8*uint32(i)), param(part))
		}
	}
	return params
}

// lowerReturn returns what a Return has in the place of its value, if it has one.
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
		into = append(into, l.Emit(op.Load, part, l.offset(l.slotOf(aggregate), 8*uint32(i))))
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
		case c.microsoft: // the callee may change its copy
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

// inline passes each aggregate in an xmm register as a ByValue of a slot. The list
// gets one more operand for each output: such a ByValue to fill, or else a constant that means nothing.
func (l *Lowerer) inline(v ssa.Value, following []ssa.Value) {
	operands := append([]ssa.Value(nil), l.Operands(v)...)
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
		if in := l.Insts[result]; in.Op != op.Result {
			break
		} else if in.Type.IsAggregate() {
			operands[inputs+int(in.Args[1])] = l.Emit(op.ByValue, in.Type, l.slotOf(result))
		}
	}
	l.Insts[v].Args[1] = ssa.Value(len(l.Lists))
	l.Insts[v].Args[2] = ssa.Value(len(operands))
	l.Lists = append(l.Lists, operands...)
	l.Pending = append(l.Pending, v)
}
