package value

import (
	"slices"

	"github.com/frontd/frontd/frontends/source"
)

// A defInfo has what is needed of a def without a look at its record.
type defInfo struct {
	typ       Type
	anonymous Value  // its name as a value of KindAnonymous, or None
	statement uint32 // the ordinal of the top-level statement that defined it
}

func (s *Store) checkRecords(count int) {
	s.Check(source.Records, int64(count), "there are too many records")
}

// NewDef returns the value that refers to a record from Keep. Its name is not known to FindDef until Define.
//
// An anonymous name becomes a string here, without the statement depending on its number: Replay renames the def.
func (s *Store) NewDef(r *Record) Value {
	s.checkRecords(len(s.defs) + 1)
	info := defInfo{typ: s.lineages[r.Lineage].typ}
	if r.Name.Kind() == KindAnonymous {
		info.anonymous, r.Name = r.Name, s.numbered(s.AnonymousNumber(r.Name)).Value()
	}
	s.defs = append(grown(s, s.defs), r)
	s.defInfos = append(grown(s, s.defInfos), info)
	return handle(KindDef, uint32(len(s.defs)-1))
}

// Define enters a def under its name, which must be a string by now.
//
// If the name is taken, the first def keeps it and this one is left out. That
// is what llvm-tblgen does when an anonymous defm in a loop makes named defs.
func (s *Store) Define(def Value) {
	s.note(Entry{op: opDefine, key: def.payload(), value: uint32(Bit(s.enter(def)))}, false)
}

func (s *Store) enter(def Value) (entered bool) {
	entry := &s.entries[s.Def(def).Name.Name()]
	if entry.def != None {
		return false
	}
	entry.def = def
	s.defInfos[def.payload()].statement = s.statements
	s.defined = append(grown(s, s.defined), def)
	return true
}

// Reuse returns the handle that a finished def had in the run that the store was forked from, if
// it has come out the same, or else def itself. The statements that read it then need not run again.
// Instance is the Class<...> value that made it, or None. Nothing may refer to def yet.
func (s *Store) Reuse(def, instance Value) Value {
	r, old := s.Def(def), None
	switch base := s.base; {
	case base == nil:
	case instance != None:
		if serial := s.serial(instance); int(serial) < len(base.instances) && s.instances[serial].def == None {
			old = base.instances[serial].def
		}
	case s.defInfos[def.payload()].anonymous == None && int(r.Name.Name()) < len(base.entries) && s.entries[r.Name.Name()].def == None:
		if named := base.entries[r.Name.Name()].def; named != None && base.defInfos[named.payload()].anonymous == None {
			old = named
		}
	}
	if old == None {
		return def
	}
	if was := s.Def(old); was.Layout != r.Layout || was.Lineage != r.Lineage || was.Anonymous != r.Anonymous || !slices.Equal(was.Values, r.Values) {
		return def
	}
	s.defs[old.payload()], s.defInfos[old.payload()] = r, s.defInfos[def.payload()]
	return old
}

// Def returns the record that a value of KindDef refers to.
func (s *Store) Def(v Value) *Record { return s.defs[v.payload()] }

// DefName returns a def's name as a string. If it is anonymous, the statement then depends on its number.
func (s *Store) DefName(def Value) Value {
	if name := s.defInfos[def.payload()].anonymous; name != None {
		s.note(Entry{op: opDefName, key: def.payload(), value: s.AnonymousNumber(name)}, true)
	}
	if name := s.Def(def).Name; name.IsString() {
		return name.Name().Value()
	}
	s.Spoil()
	return s.Intern(s.NameOf(s.Def(def))).Value()
}

// Defs returns every def, in the order of definition.
func (s *Store) Defs() []Value { return s.defined }

// Birth orders the records of Defs by when each was begun or last copied, as llvm-tblgen's record IDs do.
func (s *Store) Birth(r *Record) uint64 {
	statement := s.defInfos[s.entries[r.Name.Name()].def.payload()].statement
	for o, event := range s.Events(r.Origin) {
		if event.Kind == Defined || event.Kind == Instantiated || event.Kind == Copied {
			return uint64(statement)<<32 | uint64(o)
		}
	}
	return 0
}
