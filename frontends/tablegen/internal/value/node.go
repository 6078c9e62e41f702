package value

// Lists, dags, bits and pending operations are nodes. They are hash-consed: before
// a node is made, a hash table is asked for one with the same kind, operator, type and
// operands, and if there is one, its handle is returned instead. The operands are
// handles that were made in the same way, so the comparison never goes deeper than
// one level. If a thousand instructions each say
//
//	list<Register> Defs = [EFLAGS];
//
// then the store has one such list, and each instruction has the same 32 bits.
//
// Nodes lie one after another in the arena, which is a list of large arrays of words.
// A node's address is its index in the arena, and it is never moved, changed or freed.
// What depends only on a node's content, such as whether it is pending and which
// variables it uses, is worked out once when it is made.

import (
	"math/bits"
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

// A node is these words and then its operands.
const (
	wordHead  = iota // the number of operands << countShift | incompleteBit | the operator
	wordType         // a Type
	wordUses         // a Uses
	headWords        // where the operands start

	incompleteBit = 1 << 7 // see Complete
	countShift    = 8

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
	end := headWords + w[wordHead]>>countShift
	return w[headWords:end:end]
}

// Op returns the operator of a value of KindOp.
func (s *Store) Op(v Value) bang.Op { return bang.Op(s.words(v)[wordHead] &^ incompleteBit) }

// node returns the one node with this content.
func (s *Store) node(kind Kind, op bang.Op, t Type, operands []Value) Value {
	s.Spend(len(operands) / 4)
	head := Value(len(operands))<<countShift | Value(op)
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

	s.spendOnEntry(&s.nodes, cheapNodes, stepsPerLateNode)
	size := headWords + len(operands)
	if kind == KindInstance {
		size++ // for its serial number
	}
	v = handle(kind, s.allocate(size))
	w := s.words(v)
	if kind == KindInstance {
		w[size-1] = s.newSerial()
	}
	var union Value // has the pendingBit if any operand has
	for j, operand := range operands {
		w[headWords+j] = operand
		union |= operand
	}
	if s.isIncomplete(kind, op, operands) {
		head |= incompleteBit
	}
	w[wordHead] = head
	w[wordType] = Value(t)
	// A !cond that waits on a "?" counts as concrete, as it does for llvm-tblgen.
	if kind >= KindVar && op != bang.Cond || !union.Concrete() {
		v |= pendingBit
		w[wordUses] = Value(s.summarize(kind, op, t, operands))
	}
	s.nodes.put(i, hash, uint32(v))
	return v
}

// findNode returns a node, or else None and the slot for it.
func (s *Store) findNode(table slots, hash uint32, kind Kind, head Value, t Type, operands []Value) (v Value, i uint32) {
	for i = table.first(hash); table[i].id != 0; i = table.next(i) {
		v = Value(table[i].id)
		if table[i].hash != hash || v.Kind() != kind {
			continue
		}
		w := s.words(v)
		sameHead := w[wordHead]&^incompleteBit == head && Type(w[wordType]) == t
		if sameHead && slices.Equal(w[headWords:headWords+len(operands)], operands) {
			return v, i
		}
	}
	return None, i
}

// hashNode mixes the operands into h, two at a time. The constants are odd numbers with no pattern in their bits.
func hashNode(h uint64, operands []Value) uint32 {
	const k1, k2 = 0x9e3779b97f4a7c15, 0xd6e8feb86659fd93
	for ; len(operands) >= 2; operands = operands[2:] {
		h = bits.RotateLeft64(h*k1, 29) ^ uint64(operands[0])<<32 ^ uint64(operands[1])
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
		if n >= 1<<(32-countShift) || (len(s.chunks)+count)*chunkWords > payloadMask {
			AbortAtCapacity("the expansion has more values than frontd can hold (512 MiB of them)")
		}
		s.Charge(4 * count * chunkWords)
		// A large node spans chunks, so each chunk reaches to the end of its slab.
		slab := make([]Value, count*chunkWords)
		for i := range count {
			s.chunks = append(s.chunks, slab[i*chunkWords:])
		}
		s.free = s.end
		s.end += uint32(len(slab))
	}
	address := s.free
	s.free += uint32(n)
	return address
}
