package value

// A table is an open-addressing hash set of non-zero IDs whose content lies
// elsewhere. It keeps each hash, so growing it reads nothing but the table.
type table struct {
	slots []slot // the length is a power of two
	count int
}

type slot struct{ hash, id uint32 }

func newTable() table { return table{slots: make([]slot, 1<<10)} }

func (t *table) size() int64 { return 8 * int64(len(t.slots)) }

func (t *table) first(hash uint32) uint32 { return hash & uint32(len(t.slots)-1) }

func (t *table) next(i uint32) uint32 { return (i + 1) & uint32(len(t.slots)-1) }

// put fills the empty slot at which a search ended.
func (t *table) put(i, hash, id uint32) {
	t.slots[i] = slot{hash, id}
	if t.count++; 8*t.count > 5*len(t.slots) {
		t.grow()
	}
}

func (t *table) grow() {
	old := t.slots
	t.slots = make([]slot, 2*len(old))
	for _, s := range old {
		if s.id != 0 {
			i := t.first(s.hash)
			for t.slots[i].id != 0 {
				i = t.next(i)
			}
			t.slots[i] = s
		}
	}
}
