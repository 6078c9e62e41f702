package ctoir

import (
	"fmt"
	"math/bits"
	"strconv"
)

type typeKind uint8

const (
	voidKind typeKind = iota
	integerKind
	floatKind
	arrayKind
	structKind
)

// An irType is one of LLVM's types, with its layout. A pointer is an integer of 64 bits.
// An integer of an odd width, such as i1 or i24, is kept zero-extended in the next wider type of BBAE.
type irType struct {
	kind        typeKind
	width       int // of a scalar, in bits
	size, align int
	element     *irType // of an array
	fields      []field // of a struct
}

type field struct {
	typ    *irType
	offset int
}

var (
	void = &irType{}
	i8   = integer(8)
	i32  = integer(32)
	i64  = integer(64)
	f32  = &irType{kind: floatKind, width: 32, size: 4, align: 4}
	f64  = &irType{kind: floatKind, width: 64, size: 8, align: 8}
)

func integer(width int) *irType {
	size := max(8, 1<<bits.Len(uint(width-1))) / 8
	return &irType{kind: integerKind, width: width, size: size, align: size}
}

func array(count int, element *irType) *irType {
	return &irType{kind: arrayKind, size: count * element.size, align: element.align, element: element}
}

func structure(members []*irType, packed bool) *irType {
	t := &irType{kind: structKind, align: 1}
	for _, member := range members {
		if !packed {
			t.size = roundUp(t.size, member.align)
			t.align = max(t.align, member.align)
		}
		t.fields = append(t.fields, field{typ: member, offset: t.size})
		t.size += member.size
	}
	t.size = roundUp(t.size, t.align)
	return t
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// part returns an array's element or a struct's field.
func (t *irType) part(i int) field {
	if t.kind == arrayKind {
		return field{typ: t.element, offset: i * t.element.size}
	}
	return t.fields[i]
}

func (t *irType) isScalar() bool { return t.kind == integerKind || t.kind == floatKind }

// spareBits counts those that an integer of an odd width leaves unused.
func (t *irType) spareBits() int { return 8*t.size - t.width }

// name spells the type in BBAE. The only structs that can be values are those that clang returns in two registers.
func (t *irType) name() string {
	switch {
	case t.kind == floatKind:
		return "f" + strconv.Itoa(t.width)
	case t.kind == integerKind && t.size <= 8:
		return "i" + strconv.Itoa(8*t.size)
	case len(t.fields) == 2 && t.fields[0].typ.isScalar() && t.fields[1].typ.isScalar():
		first, second := t.fields[0].typ.name()[0], t.fields[1].typ.name()[0]
		split := t.fields[1].offset
		return fmt.Sprintf("{ align.%d %c.%d %c.%d }", t.align, first, split, second, t.size-split)
	}
	panic(unsupportedf("a value of %d bytes that is no scalar or pair", t.size))
}

// lowBits returns so many of a number's bits.
func lowBits(n uint64, width int) uint64 { return n & (1<<width - 1) }

func signed(n uint64, width int) int { return int(int64(n<<(64-width)) >> (64 - width)) }
