// Package value is the data that TableGen evaluates to: values, types and records.
//
// A Store holds all the data of one expansion. A Value is a 32-bit handle into it.
// Equal values have equal handles, so comparing two is comparing two integers. A
// record's fields are an array of handles, which the garbage collector need not
// scan, and which a subclass inherits by copying.
//
// A value is concrete if it is fully known, as [1, 2] is. It is pending if it has a
// variable or an operation in it that cannot be carried out yet, as [1, !add(n, 1)] has.
//
// These files each explain one mechanism:
//
//   - node.go: how equal values come to have equal handles (hash-consing).
//   - uses.go: how a substitution skips the values that it cannot change.
//   - journal.go: how the effect of a statement is recorded and replayed.
//   - fork.go: how a run starts from the store of an earlier run.
package value

// A Kind is the form of a value.
type Kind uint8

// The kinds. Their order matters: those from KindVar on stand for something that is not known yet.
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

// A Value is a handle that has meaning in one Store. From the top, its bits are
// the pendingBit, four for the Kind, and the payload. The payload of a bit or a small
// integer is the number itself, that of a string is its Name, that of a def or an
// anonymous name is an index, and that of anything else is the address of a node.
type Value uint32

const (
	payloadBits       = 27
	payloadMask       = 1<<payloadBits - 1
	kindMask          = 1<<4 - 1
	pendingBit  Value = 1 << 31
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
func (v Value) Kind() Kind { return Kind(v >> payloadBits & kindMask) }

func (v Value) payload() uint32 { return uint32(v & payloadMask) }

// isNode reports whether the value is a node that has other values in it. A large integer does not count.
func (v Value) isNode() bool {
	kind := v.Kind()
	return kind >= KindBits && kind != KindAnonymous
}

// Concrete reports whether the value has no variable or pending operation in it.
func (v Value) Concrete() bool { return v&pendingBit == 0 }

// IsInt reports whether the value is an integer, rather than something that converts to one.
func (v Value) IsInt() bool {
	kind := v.Kind()
	return kind == KindSmallInt || kind == KindLargeInt
}

// IsString reports whether the value is a string or code.
func (v Value) IsString() bool {
	kind := v.Kind()
	return kind == KindString || kind == KindCode
}

// Bit returns True or False.
func Bit(set bool) Value {
	if set {
		return True
	}
	return False
}

// BitNumber returns the 0 or 1 in a value of KindBit.
func (v Value) BitNumber() int { return int(v - False) }

// Small returns an integer that is known to be small, such as an index.
func Small(n int) Value { return handle(KindSmallInt, uint32(n)&payloadMask) }

// Small returns the integer in a value of KindSmallInt. The two shifts extend its sign.
func (v Value) Small() int { return int(int32(v) << (32 - payloadBits) >> (32 - payloadBits)) }

// Int returns an integer.
func (s *Store) Int(n int64) Value {
	if v := Small(int(n)); int64(v.Small()) == n {
		return v
	}
	// An operand must be a valid handle, so the 64 bits are cut into three small integers.
	high := Small(int(n >> 48))
	middle := Small(int(n >> 24 & 0xffffff))
	low := Small(int(n & 0xffffff))
	return s.node(KindLargeInt, 0, IntType, []Value{high, middle, low})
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
