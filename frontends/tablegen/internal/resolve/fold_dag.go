package resolve

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// The operands of a dag are pairs of a value and its name. These are the first pair.
const (
	dagOperator = iota
	dagOperatorName
	dagArguments
)

func (m *Machine) popDag(start int) value.Value {
	m.Spend(len(m.stack) - start)
	dag := m.Dag(m.stack[start:])
	m.stack = m.stack[:start]
	return dag
}

func (p *Pass) foldDag(op bang.Op, t value.Type, x []value.Value) value.Value {
	m := p.m
	if op == bang.Dag {
		return m.zipDag(x[0], x[1], x[2])
	}
	if x[0].Kind() != value.KindDag {
		return value.None
	}
	dag := m.Operands(x[0])
	switch {
	case op == bang.Con && x[1].Kind() == value.KindDag:
		return p.joinDags(x[0], x[1])
	case op == bang.GetDagOp:
		if operator := dag[dagOperator]; operator != value.Unset && !m.IsA(m.TypeOf(operator), t) {
			p.fail("!getdagop<%s> finds %s", m.TypeString(t), m.Describe(operator))
		}
		return dag[dagOperator]
	case op == bang.GetDagOpName:
		return dag[dagOperatorName]
	case op == bang.SetDagOp && x[1].Kind() == value.KindDef:
		return m.dagWith(dag, dagOperator, x[1], value.Unset)
	case op == bang.SetDagOpName && x[1].IsString():
		return m.dagWith(dag, dagOperatorName, x[1])
	case op == bang.Con || op == bang.SetDagOp || op == bang.SetDagOpName:
		return value.None
	case x[1].IsInt() || x[1].IsString():
		return m.foldDagArgument(op, t, dag, p.dagArgument(op, dag, x[1]), x[2:])
	}
	return value.None
}

// foldDagArgument folds an operator on the argument at index i of a dag's operands.
func (m *Machine) foldDagArgument(op bang.Op, t value.Type, dag []value.Value, i int, rest []value.Value) value.Value {
	switch {
	case op == bang.GetDagName:
		return dag[i+1]
	case op == bang.GetDagArg && m.Convertible(m.TypeOf(dag[i]), t):
		return dag[i]
	case op == bang.GetDagArg:
		return value.Unset
	case op == bang.SetDagArg:
		return m.dagWith(dag, i, rest[0])
	case rest[0].IsString():
		return m.dagWith(dag, i+1, rest[0])
	}
	return m.dagWith(dag, i+1, value.Unset) // llvm-tblgen does not wait for a name that is not known yet
}

// dagArgument returns the index in a dag's operands of the argument with a position or a name.
func (p *Pass) dagArgument(op bang.Op, dag []value.Value, key value.Value) int {
	m := p.m
	if key.IsInt() {
		n := m.IntOf(key)
		count := len(dag)/2 - 1
		if n < 0 || n >= int64(count) {
			p.fail("!%s asks for argument %d of a dag that has %d", op, n, count)
		}
		return dagArguments + 2*int(n)
	}
	m.Spend(len(dag) / 2)
	for i := dagArguments; i < len(dag); i += 2 {
		if dag[i+1].IsString() && dag[i+1].Name() == key.Name() {
			return i
		}
	}
	p.fail("!%s finds no argument named %s", op, m.Brief(key))
	return 0
}

// dagWith returns a dag with the operands from index i replaced.
func (m *Machine) dagWith(dag []value.Value, i int, replacements ...value.Value) value.Value {
	start := len(m.stack)
	m.stack = append(m.stack, dag...)
	copy(m.stack[start+i:], replacements)
	return m.popDag(start)
}

func (p *Pass) joinDags(first, second value.Value) value.Value {
	m := p.m
	a, b := m.Operands(first), m.Operands(second)
	for _, operator := range [...]value.Value{a[dagOperator], b[dagOperator]} {
		if operator != value.Unset && operator.Kind() != value.KindDef {
			return value.None
		}
	}
	if a[dagOperator] != b[dagOperator] && a[dagOperator] != value.Unset && b[dagOperator] != value.Unset {
		p.fail("!con joins dags with different operators: %s and %s", m.Brief(first), m.Brief(second))
	}
	start := len(m.stack)
	m.stack = append(m.stack, a...)
	m.stack = append(m.stack, b[dagArguments:]...)
	for i := range dagArguments {
		if a[i] == value.Unset {
			m.stack[start+i] = b[i]
		}
	}
	return m.popDag(start)
}

// zipDag builds a dag from a list of arguments and a list of names, one of which may be "?".
func (m *Machine) zipDag(operator, arguments, names value.Value) value.Value {
	var columns [2][]value.Value
	count := -1
	for i, list := range [...]value.Value{arguments, names} {
		if list == value.Unset {
			continue
		}
		if !isList(list) || count >= 0 && count != len(m.Operands(list)) {
			return value.None
		}
		columns[i] = m.Operands(list)
		count = len(columns[i])
	}
	isUnknown := func(name value.Value) bool { return name != value.Unset && !name.IsString() }
	if count < 0 || slices.ContainsFunc(columns[1], isUnknown) {
		return value.None
	}
	start := len(m.stack)
	m.stack = append(m.stack, operator, value.Unset)
	for i := range count {
		for _, column := range columns {
			if column == nil {
				m.stack = append(m.stack, value.Unset)
			} else {
				m.stack = append(m.stack, column[i])
			}
		}
	}
	return m.popDag(start)
}

// mapDag is !foreach over the operator and the leaves of a dag.
func (p *Pass) mapDag(variable value.Name, dag, expression value.Value) value.Value {
	m := p.m
	m.Enter(value.TooDeep)
	start := len(m.stack)
	operands := m.Operands(dag)
	for i := 0; i < len(operands); i += 2 {
		var mapped value.Value
		if i >= dagArguments && operands[i].Kind() == value.KindDag {
			mapped = p.mapDag(variable, operands[i], expression)
		} else {
			mapped = p.evaluate(expression, Binding{variable, operands[i]})
		}
		m.stack = append(m.stack, mapped, operands[i+1])
	}
	m.Leave()
	return m.popDag(start)
}
