// Package reach finds the records that a native backend can read.
//
// A backend comes by a record in one of three ways:
//
//   - It lists the defs of a class. The client finds out which classes by asking the tool (survey.go).
//   - It asks for a record by name. The name is then a word in the tool or its arguments, or a
//     string in a def that it has read, such as a FilterClass or the "R%u" of a sequence.
//   - It follows a field of a record that it has read, or goes to that record's superclasses.
//
// So the set starts from the listed classes and the words, and grows until it leads nowhere new.
package reach

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// A set is the records that have been reached. It is a fingerprint.Selection.
type set struct {
	*view.View
	// These are by ClassID.
	named   []bool // by the words
	listed  []bool // a class, or one of its superclasses
	classes []bool

	// values has the defs, and also the strings and nodes, so that each is looked into once.
	values    valueSet
	inClasses valueSet // the nodes of classes, which are looked into for defs alone
	lineages  []bool
	defsets   map[string]bool
	// pinned has the defs that a word or a string names and that are anonymous, whose numbers therefore matter.
	pinned []string

	// followsClassNames says that a string which names a class has its defs listed.
	followsClassNames bool

	// This is the work that is waiting.
	pending      []value.Value
	formats      []format
	hasNewListed bool
	// latest has the values of the last record with each layout. The next one has mostly the same.
	latest map[*value.Layout][]value.Value
}

func (s *set) HasClass(id value.ClassID) bool { return s.classes[id] }
func (s *set) HasDef(def value.Value) bool    { return s.values.has(def) }
func (s *set) HasDefset(name string) bool     { return s.defsets[name] }

// newSet returns a set that starts from what the words name. It is complete after a call to grow.
func newSet(v *view.View, words []byte) *set {
	s := &set{
		View:     v,
		named:    make([]bool, v.ClassCount()),
		listed:   make([]bool, v.ClassCount()),
		classes:  make([]bool, v.ClassCount()),
		lineages: make([]bool, v.LineageCount()),
		defsets:  map[string]bool{},
		latest:   map[*value.Layout][]value.Value{},
	}
	v.Spend(len(words))
	for word := range strings.SplitSeq(string(words), "\n") {
		// A linker keeps "Pattern" as the end of "ComplexPattern", so each ending counts.
		for start := range len(word) {
			name := v.FindName(word[start:])
			if name == 0 {
				continue
			}
			s.addByName(name)
			if class := v.FindClass(name); class != nil {
				s.named[class.ID] = true
			}
		}
	}
	return s
}

// addByName adds the def or the defset with a name, if there is one.
func (s *set) addByName(name value.Name) {
	if def := s.FindDef(name); def != value.None {
		s.add(def)
		if strings.HasPrefix(s.Text(name), value.AnonymousPrefix) {
			s.pinned = append(s.pinned, s.Text(name))
		}
	}
	if global := s.Global(name); global != value.None {
		s.defsets[s.Text(name)] = true
		s.add(global)
	}
}

func (s *set) list(id value.ClassID) {
	if !s.listed[id] {
		s.listed[id] = true
		s.hasNewListed = true
	}
}

// listByName lists those of the classes that the input has.
func (s *set) listByName(names []string) {
	for _, name := range names {
		if class := s.ClassNamed(name); class != nil {
			s.list(class.ID)
		}
	}
}

// add notes a value, for grow to look into.
func (s *set) add(x value.Value) {
	if kind := x.Kind(); kind <= value.KindLargeInt || kind == value.KindAnonymous || s.values.has(x) {
		return
	}
	s.values.add(x)
	s.pending = append(s.pending, x)
}

func (s *set) addClass(id value.ClassID) {
	if s.classes[id] {
		return
	}
	s.classes[id] = true
	class := s.Class(id)
	waiting := slices.Clone(class.Values)
	for _, p := range class.Parameters {
		waiting = append(waiting, p.Default)
	}
	// Its strings are left out. They are pieces of what its defs will have, as the "Op" of "::mlir::OpTrait" is, and no names.
	for len(waiting) > 0 {
		s.Spend(1)
		x := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if kind := x.Kind(); kind == value.KindDef {
			s.add(x)
		} else if kind > value.KindDef && kind != value.KindAnonymous && !s.inClasses.has(x) {
			s.inClasses.add(x)
			waiting = append(waiting, s.Operands(x)...)
		}
	}
}

func (s *set) addFields(r *value.Record) {
	before := s.latest[r.Layout]
	s.latest[r.Layout] = r.Values
	s.Spend(len(r.Values) / 8)
	for i, x := range r.Values {
		if before == nil || x != before[i] {
			s.add(x)
		}
	}
}

func (s *set) addSuperclasses(l value.Lineage) {
	if s.lineages[l] {
		return
	}
	s.lineages[l] = true
	for _, id := range s.superclassesOf(l) {
		s.addClass(id)
	}
}

func (s *set) superclassesOf(l value.Lineage) []value.ClassID {
	classes := s.AppendSuperclasses(nil, l)
	s.Spend(len(classes) / 8)
	return classes
}

// grow adds all that the set leads to.
func (s *set) grow() {
	for {
		switch last := len(s.pending) - 1; {
		case last >= 0:
			x := s.pending[last]
			s.pending = s.pending[:last]
			s.lookInto(x)
		case s.hasNewListed:
			s.addListed()
		case len(s.formats) > 0:
			s.addFormatted()
		default:
			return
		}
	}
}

func (s *set) lookInto(x value.Value) {
	s.Spend(1)
	switch {
	case x.Kind() == value.KindDef:
		s.addFields(s.Def(x))
		s.addSuperclasses(s.Def(x).Lineage)
	case x.IsString():
		s.lookIntoString(x.Name())
	case x.Kind() == value.KindVar:
		// Its operand is the name of a field or an argument, and no string.
	case x.Kind() == value.KindField:
		s.add(s.Operands(x)[0])
	default:
		for _, operand := range s.Operands(x) {
			s.add(operand)
		}
	}
}

func (s *set) lookIntoString(name value.Name) {
	s.addByName(name)
	if class := s.FindClass(name); class != nil && s.followsClassNames {
		s.list(class.ID)
	}
	if f, ok := parseFormat(s.Text(name)); ok {
		s.formats = append(s.formats, f)
	}
}

// addListed adds the listed classes, with their subclasses and their defs.
func (s *set) addListed() {
	s.hasNewListed = false
	for _, class := range s.Classes() {
		s.listed[class.ID] = s.listed[class.ID] || s.anyListed(s.superclassesOf(class.Lineage))
		if s.listed[class.ID] {
			s.addClass(class.ID)
			s.addSuperclasses(class.Lineage)
		}
	}
	s.Spend(len(s.Defs()))
	for _, def := range s.Defs() {
		if s.anyListed(s.Parents(s.Def(def).Lineage)) {
			s.add(def)
		}
	}
}

func (s *set) anyListed(classes []value.ClassID) bool {
	return slices.ContainsFunc(classes, func(id value.ClassID) bool { return s.listed[id] })
}
