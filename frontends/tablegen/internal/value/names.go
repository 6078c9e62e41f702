package value

import (
	"hash/maphash"
	"strconv"
	"strings"
	"unsafe"
)

// names interns strings. Name 0 is never used.
type names struct {
	entries   []nameEntry
	nameTable table
	seed      maphash.Seed
	slab      strings.Builder // holds the bytes of computed strings
	anonymous []Name          // by number, or 0
	nextUse   [roleCount]uint8
}

type nameEntry struct {
	text string
	def  Value // the def with this name, or None
	use  Uses  // the bit of the variable with this name, or 0
}

func (s *Store) initNames() {
	s.names = names{entries: make([]nameEntry, 1, 1<<10), nameTable: newTable(), seed: maphash.MakeSeed()}
}

// Text returns a name's text.
func (s *Store) Text(n Name) string { return s.entries[n].text }

// TextOf returns the text of a string or of code.
func (s *Store) TextOf(v Value) string { return s.entries[v.payload()].text }

// Intern returns the name for a text, and may keep the text.
func (s *Store) Intern(text string) Name {
	hash := uint32(maphash.String(s.seed, text))
	i := s.nameTable.first(hash)
	for ; s.nameTable.slots[i].id != 0; i = s.nameTable.next(i) {
		if slot := s.nameTable.slots[i]; slot.hash == hash && s.entries[slot.id].text == text {
			return Name(slot.id)
		}
	}
	return s.addName(i, hash, text)
}

// FindName returns the name for a text, or 0 if the store has none. Unlike Intern, it only reads.
func (s *Store) FindName(text string) Name {
	hash := uint32(maphash.String(s.seed, text))
	for i := s.nameTable.first(hash); s.nameTable.slots[i].id != 0; i = s.nameTable.next(i) {
		if slot := s.nameTable.slots[i]; slot.hash == hash && s.entries[slot.id].text == text {
			return Name(slot.id)
		}
	}
	return 0
}

// InternBytes returns the name for a text, which it copies if it is new.
func (s *Store) InternBytes(text []byte) Name {
	hash := uint32(maphash.Bytes(s.seed, text))
	i := s.nameTable.first(hash)
	for ; s.nameTable.slots[i].id != 0; i = s.nameTable.next(i) {
		if slot := s.nameTable.slots[i]; slot.hash == hash && s.entries[slot.id].text == string(text) {
			return Name(slot.id)
		}
	}
	if len(text) > s.slab.Cap()-s.slab.Len() {
		size := max(len(text), 64<<10)
		s.Charge(size)
		s.slab.Reset()
		s.slab.Grow(size)
	}
	start := s.slab.Len()
	s.slab.Write(text)
	return s.addName(i, hash, s.slab.String()[start:])
}

func (s *Store) addName(slot, hash uint32, text string) Name {
	n := Name(len(s.entries))
	if n > payloadMask {
		panic(LimitError{"the expansion has more strings than frontd can hold"})
	}
	s.entries = append(grown(s, s.entries), nameEntry{text: text})
	s.nameTable.put(slot, hash, uint32(n))
	return n
}

// grown returns a slice with room for one more element. It doubles, where append would grow by a quarter.
func grown[T any](s *Store, slice []T) []T {
	if len(slice) < cap(slice) {
		return slice
	}
	var element T
	more := max(len(slice), 64)
	s.Charge(more * int(unsafe.Sizeof(element)))
	return append(make([]T, 0, len(slice)+more), slice...)
}

// AnonymousText returns the string that a value of KindAnonymous stands for.
func (s *Store) AnonymousText(v Value) Name {
	for int(v.payload()) >= len(s.anonymous) {
		s.anonymous = append(grown(s, s.anonymous), 0)
	}
	name := &s.anonymous[v.payload()]
	if *name == 0 {
		var buf [32]byte
		*name = s.InternBytes(appendAnonymous(buf[:0], v))
	}
	return *name
}

func appendAnonymous(buf []byte, v Value) []byte {
	return strconv.AppendUint(append(buf, "anonymous_"...), uint64(v.payload()), 10)
}
