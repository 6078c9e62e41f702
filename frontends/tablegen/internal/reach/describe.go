package reach

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/fingerprint"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Describe digests the records that a backend can read.
func Describe(v *view.View, index *fingerprint.Index, request *pb.TableGenReadsRequest) *pb.TableGenReads {
	s := newSet(v, request.GetWords())
	unlisted := map[string]bool{}
	for _, name := range request.GetUnlisted() {
		unlisted[name] = true
	}
	for _, class := range v.Classes() {
		if s.named[class.ID] && !unlisted[v.ClassName(class.ID)] {
			s.list(class.ID) // the tool has not been asked about it
		}
	}
	s.growAsBackend(request.GetListed())

	part := index.Select(v, s)
	// A def of a new mixture of classes is of a kind that the tool has not been asked about.
	mixtures := s.mixtures()
	reads := &pb.TableGenReads{
		Numbered:   digestOf("%x %q", part.Numbered(), mixtures),
		Renumbered: digestOf("%x %q %x", part.Renumbered(), mixtures, s.pinnedDigest(part)),
		DefsRead:   int64(part.Defs()),
		Defs:       int64(len(v.Defs())),
	}
	if request.GetManifest() {
		reads.Manifest = part.Manifest()
		reads.Outline = digestOf("%q %q %q %x", s.namedClassesWithDefs(), mixtures, part.MissortedClasses(), s.settings(index))
	}
	if request.GetSince() != nil {
		reads.Changes, reads.MoreChanges = part.Changes(request.GetSince())
	}
	return reads
}

func digestOf(format string, args ...any) []byte {
	sum := sha256.Sum256(fmt.Appendf(nil, format, args...))
	return sum[:]
}

// growAsBackend completes the set for a backend that lists these classes.
func (s *set) growAsBackend(listed []string) {
	s.followsClassNames = true
	s.listByName(listed)
	for _, class := range s.Classes() {
		if s.named[class.ID] {
			s.addClass(class.ID)
			s.addSuperclasses(class.Lineage)
		}
	}
	s.grow()
}

// pinnedDigest covers which defs have the pinned names.
func (s *set) pinnedDigest(part *fingerprint.Part) fingerprint.Digest {
	defs := make([]value.Value, len(s.pinned))
	slices.Sort(s.pinned)
	for i, name := range s.pinned {
		defs[i] = s.FindDef(s.FindName(name))
	}
	return part.Names(defs)
}

// namedClassesWithDefs returns the classes that the words name, and of which the set has a def.
func (s *set) namedClassesWithDefs() []string {
	var names []string
	seen := make([]bool, s.LineageCount())
	for _, def := range s.Defs() {
		if l := s.Def(def).Lineage; !seen[l] && s.values.has(def) {
			seen[l] = true
			names = append(names, s.namedAmong(s.superclassesOf(l))...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// namedAmong returns the sorted names of those of the classes that the words name.
func (s *set) namedAmong(classes []value.ClassID) []string {
	var names []string
	for _, id := range classes {
		if s.named[id] {
			names = append(names, s.ClassName(id))
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// settings returns the digests of the defs that are likely to steer a backend: the only def of
// a listed class, such as LLVM's Target, and those in its fields, such as the InstrInfo.
func (s *set) settings(index *fingerprint.Index) (digests []fingerprint.Digest) {
	for _, def := range s.onlyDefs() {
		digests = append(digests, index.DefDigest(def))
		for _, x := range s.Def(def).Values {
			elements := []value.Value{x}
			if x.Kind() == value.KindList {
				elements = s.Operands(x)
			}
			for _, element := range elements {
				if element.Kind() == value.KindDef {
					digests = append(digests, index.DefDigest(element))
				}
			}
		}
	}
	return digests
}

// onlyDefs returns the def of each listed class that has just one. The subclasses of a listed class do not count.
func (s *set) onlyDefs() (defs []value.Value) {
	type tally struct {
		count int
		def   value.Value
	}
	byLineage := make([]tally, s.LineageCount())
	for _, def := range s.Defs() {
		t := &byLineage[s.Def(def).Lineage]
		t.count++
		t.def = def
	}
	byClass := make([]tally, s.ClassCount())
	for l, t := range byLineage {
		if t.count == 0 {
			continue
		}
		for _, id := range s.superclassesOf(value.Lineage(l)) {
			byClass[id].count += t.count
			byClass[id].def = t.def
		}
	}
	for _, class := range s.Classes() {
		if s.listed[class.ID] && !s.anyListed(s.Parents(class.Lineage)) && byClass[class.ID].count == 1 {
			defs = append(defs, byClass[class.ID].def)
		}
	}
	return defs
}
