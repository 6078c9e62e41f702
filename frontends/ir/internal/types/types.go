// Package types has the IR's scalar and aggregate types.
package types

import (
	"math"
	"strconv"
)

// A Type is a scalar, or an aggregate's index in a Table.
type Type uint16

// The types that need no table.
const (
	Void Type = iota
	I8
	I16
	I32
	I64
	F32
	F64
	Ptr     // appears only in declarations: a value declared with it is an I64
	Untyped // an integer literal with no suffix
	Invalid // the type of a faulty statement's value; it is accepted everywhere, so that one mistake gives one error
	firstAggregate
)

var scalars = [firstAggregate]struct {
	name string
	size uint32
}{
	Void: {"nothing", 0}, I8: {"i8", 1}, I16: {"i16", 2}, I32: {"i32", 4}, I64: {"i64", 8},
	F32: {"f32", 4}, F64: {"f64", 8}, Ptr: {"iptr", 8}, Untyped: {"untyped", 8}, Invalid: {"invalid", 8},
}

// Named returns the scalar type of that name, or Void.
func Named(name string) Type {
	switch name {
	case "i8":
		return I8
	case "i16":
		return I16
	case "i32":
		return I32
	case "i64":
		return I64
	case "f32":
		return F32
	case "f64":
		return F64
	case "iptr":
		return Ptr
	}
	return Void
}

// Int returns the smallest integer type that holds size bytes, which are 8 at most.
func Int(size uint32) Type { return [...]Type{I8, I8, I16, I32, I32, I64, I64, I64, I64}[size] }

// IsInt reports whether t is I8, I16, I32 or I64. It is false for Ptr, so call Plain first on a type as written.
func (t Type) IsInt() bool { return I8 <= t && t <= I64 }

// IsFloat reports whether t is F32 or F64.
func (t Type) IsFloat() bool { return t == F32 || t == F64 }

// IsAggregate reports whether t needs a Table.
func (t Type) IsAggregate() bool { return t >= firstAggregate }

// Plain returns the type that values of t have: I64 for Ptr, and otherwise t.
func (t Type) Plain() Type {
	if t == Ptr {
		return I64
	}
	return t
}

// Size returns the bytes in a scalar.
func (t Type) Size() uint32 { return scalars[t].size }

// Bits returns the bits in a scalar.
func (t Type) Bits() uint64 { return 8 * uint64(scalars[t].size) }

// Mask has a one for each bit of a scalar.
func (t Type) Mask() uint64 { return ^uint64(0) >> (64 - t.Bits()) }

// Signed reads the low bits as a signed integer of type t.
func (t Type) Signed(bits uint64) int64 {
	unused := 64 - t.Bits()
	return int64(bits<<unused) >> unused
}

// FloatBits returns the bits of the float of type t that is nearest to f.
func (t Type) FloatBits(f float64) uint64 {
	if t == F32 {
		return uint64(math.Float32bits(float32(f)))
	}
	return math.Float64bits(f)
}

// MaxSize bounds an aggregate, a slot and a frame, so that an offset fits an instruction.
const MaxSize = 1 << 30

// MaxAlign bounds an alignment.
const MaxAlign = 1 << 21

// A Run is a stretch of an aggregate's bytes that are all floats, as in "f.8", or all integers, as in "i.8".
// The calling convention needs to know no more than that about a struct's fields.
type Run struct {
	Float bool
	Size  uint32
}

// An Aggregate is a type such as { align.8 f.8 i.8 }. Add keeps it in canonical form, in which float and integer runs alternate.
type Aggregate struct {
	Packed      bool
	Align, Size uint32
	Runs        []Run
	name        string
}

// Add appends a run, and merges it with the last one if they are of one kind.
func (a *Aggregate) Add(run Run) {
	a.Size += run.Size
	if last := len(a.Runs) - 1; last >= 0 && a.Runs[last].Float == run.Float {
		a.Runs[last].Size += run.Size
	} else {
		a.Runs = append(a.Runs, run)
	}
}

func (a *Aggregate) spell() string {
	name := []byte("{ ")
	if a.Packed {
		name = append(name, "packed "...)
	}
	name = append(name, "align."...)
	name = strconv.AppendUint(name, uint64(a.Align), 10)
	for _, run := range a.Runs {
		if run.Float {
			name = append(name, " f."...)
		} else {
			name = append(name, " i."...)
		}
		name = strconv.AppendUint(name, uint64(run.Size), 10)
	}
	return string(name) + " }"
}

// MaxAggregates is how many different aggregates a Table holds.
const MaxAggregates = 65_000

// A Table numbers a module's aggregates, so that equal types have equal numbers.
type Table struct {
	aggregates []Aggregate
	byName     map[string]Type
}

// Intern returns an aggregate's number, or false if the table is full.
// It does not write to the table for an aggregate that is there already, so such calls may run in parallel.
func (tt *Table) Intern(a Aggregate) (Type, bool) {
	a.name = a.spell()
	if t, known := tt.byName[a.name]; known {
		return t, true
	}
	if len(tt.aggregates) == MaxAggregates {
		return Void, false
	}
	if tt.byName == nil {
		tt.byName = map[string]Type{}
	}
	t := firstAggregate + Type(len(tt.aggregates))
	tt.aggregates = append(tt.aggregates, a)
	tt.byName[a.name] = t
	return t, true
}

// Aggregate describes an aggregate type.
func (tt *Table) Aggregate(t Type) *Aggregate { return &tt.aggregates[t-firstAggregate] }

// Size returns the bytes in any type.
func (tt *Table) Size(t Type) uint32 {
	if t.IsAggregate() {
		return tt.Aggregate(t).Size
	}
	return t.Size()
}

// Align returns the alignment of any type.
func (tt *Table) Align(t Type) uint32 {
	if t.IsAggregate() {
		return tt.Aggregate(t).Align
	}
	return t.Size()
}

// Name spells any type.
func (tt *Table) Name(t Type) string {
	if t.IsAggregate() {
		return tt.Aggregate(t).name
	}
	return scalars[t].name
}

// RoundUp returns the first multiple of align, a power of two, that is at least n.
func RoundUp[T ~int | ~int64 | ~uint32](n, align T) T { return (n + align - 1) &^ (align - 1) }

// A Signature is a function's parameters and its result, which may be Void.
type Signature struct {
	Params []Type
	Result Type
}
