package resolve

import (
	"cmp"
	"math"
	"math/bits"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// Apply returns the result of an operator that the evaluator has just read in
// a record, which may be nil. T is the type of the result.
func (m *Machine) Apply(r *value.Record, op bang.Op, t value.Type, operands ...value.Value) value.Value {
	m.immediate.record = r
	// The copy keeps the caller's operands off the heap.
	start := len(m.stack)
	m.stack = append(m.stack, operands...)
	result := m.immediate.apply(op, t, m.stack[start:])
	m.stack = m.stack[:start]
	return result
}

// apply returns an operator's result, or the operation itself if its operands are not known well enough yet.
func (p *Pass) apply(op bang.Op, t value.Type, operands []value.Value) value.Value {
	if result := p.fold(op, t, operands); result != value.None {
		return result
	}
	return p.m.Operation(op, t, operands...)
}

// fail ends the statement with an error in the pass's record.
func (p *Pass) fail(format string, args ...any) {
	source.Abort(p.m.ErrorAt(p.record, format, args...))
}

// fold carries out an operator on the operands x, for a result of type t.
// It returns None, as do the functions that it calls, if the operation has to wait.
func (p *Pass) fold(op bang.Op, t value.Type, x []value.Value) value.Value {
	const stepsPerOperator = 4
	m := p.m
	m.Surcharge(stepsPerOperator)
	switch op {
	case bang.Add, bang.And, bang.Div, bang.Mul, bang.Or, bang.Shl, bang.Sra, bang.Srl, bang.Sub, bang.Xor:
		if a, ok := m.AsInt(x[0]); ok {
			if b, ok := m.AsInt(x[1]); ok {
				return m.Int(p.arithmetic(op, a, b))
			}
		}
	case bang.Not:
		if n, ok := m.AsInt(x[0]); ok {
			return intOfBool(n == 0)
		}
	case bang.LogTwo:
		if n, ok := m.AsInt(x[0]); ok {
			if n <= 0 {
				p.fail("!logtwo needs a positive number, not %d", n)
			}
			return value.Small(bits.Len64(uint64(n)) - 1)
		}
	case bang.Eq, bang.Ge, bang.Gt, bang.Le, bang.Lt, bang.Ne:
		return m.compare(op, x[0], x[1])
	case bang.If:
		if n, ok := m.AsInt(x[0]); ok {
			if n != 0 {
				return x[1]
			}
			return x[2]
		}
	case bang.Cond:
		return p.cond(t, x)
	case bang.Initialized:
		if x[0].Concrete() {
			return intOfBool(x[0] != value.Unset)
		}
	case bang.Size:
		if n, ok := m.length(x[0]); ok {
			return m.Int(int64(n))
		}
	case bang.Empty:
		if n, ok := m.length(x[0]); ok {
			return intOfBool(n == 0)
		}
	case bang.Cast, bang.Exists, bang.Instances, bang.IsA:
		return p.foldTyped(op, t, x)
	case bang.Find, bang.Interleave, bang.Match, bang.Repr, bang.StrConcat, bang.Subst, bang.Substr, bang.ToLower, bang.ToUpper:
		return p.foldString(op, t, x)
	case bang.Con, bang.Dag, bang.GetDagArg, bang.GetDagName, bang.GetDagOp, bang.GetDagOpName,
		bang.SetDagArg, bang.SetDagName, bang.SetDagOp, bang.SetDagOpName:
		return p.foldDag(op, t, x)
	case bang.Filter, bang.Foldl, bang.Foreach:
		return p.iterate(op, t, x)
	case bang.Sort:
		return p.sort(t, x[0].Name(), x[1], x[2])
	default:
		return p.foldList(op, x)
	}
	return value.None
}

// intOfBool returns 1 or 0 as an int.
func intOfBool(b bool) value.Value {
	if b {
		return value.Small(1)
	}
	return value.Small(0)
}

func (p *Pass) arithmetic(op bang.Op, a, b int64) int64 {
	switch op {
	case bang.Add:
		return a + b
	case bang.Sub:
		return a - b
	case bang.Mul:
		return a * b
	case bang.And:
		return a & b
	case bang.Or:
		return a | b
	case bang.Xor:
		return a ^ b
	case bang.Div:
		if b == 0 {
			p.fail("!div divides %d by zero", a)
		}
		if a == math.MinInt64 && b == -1 {
			p.fail("!div(%d, -1) overflows", a)
		}
		return a / b
	}
	if b < 0 || b > 63 {
		p.fail("!%s shifts by %d, which is outside 0...63", op, b)
	}
	switch op {
	case bang.Shl:
		return a << b
	case bang.Sra:
		return a >> b
	}
	return int64(uint64(a) >> b)
}

func (m *Machine) compare(op bang.Op, a, b value.Value) value.Value {
	var order int
	equality := op == bang.Eq || op == bang.Ne
	switch {
	case a.IsString() && b.IsString() && equality:
		order = cmp.Compare(a.Name(), b.Name()) // strings are interned, so equal ones have one name
	case a.IsString() && b.IsString():
		m.Spend(len(m.TextOf(a)) / bytesPerStep)
		order = strings.Compare(m.TextOf(a), m.TextOf(b))
	case a.Kind() == value.KindDef && b.Kind() == value.KindDef && equality:
		order = cmp.Compare(a, b)
	default:
		x, knownX := m.AsInt(a)
		y, knownY := m.AsInt(b)
		if !knownX || !knownY {
			return value.None
		}
		order = cmp.Compare(x, y)
	}
	switch {
	case order < 0:
		return value.Bit(op == bang.Lt || op == bang.Le || op == bang.Ne)
	case order > 0:
		return value.Bit(op == bang.Gt || op == bang.Ge || op == bang.Ne)
	}
	return value.Bit(op == bang.Eq || op == bang.Le || op == bang.Ge)
}

// Chosen returns the value of the first true clause of a !cond, or None. It is decided unless a condition before that is unknown.
func (m *Machine) Chosen(clauses []value.Value) (chosen value.Value, decided bool) {
	for i := 0; i < len(clauses); i += 2 {
		n, known := m.AsInt(clauses[i])
		if !known {
			return value.None, false
		}
		if n != 0 {
			return clauses[i+1], true
		}
	}
	return value.None, true
}

func (p *Pass) cond(t value.Type, clauses []value.Value) value.Value {
	m := p.m
	chosen, decided := m.Chosen(clauses)
	if !decided {
		return value.None
	}
	if chosen == value.None {
		p.fail("no condition is true in %s", m.Brief(m.Operation(bang.Cond, t, clauses...)))
	}
	if converted := m.Convert(chosen, t); converted != value.None {
		return converted
	}
	return m.Coerce(chosen, t)
}

func (m *Machine) length(v value.Value) (n int, known bool) {
	switch v.Kind() {
	case value.KindString, value.KindCode:
		return len(m.TextOf(v)), true
	case value.KindList:
		return len(m.Operands(v)), true
	case value.KindDag:
		return len(m.Operands(v))/2 - 1, true
	}
	return 0, false
}
