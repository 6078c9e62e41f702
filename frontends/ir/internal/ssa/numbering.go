package ssa

import "math/bits"

// A Numbering is a hash table of values, in which two are equal if their instructions do the same.
type Numbering struct {
	entries, spare []Value
	used           int
}

// Reset empties the table and makes room for n values.
func (t *Numbering) Reset(n int) {
	t.entries = Zeroed(t.entries, 2<<bits.Len(uint(n)))
	t.used = 0
}

// Entry returns the place of the value that equals key. If that holds zero, the caller fills it.
func (t *Numbering) Entry(insts []Inst, key *Inst) *Value {
	if 2*t.used >= len(t.entries) {
		old := t.entries
		t.entries = Zeroed(t.spare, 4*len(old))
		t.spare = old
		for _, v := range old {
			if v != 0 {
				*t.find(insts, &insts[v]) = v
			}
		}
	}
	entry := t.find(insts, key)
	if *entry == 0 {
		t.used++
	}
	return entry
}

func (t *Numbering) find(insts []Inst, key *Inst) *Value {
	const golden = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(key.Bits()^golden, (uint64(key.Args[2])<<32|uint64(key.Type)<<8|uint64(key.Op))^0xd6e8feb86659fd93)
	for i := (high ^ low) * golden >> 32; ; i++ {
		entry := &t.entries[i&uint64(len(t.entries)-1)]
		if *entry == 0 {
			return entry
		}
		if in := &insts[*entry]; in.Args == key.Args && in.Op == key.Op && in.Type == key.Type {
			return entry
		}
	}
}
