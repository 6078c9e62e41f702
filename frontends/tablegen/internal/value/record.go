package value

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
	defInfos []defInfo

	events paged[Event] // by Origin, less 1

	recordSlab slab[Record]
	valueSlab  slab[Value]

	classes       []*Class
	firstClasses  []*Class // each as its first statement left it
	hasSubclasses []bool   // by ClassID
	lineages      []lineage
	extendedBy    map[lineageStep]Lineage
}

func (s *Store) initRecords() {
	s.records = records{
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
	kept := &s.recordSlab.take(s, 1)[0]
	*kept = *r
	kept.Values = s.valueSlab.take(s, len(r.Values))
	copy(kept.Values, r.Values)
	return kept
}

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
