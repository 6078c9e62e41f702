package value

import "slices"

// An Entry is one reading or writing of the symbols. A statement whose readings
// give what they gave before will do what it did before, so its entries can stand in for it.
type Entry struct {
	op         op
	space      Space
	key, value uint32
	node       uint32 // with value, a Loc
}

// An op is named after the method that notes it.
type op uint8

const (
	opRead         op = iota // a name and its meaning
	opBind                   // likewise
	opDeclare                // a name and its ClassID
	opDefine                 // a def, and whether it got its name
	opDefName                // a def and its number
	opNumber                 // an anonymous name
	opSpell                  // an anonymous name and its number
	opNamesake               // an anonymous name, and whether a def has it
	opInstance               // a serial number and its def
	opInstantiated           // likewise
	opMention                // a serial number and a place
	opFirstMention           // likewise
	opDerive                 // two serial numbers
)

type journal struct {
	isOpen  bool
	entries []Entry
	recent  [1 << recentBits]uint32 // indices into entries, by hash
	trail   []change                // what the replay under way has to undo if it fails
}

const (
	recentBits = 10
	maxEntries = 1 << 22 // of one statement
)

// OpenJournal starts to note what a statement reads and writes.
func (s *Store) OpenJournal() { s.journal.isOpen, s.journal.entries = true, s.journal.entries[:0] }

// Spoil says that the statement depends on more than its entries can tell.
func (s *Store) Spoil() { s.journal.isOpen = false }

// CloseJournal returns the statement's entries, unless they are spoilt.
func (s *Store) CloseJournal() (entries []Entry, ok bool) {
	if !s.journal.isOpen {
		return nil, false
	}
	s.journal.isOpen = false
	return slices.Clone(s.journal.entries), true
}

// note adds an entry. Once says that a second one like it in the statement would add nothing.
func (s *Store) note(e Entry, once bool) {
	if s.journal.isOpen {
		s.journal.add(e, once)
	}
}

func (j *journal) add(e Entry, once bool) {
	if once {
		recent := &j.recent[(e.key+uint32(e.op)<<27+uint32(e.space)<<24)*0x9e3779b1>>(32-recentBits)]
		if int(*recent) < len(j.entries) && j.entries[*recent] == e {
			return
		}
		*recent = uint32(len(j.entries))
	}
	j.entries = append(j.entries, e)
	j.isOpen = len(j.entries) < maxEntries
}

// A change is a writing with what it replaced.
type change struct {
	Entry
	was uint32
}

// Replay does what a statement did in the run that the store was forked from. If a
// reading comes out differently, it changes nothing and returns that entry.
func (s *Store) Replay(entries []Entry) (conflict *Entry) {
	nextNumber, defined, declared := s.nextNumber, len(s.defined), len(s.declared)
	s.journal.trail = s.journal.trail[:0]
	for i := range entries {
		if s.replay(&entries[i]) {
			continue
		}
		for _, c := range slices.Backward(s.journal.trail) {
			s.undo(c)
		}
		for _, def := range s.defined[defined:] {
			s.entries[s.Def(def).Name.Name()].def = None
		}
		s.nextNumber, s.defined, s.declared = nextNumber, s.defined[:defined], s.declared[:declared]
		return &entries[i]
	}
	return nil
}

func (s *Store) replay(e *Entry) (agrees bool) {
	switch e.op {
	case opRead:
		return s.meaning(e.space, Name(e.key)) == e.value
	case opDefName:
		return s.AnonymousNumber(s.defInfos[e.key].anonymous) == e.value
	case opSpell:
		return s.numbers[e.key] == e.value
	case opNamesake:
		return Bit(s.entries[s.numbered(s.numbers[e.key])].def != None) == Value(e.value)
	case opInstance:
		return s.instances[e.key].def == Value(e.value)
	case opFirstMention:
		return s.instances[e.key].at == Loc{e.value, e.node}
	case opDefine:
		s.renumber(e.key)
		return Bit(s.enter(handle(KindDef, e.key))) == Value(e.value)
	case opNumber:
		s.numbers[e.key] = s.nextNumber
		s.nextNumber++
	case opDeclare:
		s.changing(e, 0)
		s.declare(Name(e.key), ClassID(e.value))
	case opBind:
		s.changing(e, s.meaning(e.space, Name(e.key)))
		s.bindings[symbolFor(e.space, Name(e.key))] = e.value
	case opInstantiated:
		s.changing(e, uint32(s.instances[e.key].def))
		s.instances[e.key].def = Value(e.value)
	case opMention:
		s.replayPlace(e, Loc{e.value, e.node})
	case opDerive:
		s.replayPlace(e, s.instances[e.value].at)
	}
	return true
}

func (s *Store) changing(e *Entry, was uint32) {
	s.journal.trail = append(s.journal.trail, change{*e, was})
}

func (s *Store) replayPlace(e *Entry, at Loc) {
	if known := &s.instances[e.key]; known.at == (Loc{}) {
		s.changing(e, 0)
		known.at = at
	}
}

// renumber gives an anonymous def the name that it has in this run. Other runs share its record.
func (s *Store) renumber(def uint32) {
	if anonymous := s.defInfos[def].anonymous; anonymous != None {
		if name := s.numbered(s.AnonymousNumber(anonymous)).Value(); name != s.defs[def].Name {
			renamed := *s.defs[def]
			renamed.Name, s.defs[def] = name, &renamed
		}
	}
}

func (s *Store) undo(c change) {
	switch key := symbolFor(c.space, Name(c.key)); {
	case c.op == opInstantiated:
		s.instances[c.key].def = Value(c.was)
	case c.op == opMention || c.op == opDerive:
		s.instances[c.key].at = Loc{}
	case c.was == 0:
		delete(s.bindings, key)
	default:
		s.bindings[key] = c.was
	}
}

// Cause says why an entry that Replay returned no longer holds.
func (s *Store) Cause(conflict *Entry) string {
	switch conflict.op {
	case opRead:
		return "'" + s.Text(Name(conflict.key)) + "' has changed"
	case opInstance, opFirstMention:
		return "a Class<...> value in it has changed, or is first written elsewhere"
	case opDefine:
		return "the name of one of its defs is newly taken or free"
	}
	return "it uses an anonymous name, whose number has changed"
}

// Reads reports whether any of the entries looks up a class or multiclass whose name passes the test.
func (s *Store) Reads(entries []Entry, test func(name string) bool) bool {
	return slices.ContainsFunc(entries, func(e Entry) bool {
		return e.op == opRead && (e.space == ClassSpace || e.space == MulticlassSpace) && test(s.Text(Name(e.key)))
	})
}
