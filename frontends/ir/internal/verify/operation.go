package verify

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// result emits an instruction whose type is written t.
func (c *Checker) result(code op.Code, t types.Type, args ...ssa.Value) operand {
	return typed(c.Emit(code, t.Plain(), args...), t)
}

// operation checks what follows "NAME =".
func (c *Checker) operation() operand {
	s := c.statement
	c.checkWidth(s.Type, s.TypeAt)
	rule := s.Op.Rule()
	switch rule {
	case op.IntArithmetic, op.IntComparison, op.FloatArithmetic, op.FloatComparison:
		return c.binary(rule)
	case op.Shift:
		a := c.operand(0)
		count := c.operand(1)
		valueOK := c.requireInteger(a)
		countOK := c.requireInteger(count)
		if !valueOK || !countOK {
			return c.invalid()
		}
		return c.result(s.Op, a.typ, a.value, count.value)
	case op.IntUnary, op.IntTest, op.FloatUnary, op.FloatTest:
		return c.unary(rule)
	case op.Resize, op.FloatToInt, op.IntToFloat:
		return c.conversion(rule)
	case op.Provenance:
		return c.provenance()
	}

	switch s.Op {
	case op.Mov:
		return c.operand(0)
	case op.Freeze:
		o := c.operand(0)
		if o.kind == symbolAddress {
			o.kind = pointer
		}
		return o
	case op.Load:
		o := c.result(op.Load, s.Type, c.address(0).value)
		c.Insts[o.value].Flags = s.Flags & syntax.Volatile
		return o
	case op.Ternary:
		condition := c.operand(0)
		c.requireInteger(condition)
		a, b := c.operandPair(1)
		if !c.requireSameType(a, b) {
			return c.invalid()
		}
		return c.result(op.Ternary, a.typ, condition.value, a.value, b.value)
	case op.F32ToF64:
		return c.floatConversion(types.F32, types.F64)
	case op.F64ToF32:
		return c.floatConversion(types.F64, types.F32)
	case op.CallEval:
		return typed(c.call(), s.Type)
	case op.SymbolLookup, op.SymbolLookupUnsized:
		id := c.Module.Lookup(c.spelling(s.Text))
		return operand{value: c.Leaf(op.Symbol, int(id)), typ: types.I64, kind: symbolAddress}
	case op.Bitcast:
		return c.bitcast()
	case op.Extract:
		offset, whole := c.field(0, s.Type)
		return c.result(op.Extract, s.Type, offset.value, whole.value)
	case op.Inject:
		part := c.operand(0)
		offset, whole := c.field(1, part.typ)
		return c.result(op.Inject, whole.typ, part.value, offset.value, whole.value)
	default:
		return c.build()
	}
}

// provenance checks a hint for alias analysis, and returns the pointer that it gives back. Only the optimiser gets to see the hint.
func (c *Checker) provenance() operand {
	s := c.statement
	code := s.Op
	given := c.address(0).value
	other := given
	if len(s.Values) > 1 {
		other = c.address(1).value
	}
	switch code {
	case op.PtrToInt:
		return typed(given, types.I64)
	case op.PtrDisjointRight:
		code = op.PtrDisjointLeft
		given, other = other, given
	}
	if c.Module.Optimized {
		operands := []ssa.Value{given, other}
		given = c.Emit(code, types.I64, operands[:code.Operands()]...)
	}
	return typed(given, types.Ptr)
}

// operandPair returns the operands at i and after it, which should have one type.
func (c *Checker) operandPair(i int) (a, b operand) {
	a = c.lookUp(i)
	b = c.lookUp(i + 1)
	if b.kind == untyped {
		a = c.resolveType(a, types.Void)
	} else {
		a = c.resolveType(a, b.typ)
	}
	return a, c.resolveType(b, a.typ)
}

func (c *Checker) requireSameType(a, b operand) bool {
	if !compatible(a.typ, b.typ) {
		c.problems.Add(b.at, "%s needs operands of one type, not %s and %s", c.quotedKeyword(), c.typeName(a.typ), c.typeName(b.typ))
	}
	return a.typ == b.typ
}

func (c *Checker) binary(rule op.Rule) operand {
	code := c.statement.Op
	a, b := c.operandPair(0)
	var ok bool
	if rule == op.IntArithmetic || rule == op.IntComparison {
		ok = c.requireInteger(a) && c.requireInteger(b)
	} else {
		ok = c.requireFloat(a) && c.requireFloat(b)
	}
	ok = ok && c.requireSameType(a, b)
	switch {
	case code.IsComparison():
		return c.result(code, types.I8, a.value, b.value)
	case !ok:
		return c.invalid()
	case code == op.IMul:
		return c.result(op.Mul, a.typ, a.value, b.value)
	case a.isPointer():
		return c.result(code, types.Ptr, a.value, b.value)
	default:
		return c.result(code, a.typ, a.value, b.value)
	}
}

