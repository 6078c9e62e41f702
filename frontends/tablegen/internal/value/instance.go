package value

// An instance is what a run knows of one Class<arguments> value. Equal values share one def.
type instance struct {
	at  Loc // where it was first written
	def Value
}

// Instance returns a Class<...> value that has yet to become a def, from the operands that KindInstance describes.
func (s *Store) Instance(operands []Value) Value {
	class := s.Class(ClassID(operands[0].Small()))
	return s.node(KindInstance, 0, class.Type, operands)
}

// newSerial returns the number for a new node of KindInstance, which keeps it after its operands.
func (s *Store) newSerial() Value {
	s.instances = append(withRoom(s, s.instances), instance{})
	return Value(len(s.instances) - 1)
}

// serial returns the index in instances of a node of KindInstance.
func (s *Store) serial(v Value) uint32 {
	w := s.words(v)
	return uint32(w[headWords+w[wordHead]>>countShift])
}

// InstanceDef returns the def that a Class<...> value has become, or None.
func (s *Store) InstanceDef(v Value) Value {
	serial := s.serial(v)
	def := s.instances[serial].def
	s.note(Entry{op: opInstance, key: serial, value: uint32(def)}, def != None)
	return def
}

// Mention says where a Class<...> value is written. The first place counts.
func (s *Store) Mention(v Value, at Loc) {
	s.place(s.serial(v), at)
	s.note(Entry{op: opMention, key: s.serial(v), value: at.Site, node: at.Node}, true)
}

// CopyMention says that a Class<...> value came from another, and so was written where that was.
func (s *Store) CopyMention(v, from Value) {
	s.place(s.serial(v), s.instances[s.serial(from)].at)
	s.note(Entry{op: opCopyMention, key: s.serial(v), value: s.serial(from)}, true)
}

// place sets where an instance was first written, unless that is known already.
func (s *Store) place(serial uint32, at Loc) {
	if known := &s.instances[serial]; known.at == (Loc{}) {
		known.at = at
	}
}

// FirstMention returns where a Class<...> value was first written.
func (s *Store) FirstMention(v Value) Loc {
	at := s.instances[s.serial(v)].at
	s.note(Entry{op: opFirstMention, key: s.serial(v), value: at.Site, node: at.Node}, false)
	return at
}

// Instantiated makes a def the one that a Class<...> value stands for.
func (s *Store) Instantiated(v, def Value) {
	s.instances[s.serial(v)].def = def
	s.note(Entry{op: opInstantiated, key: s.serial(v), value: uint32(def)}, false)
}
