package value

// One top-level statement can affect another only through the store's symbols, such
// as what a global name means. While a statement is evaluated, the journal lists each
// reading and writing of a symbol. In outline, the journal of
//
//	def b : Box<a.n>;
//
// is this:
//
//	read    the class Box  and found class 0
//	read    the def a      and found def 7
//	read    the def b      and found nothing
//	define  def 8
//
// Evaluation is deterministic. So if a later run meets the same statement, and each
// reading finds what it found before, the statement would make the same def again.
// That def is still in the forked store, so Replay only has to do the writings. If a
// reading differs, Replay undoes what it has written, and the statement is evaluated.

import "slices"

// An Entry is one reading or writing of the symbols.
type Entry struct {
	op         op
	space      Space
	key, value uint32
	node       uint32 // with value, a Loc
}

// An op says what an entry did. The comments say what its key and its value hold.
type op uint8

const (
	opRead             op = iota // a name and its meaning
	opBind                       // likewise
	opDeclare                    // a name and its ClassID
	opDefine                     // a def, and whether it got its name
	opDefName                    // a def and its number
	opNumber                     // an anonymous name
	opAnonymousString            // an anonymous name and its number
	opFindAnonymousDef           // an anonymous name, and whether a def has it
	opInstance                   // a serial number and its def
	opInstantiated               // likewise
	opMention                    // a serial number and a place
	opFirstMention               // likewise
	opCopyMention                // two serial numbers
)

type journal struct {
	isOpen  bool
	entries []Entry
	recent  [1 << recentBits]uint32 // indices into entries, by hash, to find repeats
	undoLog []change                // what the replay under way has to undo if it fails
}

const (
	recentBits = 10
	maxEntries = 1 << 22 // of one statement
)

// OpenJournal starts to note what a statement reads and writes.
func (s *Store) OpenJournal() {
	s.journal.isOpen = true
	s.journal.entries = s.journal.entries[:0]
}

// DiscardJournal says that the statement depends on more than its entries can tell, so that it must never be replayed.
func (s *Store) DiscardJournal() { s.journal.isOpen = false }

// CloseJournal returns the statement's entries, unless they were discarded.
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
		// A repeat that this small table has forgotten is added again, which does no harm.
		// The hash stays one expression, since with a variable for it note would be too large to inline.
		recent := &j.recent[(e.key+uint32(e.op)<<27+uint32(e.space)<<24)*HashFactor>>(32-recentBits)]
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
	nextNumber := s.nextNumber
	defined := len(s.defined)
	declared := len(s.declared)
	s.journal.undoLog = s.journal.undoLog[:0]
	for i := range entries {
		if s.replay(&entries[i]) {
			continue
		}
		for _, c := range slices.Backward(s.journal.undoLog) {
			s.undo(c)
		}
		for _, def := range s.defined[defined:] {
			s.entries[s.Def(def).Name.Name()].def = None
		}
		s.nextNumber = nextNumber
		s.defined = s.defined[:defined]
		s.declared = s.declared[:declared]
		return &entries[i]
	}
	return nil
}

// replay checks a reading or does a writing. It reports whether the entry came out as it did before.
func (s *Store) replay(e *Entry) (agrees bool) {
	switch e.op {
	case opRead:
		return s.meaning(e.space, Name(e.key)) == e.value
	case opDefName:
		return s.AnonymousNumber(s.defInfos[e.key].anonymous) == e.value
	case opAnonymousString:
		return s.numbers[e.key] == e.value
	case opFindAnonymousDef:
		name := s.anonymousName(s.numbers[e.key])
		return Bit(s.entries[name].def != None) == Value(e.value)
	case opInstance:
		return s.instances[e.key].def == Value(e.value)
	case opFirstMention:
		return s.instances[e.key].at == Loc{Site: e.value, Node: e.node}
	case opDefine:
		s.renumber(e.key)
		named := s.claimName(handle(KindDef, e.key))
		return Bit(named) == Value(e.value)
	case opNumber:
		s.numbers[e.key] = s.nextNumber
		s.nextNumber++
	case opDeclare:
		s.logUndo(e, 0)
		s.declare(Name(e.key), ClassID(e.value))
	case opBind:
		s.logUndo(e, s.meaning(e.space, Name(e.key)))
		s.bindings[symbolFor(e.space, Name(e.key))] = e.value
	case opInstantiated:
		s.logUndo(e, uint32(s.instances[e.key].def))
		s.instances[e.key].def = Value(e.value)
	case opMention:
		s.replayPlace(e, Loc{Site: e.value, Node: e.node})
	case opCopyMention:
		s.replayPlace(e, s.instances[e.value].at)
	}
	return true
}

func (s *Store) logUndo(e *Entry, was uint32) {
	s.journal.undoLog = append(s.journal.undoLog, change{Entry: *e, was: was})
}

func (s *Store) replayPlace(e *Entry, at Loc) {
	if known := &s.instances[e.key]; known.at == (Loc{}) {
		s.logUndo(e, 0)
		known.at = at
	}
}

// renumber gives an anonymous def the name that it has in this run. Other runs share its record, so it makes a copy.
func (s *Store) renumber(def uint32) {
	anonymous := s.defInfos[def].anonymous
	if anonymous == None {
		return
	}
	name := s.anonymousName(s.AnonymousNumber(anonymous)).Value()
	if name != s.defs[def].Name {
		renamed := *s.defs[def]
		renamed.Name = name
		s.defs[def] = &renamed
	}
}

func (s *Store) undo(c change) {
	key := symbolFor(c.space, Name(c.key))
	switch {
	case c.op == opInstantiated:
		s.instances[c.key].def = Value(c.was)
	case c.op == opMention || c.op == opCopyMention:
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
