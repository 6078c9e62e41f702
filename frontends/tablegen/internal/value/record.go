package value

import (
	"unsafe"

	"github.com/frontd/frontd/frontends/source"
)

// A Record is a class, a def, or a def in the making.
type Record struct {
	Layout *Layout
	Values []Value // one for each of the layout's fields
	// Checks is shared between copies of a record: replace it, never write to it.
	Checks    []Check
	Name      Value
	Lineage   Lineage
	Origin    Origin
	Anonymous bool
}

// A Check is an assert, or a dump if it has no condition.
type Check struct {
	At        Loc
	Condition Value
	Message   Value
}

// IsDump tells the two apart.
func (c Check) IsDump() bool { return c.Condition == None }

type records struct {
	defs     []*Record
	defTypes []Type  // the type of each def, where it is quick to reach
	defined  []Value // the defs that have been given their names, in order

	events     []*[eventsPerChunk]Event
	lastOrigin Origin

	recordSlab []Record
	valueSlab  []Value

	classes    []*Class
	classIDs   map[Name]ClassID
	lineages   []lineage
	extendedBy map[lineageStep]Lineage
}

func (s *Store) initRecords() {
	s.records = records{
		classIDs:   map[Name]ClassID{},
		lineages:   []lineage{{typ: AnyRecordType}},
		extendedBy: map[lineageStep]Lineage{},
	}
}

// Blank returns a record with no fields or parents.
func (s *Store) Blank(name Value, at Loc) Record {
	origin := s.After(0, Event{Kind: Defined, At: at})
	return Record{Layout: s.empty, Name: name, Origin: origin, Anonymous: name.Kind() == KindAnonymous}
}

// Keep returns a copy of a record, with values of its own, that lives as long as the store.
func (s *Store) Keep(r *Record) *Record {
	if len(s.recordSlab) == 0 {
		const count = 256
		s.Charge(count * int(unsafe.Sizeof(*r)))
		s.recordSlab = make([]Record, count)
	}
	n := len(r.Values)
	if len(s.valueSlab) < n {
		count := max(n, chunkWords)
		s.Charge(4 * count)
		s.valueSlab = make([]Value, count)
	}
	kept := &s.recordSlab[0]
	*kept = *r
	kept.Values = s.valueSlab[:n:n]
	copy(kept.Values, r.Values)
	s.recordSlab, s.valueSlab = s.recordSlab[1:], s.valueSlab[n:]
	return kept
}

// NewDef returns the value that refers to a record from Keep. Its name is not known to FindDef until Define.
func (s *Store) NewDef(r *Record) Value {
	s.Check(source.Records, int64(len(s.defs))+1, "there are too many records")
	s.defs = append(grown(s, s.defs), r)
	s.defTypes = append(grown(s, s.defTypes), s.lineages[r.Lineage].typ)
	return handle(KindDef, uint32(len(s.defs)-1))
}

// Define enters a def under its name, which must be a string by now.
//
// If the name is taken, the first def keeps it and this one is left out. That
// is what llvm-tblgen does when an anonymous defm in a loop makes named defs.
func (s *Store) Define(def Value) {
	if entry := &s.entries[s.Def(def).Name.Name()]; entry.def == None {
		entry.def = def
		s.defined = append(grown(s, s.defined), def)
	}
}

// Def returns the record that a value of KindDef refers to.
func (s *Store) Def(v Value) *Record { return s.defs[v.payload()] }

// FindDef returns the def with a name, or None.
func (s *Store) FindDef(name Name) Value { return s.entries[name].def }

// Defs returns every def, in the order of definition.
func (s *Store) Defs() []Value { return s.defined }

// NameOf returns a record's name as text, or the expression that will give it.
func (s *Store) NameOf(r *Record) string {
	if r.Name.IsString() {
		return s.TextOf(r.Name)
	}
	return s.Brief(r.Name)
}

// FieldType returns the type of a field of a record-typed value, or NoType if it has no such field.
func (s *Store) FieldType(record Value, name Name) Type {
	if record.Kind() == KindDef {
		return s.typeIn(s.Def(record).Layout, name)
	}
	for _, class := range s.ClassesOf(s.TypeOf(record)) {
		if t := s.typeIn(s.classes[class].Layout, name); t != NoType {
			return t
		}
	}
	return NoType
}

func (s *Store) typeIn(l *Layout, name Name) Type {
	if slot := s.Slot(l, name); slot >= 0 {
		return l.Fields[slot].Type
	}
	return NoType
}
