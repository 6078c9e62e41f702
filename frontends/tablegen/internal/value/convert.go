package value

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

// AsInt returns the integer that a value converts to, if it is an integer, a bit, or bits that are all known.
func (s *Store) AsInt(v Value) (n int64, ok bool) {
	switch v.Kind() {
	case KindSmallInt:
		return int64(v.Small()), true
	case KindBit:
		return int64(v.BitNumber()), true
	case KindLargeInt:
		return s.IntOf(v), true
	case KindBits:
		bits := s.Operands(v)
		s.Spend(len(bits) / 8)
		for i, bit := range bits {
			if bit.Kind() != KindBit {
				return 0, false
			}
			n |= int64(bit.BitNumber()) << (i % 64) // bits past the 64th wrap around, as in llvm-tblgen
		}
		return n, true
	}
	return 0, false
}

// Convert returns the value as one of type t, or None if that cannot be done now.
func (s *Store) Convert(v Value, t Type) Value {
	own := s.TypeOf(v)
	if own == t || v == Unset {
		return v
	}
	to := &s.typeInfos[t]
	switch v.Kind() {
	case KindSmallInt, KindLargeInt:
		return s.convertInt(s.IntOf(v), t)
	case KindBit, KindBits:
		if n, ok := s.AsInt(v); ok && t == IntType {
			return s.Int(n)
		}
		if v.Kind() == KindBits && t == BitType && s.Width(own) == 1 {
			return s.Operands(v)[0]
		}
	case KindList:
		return s.convertList(v, to.element)
	}
	switch {
	case own == BitType && to.kind == TypeBits && to.size == 1:
		return s.Bits([]Value{v})
	case s.IsA(own, t):
		return v
	}
	return None
}

func (s *Store) convertInt(n int64, t Type) Value {
	if t == BitType && (n == 0 || n == 1) {
		return Bit(n == 1)
	}
	width := s.Width(t)
	if s.TypeKind(t) != TypeBits || !fitsInBits(n, width) {
		return None
	}
	s.Surcharge(width)
	var buffer [64]Value // on the stack, and enough for most
	bits := buffer[:0]
	for i := range width {
		bits = append(bits, lowestBit(uint64(n)>>i))
	}
	return s.node(KindBits, 0, t, bits)
}

// fitsInBits reports whether n can be written in so many bits, either unsigned or in two's complement.
func fitsInBits(n int64, width int) bool {
	if width >= 64 || n>>width == 0 {
		return true
	}
	return width > 0 && n>>(width-1) == -1
}

// lowestBit returns True or False without a branch, which a processor could not predict.
func lowestBit(n uint64) Value { return False + Value(n&1) }

// convertList converts each element. A list in which none changes keeps its type.
func (s *Store) convertList(list Value, element Type) Value {
	if element == NoType {
		return None
	}
	var converted []Value
	elements := s.Operands(list)
	s.Spend(8 + len(elements))
	for i, e := range elements {
		c := s.Convert(e, element)
		if c == None {
			return None
		}
		if c == e {
			continue
		}
		if converted == nil {
			converted = slices.Clone(elements)
		}
		converted[i] = c
	}
	if converted == nil {
		return list
	}
	return s.List(element, converted)
}

// Coerce returns the value as one of type t, leaving a !cast if the conversion
// has to wait. It returns None if the types never convert.
func (s *Store) Coerce(v Value, t Type) Value {
	own := s.TypeOf(v)
	if own == t || v.Kind() >= KindDef && s.IsA(own, t) {
		return v
	}
	if converted := s.Convert(v, t); converted != None {
		return converted
	}
	if !s.Convertible(own, t) {
		return None
	}
	return s.Operation(bang.Cast, t, v)
}

// ForField returns what a field of type t holds when it is given v, or None if
// the types never convert. A bits field always holds its bits one by one.
func (s *Store) ForField(v Value, t Type) Value {
	v = s.Coerce(v, t)
	if v == None || v.Kind() == KindBits || s.TypeKind(t) != TypeBits {
		return v
	}
	var buffer [64]Value // on the stack, and enough for most
	bits := buffer[:0]
	for i := range s.Width(t) {
		bits = append(bits, s.BitAt(v, i))
	}
	return s.node(KindBits, 0, t, bits)
}

// BitAt returns bit i of a value, or a reference to it if the value is not known yet.
func (s *Store) BitAt(v Value, i int) Value {
	switch v.Kind() {
	case KindUnset, KindBit, KindBitOf:
		return v
	case KindSmallInt, KindLargeInt:
		return lowestBit(uint64(s.IntOf(v)) >> (i % 64))
	case KindBits:
		if bits := s.Operands(v); i < len(bits) {
			return bits[i]
		}
		return Unset
	}
	if s.isOwnBit(v) {
		return v
	}
	return s.node(KindBitOf, 0, BitType, []Value{v, Small(i)})
}

// isOwnBit reports whether an unresolved value stands for its only bit without a "{0}".
func (s *Store) isOwnBit(v Value) bool {
	if s.TypeOf(v) != BitType {
		return false
	}
	return v.Kind() != KindOp || s.Op(v) != bang.Cond && s.Op(v) != bang.Foldl
}

// isPlainBit reports whether an unresolved element of a bits value is already in the form that BitAt gives.
func (s *Store) isPlainBit(v Value) bool {
	switch v.Kind() {
	case KindBitOf:
		return !s.isOwnBit(s.Operands(v)[0])
	case KindBits:
		return false
	}
	return s.isOwnBit(v)
}

// isIncomplete works out Complete for a new node. Which operators it looks into is llvm-tblgen's choice.
func (s *Store) isIncomplete(kind Kind, op bang.Op, operands []Value) bool {
	switch {
	case op == bang.Exists || op == bang.Foldl || op == bang.Instances || op == bang.IsA:
		return true
	case kind == KindBits || kind == KindList || kind == KindOp && (op == bang.Cond || len(operands) == 3):
		for _, operand := range operands {
			if !s.Complete(operand) {
				return true
			}
		}
	}
	return false
}

// Complete reports whether a value can serve as a template argument's default: roughly, whether it has no "?" in it.
func (s *Store) Complete(v Value) bool {
	if !v.isNode() {
		return v != Unset
	}
	return s.words(v)[wordHead]&incompleteBit == 0
}
