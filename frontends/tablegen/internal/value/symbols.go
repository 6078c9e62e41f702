package value

import (
	"iter"
	"strconv"
)

// symbols is all that one statement can leave for another to find, and so all that the journal has to watch.
// The rest of a store is reached only from here, and means the same in every run that uses the store.
type symbols struct {
	bindings  map[symbol]uint32 // what each global name means, except for the defs, which are in names.entries
	defined   []Value           // the defs that have their names, in order
	declared  []ClassID         // in order
	instances []instance        // by the serial number in a node of KindInstance
	numbers   []uint32          // by the payload of a value of KindAnonymous

	nextNumber uint32
	statements uint32 // how many have begun
}

// A Space is a set of global names.
type Space uint8

// The spaces.
const (
	DefSpace        Space = iota
	GlobalSpace           // of defsets and top-level defvars, for a Value
	ClassSpace            // for a ClassID plus 1
	MulticlassSpace       // for a number that the evaluator gives
	TypeSpace             // of deftypes, for a Type
)

type symbol uint64

func symbolFor(space Space, name Name) symbol { return symbol(space)<<32 | symbol(name) }

func (s *Store) meaning(space Space, name Name) uint32 {
	if space == DefSpace {
		return uint32(s.entries[name].def)
	}
	return s.bindings[symbolFor(space, name)]
}

// Meaning returns what a global name stands for, or 0.
func (s *Store) Meaning(space Space, name Name) uint32 {
	meaning := s.meaning(space, name)
	s.note(Entry{op: opRead, space: space, key: uint32(name), value: meaning}, meaning != 0)
	return meaning
}

// Bind gives a name its meaning, in any space but those of defs and classes.
func (s *Store) Bind(space Space, name Name, meaning uint32) {
	s.bindings[symbolFor(space, name)] = meaning
	s.note(Entry{op: opBind, space: space, key: uint32(name), value: meaning}, false)
}

// Names yields the names in a space other than that of defs, in no order.
func (s *Store) Names(space Space) iter.Seq[Name] {
	return func(yield func(Name) bool) {
		for key := range s.bindings {
			if Space(key>>32) == space && !yield(Name(key)) {
				return
			}
		}
	}
}

// Global returns the defset or top-level defvar with a name, or None.
func (s *Store) Global(name Name) Value { return Value(s.Meaning(GlobalSpace, name)) }

// FindDef returns the def with a name, or None.
func (s *Store) FindDef(name Name) Value { return Value(s.Meaning(DefSpace, name)) }

// FindClass returns the class with a name, or nil.
func (s *Store) FindClass(name Name) *Class {
	if meaning := s.Meaning(ClassSpace, name); meaning != 0 {
		return s.classes[meaning-1]
	}
	return nil
}

// BeginStatement marks the start of a top-level statement.
func (s *Store) BeginStatement() { s.statements++ }

// AnonymousPrefix starts the name of every anonymous def.
const AnonymousPrefix = "anonymous_"

// NewAnonymous returns the next anonymous name. The value does not hold its number, which an edit above it may shift.
func (s *Store) NewAnonymous() Value {
	s.checkRecords(len(s.numbers) + 1)
	s.numbers = append(withRoom(s, s.numbers), s.nextNumber)
	s.nextNumber++
	name := handle(KindAnonymous, uint32(len(s.numbers)-1)) | pendingBit
	s.note(Entry{op: opNumber, key: name.payload()}, false)
	return name
}

// AnonymousNumber returns the number in a name of KindAnonymous.
func (s *Store) AnonymousNumber(name Value) uint32 { return s.numbers[name.payload()] }

// AnonymousString returns the string that a name of KindAnonymous stands for. The statement then depends on its number.
func (s *Store) AnonymousString(name Value) Value {
	s.note(Entry{op: opAnonymousString, key: name.payload(), value: s.AnonymousNumber(name)}, true)
	return s.anonymousName(s.AnonymousNumber(name)).Value()
}

// FindAnonymousDef returns the def that already has the string which a name of KindAnonymous stands for, or None.
func (s *Store) FindAnonymousDef(name Value) Value {
	def := s.entries[s.anonymousName(s.AnonymousNumber(name))].def
	s.note(Entry{op: opFindAnonymousDef, key: name.payload(), value: uint32(Bit(def != None))}, false)
	return def
}

// anonymousName returns the anonymous name with a number.
func (s *Store) anonymousName(number uint32) Name {
	for int(number) >= len(s.anonymous) {
		s.anonymous = append(withRoom(s, s.anonymous), 0)
	}
	name := &s.anonymous[number]
	if *name == 0 {
		var buf [32]byte
		*name = s.InternBytes(appendAnonymous(buf[:0], number))
	}
	return *name
}

func appendAnonymous(buf []byte, number uint32) []byte {
	buf = append(buf, AnonymousPrefix...)
	return strconv.AppendUint(buf, uint64(number), 10)
}
