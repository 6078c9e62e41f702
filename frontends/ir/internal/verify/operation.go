package verify

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

func (c *Checker) result(code op.Code, t types.Type, args ...ssa.Value) operand {
	return typed(c.Emit(code, t.Plain(), args...), t)
}

// operation checks what follows "NAME =".
func (c *Checker) operation() operand {
	s := c.statement
	c.fitsValue(s.Type, s.TypeAt)
	switch rule := s.Op.Rule(); rule {
	case op.IntArithmetic, op.IntComparison, op.FloatArithmetic, op.FloatComparison:
		return c.binary(rule)
	case op.Shift:
		a, count := c.operand(0), c.operand(1)
		if ok := c.integer(a); !c.integer(count) || !ok {
			return c.invalid()
		}
		return c.result(s.Op, a.typ, a.value, count.value)
	case op.IntUnary, op.IntTest, op.FloatUnary, op.FloatTest:
		return c.unary(rule)
	case op.Resize, op.FloatToInt, op.IntToFloat:
		return c.conversion(rule)
	case op.Provenance:
		// Alias analysis trusts only what it can see for itself, so it has no use for these.
		o := c.address(0)
		if len(s.Values) > 1 {
			if right := c.address(1); s.Op == op.PtrDisjointRight {
				o = right
			}
		}
		if s.Op == op.PtrToInt {
			return typed(o.value, types.I64)
		}
		return typed(o.value, types.Ptr)
	}

	switch s.Op {
	case op.Mov:
		return c.operand(0)
	case op.Freeze:
		o := c.operand(0)
		if o.kind == lookedUp {
			o.kind = pointer
		}
		return o
	case op.Load:
		o := c.result(op.Load, s.Type, c.address(0).value)
		c.Insts[o.value].Flags = s.Flags & syntax.Volatile
		return o
	case op.Ternary:
		condition := c.operand(0)
		c.integer(condition)
		a, b := c.pair(1)
		if !c.same(a, b) {
			return c.invalid()
		}
		return c.result(op.Ternary, a.typ, condition.value, a.value, b.value)
	case op.F32ToF64:
		return c.precision(types.F32, types.F64)
	case op.F64ToF32:
		return c.precision(types.F64, types.F32)
	case op.CallEval:
		return typed(c.call(), s.Type)
	case op.SymbolLookup, op.SymbolLookupUnsized:
		return operand{value: c.Leaf(op.Symbol, int(c.Module.Lookup(c.spelling(s.Text)))), typ: types.I64, kind: lookedUp}
	default:
		return c.aggregate()
	}
}

// pair returns the operands at i and after it, which should have one type.
func (c *Checker) pair(i int) (a, b operand) {
	a = c.lookUp(i, false)
	code := c.statement.Op
	b = c.lookUp(i+1, (code == op.Add || code == op.Sub) && (a.kind == pointer || a.kind == lookedUp))
	a = c.settle(a, b.typ)
	return a, c.settle(b, a.typ)
}

func (c *Checker) same(a, b operand) bool {
	if !agree(a.typ, b.typ) {
		c.problems.Add(b.at, "%s needs operands of one type, not %s and %s", c.word(), c.typeName(a.typ), c.typeName(b.typ))
	}
	return a.typ == b.typ
}

func (c *Checker) binary(rule op.Rule) operand {
	code := c.statement.Op
	a, b := c.pair(0)
	var ok bool
	if rule == op.IntArithmetic || rule == op.IntComparison {
		ok = c.integer(a) && c.integer(b)
	} else {
		ok = c.float(a) && c.float(b)
	}
	switch ok = ok && c.same(a, b); {
	case code.IsComparison():
		return c.result(code, types.I8, a.value, b.value)
	case !ok:
		return c.invalid()
	case code == op.IMul:
		return c.result(op.Mul, a.typ, a.value, b.value)
	case a.kind == pointer || a.kind == lookedUp:
		return c.result(code, types.Ptr, a.value, b.value)
	default:
		return c.result(code, a.typ, a.value, b.value)
	}
}

func (c *Checker) unary(rule op.Rule) operand {
	a, check := c.operand(0), c.integer
	if rule == op.FloatUnary || rule == op.FloatTest {
		check = c.float
	}
	if !check(a) {
		return c.invalid()
	}
	switch code := c.statement.Op; code {
	case op.Not:
		return c.result(op.Eq, types.I8, a.value, c.Const(a.typ, 0))
	case op.Bool:
		return c.result(op.Ne, types.I8, a.value, c.Const(a.typ, 0))
	case op.FBool:
		return c.result(op.FNe, types.I8, a.value, c.Const(a.typ, 0))
	case op.FNaN:
		return c.result(op.FNe, types.I8, a.value, a.value)
	default:
		return c.result(code, a.typ, a.value)
	}
}

