package value

import "slices"

// A defInfo has what is needed of a def without a look at its record.
type defInfo struct {
	typ       Type
	anonymous Value  // its name as a value of KindAnonymous, or None
	statement uint32 // the ordinal of the top-level statement that defined it
}

// NewDef returns the value that refers to a record from Keep. Its name is not known to FindDef until Define.
//
// An anonymous name becomes a string here, without the statement depending on its number: Replay renames the def.
func (s *Store) NewDef(r *Record) Value {
	s.checkRecords(len(s.defs) + 1)
	info := defInfo{typ: s.lineages[r.Lineage].typ}
	if r.Name.Kind() == KindAnonymous {
		info.anonymous = r.Name
		r.Name = s.anonymousName(s.AnonymousNumber(r.Name)).Value()
	}
	s.defs = append(withRoom(s, s.defs), r)
	s.defInfos = append(withRoom(s, s.defInfos), info)
	return handle(KindDef, uint32(len(s.defs)-1))
}

// Define enters a def under its name, which must be a string by now.
//
// If the name is taken, the first def keeps it and this one is left out. That
// is what llvm-tblgen does when an anonymous defm in a loop makes named defs.
func (s *Store) Define(def Value) {
	named := s.claimName(def)
	s.note(Entry{op: opDefine, key: def.payload(), value: uint32(Bit(named))}, false)
}

// claimName makes a def's name refer to it, and reports whether the name was free.
func (s *Store) claimName(def Value) bool {
	entry := &s.entries[s.Def(def).Name.Name()]
	if entry.def != None {
		return false
	}
	entry.def = def
	s.defInfos[def.payload()].statement = s.statements
	s.defined = append(withRoom(s, s.defined), def)
	return true
}

// Reuse returns the handle that a finished def had in the run that the store was forked from, if
// it has come out the same, or else def itself. The statements that read it then need not run again.
// Instance is the Class<...> value that made it, or None. Nothing may refer to def yet.
func (s *Store) Reuse(def, instance Value) Value {
	if s.base == nil {
		return def
	}
	old := s.counterpart(def, instance)
	if old == None || !sameContent(s.Def(old), s.Def(def)) {
		return def
	}
	s.defs[old.payload()] = s.Def(def)
	s.defInfos[old.payload()] = s.defInfos[def.payload()]
	return old
}

// counterpart returns the def of the earlier run that had the same name, or came from
// the same Class<...> value. It returns None if there was none, or if this run already has one.
func (s *Store) counterpart(def, instance Value) Value {
	base := s.base
	if instance != None {
		serial := s.serial(instance)
		if int(serial) >= len(base.instances) || s.instances[serial].def != None {
			return None
		}
		return base.instances[serial].def
	}
	if s.defInfos[def.payload()].anonymous != None {
		return None
	}
	name := s.Def(def).Name.Name()
	if int(name) >= len(base.entries) || s.entries[name].def != None {
		return None
	}
	old := base.entries[name].def
	if old == None || base.defInfos[old.payload()].anonymous != None {
		return None
	}
	return old
}

func sameContent(a, b *Record) bool {
	return a.Layout == b.Layout && a.Lineage == b.Lineage && a.Anonymous == b.Anonymous && slices.Equal(a.Values, b.Values)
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
	s.DiscardJournal()
	return s.Intern(s.NameOf(s.Def(def))).Value()
}

// Defs returns every def, in the order of definition.
func (s *Store) Defs() []Value { return s.defined }

// DefinitionOrder returns a key that sorts the records of Defs by when each was begun or last copied, as llvm-tblgen's record IDs do.
func (s *Store) DefinitionOrder(r *Record) uint64 {
	def := s.entries[r.Name.Name()].def
	statement := s.defInfos[def.payload()].statement
	for o, event := range s.Events(r.Origin) {
		if event.Kind == Defined || event.Kind == Instantiated || event.Kind == Copied {
			return uint64(statement)<<32 | uint64(o)
		}
	}
	return 0
}
