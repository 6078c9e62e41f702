// Package fingerprint digests an expansion, so that a client can tell when a
// native backend, such as llvm-tblgen -gen-instr-info, would write what it wrote before.
//
// There are two digests. That of the records covers what a backend can see: every class,
// def and defset, their order, and the file that each is in. An unused variable
// leaves it alone, and so does writing !add(1, 1) for 2. That of the syntax covers
// every token, and is for an output that shows places. Comments and layout change neither.
//
// Each record is first digested by itself (content.go), into an Index. The index of the next
// expansion takes over the digests of the records that an edit left alone (index.go). This file
// then joins the digests of all the records, or those of a Selection.
package fingerprint

import (
	"iter"
	"maps"
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// A Selection is some of an expansion's records. With a record, it must have each def that the record refers to.
type Selection interface {
	HasClass(value.ClassID) bool
	HasDef(value.Value) bool
	HasDefset(name string) bool
}

type everything struct{}

func (everything) HasClass(value.ClassID) bool { return true }
func (everything) HasDef(value.Value) bool     { return true }
func (everything) HasDefset(string) bool       { return true }

// Fingerprint returns the digests of the whole expansion.
func (x *Index) Fingerprint(v *view.View) *pb.TableGenFingerprint {
	records := x.Select(v, everything{}).Numbered()
	return &pb.TableGenFingerprint{Records: records[:], Syntax: x.syntax.digest[:]}
}

// A Part is a selection of an index's records.
type Part struct {
	*Index
	view *view.View

	selected [kinds][]*entry
	// ranks has each def's position among the selected ones, or -1, by its position in the index.
	ranks []int32
	// base covers all but the names of the anonymous defs.
	base Digest
}

// These index Part.selected.
const (
	classKind = iota
	defKind
	defsetKind
	kinds
)

// Select returns a part of the index.
func (x *Index) Select(v *view.View, selection Selection) *Part {
	p := &Part{Index: x, view: v, ranks: make([]int32, len(x.defs))}
	for i := range x.classes {
		if selection.HasClass(x.classes[i].class) {
			p.selected[classKind] = append(p.selected[classKind], &x.classes[i])
		}
	}
	for i := range x.defs {
		p.ranks[i] = -1
		if selection.HasDef(x.defs[i].def) {
			p.ranks[i] = int32(len(p.selected[defKind]))
			p.selected[defKind] = append(p.selected[defKind], &x.defs[i])
		}
	}
	for i := range x.defsets {
		if selection.HasDefset(x.defsets[i].name) {
			p.selected[defsetKind] = append(p.selected[defsetKind], &x.defsets[i])
		}
	}
	p.base = p.join()
	return p
}

// Defs returns how many defs the part has.
func (p *Part) Defs() int { return len(p.selected[defKind]) }

func (p *Part) entries() iter.Seq2[int, *entry] {
	return func(yield func(int, *entry) bool) {
		for kind, entries := range p.selected {
			for _, e := range entries {
				if !yield(kind, e) {
					return
				}
			}
		}
	}
}

func (p *Part) placesOf(e *entry) []place { return p.places[e.places.start:e.places.end] }

// rerankPlaces turns a place's rank among all into its rank among those of the part.
func (p *Part) rerankPlaces() []int32 {
	ranks := make([]int32, p.placeRanks)
	for _, e := range p.entries() {
		for _, at := range p.placesOf(e) {
			ranks[at.rank] = 1
		}
	}
	for i := 1; i < len(ranks); i++ {
		ranks[i] += ranks[i-1]
	}
	return ranks
}

func (p *Part) join() Digest {
	const usualEntryBytes = 48
	s := stream{buf: make([]byte, 0, usualEntryBytes*(p.Defs()+len(p.classes)))}
	s.texts(p.view.Files)
	s.texts(p.syntax.versionedFeatures)
	placeRanks := p.rerankPlaces()
	for kind, e := range p.entries() {
		s.number(kind)
		s.digest(&e.digest)
		if kind == classKind {
			s.text(e.name) // which its digest lacks if it looks like an anonymous def's
		}
		for _, target := range e.targets {
			s.number(int(p.ranks[p.positions[target]]))
		}
		s.number(len(p.placesOf(e)))
		for _, at := range p.placesOf(e) {
			s.number(int(at.file))
			s.number(int(placeRanks[at.rank]))
		}
	}
	return s.cut(0)
}

// Numbered returns a digest of the part that covers the names of its anonymous defs.
func (p *Part) Numbered() Digest {
	var s stream
	s.digest(&p.base)
	for _, e := range p.selected[defKind] {
		number, _ := splitAnonymous(e.name)
		s.number(number)
	}
	s.number(LastAnonymous(p.view)) // a backend that makes a def of its own goes on from there
	return s.cut(0)
}

// Renumbered returns a digest of the part that covers only how the names of its anonymous defs sort.
func (p *Part) Renumbered() Digest {
	var s stream
	s.digest(&p.base)
	for _, position := range p.anonymous() {
		if p.ranks[position] >= 0 {
			s.number(int(p.ranks[position]))
		}
	}
	s.texts(p.MissortedClasses())
	return s.cut(0)
}

// MissortedClasses returns the root classes whose anonymous defs come in another order if their names are
// compared byte by byte, which puts anonymous_10 before anonymous_9. That order changes with nearly any
// renumbering. So no digest covers it, and it is for the caller to find out whether a backend uses it.
func (p *Part) MissortedClasses() []string {
	missorted := map[string]bool{}
	previous := map[string]int32{}
	for _, position := range p.anonymous() {
		if p.ranks[position] < 0 {
			continue
		}
		class := p.rootClass(p.defs[position].record)
		if before, found := previous[class]; found && p.defs[before].name > p.defs[position].name {
			missorted[class] = true
		}
		previous[class] = position
	}
	return slices.Sorted(maps.Keys(missorted))
}

// rootClass returns the name of a record's first superclass, or "".
func (p *Part) rootClass(r *value.Record) string {
	root := r
	for root.Lineage != 0 {
		root = &p.view.Class(p.view.Parents(root.Lineage)[0]).Record
	}
	if root == r {
		return ""
	}
	return p.view.NameOf(root)
}

// Names returns a digest of the names of some of the part's defs, for those whose numbers matter.
func (p *Part) Names(defs []value.Value) Digest {
	var s stream
	for _, def := range defs {
		position := p.positions[def]
		s.number(int(p.ranks[position]))
		s.text(p.defs[position].name)
	}
	return s.cut(0)
}
