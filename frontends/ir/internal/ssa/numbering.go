package ssa

import "math/bits"

// A Numbering is a hash table of values, in which two are equal if their instructions have the same code, type and operands.
type Numbering struct {
	entries []Value // 0 for an empty entry; the length is a power of two
	spare   []Value // memory to grow into
	used    int
}

// Reset empties the table and makes room for n values.
func (t *Numbering) Reset(n int) {
	t.entries = Zeroed(t.entries, 2<<bits.Len(uint(n)))
	t.used = 0
}

// Entry returns the entry of the value that equals key. If there is none, it returns an entry that holds 0, which the caller must fill.
func (t *Numbering) Entry(insts []Inst, key *Inst) *Value {
	if 2*t.used >= len(t.entries) {
		t.grow(insts)
	}
	entry := t.find(insts, key)
	if *entry == 0 {
		t.used++
	}
	return entry
}

func (t *Numbering) grow(insts []Inst) {
	old := t.entries
	t.entries = Zeroed(t.spare, 4*len(old))
	t.spare = old
	for _, v := range old {
		if v != 0 {
			*t.find(insts, &insts[v]) = v
		}
	}
}

// hash packs an instruction into two words and mixes them by multiplication. The constants are arbitrary, with their bits well spread.
func hash(in *Inst) uint64 {
	const k1, k2 = 0x9e3779b97f4a7c15, 0xd6e8feb86659fd93
	first := in.Bits() // Args[0] and Args[1]
	second := uint64(in.Args[2])<<32 | uint64(in.Type)<<8 | uint64(in.Op)
	high, low := bits.Mul64(first^k1, second^k2)
	return (high ^ low) * k1 >> 32
}

func (t *Numbering) find(insts []Inst, key *Inst) *Value {
	for i := hash(key); ; i++ {
		entry := &t.entries[i&uint64(len(t.entries)-1)]
		if *entry == 0 {
			return entry
		}
		if in := &insts[*entry]; in.Args == key.Args && in.Op == key.Op && in.Type == key.Type {
			return entry
		}
	}
}
