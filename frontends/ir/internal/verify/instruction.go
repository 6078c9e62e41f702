package verify

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

func (c *Checker) instruction() {
	s := c.statement
	switch s.Op {
	case op.Goto:
		c.goTo()
	case op.If:
		c.branch()
	case op.Return:
		c.returnStatement()
	case op.Call:
		c.checkWidth(s.Type, s.TypeAt)
		c.call()
	case op.Store:
		v := c.Emit(op.Store, types.Void, c.address(0).value, c.operand(1).value)
		c.Insts[v].Flags = s.Flags & syntax.Volatile
	case op.Memcpy, op.Memmove:
		v := c.Emit(s.Op, types.Void, c.address(0).value, c.address(1).value, c.byteCount(2).value)
		c.Insts[v].Flags = s.Flags & syntax.Volatile
	case op.Exit:
		status := c.operand(0)
		c.requireInteger(status)
		c.Emit(op.Exit, types.Void, status.value)
		c.endBasicBlock(op.Unreachable)
	case op.Interrupt:
		c.Emit(op.Interrupt, types.Void)
		c.progress = mayEnd
	default:
		c.inline()
	}
}

func (c *Checker) returnStatement() {
	s := c.statement
	wanted := c.function.Signature.Result.Plain()
	if c.function.Broken {
		wanted = types.Invalid
	}
	got := operand{at: s.At}
	if len(s.Values) > 0 {
		got = c.resolveType(c.lookUp(0, false), wanted)
		c.Blocks[c.block].Edges[0].Args = c.CopyValues(got.value)
	}
	if !compatible(got.typ, wanted) {
		c.problems.Add(got.at, "the function returns %s, but 'return' gives %s", c.typeName(wanted), c.typeName(got.typ))
	}
	c.endBasicBlock(op.Return)
}

func (c *Checker) call() ssa.Value {
	s := c.statement
	callee := c.address(0)
	flags := s.Flags & (syntax.NoInline | syntax.MicrosoftABI)
	result := s.Type.Plain()
	var target *ssa.Symbol
	if callee.kind == symbolAddress {
		target = c.Module.Defined(ssa.SymbolID(c.Insts[callee.value].Index()))
	}
	var params []types.Type
	if target != nil && target.Op == op.Func && !target.Broken {
		params = c.signature(target, callee.at)
		flags = flags &^ syntax.MicrosoftABI
		result = c.callType(target, callee.at)
	} else if target != nil && !target.Broken {
		c.problems.Add(callee.at, "%s is a %v, not a function", syntax.Quote(target.Name), target.Op).Noting(target.At, "it is declared here")
	}
	c.values = append(c.values[:0], callee.value)
	for i := 1; i < len(s.Values); i++ {
		wanted := types.Invalid
		if params != nil {
			wanted = params[i-1].Plain()
		}
		o := c.resolveType(c.lookUp(i, false), wanted)
		c.values = append(c.values, o.value)
		if !compatible(o.typ, wanted) {
			c.problems.Add(o.at, "argument %d of %s must be %s, not %s", i, syntax.Quote(target.Name), c.typeName(wanted), c.typeName(o.typ)).Noting(target.At, "it is declared here")
		}
	}
	v := c.Emit(op.Call, result, c.values...)
	c.Insts[v].Flags = flags
	return v
}

// signature returns a callee's parameters, or nil if the call has too few or too many.
func (c *Checker) signature(target *ssa.Symbol, at uint32) []types.Type {
	if given := len(c.statement.Values) - 1; given != len(target.Params) {
		c.problems.Add(at, "%s takes %s, but gets %d", syntax.Quote(target.Name), counted(len(target.Params), "argument"), given).Noting(target.At, "it is declared here")
		return nil
	}
	return target.Params
}

// callType returns the type of a call to one of the module's functions.
func (c *Checker) callType(target *ssa.Symbol, at uint32) types.Type {
	s := c.statement
	returns := target.Signature.Result.Plain()
	if s.Op == op.Call && returns == types.Void {
		return types.Void // the grammar makes every call write a type
	}
	if s.Type != types.Void {
		at = s.TypeAt
	}
	if !compatible(s.Type.Plain(), returns) {
		c.problems.Add(at, "%s returns %s, but the call expects %s", syntax.Quote(target.Name), c.typeName(returns), c.typeName(s.Type)).Noting(target.At, "it is declared here")
	}
	return s.Type.Plain()
}

const stackPointer syntax.Register = 4

const vectorBytes = 16

// inline checks machine code. Each operand becomes the whole register: an I64, an F64, or an aggregate that fills more of an xmm.
func (c *Checker) inline() {
	s := c.statement
	registers := slices.Clone(s.Registers)
	code := ssa.Inline{
		Op:      s.Op,
		Code:    string(s.Bytes) + c.spelling(s.Text),
		Outputs: registers[:len(s.Outputs)],
		Inputs:  registers[len(s.Outputs):],
	}
	var held [32]types.Type
	vector := types.F64 // what an xmm register gives if nothing went into it
	c.values = c.values[:0]
	for i, r := range code.Inputs {
		o := c.operand(i)
		size := c.Module.Types.Size(o.typ)
		if r == stackPointer {
			c.problems.Add(o.at, "register 4 is the stack pointer, and cannot be an input")
		} else if size > 8 && (size > vectorBytes || !r.IsVector()) {
			c.problems.Add(o.at, "%s does not fit in register %d", c.typeName(o.typ), r.Number())
			o = c.invalid()
		} else if size > 8 {
			vector = o.typ
		}
		held[r] = o.typ
		c.values = append(c.values, c.toRegister(o, wholeRegister(r)))
	}
	v := c.Emit(op.Inline, types.Void, c.values...)
	c.Insts[v].Args[0] = ssa.Value(len(c.Inlines))
	c.Inlines = append(c.Inlines, code)
	for i, r := range code.Outputs {
		whole := wholeRegister(r)
		guess := held[r]
		if guess == types.Void && r.IsVector() {
			guess = vector
		} else if guess == types.Void {
			guess = whole
		}
		if c.Module.Types.Size(guess) > 8 {
			whole = guess
		}
		c.At = s.Outputs[i].At
		c.define(s.Outputs[i], operand{value: c.Emit(op.Result, whole, v, ssa.Value(i)), typ: guess, kind: register}, c.scope)
	}
}

func wholeRegister(r syntax.Register) types.Type {
	if r.IsVector() {
		return types.F64
	}
	return types.I64
}

func (c *Checker) toRegister(o operand, whole types.Type) ssa.Value {
	switch {
	case c.Module.Types.Size(o.typ) > 8:
		return o.value
	case o.typ.IsAggregate():
		return c.throughMemory(o.value, whole)
	default:
		return c.Reinterpret(o.value, whole)
	}
}

func (c *Checker) fromRegister(v ssa.Value, t types.Type) ssa.Value {
	switch {
	case c.Type(v) == t:
		return v
	case c.Type(v).IsAggregate():
		return c.Emit(op.Extract, t, c.Const(types.I64, 0), v)
	case t.IsAggregate():
		return c.throughMemory(v, t)
	default:
		return c.Reinterpret(v, t)
	}
}

// throughMemory converts between a register and a small aggregate, whose size may be that of no scalar.
func (c *Checker) throughMemory(v ssa.Value, to types.Type) ssa.Value {
	slot := c.NewSlot(ssa.Slot{Size: 8, Align: 8})
	c.Emit(op.Store, types.Void, slot, c.Const(types.I64, 0))
	c.Emit(op.Store, types.Void, slot, v)
	return c.Emit(op.Load, to, slot)
}