func (c *Checker) precision(from, to types.Type) operand {
	a := c.settle(c.lookUp(0, false), from)
	c.require(a, a.typ == from, c.typeName(from))
	return c.result(c.statement.Op, to, a.value)
}

func (c *Checker) conversion(rule op.Rule) operand {
	s := c.statement
	a, to := c.operand(0), operand{at: s.TypeAt, typ: s.Type.Plain()}
	var ok bool
	switch rule {
	case op.FloatToInt:
		ok = c.require(to, to.typ.IsInt(), "an integer type") && c.float(a)
	case op.IntToFloat:
		ok = c.require(to, to.typ.IsFloat(), "a float type") && c.integer(a)
	default:
		ok = c.require(to, to.typ.IsInt(), "an integer type") && c.integer(a)
	}
	code := s.Op
	switch {
	case !ok || rule != op.Resize:
	case to.typ == a.typ:
		return typed(a.value, s.Type)
	case code == op.Trim && to.typ > a.typ:
		c.problems.Add(s.TypeAt, "'trim' cannot widen %s to %s", c.typeName(a.typ), c.typeName(to.typ))
	case code != op.Trim && to.typ < a.typ:
		c.problems.Add(s.TypeAt, "%s cannot narrow %s to %s", c.word(), c.typeName(a.typ), c.typeName(to.typ))
	case code == op.QExt:
		code = op.ZExt
	}
	return c.result(code, s.Type, a.value)
}

// aggregate checks the operations that see values as bytes.
func (c *Checker) aggregate() operand {
	s, size := c.statement, c.Module.Types.Size
	switch s.Op {
	case op.Bitcast:
		a := c.lookUp(0, false)
		if a.kind == register && !a.typ.IsAggregate() && size(s.Type) <= 8 {
			return typed(c.fromRegister(a.value, s.Type.Plain()), s.Type)
		}
		if a = c.settle(a, types.Void); a.typ == s.Type.Plain() {
			return typed(a.value, s.Type)
		} else if a.typ != types.Invalid && size(a.typ) != size(s.Type) {
			c.problems.Add(a.at, "'bitcast' cannot change the size: %s has %s, and %s has %d", c.typeName(a.typ), counted(int(size(a.typ)), "byte"), c.typeName(s.Type), size(s.Type))
		}
		return c.result(op.Bitcast, s.Type, a.value)
	case op.Extract:
		offset, whole := c.field(0, s.Type)
		return c.result(op.Extract, s.Type, offset.value, whole.value)
	case op.Inject:
		part := c.operand(0)
		offset, whole := c.field(1, part.typ)
		return c.result(op.Inject, whole.typ, part.value, offset.value, whole.value)
	}

	total, known := int64(0), true
	c.values = c.values[:0]
	for i := range s.Values {
		o := c.operand(i)
		total, known, c.values = total+int64(size(o.typ)), known && o.typ != types.Invalid, append(c.values, o.value)
	}
	if c.require(operand{at: s.TypeAt, typ: s.Type}, s.Type.IsAggregate(), "an aggregate type") && known && total != int64(size(s.Type)) {
		c.problems.Add(s.TypeAt, "the aggregate has %s, but the values add up to %d", counted(int(size(s.Type)), "byte"), total)
	}
	return c.result(op.Build, s.Type, c.values...)
}

// field returns the offset at i and the aggregate after it, in which a part must fit.
func (c *Checker) field(i int, part types.Type) (offset, whole operand) {
	offset, whole = c.amount(i), c.operand(i+1)
	if !c.require(whole, whole.typ.IsAggregate(), "an aggregate") {
		return offset, c.invalid()
	}
	size, room := uint64(c.Module.Types.Size(part)), uint64(c.Module.Types.Size(whole.typ))
	start := uint64(0)
	if offset.kind == literal && offset.typ.IsInt() {
		start, _ = c.Constant(offset.value)
	}
	if part != types.Invalid && (size > room || start > room-size) {
		c.problems.Add(offset.at, "%s at offset %d is outside the aggregate, which has %s", c.typeName(part), int64(start), counted(int(room), "byte"))
	}
	return offset, whole
}
