package value

import (
	"iter"
	"slices"
)

// An Origin is the list of events that made a record what it is. Records share
// the start of their lists. No field has a place of its own: that is worked out
// from the events, by whoever asks. The zero Origin is empty.
type Origin uint32

// An EventKind says what happened to a record.
type EventKind uint8

// The kinds of event, each with the node that it is at.
const (
	Defined      EventKind = iota // its name or keyword; Nested is a class's forward declaration, if it has one
	Inherited                     // the reference to a class; Nested is the class's origin at the time
	Declared                      // a field's declaration
	Assigned                      // a binding of a let
	Enclosed                      // its site, which knows the top-level lets; Nested has an Assigned for each other let
	Instantiated                  // a defm's reference to a multiclass
	// Copied is any other copy, which llvm-tblgen lists no place for: by a loop, or by
	// a multiclass that inherits from another. It is at the reference to the multiclass, if there is one.
	Copied
)

// An Event is one step in the making of a record.
type Event struct {
	At     Loc
	Nested Origin
	Kind   EventKind

	before Origin
}

// After returns an origin with one more event.
func (s *Store) After(o Origin, event Event) Origin {
	event.before = o
	return Origin(s.events.add(s, event) + 1)
}

func (s *Store) event(o Origin) *Event { return s.events.at(uint32(o - 1)) }

// Events yields the events of an origin, last first, each with the origin that ends in it.
func (s *Store) Events(last Origin) iter.Seq2[Origin, Event] {
	return func(yield func(Origin, Event) bool) {
		for o := last; o != 0; o = s.event(o).before {
			if !yield(o, *s.event(o)) {
				return
			}
		}
	}
}

// AppendLocs appends a record's definition, and then each defm that instantiated it, innermost first.
func (s *Store) AppendLocs(locs []Loc, o Origin) []Loc {
	start := len(locs)
	for _, event := range s.Events(o) {
		if event.Kind == Defined || event.Kind == Instantiated {
			locs = append(locs, event.At)
		}
	}
	slices.Reverse(locs[start:])
	return locs
}

// Definition returns where a record was written.
func (s *Store) Definition(r *Record) Loc { return s.AppendLocs(nil, r.Origin)[0] }
