package resolve

// A pass walks a pending value, replaces its variables, and folds each operator whose
// operands have become known. Values never change, so it returns a new one, or the
// same handle if nothing changed. Two things keep that cheap:
//
//   - It does not enter a value whose value.Uses has no bit in common with its own.
//   - It remembers results in the machine's memo, so a value that the defs of a defm
//     share is resolved once. A result holds only for the bindings and settings that
//     gave it. So each such combination, called a mode, has an ID that is part of the key.
//
// !foreach, !filter, !sort and !foldl have variables of their own, which a pass must leave alone
// until the operator is folded. The pass also tracks which variables it has left, because
// a Class<...> value becomes a def as soon as its arguments use none from outside it. In
//
//	!foreach(x, list, Box<!foldl(0, [1, 2], sum, y, !add(sum, y, x))>)
//
// sum and y do not hold Box<...> back, but x does.

import (
	"math"
	"slices"

	"github.com/frontd/frontd/frontends/source"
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

	// operatorVars holds the variables of the enclosing !foreach, !filter, !sort and !foldl.
	operatorVars []value.Value
	// unresolved tells of the outermost variable that was left unresolved in the value under
	// way. It is its position in operatorVars counted from 1, or freeVariable, or allResolved.
	unresolved uint32
}

// The values of Pass.unresolved that are not positions. The lesser of two values is the one further out.
const (
	freeVariable = 0 // no operator binds it
	allResolved  = math.MaxUint32
)

// A mode is the part of a pass that operators change for their operands.
type mode struct {
	visits value.Uses // a value that has none of these is not entered
	modeID uint32     // tells this mode's entries in the memo from all others
	// firstInScope is the index of the first of Pass.operatorVars that is in scope.
	firstInScope uint32
	// final says that a def which does not exist yet never will. Otherwise an operator that looks for it waits.
	final bool
	// keepBits leaves a bit as a reference if it refers to "?", which is how encodings name operands.
	keepBits bool
}

// memoBits sets the size of the memo. A new entry overwrites any other with the same hash.
const memoBits = 11

type memoEntry struct {
	of, result         value.Value
	modeID, unresolved uint32
}

// forArguments is set in a mode's ID for the variant of it in which Pass.instance resolves arguments.
// All the Class<...> values in a mode then share their memo entries, as they would not with a new ID each.
const forArguments = 1

// newModeID returns an even number, which leaves room for forArguments.
func (m *Machine) newModeID() uint32 {
	m.modeID += 2
	if m.modeID == 0 {
		value.AbortAtCapacity("evaluation takes more passes than frontd can count")
	}
	return m.modeID
}

func (m *Machine) newPass(record *value.Record, visits value.Uses) *Pass {
	if len(m.idle) == 0 {
		m.idle = append(m.idle, &Pass{m: m})
	}
	p := m.idle[len(m.idle)-1]
	m.idle = m.idle[:len(m.idle)-1]
	p.mode = mode{visits: visits | value.UsesAnything, modeID: m.newModeID()}
	p.base = p.mode
	p.record = record
	p.def = value.None
	p.oldName = value.None
	p.bindings = p.bindings[:0]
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
	return p.pending(v)
}

