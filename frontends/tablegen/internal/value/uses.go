package value

// Most values are not changed by most substitutions. To skip them without looking
// inside, each variable's name is given one of 29 bits, and each pending node keeps
// the union of the bits of the variables in it. If x has bit 3 and y has bit 7, then
// !add(x, !mul(y, 2)) has both, and a substitution for a variable with bit 5 passes
// it by. Names share bits, so a common bit means only that the node is worth a visit.

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

// Uses sums up what could change a value: the bits of its free variables, and two flags.
type Uses uint32

const (
	// UsesAnything marks a value that simplifies when it is next resolved, whatever is bound.
	UsesAnything Uses = 1 << 31
	// UsesDefs marks a value that looks a def up once its record is finished.
	UsesDefs Uses = 1 << 30
	// UsesVariables has all the bits of variables, and that of anonymous names.
	UsesVariables Uses = 1<<30 - 1

	usesAnonymous Uses = 1 << 29
)

// A Role is what a variable is for. Variables that are bound at different times
// get different bits, so that binding one sort seldom visits the others.
type Role uint8

// The roles.
const (
	RoleField Role = iota
	RoleLoop
	RoleIteration // of !foreach, !filter or !foldl
	RoleClassArgument
	RoleMulticlassArgument
	roleCount
)

// roleBits has the first bit of each role, and then the end of the last.
var roleBits = [roleCount + 1]uint8{0, 1, 6, 11, 22, 29}

// assignUse gives a name its bit, for good, the first time that it is a variable.
func (s *Store) assignUse(name Name, role Role) {
	if s.entries[name].use == 0 {
		s.entries[name].use = s.NewUse(role)
	}
}

// NewUse returns the next bit of a role. After the last, it starts again with the first.
func (s *Store) NewUse(role Role) Uses {
	first := roleBits[role]
	count := roleBits[role+1] - roleBits[role]
	s.nextUse[role] = (s.nextUse[role] + 1) % count
	return 1 << (first + s.nextUse[role])
}

// ShareUse gives a name a bit from NewUse. The arguments of one template share
// a bit, since they are always bound together.
func (s *Store) ShareUse(name Name, use Uses) {
	if s.entries[name].use == 0 {
		s.entries[name].use = use
	}
}

// UseOf returns the bit of the variable with this name, or 0 if there has been none.
func (s *Store) UseOf(name Name) Uses { return s.entries[name].use }

// Uses sums up what could change the value.
func (s *Store) Uses(v Value) Uses {
	switch {
	case v.Concrete():
		return 0
	case v.Kind() == KindAnonymous:
		return usesAnonymous
	}
	return Uses(s.words(v)[wordUses])
}

// Binder returns the index of the operand that an operator evaluates with variables of its own, and their names.
func Binder(op bang.Op, operands []Value) (body int, variables []Value) {
	switch op {
	case bang.Foreach, bang.Filter, bang.Sort:
		return 2, operands[:1]
	case bang.Foldl:
		return 4, operands[2:4]
	}
	return -1, nil
}

// summarize computes the Uses of a new node.
func (s *Store) summarize(kind Kind, op bang.Op, t Type, operands []Value) Uses {
	if kind == KindVar {
		return s.UseOf(operands[0].Name())
	}
	var uses Uses
	body := -1
	var variables []Value
	if kind == KindOp {
		uses = s.operatorUses(op, t, operands)
		body, variables = Binder(op, operands)
	}
	for i, operand := range operands {
		switch {
		case operand.Concrete():
		case i == body:
			uses |= s.usesOutside(operand, slices.Clone(variables))
		case kind == KindBits && !s.isPlainBit(operand):
			uses |= s.Uses(operand) | UsesAnything
		default:
			uses |= s.Uses(operand)
		}
	}
	return uses
}

func (s *Store) operatorUses(op bang.Op, t Type, operands []Value) Uses {
	switch op {
	case bang.Cast:
		if operands[0].IsString() && s.TypeKind(t) == TypeRecord {
			return UsesDefs
		}
	case bang.Exists, bang.Instances:
		return UsesDefs
	case bang.And, bang.Or:
		if _, decided := s.ShortCircuit(op, operands[0]); decided {
			return UsesAnything
		}
	}
	return 0
}

// ShortCircuit returns the result of !and or !or if its first operand decides it.
func (s *Store) ShortCircuit(op bang.Op, first Value) (result Value, decided bool) {
	n, ok := s.AsInt(first)
	decides := op == bang.And && n == 0 || op == bang.Or && n == -1
	return Small(int(n)), ok && decides
}

// usesOutside is the Uses of a value less the variables that are bound around it.
// Their bits cannot simply be cleared, since free variables may share them, so it visits the parts that have those bits.
func (s *Store) usesOutside(v Value, bound []Value) Uses {
	w := freeWalk{Store: s, bound: bound}
	w.visit(v)
	return w.uses
}

// A freeWalk gathers the Uses of the variables in a value that are not bound.
type freeWalk struct {
	*Store
	bound  []Value
	uses   Uses
	visits int
	seen   map[Value]bool // only once the walk proves long, as it does if parts are shared
}

func (w *freeWalk) visit(v Value) {
	uses := w.Uses(v)
	w.uses |= uses &^ UsesVariables
	if !slices.ContainsFunc(w.bound, func(name Value) bool { return w.UseOf(name.Name())&uses != 0 }) {
		w.uses |= uses
		return
	}
	if v.Kind() == KindVar {
		if !slices.Contains(w.bound, w.VarName(v).Value()) {
			w.uses |= uses
		}
		return
	}
	w.visits++
	if w.visits == 1<<16 {
		w.seen = map[Value]bool{}
	}
	if w.seen != nil {
		if w.seen[v] {
			return
		}
		w.seen[v] = true
	}
	operands := w.Operands(v)
	w.Spend(len(operands))
	w.Enter(TooDeep)
	defer w.Leave()
	body := -1
	var variables []Value
	if v.Kind() == KindOp {
		body, variables = Binder(w.Op(v), operands)
	}
	for i, operand := range operands {
		outer := len(w.bound)
		if i == body {
			w.bound = append(w.bound, variables...)
		}
		w.visit(operand)
		w.bound = w.bound[:outer]
	}
}
