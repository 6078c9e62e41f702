package value

import "hash/maphash"

// names interns strings. Name 0 is never used.
type names struct {
	texts     paged[string]
	entries   []nameEntry
	nameTable table
	seed      maphash.Seed
	textSlab  textSlab
	longSlab  textSlab // for what Concat makes of a long text
	anonymous []Name   // by number, or 0
	nextUse   [roleCount]uint8
}

type nameEntry struct {
	def Value // the def with this name, or None
	use Uses  // the bit of the variable with this name, or 0
}

func (s *Store) initNames() {
	s.names = names{entries: make([]nameEntry, 1), nameTable: newTable(), seed: maphash.MakeSeed()}
	s.texts.add(s, "")
}

// Text returns a name's text.
func (s *Store) Text(n Name) string { return *s.texts.at(uint32(n)) }

// TextOf returns the text of a string or of code.
func (s *Store) TextOf(v Value) string { return *s.texts.at(v.payload()) }

// search returns a text's name, or else 0 and the slot for it.
func (s *Store) search(text string) (name Name, slot, hash uint32) {
	hash = uint32(maphash.String(s.seed, text))
	if s.nameTable.inherited != nil {
		name, _ = s.searchIn(s.nameTable.inherited, text, hash)
	}
	if name == 0 {
		name, slot = s.searchIn(s.nameTable.own, text, hash)
	}
	return name, slot, hash
}

func (s *Store) searchIn(table slots, text string, hash uint32) (name Name, i uint32) {
	for i = table.first(hash); table[i].id != 0; i = table.next(i) {
		if slot := table[i]; slot.hash == hash && s.Text(Name(slot.id)) == text {
			return Name(slot.id), i
		}
	}
	return 0, i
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
	return s.newName(s.textSlab.keep(s, text), slot, hash)
}

// InternBytes is Intern for a text under construction.
func (s *Store) InternBytes(text []byte) Name { return s.Intern(asString(text)) }

// Concat returns the name for one text after another. It builds the result where it will stay.
func (s *Store) Concat(first, second string) Name {
	const long = 256
	slab := &s.textSlab
	if len(first) >= long {
		// A long text is often a string that a !foldl keeps appending to. In a slab of its
		// own no short text comes after it, so it can be extended where it is.
		slab = &s.longSlab
	}
	text, added := slab.join(s, first, second)
	name, slot, hash := s.search(text)
	if name != 0 {
		slab.undoJoin(added)
		return name
	}
	return s.newName(text, slot, hash)
}

func (s *Store) newName(text string, slot, hash uint32) Name {
	if len(s.entries) > payloadMask {
		AbortAtCapacity("the expansion has more strings than frontd can hold")
	}
	s.spendOnEntry(&s.nameTable, cheapNames, stepsPerLateName)
	s.entries = append(withRoom(s, s.entries), nameEntry{})
	name := s.texts.add(s, text)
	s.nameTable.put(slot, hash, name)
	return Name(name)
}
