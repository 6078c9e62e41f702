package value

import (
	"hash/maphash"
	"strings"
	"unsafe"
)

// names interns strings. Name 0 is never used.
type names struct {
	entries   []nameEntry
	nameTable table
	seed      maphash.Seed
	textSlab  textSlab
	anonymous []Name // by number, or 0
	nextUse   [roleCount]uint8
}

type nameEntry struct {
	text string
	def  Value // the def with this name, or None
	use  Uses  // the bit of the variable with this name, or 0
}

func (s *Store) initNames() {
	s.names = names{
		entries: make([]nameEntry, 1, 1<<10), nameTable: newTable(),
		seed: maphash.MakeSeed(), textSlab: textSlab{text: new(strings.Builder)},
	}
}

// Text returns a name's text.
func (s *Store) Text(n Name) string { return s.entries[n].text }

// TextOf returns the text of a string or of code.
func (s *Store) TextOf(v Value) string { return s.entries[v.payload()].text }

// search returns a text's name, or else 0 and the slot for it.
func (s *Store) search(text string) (name Name, slot, hash uint32) {
	hash = uint32(maphash.String(s.seed, text))
	i := s.nameTable.first(hash)
	for ; s.nameTable.slots[i].id != 0; i = s.nameTable.next(i) {
		if slot := s.nameTable.slots[i]; slot.hash == hash && s.entries[slot.id].text == text {
			return Name(slot.id), i, hash
		}
	}
	return 0, i, hash
}

// FindName returns the name for a text, or 0 if the store has none. Unlike Intern, it only reads.
func (s *Store) FindName(text string) Name {
	name, _, _ := s.search(text)
	return name
}

// Intern returns the name for a text. It copies a new one, since a store outlives the files that filled it.
func (s *Store) Intern(text string) Name {
	name, slot, hash := s.search(text)
	if name != 0 {
		return name
	}
	if name = Name(len(s.entries)); name > payloadMask {
		panic(LimitError{"the expansion has more strings than frontd can hold"})
	}
	s.entries = append(grown(s, s.entries), nameEntry{text: s.textSlab.keep(s, text)})
	s.nameTable.put(slot, hash, uint32(name))
	return name
}

// InternBytes is Intern for a text under construction.
func (s *Store) InternBytes(text []byte) Name {
	return s.Intern(unsafe.String(unsafe.SliceData(text), len(text)))
}
