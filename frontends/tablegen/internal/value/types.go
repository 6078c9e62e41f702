package value

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/source"
)

// A Type is an interned type.
type Type uint32

// The types that every store has.
const (
	NoType Type = iota
	BitType
	IntType
	StringType
	DagType
	AnyRecordType // a record of no particular class
)

// A TypeKind is the form of a type.
type TypeKind uint8

// The forms of type.
const (
	TypeNone TypeKind = iota
	TypeBit
	TypeInt
	TypeString
	TypeDag
	TypeRecord
	TypeBits
	TypeList
)

type typeInfo struct {
	kind    TypeKind
	size    int32     // the width of bits, or how many lists deep a list is
	element Type      // of a list
	list    Type      // the list of this type, once there is one
	classes []ClassID // of a record, sorted by name
}

type types struct {
	typeInfos   []typeInfo
	narrowBits  [257]Type // the common widths, which are found faster here than in wideBits
	wideBits    map[int]Type
	recordTypes map[string]Type
}

func (s *Store) initTypes() {
	for kind := TypeNone; kind <= TypeRecord; kind++ {
		s.addType(typeInfo{kind: kind})
	}
	s.wideBits = map[int]Type{}
	s.recordTypes = map[string]Type{"": AnyRecordType}
}

func (s *Store) addType(info typeInfo) Type {
	s.typeInfos = append(withRoom(s, s.typeInfos), info)
	return Type(len(s.typeInfos) - 1)
}

// TypeKind returns the form of a type.
func (s *Store) TypeKind(t Type) TypeKind { return s.typeInfos[t].kind }

// Width returns the n of bits<n>.
func (s *Store) Width(t Type) int { return int(s.typeInfos[t].size) }

// Element returns the T of list<T>, or NoType for any other type.
func (s *Store) Element(t Type) Type { return s.typeInfos[t].element }

// ClassesOf returns the classes of a record type.
func (s *Store) ClassesOf(t Type) []ClassID { return s.typeInfos[t].classes }

// BitsType returns bits<width>.
func (s *Store) BitsType(width int) Type {
	narrow := width < len(s.narrowBits)
	if narrow && s.narrowBits[width] != NoType {
		return s.narrowBits[width]
	}
	t, ok := s.wideBits[width]
	if !ok {
		s.CheckWidth(int64(width))
		t = s.addType(typeInfo{kind: TypeBits, size: int32(width)})
		s.wideBits[width] = t
	}
	if narrow {
		s.narrowBits[width] = t
	}
	return t
}

// ListType returns list<element>.
func (s *Store) ListType(element Type) Type {
	if t := s.typeInfos[element].list; t != NoType {
		return t
	}
	depth := int32(1)
	if s.TypeKind(element) == TypeList {
		depth += s.typeInfos[element].size
	}
	s.Check(source.Nesting, int64(depth), "the list is nested too deeply")
	t := s.addType(typeInfo{kind: TypeList, element: element, size: depth})
	s.typeInfos[element].list = t
	return t
}

// recordType returns the type of the records that derive from all of the classes. It keeps the slice.
func (s *Store) recordType(classes []ClassID) Type {
	slices.SortFunc(classes, func(a, b ClassID) int { return strings.Compare(s.ClassName(a), s.ClassName(b)) })
	s.Spend(8 * len(classes))
	key := make([]byte, 0, 64)
	for _, class := range classes {
		key = binary.LittleEndian.AppendUint32(key, uint32(class))
	}
	t, ok := s.recordTypes[string(key)]
	if !ok {
		s.Charge(2 * len(key))
		t = s.addType(typeInfo{kind: TypeRecord, classes: classes})
		s.recordTypes[string(key)] = t
	}
	return t
}

// derives reports whether records of type t are all of the class.
func (s *Store) derives(t Type, class ClassID) bool {
	for _, own := range s.typeInfos[t].classes {
		s.Spend(len(s.classes[own].ancestors) / 16)
		if own == class || slices.Contains(s.classes[own].ancestors, class) {
			return true
		}
	}
	return false
}

// IsA reports whether a value of type t is one of type want as it stands.
func (s *Store) IsA(t, want Type) bool {
	if t == want {
		return true
	}
	from, to := &s.typeInfos[t], &s.typeInfos[want]
	switch {
	case from.kind != to.kind:
		return false
	case from.kind == TypeList:
		return s.IsA(from.element, to.element)
	}
	for _, class := range to.classes {
		if !s.derives(t, class) {
			return false
		}
	}
	return from.kind == TypeRecord
}

// Convertible reports whether some values of type t convert to type want.
func (s *Store) Convertible(t, want Type) bool {
	if t == want {
		return true
	}
	from, to := &s.typeInfos[t], &s.typeInfos[want]
	switch from.kind {
	case TypeBit:
		return to.kind == TypeInt || to.kind == TypeBits && to.size == 1
	case TypeBits:
		return to.kind == TypeInt || to.kind == TypeBit && from.size == 1
	case TypeInt:
		return to.kind == TypeBit || to.kind == TypeBits
	case TypeList:
		return to.kind == TypeList && s.Convertible(from.element, to.element)
	}
	return s.IsA(t, want)
}

// Common returns the type that values of both types convert to, or NoType.
func (s *Store) Common(a, b Type) Type {
	switch {
	case a == b:
		return a
	case s.TypeKind(a) == TypeRecord && s.TypeKind(b) == TypeRecord:
		return s.commonClasses(a, b)
	case s.Convertible(a, b):
		return b
	case s.Convertible(b, a):
		return a
	case s.TypeKind(a) == TypeList && s.TypeKind(b) == TypeList:
		if element := s.Common(s.Element(a), s.Element(b)); element != NoType {
			return s.ListType(element)
		}
	}
	return NoType
}

func (s *Store) commonClasses(a, b Type) Type {
	var common []ClassID
	for pending := slices.Clone(s.ClassesOf(a)); len(pending) > 0; {
		class := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		s.Spend(1)
		if s.derives(b, class) {
			common = append(common, class)
		} else {
			pending = append(pending, s.Parents(s.classes[class].Lineage)...)
		}
	}
	if len(common) == 1 {
		return s.classes[common[0]].Type
	}
	return s.recordType(common)
}

// AppendType appends a type as TableGen writes it.
func (s *Store) AppendType(buf []byte, t Type) []byte {
	switch info := &s.typeInfos[t]; info.kind {
	case TypeBits:
		buf = append(buf, "bits<"...)
		buf = strconv.AppendInt(buf, int64(info.size), 10)
		return append(buf, '>')
	case TypeList:
		buf = append(buf, "list<"...)
		buf = s.AppendType(buf, info.element)
		return append(buf, '>')
	case TypeRecord:
		if len(info.classes) == 1 {
			return append(buf, s.ClassName(info.classes[0])...)
		}
		buf = append(buf, '{')
		for i, class := range info.classes {
			if i > 0 {
				buf = append(buf, ", "...)
			}
			buf = append(buf, s.ClassName(class)...)
		}
		return append(buf, '}')
	default:
		keywords := [...]string{TypeNone: "?", TypeBit: "bit", TypeInt: "int", TypeString: "string", TypeDag: "dag"}
		return append(buf, keywords[info.kind]...)
	}
}

// TypeString returns a type as TableGen writes it.
func (s *Store) TypeString(t Type) string { return string(s.AppendType(nil, t)) }
