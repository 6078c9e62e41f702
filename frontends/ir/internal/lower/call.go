package lower

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// receive returns the parameters that Signature describes. That for an aggregate in memory is its address.
func (l *Lowerer) receive(written []ssa.Value) (params []ssa.Value) {
	c := convention{table: l.Module.Types}
	param := func(t types.Type) ssa.Value {
		params = append(params, l.NewParam(t, 0))
		return params[len(params)-1]
	}
	if result := l.Module.Symbols[l.Symbol].Signature.Result; result.IsAggregate() && c.result(result) == nil {
		l.hidden = param(types.I64)
	}
	for _, v := range written {
		parts := c.argument(l.Type(v))
		if !l.Type(v).IsAggregate() {
			params = append(params, v)
		} else if parts == nil {
			l.addresses[v] = param(types.I64)
		}
		for i, part := range parts {
			l.put(l.offset(l.home(v), 8*uint32(i)), param(part))
		}
	}
	return params
}

// give returns what a Return has in the place of its value, if it has one.
func (l *Lowerer) give(results []ssa.Value) []ssa.Value {
	if len(results) == 0 || !l.Type(results[0]).IsAggregate() {
		return results
	}
	if parts := Eightbytes(l.Module.Types.Aggregate(l.Type(results[0]))); parts != nil {
		return l.loadParts(nil, results[0], parts)
	}
	l.put(l.hidden, results[0])
	return l.Keep(l.hidden)
}

func (l *Lowerer) loadParts(into []ssa.Value, aggregate ssa.Value, parts []types.Type) []ssa.Value {
	for i, part := range parts {
		into = append(into, l.Emit(op.Load, part, l.offset(l.home(aggregate), 8*uint32(i))))
	}
	return into
}

func (l *Lowerer) call(v ssa.Value) {
	in, written := l.Insts[v], l.Operands(v)
	c := convention{table: l.Module.Types, microsoft: in.Flags&syntax.MicrosoftABI != 0}
	operands, result := []ssa.Value{written[0]}, in.Type
	var returned []types.Type
	if in.Type.IsAggregate() {
		returned = c.result(in.Type)
		if result = resultType(in.Type, returned); returned == nil {
			operands = append(operands, l.home(v))
		}
	}
	for _, arg := range written[1:] {
		t := l.Type(arg)
		switch parts := c.argument(t); {
		case !t.IsAggregate():
			operands = append(operands, arg)
		case parts != nil:
			operands = l.loadParts(operands, arg, parts)
		case c.microsoft: // the callee may change its copy
			own := l.temporary(t)
			slot := &l.Slots[len(l.Slots)-1]
			slot.Align = max(slot.Align, 16)
			l.put(own, arg)
			operands = append(operands, own)
		default:
			operands = append(operands, l.Emit(op.ByValue, t, l.home(arg)))
		}
	}
	call := l.Emit(op.Call, result, operands...)
	l.Insts[call].Flags = in.Flags
	switch {
	case !in.Type.IsAggregate():
		l.Replace(v, call)
	case len(returned) == 1:
		l.put(l.home(v), call)
	case len(returned) == 2:
		low, high := l.Emit(op.Result, returned[0], call, 0), l.Emit(op.Result, returned[1], call, 1)
		l.put(l.home(v), low)
		l.put(l.offset(l.home(v), 8), high)
	}
}

// inline passes each aggregate in an xmm register as a ByValue of a slot. The list
// gets one more operand for each output: such a ByValue to fill, or else a constant that means nothing.
func (l *Lowerer) inline(v ssa.Value, following []ssa.Value) {
	operands := append([]ssa.Value(nil), l.Operands(v)...)
	for i, input := range operands {
		if t := l.Type(input); t.IsAggregate() {
			own := l.temporary(t)
			l.put(own, input)
			operands[i] = l.Emit(op.ByValue, t, own)
		}
	}
	inputs := len(operands)
	for range l.Inlines[l.Insts[v].Index()].Outputs {
		operands = append(operands, l.word(0))
	}
	for _, result := range following {
		if in := l.Insts[result]; in.Op != op.Result {
			break
		} else if in.Type.IsAggregate() {
			operands[inputs+int(in.Args[1])] = l.Emit(op.ByValue, in.Type, l.home(result))
		}
	}
	l.Insts[v].Args[1], l.Insts[v].Args[2] = ssa.Value(len(l.Lists)), ssa.Value(len(operands))
	l.Lists, l.Pending = append(l.Lists, operands...), append(l.Pending, v)
}
