package resolve

import (
	"math"
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A Pass replaces one set of variables, in any number of values. It either
// substitutes bindings, or finishes a record by resolving its own fields.
type Pass struct {
	m *Machine
	mode
	base   mode          // the mode outside any operator
	record *value.Record // the one whose values these are, or nil

	bindings []binding

	// These are set while a record is being finished.
	def              value.Value
	fields           []resolvedField
	oldName, ownName value.Value // as they were before any became a string
	referred         bool        // def has been looked up

	// hidden holds the variables of the enclosing !foreach, !filter and !foldl.
	hidden []value.Value
	// leak says how far out the variables are bound that were left unresolved: the
	// least position in hidden, counted from 1, or 0 for one that is free.
	leak uint32
}

const noLeak = math.MaxUint32

// A mode is the part of a pass that operators change for their operands.
type mode struct {
	visits value.Uses // what is worth descending for
	stamp  uint32     // tells this mode's entries in the memo from all others
	// hiddenFrom is where the hidden variables that count start.
	hiddenFrom uint32
	// final makes a lookup of a def that does not exist an answer rather than a wait.
	final bool
	// keepBits leaves a bit as a reference if it refers to "?", which is how encodings name operands.
	keepBits bool
}

const memoBits = 11

type memoEntry struct {
	of, result  value.Value
	stamp, leak uint32
}

func (m *Machine) newStamp() uint32 {
	// Stamps come in pairs: see Pass.instance.
	if m.stamp += 2; m.stamp == 0 {
		panic(value.LimitError{Message: "evaluation takes more passes than frontd can count"})
	}
	return m.stamp
}

func (m *Machine) newPass(record *value.Record, visits value.Uses) *Pass {
	if len(m.idle) == 0 {
		m.idle = append(m.idle, &Pass{m: m})
	}
	p := m.idle[len(m.idle)-1]
	m.idle = m.idle[:len(m.idle)-1]
	p.mode = mode{visits: visits | value.UsesAnything, stamp: m.newStamp()}
	p.base, p.record, p.def, p.oldName, p.bindings = p.mode, record, value.None, value.None, p.bindings[:0]
	m.Spend(1)
	return p
}

// Done frees the pass for reuse.
func (p *Pass) Done() { p.m.idle = append(p.m.idle, p) }

// Value resolves a value.
func (p *Pass) Value(v value.Value) value.Value {
	if v.Concrete() {
		return v
	}
	return p.open(v)
}

func (p *Pass) open(v value.Value) value.Value {
	m := p.m
	if uses := m.Uses(v); uses&p.visits == 0 {
		if uses&value.UsesVariables != 0 {
			p.leak = 0
		}
		return v
	}
	switch v.Kind() {
	case value.KindVar:
		return p.variable(v)
	case value.KindAnonymous:
		return p.anonymous(v)
	}

	entry := &m.memo[(uint32(v)*0x9e3779b1+p.stamp*0x85ebca6b)>>(32-memoBits)]
	if entry.of == v && entry.stamp == p.stamp {
		p.leak = min(p.leak, entry.leak)
		return entry.result
	}
	outerLeak, volatility := p.leak, m.volatility
	p.leak = noLeak
	m.Descend()
	result := p.node(v)
	m.Ascend()
	if m.volatility == volatility {
		*entry = memoEntry{v, result, p.stamp, p.leak}
	}
	p.leak = min(p.leak, outerLeak)
	return result
}

func (p *Pass) node(v value.Value) value.Value {
	m := p.m
	operands := m.Operands(v)
	m.Spend(len(operands))
	switch v.Kind() {
	case value.KindOp:
		return p.operation(v, operands)
	case value.KindBits:
		return p.bits(v, operands)
	case value.KindInstance:
		return p.instance(v, operands)
	case value.KindField:
		if record := p.Value(operands[0]); record != operands[0] {
			return p.access(record, operands[1].Name(), m.TypeOf(v))
		}
	case value.KindBitOf:
		if whole := p.Value(operands[0]); whole != operands[0] {
			return m.BitAt(whole, operands[1].Small())
		}
	default:
		return p.container(v, operands)
	}
	return v
}

// container resolves a list or a dag. A dag's operator comes after its arguments.
func (p *Pass) container(v value.Value, operands []value.Value) value.Value {
	m := p.m
	start, held := len(m.stack), 0
	if v.Kind() == value.KindDag {
		held = dagArguments
		m.stack = append(m.stack, operands[:held]...)
	}
	changed := p.push(operands[held:])
	if held > 0 {
		operator := p.Value(operands[dagOperator])
		m.stack[start], changed = operator, changed || operator != operands[dagOperator]
	}
	if changed {
		v = m.Rebuild(v, m.stack[start:])
	}
	m.stack = m.stack[:start]
	return v
}

// push resolves values onto the stack and reports whether any changed.
func (p *Pass) push(values []value.Value) (changed bool) {
	m := p.m
	start := len(m.stack)
	m.stack = append(m.stack, values...)
	for i, v := range values {
		if v.Concrete() {
			continue
		}
		if resolved := p.open(v); resolved != v {
			m.stack[start+i], changed = resolved, true
		}
	}
	return changed
}

func (p *Pass) bits(v value.Value, bits []value.Value) value.Value {
	m := p.m
	start := len(m.stack)
	m.stack = append(m.stack, bits...)
	changed := false
	var whole, resolvedWhole value.Value // neighbouring bits mostly come from one value
	for i, bit := range bits {
		if bit.Concrete() {
			continue
		}
		var resolved value.Value
		if bit.Kind() == value.KindBitOf {
			operands := m.Operands(bit)
			if operands[0] != whole {
				whole, resolvedWhole = operands[0], p.Value(operands[0])
			}
			if resolvedWhole == whole && m.TypeOf(whole) != value.BitType {
				continue
			}
			resolved = m.BitAt(resolvedWhole, operands[1].Small())
		} else {
			resolved = m.BitAt(p.open(bit), 0)
		}
		if resolved != bit && (resolved != value.Unset || !p.keepBits) {
			m.stack[start+i], changed = resolved, true
		}
	}
	if changed {
		v = m.Rebuild(v, m.stack[start:])
	}
	m.stack = m.stack[:start]
	return v
}

func (p *Pass) operation(v value.Value, operands []value.Value) value.Value {
	m := p.m
	op := m.Op(v)
	start := len(m.stack)
	var changed bool
	switch op {
	case bang.If, bang.And, bang.Or:
		first := p.Value(operands[0])
		if op != bang.If {
			if result, decided := m.ShortCircuit(op, first); decided {
				return result
			}
		} else if n, known := m.AsInt(first); known && n != 0 {
			return p.Value(operands[1])
		} else if known {
			return p.Value(operands[2])
		}
		m.stack = append(m.stack, first)
		changed = p.push(operands[1:]) || first != operands[0]
	case bang.Foreach, bang.Filter, bang.Foldl:
		body, variables := value.Binder(op, operands)
		changed = p.push(operands[:body])
		outer := p.hide(variables)
		changed = p.push(operands[body:]) || changed
		p.mode, p.hidden = outer, p.hidden[:len(p.hidden)-len(variables)]
	case bang.Cast, bang.Exists, bang.Instances:
		changed = p.push(operands) || p.final
	default:
		changed = p.push(operands)
	}
	if changed {
		v = p.apply(op, m.TypeOf(v), m.stack[start:])
	}
	m.stack = m.stack[:start]
	return v
}

// hide enters the scope of an operator's own variables, and returns the mode to go back to.
func (p *Pass) hide(variables []value.Value) mode {
	outer := p.mode
	p.hidden = append(p.hidden, variables...)
	p.stamp, p.keepBits = p.m.newStamp(), false
	for _, name := range variables {
		p.visits |= p.m.UseOf(name.Name()) // so that they are not taken for free ones
	}
	return outer
}

func (p *Pass) variable(v value.Value) value.Value {
	name := p.m.VarName(v)
	if len(p.hidden) > 0 {
		for i, hidden := range slices.Backward(p.hidden[p.hiddenFrom:]) {
			if hidden.Name() == name {
				p.leak = min(p.leak, p.hiddenFrom+uint32(i)+1)
				return v
			}
		}
	}
	var result value.Value
	if p.def != value.None {
		result = p.field(name)
	} else {
		result = p.bound(name)
	}
	if result == value.None {
		result = v
	}
	if p.m.Uses(result)&value.UsesVariables != 0 {
		p.leak = 0
	}
	return result
}

// meaning resolves what a variable stands for, which no enclosing operator affects.
func (p *Pass) meaning(v value.Value) value.Value {
	outer, leak := p.mode, p.leak
	p.mode = p.base
	p.hiddenFrom = uint32(len(p.hidden))
	if p.hiddenFrom > 0 {
		p.stamp = p.m.newStamp() // leaks are positions in hidden
	}
	p.m.Descend()
	v = p.open(v)
	p.m.Ascend()
	p.mode, p.leak = outer, leak
	return v
}

func (p *Pass) anonymous(v value.Value) value.Value {
	if v == p.oldName {
		return p.m.Spell(p.ownName)
	}
	p.leak = 0
	if p.final {
		return p.m.Spell(v)
	}
	return v
}

// access returns a field of a record, or the access itself if the value is not known yet.
func (p *Pass) access(record value.Value, name value.Name, t value.Type) value.Value {
	m := p.m
	if record.Kind() == value.KindDef {
		def := m.Def(record)
		if def == p.record {
			panic(m.Blame(def, "'%s' reads its own field '%s' through its name; name the field alone",
				m.NameOf(def), m.Text(name)))
		}
		if slot := m.Slot(def.Layout, name); slot >= 0 && def.Values[slot].Concrete() {
			return def.Values[slot]
		}
		m.volatility++ // the def may be one that is still being finished
	}
	if own := m.FieldType(record, name); own != value.NoType {
		t = own
	}
	return m.Field(record, name, t)
}

// Access returns a field of a record-typed value that the evaluator has just read.
func (m *Machine) Access(record value.Value, name value.Name, t value.Type) value.Value {
	m.literal.record = nil
	return m.literal.access(record, name, t)
}
