package resolve

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// sort folds !sort(variable, list, key). Elements with equal keys keep their order.
func (p *Pass) sort(t value.Type, variable value.Name, list, key value.Value) value.Value {
	m := p.m
	if !isList(list) {
		return value.None
	}
	type keyed struct{ element, key value.Value }
	var sorted []keyed
	for _, element := range m.Operands(list) {
		k := p.evaluate(key, Binding{variable, element})
		if _, isInt := m.AsInt(k); !isInt && !k.IsString() {
			return value.None
		}
		sorted = append(sorted, keyed{element, k})
	}
	slices.SortStableFunc(sorted, func(a, b keyed) int {
		const stepsPerComparison = 4
		m.Spend(stepsPerComparison)
		switch value.True {
		case m.compare(bang.Lt, a.key, b.key):
			return -1
		case m.compare(bang.Gt, a.key, b.key):
			return 1
		}
		return 0
	})
	start := len(m.stack)
	for _, x := range sorted {
		m.stack = append(m.stack, x.element)
	}
	return m.popList(m.Element(t), start)
}
