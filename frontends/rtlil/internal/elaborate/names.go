package elaborate

import (
	"hash/maphash"
	"math/bits"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
)

// A nameTable finds a module's wires, memories, cells and processes, which share their names.
//
// Looking wires up is most of building a large netlist, and most of that is waiting for memory.
// So this is a hash table with open addressing, which holds no names and is a fifth the size of a map.
type nameTable struct {
	module  *netlist.Module
	seed    maphash.Seed
	slots   []object // their number is a power of two, and some are always free
	fetched uint16   // only keeps the compiler from leaving out the early looks at slots
}

// An object is an element of one of the module's lists.
type object struct {
	index   int32
	keyword syntax.Keyword
	tag     uint16 // some bits of the name's hash; 0 in a free slot
}

func newNameTable(m *netlist.Module, extent *syntax.Extent) *nameTable {
	counts := &extent.Counts
	objects := uint(counts[syntax.Wire] + counts[syntax.Memory] + counts[syntax.Cell] + counts[syntax.Process])
	return &nameTable{module: m, seed: maphash.MakeSeed(), slots: make([]object, 1<<bits.Len(objects+objects/2))}
}

func (t *nameTable) describe(o object) (name string, at uint32) {
	m := t.module
	switch o.keyword {
	case syntax.Wire:
		return m.Wires[o.index].Name, m.Wires[o.index].At
	case syntax.Memory:
		return m.Memories[o.index].Name, m.Memories[o.index].At
	case syntax.Cell:
		return m.Cells[o.index].Name, m.Cells[o.index].At
	default:
		return m.Processes[o.index].Name, m.Processes[o.index].Root.At
	}
}

func (t *nameTable) hash(name string) uint64 { return maphash.String(t.seed, name) }

func tagOf(hash uint64) uint16 { return uint16(hash>>48) | 1 }

func (t *nameTable) at(i uint64) *object { return &t.slots[i&uint64(len(t.slots)-1)] }

// slot returns the one that has a name, or else the free one where it would go.
func (t *nameTable) slot(name string, hash uint64) *object {
	for i := hash; ; i++ {
		o := t.at(i)
		if o.tag == 0 {
			return o
		}
		if o.tag != tagOf(hash) {
			continue
		}
		if held, _ := t.describe(*o); held == name {
			return o
		}
	}
}

func (t *nameTable) find(name string) (o object, found bool) {
	o = *t.slot(name, t.hash(name))
	return o, o.tag != 0
}

// declare enters the objects from up to to of one of the module's lists. It takes them in batches,
// and looks at all the slots of a batch first, so that the processor fetches those at the same time.
func (t *nameTable) declare(job *netlist.Job, keyword syntax.Keyword, from, to int) {
	var hashes [32]uint64
	for ; from < to; from += len(hashes) {
		batch := hashes[:min(len(hashes), to-from)]
		for i := range batch {
			name, _ := t.describe(object{index: int32(from + i), keyword: keyword})
			batch[i] = t.hash(name)
		}
		for _, hash := range batch {
			t.fetched |= t.at(hash).tag
		}
		for i, hash := range batch {
			t.enter(job, object{index: int32(from + i), keyword: keyword, tag: tagOf(hash)}, hash)
		}
	}
}

func (t *nameTable) enter(job *netlist.Job, o object, hash uint64) {
	name, at := t.describe(o)
	slot := t.slot(name, hash)
	if slot.tag == 0 {
		*slot = o
		return
	}
	_, earlier := t.describe(*slot)
	job.Error(at, "the module already has a %v named %s", slot.keyword, name)
	job.Note(earlier, "it is declared here")
}
