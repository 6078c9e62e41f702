// Package value is the data that TableGen evaluates to: values, types and records.
//
// A Value is a 32-bit handle. Small integers, bits and defs are held in the
// handle itself; strings are interned; everything else is a hash-consed node in
// an arena of plain words. So equal values have equal handles, a record's
// fields are a []uint32 to the collector, and inheriting a class is a memmove.
//
// A Store only grows, and nothing in it changes once it is complete. Statements
// meet only in its symbols. So a later run can Fork it, and Replay from a journal
// each statement that finds the symbols as it did before.
package value

// A Kind is the form of a value.
type Kind uint8

// The kinds. Those from KindVar on are pending.
const (
	KindUnset Kind = iota
	KindBit
	KindSmallInt // held in the handle
	KindLargeInt
	KindString
	KindCode // a string written as [{...}]
	KindDef
	KindBits     // operands: the bits, least significant first
	KindList     // operands: the elements
	KindDag      // operands: the operator and then each argument, each followed by its name or Unset
	KindVar      // operands: the name
	KindBitOf    // operands: the value, the index
	KindField    // operands: the record, the field's name
	KindOp       // operands: those of the operator, then the type that it tests for if it has one
	KindInstance // operands: the class, then each argument's position or name and its value
	// KindAnonymous is the name of an anonymous def. It stays symbolic until the
	// def is finished, since each copy of a def in a loop gets a number of its own.
	KindAnonymous
)

// A Value is a handle that has meaning in one Store.
type Value uint32

const (
	payloadBits       = 27
	payloadMask       = 1<<payloadBits - 1
	openBit     Value = 1 << 31
)

// Constant values.
const (
	None  Value = 0 // no value at all, unlike Unset
	Unset Value = 1 // ?
	False Value = Value(KindBit) << payloadBits
	True  Value = False + 1
)

func handle(kind Kind, payload uint32) Value { return Value(kind)<<payloadBits | Value(payload) }

// Kind returns the form of the value.
func (v Value) Kind() Kind { return Kind(v >> payloadBits & 15) }

func (v Value) payload() uint32 { return uint32(v & payloadMask) }

// Concrete reports whether the value has no variable or pending operation in it.
func (v Value) Concrete() bool { return v&openBit == 0 }

// IsInt reports whether the value is an integer, rather than something that converts to one.
func (v Value) IsInt() bool { return v.Kind()&^1 == KindSmallInt }

// IsString reports whether the value is a string or code.
func (v Value) IsString() bool { return v.Kind()&^1 == KindString }

// Bit returns True or False.
func Bit(set bool) Value {
	if set {
		return True
	}
	return False
}

// Small returns an integer that is known to be small, such as an index.
func Small(n int) Value { return handle(KindSmallInt, uint32(n)&payloadMask) }

// Small returns the integer in a value of KindSmallInt.
func (v Value) Small() int { return int(int32(v) << (32 - payloadBits) >> (32 - payloadBits)) }

// Int returns an integer.
func (s *Store) Int(n int64) Value {
	if v := Small(int(n)); int64(v.Small()) == n {
		return v
	}
	return s.node(KindLargeInt, 0, IntType, []Value{Small(int(n >> 48)), Small(int(n >> 24 & 0xffffff)), Small(int(n & 0xffffff))})
}

// IntOf returns the integer in a value for which IsInt holds.
func (s *Store) IntOf(v Value) int64 {
	if v.Kind() == KindSmallInt {
		return int64(v.Small())
	}
	parts := s.Operands(v)
	return int64(parts[0].Small())<<48 | int64(parts[1].Small())<<24 | int64(parts[2].Small())
}

// A Name is an interned string that names something.
type Name uint32

// Value returns the name as a string.
func (n Name) Value() Value { return handle(KindString, uint32(n)) }

// Code returns the name as a code literal.
func (n Name) Code() Value { return handle(KindCode, uint32(n)) }

// Name returns the text of a string or of code.
func (v Value) Name() Name { return Name(v.payload()) }

// A Loc is a place in the unit: a node, counted from the start of a site, which is a top-level statement or a file.
// It has no line or offset in it, so an edit elsewhere in the file changes no record.
type Loc struct{ Site, Node uint32 }
