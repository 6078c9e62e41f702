package resolve

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

func isList(v value.Value) bool { return v.Kind() == value.KindList }

// popList returns the list of what is on the stack from start, and takes that off.
func (m *Machine) popList(element value.Type, start int) value.Value {
	m.Spend(len(m.stack) - start)
	list := m.List(element, m.stack[start:])
	m.stack = m.stack[:start]
	return list
}

func (p *Pass) foldList(op bang.Op, x []value.Value) value.Value {
	m := p.m
	switch {
	case op == bang.Span && x[0].IsInt() && x[1].IsInt():
		return m.Span(m.IntOf(x[0]), m.IntOf(x[1]))
	case op == bang.Range && x[0].IsInt() && x[1].IsInt() && x[2].IsInt():
		return p.halfOpenRange(m.IntOf(x[0]), m.IntOf(x[1]), m.IntOf(x[2]))
	case op == bang.ListSplat && x[0] != value.Unset && x[1].IsInt():
		return p.splat(x[0], m.IntOf(x[1]))
	case !isList(x[0]):
		return value.None
	}
	elements := m.Operands(x[0])
	element := m.Element(m.TypeOf(x[0]))
	start := len(m.stack)
	switch {
	// An element that is not there leaves the operation waiting, since nothing may ever need it.
	case op == bang.Head && len(elements) > 0:
		return elements[0]
	case op == bang.Tail && len(elements) > 0:
		m.stack = append(m.stack, elements[1:]...)
	case op == bang.Element && isIndex(x[1], elements):
		return elements[x[1].Small()]
	case op == bang.ListFlatten:
		return m.flatten(x[0])
	case op == bang.ListConcat && isList(x[1]):
		m.stack = append(m.stack, elements...)
		m.stack = append(m.stack, m.Operands(x[1])...)
	case op == bang.ListRemove && isList(x[1]):
		removed := m.Operands(x[1])
		m.Spend(len(elements) * len(removed))
		for _, e := range elements {
			if !slices.ContainsFunc(removed, func(r value.Value) bool { return m.compare(bang.Eq, e, r) == value.True }) {
				m.stack = append(m.stack, e)
			}
		}
	case op == bang.Slice && isList(x[1]):
		for _, index := range m.Operands(x[1]) {
			if !isIndex(index, elements) {
				m.stack = m.stack[:start]
				return value.None
			}
			m.stack = append(m.stack, elements[index.Small()])
		}
	default:
		return value.None
	}
	return m.popList(element, start)
}

func isIndex(v value.Value, elements []value.Value) bool {
	return v.Kind() == value.KindSmallInt && 0 <= v.Small() && v.Small() < len(elements)
}

func (m *Machine) flatten(list value.Value) value.Value {
	inner := m.Element(m.Element(m.TypeOf(list)))
	if inner == value.NoType {
		return list
	}
	start := len(m.stack)
	for _, part := range m.Operands(list) {
		if !isList(part) {
			m.stack = m.stack[:start]
			return value.None
		}
		m.stack = append(m.stack, m.Operands(part)...)
		m.CheckLength(int64(len(m.stack) - start))
	}
	return m.popList(inner, start)
}

func (p *Pass) splat(v value.Value, count int64) value.Value {
	m := p.m
	if count < 0 {
		p.fail("!listsplat has the negative count %d", count)
	}
	m.CheckLength(count)
	start := len(m.stack)
	for range count {
		m.stack = append(m.stack, v)
	}
	return m.popList(m.TypeOf(v), start)
}

// distance returns |a - b|, which always fits.
func distance(a, b int64) uint64 { return uint64(max(a, b)) - uint64(min(a, b)) }

// Span returns the integers from first to last, both included, counting up or down.
func (m *Machine) Span(first, last int64) value.Value {
	step := int64(1)
	if last < first {
		step = -1
	}
	return m.progression(first, step, distance(first, last))
}

func (p *Pass) halfOpenRange(first, end, step int64) value.Value {
	if step == 0 {
		p.fail("!range cannot step by 0")
	}
	if step > 0 && first >= end || step < 0 && first <= end {
		return p.m.List(value.IntType, nil)
	}
	steps := (distance(first, end) - 1) / distance(step, 0)
	return p.m.progression(first, step, steps)
}

// progression returns the list of first and the given number of steps after it.
func (m *Machine) progression(first, step int64, steps uint64) value.Value {
	count := int64(min(steps, 1<<62)) + 1 // the bound prevents an overflow, and is far past the limit
	m.CheckLength(count)
	start := len(m.stack)
	for i := range count {
		m.stack = append(m.stack, m.Int(first+i*step))
	}
	return m.popList(value.IntType, start)
}

// iterate folds the operators that evaluate an expression for each element. Their operands are:
//
//	!foreach(variable, list, expression), and likewise !filter
//	!foldl(start, list, accumulator, variable, expression)
func (p *Pass) iterate(op bang.Op, t value.Type, x []value.Value) value.Value {
	m := p.m
	if op == bang.Foreach && x[1].Kind() == value.KindDag {
		return p.mapDag(x[0].Name(), x[1], x[2])
	}
	if !isList(x[1]) {
		return value.None
	}
	elements := m.Operands(x[1])
	if op == bang.Foldl {
		result := x[0]
		for _, element := range elements {
			result = p.evaluate(x[4], Binding{x[2].Name(), result}, Binding{x[3].Name(), element})
		}
		return result
	}
	start := len(m.stack)
	for _, element := range elements {
		result := p.evaluate(x[2], Binding{x[0].Name(), element})
		if op == bang.Foreach {
			m.stack = append(m.stack, result)
			continue
		}
		keep, known := m.AsInt(result)
		if !known {
			m.stack = m.stack[:start]
			return value.None
		}
		if keep != 0 {
			m.stack = append(m.stack, element)
		}
	}
	return m.popList(m.Element(t), start)
}

// evaluate resolves an operator's expression for one binding of its variables.
func (p *Pass) evaluate(expression value.Value, bindings ...Binding) value.Value {
	inner := p.m.Substitute(bindings)
	inner.record = p.record
	result := inner.Value(expression)
	inner.Done()
	return result
}
