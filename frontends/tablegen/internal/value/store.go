package value

import (
	"context"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

// A Store holds the values, types and records of one expansion.
// The methods that add to it count against the limits, so they must run under source.Catch.
type Store struct {
	source.Meter
	surcharges bool // see Surcharge

	// The arena is in chunks, so that growing it copies nothing and moves no operand.
	chunks [][]Value
	free   uint32 // the address of the next node
	end    uint32 // of the last chunk
	nodes  table

	names
	types
	layouts
	records
	symbols
	generations

	journal journal
	base    *Store // the one that this was forked from, until the run ends
}

// NewStore returns an empty store. Work on it aborts once ctx is cancelled.
func NewStore(ctx context.Context, limits *source.Limits) *Store {
	s := &Store{nodes: newTable()}
	// Setting up has the default limits, since there is no statement yet to report an error at.
	s.resetMeter(context.Background(), &source.Limits{}, 0)
	s.initNames()
	s.initTypes()
	s.initLayouts()
	s.initRecords()
	s.bindings = map[symbol]uint32{}
	s.resetMeter(ctx, limits, 0)
	return s
}

// Bits returns a bits value. Its least significant bit comes first.
func (s *Store) Bits(bits []Value) Value { return s.node(KindBits, 0, s.BitsType(len(bits)), bits) }

// List returns a list whose elements have the given type.
func (s *Store) List(element Type, elements []Value) Value {
	s.CheckLength(int64(len(elements)))
	return s.node(KindList, 0, s.ListType(element), elements)
}

// Dag returns a dag, from the operands that KindDag describes.
func (s *Store) Dag(operands []Value) Value {
	s.CheckLength(int64(len(operands) / 2))
	return s.node(KindDag, 0, DagType, operands)
}

// Var returns a reference to a variable. Names are bound late, so two variables with one name are the same.
func (s *Store) Var(name Name, t Type, role Role) Value {
	s.assignUse(name, role)
	return s.node(KindVar, 0, t, []Value{name.Value()})
}

// VarName returns the name of a value of KindVar.
func (s *Store) VarName(v Value) Name { return s.words(v)[headWords].Name() }

// Field returns an access to a record's field that is yet to be made.
func (s *Store) Field(record Value, name Name, t Type) Value {
	return s.node(KindField, 0, t, []Value{record, name.Value()})
}

// Operation returns an operation that is yet to be carried out.
func (s *Store) Operation(op bang.Op, t Type, operands ...Value) Value {
	return s.node(KindOp, op, t, operands)
}

// Rebuild returns a node like v with other operands.
func (s *Store) Rebuild(v Value, operands []Value) Value {
	w := s.words(v)
	return s.node(v.Kind(), bang.Op(w[wordHead]&^incompleteBit), Type(w[wordType]), operands)
}

// TypeOf returns a value's type. Unset has NoType.
func (s *Store) TypeOf(v Value) Type {
	switch v.Kind() {
	case KindUnset:
		return NoType
	case KindBit:
		return BitType
	case KindSmallInt:
		return IntType
	case KindString, KindCode, KindAnonymous:
		return StringType
	case KindDef:
		return s.defInfos[v.payload()].typ
	default:
		return Type(s.words(v)[wordType])
	}
}