// pending resolves a value that is not concrete.
func (p *Pass) pending(v value.Value) value.Value {
	m := p.m
	if uses := m.Uses(v); uses&p.visits == 0 {
		if uses&value.UsesVariables != 0 {
			p.unresolved = freeVariable
		}
		return v
	}
	switch v.Kind() {
	case value.KindVar:
		return p.variable(v)
	case value.KindAnonymous:
		return p.anonymous(v)
	}

	hash := uint32(v)*value.HashFactor + p.modeID*value.SecondHashFactor
	entry := &m.memo[hash>>(32-memoBits)]
	if entry.of == v && entry.modeID == p.modeID {
		p.unresolved = min(p.unresolved, entry.unresolved)
		return entry.result
	}
	outerUnresolved := p.unresolved
	uncacheable := m.uncacheable
	p.unresolved = allResolved
	m.Enter(value.TooDeep)
	result := p.node(v)
	m.Leave()
	if m.uncacheable == uncacheable {
		*entry = memoEntry{of: v, result: result, modeID: p.modeID, unresolved: p.unresolved}
	}
	p.unresolved = min(p.unresolved, outerUnresolved)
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

// container resolves a list or a dag. A dag's operator is resolved after its arguments, as in llvm-tblgen.
func (p *Pass) container(v value.Value, operands []value.Value) value.Value {
	m := p.m
	start := len(m.stack)
	held := 0
	if v.Kind() == value.KindDag {
		held = dagArguments
		m.stack = append(m.stack, operands[:held]...)
	}
	changed := p.push(operands[held:])
	if held > 0 {
		operator := p.Value(operands[dagOperator])
		m.stack[start] = operator
		changed = changed || operator != operands[dagOperator]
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
		if resolved := p.pending(v); resolved != v {
			m.stack[start+i] = resolved
			changed = true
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
				whole = operands[0]
				resolvedWhole = p.Value(whole)
			}
			if resolvedWhole == whole && m.TypeOf(whole) != value.BitType {
				continue
			}
			resolved = m.BitAt(resolvedWhole, operands[1].Small())
		} else {
			resolved = m.BitAt(p.pending(bit), 0)
		}
		if resolved != bit && (resolved != value.Unset || !p.keepBits) {
			m.stack[start+i] = resolved
			changed = true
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
		// An operand that the first makes needless is never resolved. That is what ends a recursion.
		if op == bang.If {
			if n, known := m.AsInt(first); known {
				if n != 0 {
					return p.Value(operands[1])
				}
				return p.Value(operands[2])
			}
		} else if result, decided := m.ShortCircuit(op, first); decided {
			return result
		}
		m.stack = append(m.stack, first)
		changed = p.push(operands[1:]) || first != operands[0]
	case bang.Foreach, bang.Filter, bang.Foldl, bang.Sort:
		body, variables := value.Binder(op, operands)
		changed = p.push(operands[:body])
		outer := p.enterOperator(variables)
		changed = p.push(operands[body:]) || changed
		p.mode = outer
		p.operatorVars = p.operatorVars[:len(p.operatorVars)-len(variables)]
	case bang.Cast, bang.Exists, bang.Instances:
		changed = p.push(operands) || p.final // these may have waited for a def, and must now decide
	default:
		changed = p.push(operands)
	}
	if changed {
		v = p.apply(op, m.TypeOf(v), m.stack[start:])
	}
	m.stack = m.stack[:start]
	return v
}

// enterOperator enters the scope of an operator's own variables, and returns the mode to go back to.
func (p *Pass) enterOperator(variables []value.Value) mode {
	outer := p.mode
	p.operatorVars = append(p.operatorVars, variables...)
	p.modeID = p.m.newModeID()
	p.keepBits = false
	for _, name := range variables {
		p.visits |= p.m.UseOf(name.Name()) // so that they are not taken for free ones
	}
	return outer
}

func (p *Pass) variable(v value.Value) value.Value {
	name := p.m.VarName(v)
	if len(p.operatorVars) > 0 {
		for i, own := range slices.Backward(p.operatorVars[p.firstInScope:]) {
			if own.Name() == name {
				p.unresolved = min(p.unresolved, p.firstInScope+uint32(i)+1)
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
		p.unresolved = freeVariable
	}
	return result
}

// resolveOutside resolves what a variable stands for, which no enclosing operator affects.
func (p *Pass) resolveOutside(v value.Value) value.Value {
	outer := p.mode
	unresolved := p.unresolved
	p.mode = p.base
	p.firstInScope = uint32(len(p.operatorVars))
	if p.firstInScope > 0 {
		p.modeID = p.m.newModeID() // the memo holds positions in operatorVars, which mean something else here
	}
	p.m.Enter(value.TooDeep)
	v = p.pending(v)
	p.m.Leave()
	p.mode = outer
	p.unresolved = unresolved
	return v
}

// anonymous resolves an anonymous name. It becomes a string only when a def is finished.
func (p *Pass) anonymous(v value.Value) value.Value {
	if v == p.oldName {
		return p.m.AnonymousString(p.ownName)
	}
	p.unresolved = freeVariable
	if p.final {
		return p.m.AnonymousString(v)
	}
	return v
}

// access returns a field of a record, or the access itself if the value is not known yet.
func (p *Pass) access(record value.Value, name value.Name, t value.Type) value.Value {
	m := p.m
	if record.Kind() == value.KindDef {
		def := m.Def(record)
		if def == p.record {
			source.Abort(m.ErrorAt(def, "'%s' reads its own field '%s' through its name; name the field alone",
				m.NameOf(def), m.Text(name)))
		}
		if slot := m.Slot(def.Layout, name); slot >= 0 && def.Values[slot].Concrete() {
			return def.Values[slot]
		}
		m.uncacheable++ // the def may be one that is still being finished
	}
	if own := m.FieldType(record, name); own != value.NoType {
		t = own
	}
	return m.Field(record, name, t)
}

// Access returns a field of a record-typed value that the evaluator has just read.
func (m *Machine) Access(record value.Value, name value.Name, t value.Type) value.Value {
	m.immediate.record = nil
	return m.immediate.access(record, name, t)
}
