package verify

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

func (c *Checker) instruction() {
	s := c.statement
	switch s.Op {
	case op.Goto:
		c.goTo(s.Jumps[0])
	case op.If:
		c.branch()
	case op.Return:
		c.returnStatement()
	case op.Call:
		c.checkWidth(s.Type, s.TypeAt)
		c.call()
	case op.Store:
		address := c.address(0)
		stored := c.operand(1)
		v := c.Emit(op.Store, types.Void, address.value, stored.value)
		c.Insts[v].Flags = s.Flags & syntax.Volatile
	case op.Memcpy, op.Memmove:
		to := c.address(0)
		from := c.address(1)
		size := c.byteCount(2)
		v := c.Emit(s.Op, types.Void, to.value, from.value, size.value)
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
		got = c.resolveType(c.lookUp(0), wanted)
		c.Blocks[c.block].Edges[0].Args = c.CopyValues(got.value)
	}
	if !compatible(got.typ, wanted) {
		c.problems.Add(got.at, "the function returns %s, but 'return' gives %s", c.typeName(wanted), c.typeName(got.typ))
	}
	c.endBasicBlock(op.Return)
}

// call checks a call or a call_eval. Only one straight to a function of this module has a signature to be checked against.
func (c *Checker) call() ssa.Value {
	s := c.statement
	callee := c.address(0)
	flags := s.Flags & (syntax.NoInline | syntax.MicrosoftABI)
	result := s.Type.Plain()
	var params []types.Type
	target := c.calledFunction(callee)
	if target != nil {
		params = c.signature(target, callee.at)
		result = c.callType(target, callee.at)
		flags &^= syntax.MicrosoftABI // the module's functions all follow System V
	}
	c.values = append(c.values[:0], callee.value)
	for i := 1; i < len(s.Values); i++ {
		wanted := types.Invalid // any type will do
		if params != nil {
			wanted = params[i-1].Plain()
		}
		o := c.resolveType(c.lookUp(i), wanted)
		c.values = append(c.values, o.value)
		if !compatible(o.typ, wanted) {
			c.problems.Add(o.at, "argument %d of %s must be %s, not %s",
				i, syntax.Quote(target.Name), c.typeName(wanted), c.typeName(o.typ)).
				Noting(target.At, "it is declared here")
		}
	}
	v := c.Emit(op.Call, result, c.values...)
	c.Insts[v].Flags = flags
	return v
}

// calledFunction returns the module's function that a callee names, or nil if it is not known to be one.
func (c *Checker) calledFunction(callee operand) *ssa.Symbol {
	if callee.kind != symbolAddress {
		return nil
	}
	target := c.Module.Defined(c.Insts[callee.value].Symbol())
	if target == nil || target.Broken {
		return nil
	}
	if target.Op != op.Func {
		c.problems.Add(callee.at, "%s is a %v, not a function", syntax.Quote(target.Name), target.Op).
			Noting(target.At, "it is declared here")
		return nil
	}
	return target
}

// signature returns a callee's parameters, or nil if the call has too few or too many.
func (c *Checker) signature(target *ssa.Symbol, at uint32) []types.Type {
	if given := len(c.statement.Values) - 1; given != len(target.Params) {
		c.problems.Add(at, "%s takes %s, but gets %d", syntax.Quote(target.Name), counted(len(target.Params), "argument"), given).
			Noting(target.At, "it is declared here")
		return nil
	}
	return target.Params
}

// callType returns the type of a call to one of the module's functions.
func (c *Checker) callType(target *ssa.Symbol, at uint32) types.Type {
	s := c.statement
	returns := target.Signature.Result.Plain()
	if s.Op == op.Call && returns == types.Void {
		return types.Void // BBAE's grammar has a type in every call, even to a function with no result
	}
	if s.Type != types.Void {
		at = s.TypeAt
	}
	if !compatible(s.Type.Plain(), returns) {
		c.problems.Add(at, "%s returns %s, but the call expects %s", syntax.Quote(target.Name), c.typeName(returns), c.typeName(s.Type)).
			Noting(target.At, "it is declared here")
	}
	return s.Type.Plain()
}
