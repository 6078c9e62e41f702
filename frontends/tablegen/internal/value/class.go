package value

import (
	"slices"
	"unsafe"

	"github.com/frontd/frontd/frontends/source"
)

// A ClassID is a class's number in its store.
type ClassID uint32

// A Template is what a class and a multiclass have in common.
type Template struct {
	Parameters []Parameter
	// Self is the implicit argument NAME, qualified like the others.
	Self Name
	// Use is the bit that Self and all the parameters share.
	Use Uses
}

// A Parameter is the declaration of a template argument.
type Parameter struct {
	Name      Name // as it is written
	Qualified Name // the variable's name: "Class:name" or "Multiclass::name"
	Type      Type
	Default   Value
	At        Loc
	Used      bool
}

// Parameter returns the index of the parameter that is written with this name, or -1.
func (t *Template) Parameter(name Name) int {
	for i := range t.Parameters {
		if t.Parameters[i].Name == name {
			return i
		}
	}
	return -1
}

// Position returns the index of the parameter that an argument's key refers to: a position, or a qualified name.
func (t *Template) Position(key Value) int {
	if key.IsInt() {
		return key.Small()
	}
	return slices.IndexFunc(t.Parameters, func(p Parameter) bool { return p.Qualified == key.Name() })
}

// A Class is a record that others inherit from.
type Class struct {
	Record
	Template
	ID   ClassID
	Type Type

	ancestors []ClassID // each after its own ancestors; one that is inherited twice is listed twice
}

// NewClass declares a class.
func (s *Store) NewClass(name Name, at Loc) *Class {
	s.Charge(int(unsafe.Sizeof(Class{})))
	c := &Class{Record: s.Blank(name.Value(), at), ID: ClassID(len(s.classes))}
	s.classes = append(s.classes, c)
	s.firstClasses = append(s.firstClasses, c)
	s.hasSubclasses = append(s.hasSubclasses, false)
	s.declare(name, c.ID)
	s.note(Entry{op: opDeclare, space: ClassSpace, key: uint32(name), value: uint32(c.ID)}, false)
	c.Type = s.recordType([]ClassID{c.ID})
	return c
}

func (s *Store) declare(name Name, id ClassID) {
	s.bindings[symbolFor(ClassSpace, name)] = uint32(id) + 1
	s.declared = append(s.declared, id)
}

// Reopen puts a copy in the place of a class, which other runs may share, and returns it to be changed.
func (s *Store) Reopen(c *Class) *Class {
	s.Charge(int(unsafe.Sizeof(Class{})))
	s.classes[c.ID] = new(*c)
	return s.classes[c.ID]
}

// Restore puts back the definition that an earlier run gave to a class which was declared forward.
func (s *Store) Restore(c *Class) {
	s.classes[c.ID] = c
	s.updateSubclasses(c)
}

// Class returns the class with an ID.
func (s *Store) Class(id ClassID) *Class { return s.classes[id] }

// ClassName returns the name of the class with an ID.
func (s *Store) ClassName(id ClassID) string { return s.TextOf(s.classes[id].Name) }

// ClassCount is more than any ClassID.
func (s *Store) ClassCount() int { return len(s.classes) }

// Classes returns every class, in the order of declaration.
func (s *Store) Classes() []*Class {
	classes := make([]*Class, len(s.declared))
	for i, id := range s.declared {
		classes[i] = s.classes[id]
	}
	return classes
}

// A Lineage is an interned list of direct parents. The zero Lineage is empty.
type Lineage uint32

type lineage struct {
	parents []ClassID
	typ     Type
}

type lineageStep struct {
	from  Lineage
	class ClassID
}

// LineageCount is more than any Lineage.
func (s *Store) LineageCount() int { return len(s.lineages) }

// Parents returns the direct parents, in the order that they were written.
func (s *Store) Parents(l Lineage) []ClassID { return s.lineages[l].parents }

// LineageType returns the type of a record with these parents.
func (s *Store) LineageType(l Lineage) Type { return s.lineages[l].typ }

// Derives reports whether a record with these parents is of the class.
func (s *Store) Derives(l Lineage, class ClassID) bool { return s.derives(s.lineages[l].typ, class) }

// WithParent returns a lineage with one more parent.
func (s *Store) WithParent(l Lineage, class ClassID) Lineage {
	step := lineageStep{l, class}
	extended, ok := s.extendedBy[step]
	if !ok {
		s.Charge(4 * len(s.Parents(l)))
		parents := append(slices.Clip(s.Parents(l)), class)
		extended = Lineage(len(s.lineages))
		s.lineages = append(withRoom(s, s.lineages), lineage{parents: parents, typ: s.recordType(slices.Clone(parents))})
		s.extendedBy[step] = extended
	}
	return extended
}

// AppendSuperclasses appends every class that a lineage derives from, each after its own parents.
func (s *Store) AppendSuperclasses(classes []ClassID, l Lineage) []ClassID {
	for _, parent := range s.Parents(l) {
		classes = append(classes, s.classes[parent].ancestors...)
		classes = append(classes, parent)
	}
	return classes
}

// UpdateAncestors must follow a change to a class's lineage.
func (s *Store) UpdateAncestors(c *Class) {
	count := 0
	for _, parent := range s.Parents(c.Lineage) {
		s.hasSubclasses[parent] = true
		count += len(s.classes[parent].ancestors) + 1
	}
	s.Check(source.Elements, int64(count), "the class has too many superclasses")
	s.Charge(4 * count)
	c.ancestors = s.AppendSuperclasses(make([]ClassID, 0, count), c.Lineage)
	s.updateSubclasses(c)
}

// updateSubclasses passes a class's new ancestors on to its subclasses. It has some already only if it was declared forward.
func (s *Store) updateSubclasses(c *Class) {
	if !s.hasSubclasses[c.ID] {
		return
	}
	s.Spend(len(s.declared))
	for _, id := range s.declared {
		if subclass := s.classes[id]; slices.Contains(s.Parents(subclass.Lineage), c.ID) {
			s.Enter(TooDeep)
			s.UpdateAncestors(s.Reopen(subclass))
			s.Leave()
		}
	}
}
