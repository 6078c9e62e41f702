package value

import (
	"math/bits"
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

// A Store holds the values, types and records of one expansion.
type Store struct {
	meter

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

	journal journal
	base    *Store // the one that this was forked from, until the run ends
}

// NewStore returns an empty store. Work on it halts once cancelled is closed.
func NewStore(limits *source.Limits, cancelled <-chan struct{}) *Store {
	// The limits count only once the store is set up, when there is a statement to blame.
	s := &Store{meter: meter{limits: &source.Limits{}}, nodes: newTable()}
	s.initNames()
	s.initTypes()
	s.initLayouts()
	s.initRecords()
	s.bindings = map[symbol]uint32{}
	s.meter = meter{limits: limits, cancelled: cancelled, bytes: s.bytes}
	s.SetDepth(0)
	return s
}

// A node is these words and then its operands.
const (
	wordHead  = iota // the number of operands << 8 | incompleteBit | the operator
	wordType         // a Type
	wordUses         // a Uses
	headWords        // where the operands start

	incompleteBit = 1 << 7

	chunkBits  = 13
	chunkWords = 1 << chunkBits
)

// words returns the arena from a node's first word on.
func (s *Store) words(v Value) []Value {
	return s.chunks[v.payload()>>chunkBits][v&(chunkWords-1):]
}

// Operands returns the parts of a node, which must not be changed. Kind says what they are.
func (s *Store) Operands(v Value) []Value {
	w := s.words(v)
	end := headWords + w[wordHead]>>8
	return w[headWords:end:end]
}

// Op returns the operator of a value of KindOp.
func (s *Store) Op(v Value) bang.Op { return bang.Op(s.words(v)[wordHead] &^ incompleteBit) }

// node returns the one node with this content.
func (s *Store) node(kind Kind, op bang.Op, t Type, operands []Value) Value {
	s.Spend(len(operands) / 4)
	head := Value(len(operands))<<8 | Value(op)
	hash := hashNode(uint64(head)<<32|uint64(t)<<4|uint64(kind), operands)
	if s.nodes.inherited != nil {
		if v, _ := s.findNode(s.nodes.inherited, hash, kind, head, t, operands); v != None {
			return v
		}
	}
	v, i := s.findNode(s.nodes.own, hash, kind, head, t, operands)
	if v != None {
		return v
	}

	size := headWords + len(operands)
	if kind == KindInstance {
		size++
	}
	v = handle(kind, s.allocate(size))
	w := s.words(v)
	if kind == KindInstance {
		w[size-1] = s.newSerial()
	}
	var open Value
	for j, operand := range operands {
		w[headWords+j] = operand
		open |= operand
	}
	if s.isIncomplete(kind, op, operands) {
		head |= incompleteBit
	}
	w[wordHead], w[wordType] = head, Value(t)
	// A !cond that waits on a "?" counts as concrete, as it does for llvm-tblgen.
	if kind >= KindVar && op != bang.Cond || !open.Concrete() {
		v |= openBit
		w[wordUses] = Value(s.summarize(kind, op, t, operands))
	}
	s.nodes.put(i, hash, uint32(v))
	return v
}

// findNode returns a node, or else None and the slot for it.
func (s *Store) findNode(table slots, hash uint32, kind Kind, head Value, t Type, operands []Value) (v Value, i uint32) {
	for i = table.first(hash); table[i].id != 0; i = table.next(i) {
		if v = Value(table[i].id); table[i].hash == hash && v.Kind() == kind {
			w := s.words(v)
			if w[wordHead]&^incompleteBit == head && Type(w[wordType]) == t && slices.Equal(w[headWords:headWords+len(operands)], operands) {
				return v, i
			}
		}
	}
	return None, i
}

func hashNode(h uint64, operands []Value) uint32 {
	const k1, k2 = 0x9e3779b97f4a7c15, 0xd6e8feb86659fd93
	for ; len(operands) >= 2; operands = operands[2:] {
		h = (bits.RotateLeft64(h*k1, 29) ^ uint64(operands[0])<<32 ^ uint64(operands[1]))
	}
	if len(operands) == 1 {
		h = bits.RotateLeft64(h*k1, 29) ^ uint64(operands[0])
	}
	hi, lo := bits.Mul64(h, k2)
	return uint32(hi ^ lo>>32)
}

// allocate returns the address of n free words.
func (s *Store) allocate(n int) uint32 {
	if n > int(s.end-s.free) {
		count := (n + chunkWords - 1) / chunkWords
		if n >= 1<<24 || (len(s.chunks)+count)*chunkWords > payloadMask {
			panic(LimitError{"the expansion has more values than frontd can hold (512 MiB of them)"})
		}
		s.Charge(4 * count * chunkWords)
		// A large node spans chunks, so each chunk reaches to the end of its slab.
		slab := make([]Value, count*chunkWords)
		for i := range count {
			s.chunks = append(s.chunks, slab[i*chunkWords:])
		}
		s.free, s.end = s.end, s.end+uint32(len(slab))
	}
	address := s.free
	s.free += uint32(n)
	return address
}

// Bits returns a bits value. Its least significant bit comes first.
func (s *Store) Bits(bits []Value) Value { return s.node(KindBits, 0, s.BitsType(len(bits)), bits) }

// List returns a list whose elements have the given type.
func (s *Store) List(element Type, elements []Value) Value {
	s.CheckLength(int64(len(elements)))
	return s.node(KindList, 0, s.ListType(element), elements)
}

// CheckLength panics with a LimitError if a list, range or dag cannot have n elements.
func (s *Store) CheckLength(n int64) { s.Check(source.Elements, n, "the list or range is too long") }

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
