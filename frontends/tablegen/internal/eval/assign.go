package eval

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// An assignment gives a value to a field, or to some of its bits.
type assignment struct {
	at    value.Loc
	name  value.Name
	bits  []int // where each bit of the value goes, least significant first; nil for the whole field
	value value.Value
	mode  syntax.LetMode
	// lets is set in a let inside a multiclass or loop: it has an event for this one and for each such let around it.
	lets value.Origin
}

func (a *assignment) fail(format string, args ...any) {
	source.Abort(&resolve.Problem{At: a.at, Message: fmt.Sprintf(format, args...)})
}

func (e *evaluator) applyLets(r *value.Record) {
	e.Spend(len(e.lets))
	for i := range e.lets {
		e.assign(r, &e.lets[i])
	}
	if len(e.lets) > 0 {
		r.Origin = e.After(r.Origin, value.Event{Kind: value.Enclosed, At: e.loc(e.first), Nested: e.enclosingLets()})
	}
}

func (e *evaluator) enclosingLets() value.Origin {
	if len(e.lets) == 0 {
		return 0
	}
	return e.lets[len(e.lets)-1].lets
}

func (e *evaluator) slotOf(r *value.Record, a *assignment) int {
	slot := e.Slot(r.Layout, a.name)
	if slot < 0 {
		message := fmt.Sprintf("'%s' has no field '%s'", e.NameOf(r), e.Text(a.name))
		e.failUnknownField(a.at, a.name, message, r.Layout)
	}
	return slot
}

func (e *evaluator) failUnknownField(at value.Loc, name value.Name, message string, layouts ...*value.Layout) {
	var names []string
	for _, l := range layouts {
		names = append(names, e.fieldNames(l)...)
	}
	source.Abort(e.unknownName(at, name, message, slices.Values(names)))
}

func (e *evaluator) assign(r *value.Record, a *assignment) {
	slot := e.slotOf(r, a)
	switch {
	case a.mode != syntax.Replace:
		r.Values[slot] = e.concatenated(r, slot, a)
	case a.bits != nil:
		r.Values[slot] = e.withBits(r.Values[slot], a)
	default:
		r.Values[slot] = e.assigned(a, r.Layout.Fields[slot].Type)
	}
}

// concatenated returns what a field holds after `let append` or `let prepend`.
func (e *evaluator) concatenated(r *value.Record, slot int, a *assignment) value.Value {
	if a.bits != nil {
		a.fail("'let %s' cannot set a range of bits", a.mode)
	}
	t := r.Layout.Fields[slot].Type
	old := r.Values[slot]
	if old == value.Unset {
		return e.assigned(a, t)
	}
	var op bang.Op
	switch e.TypeKind(t) {
	case value.TypeList:
		op = bang.ListConcat
	case value.TypeString:
		op = bang.StrConcat
	case value.TypeDag:
		op = bang.Con
	default:
		a.fail("'let %s' needs a list, string, code or dag, but '%s' is of type '%s'", a.mode, e.Text(a.name), e.TypeString(t))
	}
	added := e.assigned(a, t)
	if added == value.Unset {
		a.fail("'let %s' cannot add '?' to '%s'", a.mode, e.Text(a.name))
	}
	if a.mode == syntax.Prepend {
		return e.Apply(r, op, t, added, old)
	}
	return e.Apply(r, op, t, old, added)
}

// assigned returns what a field or template argument of type t holds after an assignment to all of it.
func (e *evaluator) assigned(a *assignment, t value.Type) value.Value {
	if a.value.Kind() == value.KindVar && e.VarName(a.value) == a.name {
		a.fail("'%s' cannot be assigned to itself", e.Text(a.name))
	}
	v := e.ForField(a.value, t)
	if v == value.None {
		a.fail("'%s' of type '%s' cannot hold %s", e.Text(a.name), e.TypeString(t), e.Describe(a.value))
	}
	return v
}

func (e *evaluator) withBits(old value.Value, a *assignment) value.Value {
	if old.Kind() != value.KindBits {
		a.fail("field '%s' is not of a bits type, so it has no bits to set", e.Text(a.name))
	}
	part := e.Coerce(a.value, e.BitsType(len(a.bits)))
	if part == value.None {
		a.fail("%s does not fit a range of %d bits", e.Describe(a.value), len(a.bits))
	}
	oldBits := e.Operands(old)
	start := len(e.stack)
	e.Spend(len(oldBits))
	e.stack = append(e.stack, make([]value.Value, len(oldBits))...)
	bits := e.pop(start)
	for i, index := range a.bits {
		if index >= len(bits) {
			a.fail("field '%s' has %d bits, so there is no bit %d", e.Text(a.name), len(bits), index)
		}
		if bits[index] != value.None {
			a.fail("bit %d of '%s' is set twice", index, e.Text(a.name))
		}
		bits[index] = e.BitAt(part, i)
	}
	for i, bit := range bits {
		if bit == value.None {
			bits[i] = oldBits[i]
		}
	}
	return e.Rebuild(old, bits)
}
