package fingerprint

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"unsafe"
	"weak"

	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// An Index has the digest of each record of an expansion. It is immutable.
type Index struct {
	result weak.Pointer[eval.Result]
	syntax syntaxSummary

	classes []entry // in the order of declaration
	// defs is in the order of definition, and ends with those that lost their names.
	defs    []entry
	defsets []entry // in the order of syntax.defsets

	positions  map[value.Value]int32 // in defs
	places     []place
	placeRanks int // more than any place's rank
	// anonymous gives the positions of the anonymous defs, by number. Only a request that ignores the numbers needs it.
	anonymous func() []int32

	// Digested is how many classes and defs the earlier index did not have.
	Digested int
}

// An entry is a class, a def or a defset.
type entry struct {
	content
	name   string
	record *value.Record // nil for a defset
	def    value.Value
	class  value.ClassID
	places span // in Index.places
}

type span struct{ start, end int32 }

// A place is what shows of a record's place without a line being printed:
// its file, which MLIR's backends select by, and its rank among all the places.
type place struct{ file, rank int32 }

// NewIndex returns the index of an expansion. It takes what it can from an earlier index, which may be nil or of any other input.
func NewIndex(v *view.View, earlier *Index) *Index {
	if earlier == nil {
		earlier = &Index{}
	}
	if earlier.result.Value() == v.Result {
		return earlier
	}
	x := &Index{result: weak.Make(v.Result), syntax: readSyntax(v, earlier.syntax.trees)}
	w := newContentWriter(v)
	x.addClasses(w, earlier)
	x.addDefs(w, earlier)
	for _, name := range x.syntax.defsets {
		x.defsets = append(x.defsets, entry{name: name, content: w.ofGlobal(name)})
	}
	x.addNamelessDefs(w)
	x.addPlaces(v)
	x.anonymous = sync.OnceValue(x.sortAnonymous)
	return x
}

// Defsets returns the names of the defsets.
func (x *Index) Defsets() []string { return x.syntax.defsets }

// DefDigest returns the digest of one def, apart from its place and from which anonymous defs it refers to.
func (x *Index) DefDigest(def value.Value) Digest { return x.defs[x.positions[def]].digest }

// Size is the memory that the index holds, in bytes. It counts the records too, which it keeps alive.
func (x *Index) Size() int64 {
	const perEntry = int64(unsafe.Sizeof(value.Record{})) + 32 // with its share of the positions and the orders
	size := value.SliceBytes(x.places)
	for _, entries := range x.lists() {
		size += value.SliceBytes(entries)
		for i := range entries {
			size += perEntry + value.SliceBytes(entries[i].targets)
			if r := entries[i].record; r != nil {
				size += int64(len(r.Values)) * int64(unsafe.Sizeof(value.None))
			}
		}
	}
	return size
}

func (x *Index) lists() [][]entry { return [][]entry{x.classes, x.defs, x.defsets} }

// holds reports whether an earlier entry's content is that of a record.
// Records never change, and a run shares those of the statements that it replays. One that it renumbers is a copy with the same values.
func (e *entry) holds(r *value.Record) bool {
	if e.volatile {
		return false
	}
	return e.record == r || len(r.Values) > 0 && len(e.record.Values) > 0 && &e.record.Values[0] == &r.Values[0]
}

func (x *Index) addClasses(w *contentWriter, earlier *Index) {
	before := map[*value.Record]*entry{}
	for i := range earlier.classes {
		before[earlier.classes[i].record] = &earlier.classes[i]
	}
	for _, class := range w.Classes() {
		e := entry{name: w.ClassName(class.ID), record: &class.Record, class: class.ID}
		if old := before[e.record]; old != nil && old.holds(e.record) {
			e.content = old.content
		} else {
			e.content = w.ofRecord(e.record, class.Parameters)
			x.Digested++
		}
		x.classes = append(x.classes, e)
	}
}

func (x *Index) addDefs(w *contentWriter, earlier *Index) {
	type ordered struct {
		order uint64
		def   value.Value
	}
	defs := make([]ordered, len(w.Defs()))
	for i, def := range w.Defs() {
		defs[i] = ordered{order: w.DefinitionOrder(w.Def(def)), def: def}
	}
	slices.SortFunc(defs, func(a, b ordered) int { return cmp.Compare(a.order, b.order) })
	w.Spend(len(defs))

	x.defs = make([]entry, 0, len(defs))
	x.positions = make(map[value.Value]int32, len(defs))
	for _, d := range defs {
		r := w.Def(d.def)
		if i, found := earlier.positions[d.def]; found && earlier.defs[i].holds(r) {
			x.addDef(w, d.def, earlier.defs[i].content)
		} else {
			x.addDef(w, d.def, w.ofRecord(r, nil))
			x.Digested++
		}
	}
}

func (x *Index) addDef(w *contentWriter, def value.Value, c content) {
	r := w.Def(def)
	x.positions[def] = int32(len(x.defs))
	x.defs = append(x.defs, entry{content: c, name: w.NameOf(r), record: r, def: def})
}

// addNamelessDefs adds each def that lost its name to an earlier one. Such a def is in no list, and can still be referred to.
func (x *Index) addNamelessDefs(w *contentWriter) {
	addTargets := func(targets []value.Value) {
		for _, target := range targets {
			if _, known := x.positions[target]; !known {
				x.addDef(w, target, w.ofRecord(w.Def(target), nil))
			}
		}
	}
	for _, e := range slices.Concat(x.classes, x.defsets) {
		addTargets(e.targets)
	}
	for i := 0; i < len(x.defs); i++ { // the list may grow
		addTargets(x.defs[i].targets)
	}
}

// addPlaces gives none to a nameless def, which sets it apart from the others.
func (x *Index) addPlaces(v *view.View) {
	var locs []value.Loc
	for _, entries := range [][]entry{x.classes, x.defs[:len(v.Defs())]} {
		for i := range entries {
			start := len(locs)
			locs = v.AppendLocs(locs, entries[i].record.Origin)
			entries[i].places = span{start: int32(start), end: int32(len(locs))}
		}
	}
	// The defs of a multiclass have the same few places, so only the distinct ones are sorted.
	numbers := map[value.Loc]int32{}
	var distinct []value.Loc
	x.places = make([]place, len(locs))
	for i, at := range locs {
		n, known := numbers[at]
		if !known {
			n = int32(len(distinct))
			numbers[at] = n
			distinct = append(distinct, at)
		}
		x.places[i].rank = n
	}
	ranked := rankPlaces(v, distinct)
	for i, p := range x.places {
		x.places[i] = ranked[p.rank]
	}
	x.placeRanks = len(distinct)
}

func rankPlaces(v *view.View, locs []value.Loc) []place {
	orders := make([]uint64, len(locs))
	for i, at := range locs {
		orders[i] = v.Order(at)
	}
	sorted := slices.Clone(orders)
	slices.Sort(sorted)
	places := make([]place, len(locs))
	for i, at := range locs {
		start, _ := v.Span(at)
		rank, _ := slices.BinarySearch(sorted, orders[i])
		places[i] = place{file: int32(start.File), rank: int32(rank)}
	}
	return places
}

func (x *Index) sortAnonymous() (positions []int32) {
	for i := range x.defs {
		if strings.HasPrefix(x.defs[i].name, value.AnonymousPrefix) {
			positions = append(positions, int32(i))
		}
	}
	slices.SortStableFunc(positions, func(a, b int32) int { return value.CompareNatural(x.defs[a].name, x.defs[b].name) })
	return positions
}