// unary checks an operation with one operand. The tests among them become comparisons, so later phases never see them.
func (c *Checker) unary(rule op.Rule) operand {
	a := c.operand(0)
	check := c.requireInteger
	if rule == op.FloatUnary || rule == op.FloatTest {
		check = c.requireFloat
	}
	if !check(a) {
		return c.invalid()
	}
	code := c.statement.Op
	switch code {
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

func (c *Checker) floatConversion(from, to types.Type) operand {
	a := c.resolveType(c.lookUp(0), from)
	c.require(a, a.typ == from, c.typeName(from))
	return c.result(c.statement.Op, to, a.value)
}

func (c *Checker) conversion(rule op.Rule) operand {
	s := c.statement
	a := c.operand(0)
	to := operand{at: s.TypeAt, typ: s.Type.Plain()}
	var ok bool
	switch rule {
	case op.FloatToInt:
		ok = c.require(to, to.typ.IsInt(), "an integer type") && c.requireFloat(a)
	case op.IntToFloat:
		ok = c.require(to, to.typ.IsFloat(), "a float type") && c.requireInteger(a)
	default:
		ok = c.require(to, to.typ.IsInt(), "an integer type") && c.requireInteger(a)
	}
	code := s.Op
	if !ok || rule != op.Resize {
		return c.result(code, s.Type, a.value)
	}
	switch {
	case to.typ == a.typ:
		return typed(a.value, s.Type)
	case code == op.Trim && to.typ > a.typ:
		c.problems.Add(s.TypeAt, "'trim' cannot widen %s to %s", c.typeName(a.typ), c.typeName(to.typ))
	case code != op.Trim && to.typ < a.typ:
		c.problems.Add(s.TypeAt, "%s cannot narrow %s to %s", c.quotedKeyword(), c.typeName(a.typ), c.typeName(to.typ))
	case code == op.QExt:
		code = op.ZExt // its new bits may be anything
	}
	return c.result(code, s.Type, a.value)
}

// field returns the offset at i and the aggregate after it, in which a part must fit.
func (c *Checker) field(i int, part types.Type) (offset, whole operand) {
	offset = c.byteCount(i)
	whole = c.operand(i + 1)
	if !c.require(whole, whole.typ.IsAggregate(), "an aggregate") {
		return offset, c.invalid()
	}
	size := uint64(c.Module.Types.Size(part))
	room := uint64(c.Module.Types.Size(whole.typ))
	start := uint64(0)
	if offset.kind == literal && offset.typ.IsInt() {
		start, _ = c.Constant(offset.value)
	}
	if part != types.Invalid && (size > room || start > room-size) {
		c.problems.Add(offset.at, "%s at offset %d is outside the aggregate, which has %s",
			c.typeName(part), int64(start), counted(int(room), "byte"))
	}
	return offset, whole
}

func (c *Checker) bitcast() operand {
	to := c.statement.Type
	toSize := c.Module.Types.Size(to)
	a := c.lookUp(0)
	if a.kind == register && !a.typ.IsAggregate() && toSize <= 8 {
		return typed(c.fromRegister(a.value, to.Plain()), to)
	}
	a = c.resolveType(a, types.Void)
	if a.typ == to.Plain() {
		return typed(a.value, to)
	}
	if fromSize := c.Module.Types.Size(a.typ); a.typ != types.Invalid && fromSize != toSize {
		c.problems.Add(a.at, "'bitcast' cannot change the size: %s has %s, and %s has %d",
			c.typeName(a.typ), counted(int(fromSize), "byte"), c.typeName(to), toSize)
	}
	return c.result(op.Bitcast, to, a.value)
}

func (c *Checker) build() operand {
	s := c.statement
	total := int64(0)
	allValid := true
	c.values = c.values[:0]
	for i := range s.Values {
		o := c.operand(i)
		total += int64(c.Module.Types.Size(o.typ))
		allValid = allValid && o.typ != types.Invalid
		c.values = append(c.values, o.value)
	}
	size := int64(c.Module.Types.Size(s.Type))
	isAggregate := c.require(operand{at: s.TypeAt, typ: s.Type}, s.Type.IsAggregate(), "an aggregate type")
	if isAggregate && allValid && total != size {
		c.problems.Add(s.TypeAt, "the aggregate has %s, but the values add up to %d", counted(int(size), "byte"), total)
	}
	return c.result(op.Build, s.Type, c.values...)
}
