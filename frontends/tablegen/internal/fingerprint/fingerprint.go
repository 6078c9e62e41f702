// Package fingerprint digests an expansion, so that a client can tell when a
// native backend, such as llvm-tblgen -gen-instr-info, would write what it wrote before.
//
// There are two digests. That of the records covers what a backend can see: every class,
// def and defset, their order, and the file that each is in. An unused variable
// leaves it alone, and so does writing !add(1, 1) for 2. That of the syntax covers
// every token, and is for an output that shows places. Comments and layout change neither.
//
// Equal records must give an equal digest whatever else the store holds, and a handle
// depends on all that was made before it. So the digest has no handle in it. Values,
// types and layouts are numbered in the order in which they are met. The first time, the
// number is followed by the content; after that it stands alone. A value that shares its
// parts therefore takes time in proportion to its size in the store, and not in print.
package fingerprint

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Of returns the digests.
func Of(v *view.View) *pb.TableGenFingerprint {
	summary := readSyntax(v)
	w := &recordWriter{
		View:     v,
		stream:   newStream(),
		values:   make(map[value.Value]int, 4*len(v.Defs())),
		types:    map[value.Type]int{},
		lineages: map[value.Lineage]int{},
		layouts:  map[*value.Layout]int{},
		latest:   map[*value.Layout][]value.Value{},
	}
	w.texts(v.Files)
	w.texts(summary.versionedFeatures)

	var records []*value.Record
	w.number(len(v.Classes()))
	for _, class := range v.Classes() {
		records = append(records, &class.Record)
		w.record(&class.Record)
		w.number(len(class.Parameters))
		for _, p := range class.Parameters {
			w.field(value.Field{Name: p.Qualified, Type: p.Type})
			w.value(p.Default)
		}
	}
	defs := v.DefsOf()
	v.SortByDefinition(defs)
	w.number(len(defs))
	for _, r := range defs {
		w.record(r)
	}
	w.places(append(records, defs...))
	w.texts(summary.defsets)
	for _, name := range summary.defsets {
		w.value(cmp.Or(v.Global(v.FindName(name)), value.Unset))
	}
	return &pb.TableGenFingerprint{Records: w.sum(), Syntax: summary.digest}
}

// A stream is hashed as it is written. Every part has a length or an end, so that two contents never make one stream.
type stream struct {
	hash hash.Hash
	buf  []byte
}

func newStream() *stream { return &stream{hash: sha256.New()} }

func (s *stream) number(n int) {
	s.buf = binary.AppendVarint(s.buf, int64(n))
	if len(s.buf) > 32<<10 {
		s.hash.Write(s.buf)
		s.buf = s.buf[:0]
	}
}

func (s *stream) flag(set bool) { s.number(value.Bit(set).BitNumber()) }

func (s *stream) text(text string) {
	s.number(len(text))
	s.buf = append(s.buf, text...)
}

func (s *stream) texts(texts []string) {
	s.number(len(texts))
	for _, text := range texts {
		s.text(text)
	}
}

func (s *stream) sum() []byte {
	s.hash.Write(s.buf)
	return s.hash.Sum(nil)
}

// numbered returns a key's number, which is the next one if the key has not been seen.
func numbered[K comparable](known map[K]int, key K) (n int, seen bool) {
	n, seen = known[key]
	if !seen {
		n = len(known)
		known[key] = n
	}
	return n, seen
}

// isNew writes something's number, and reports whether its content has yet to follow.
func isNew[K comparable](s *stream, known map[K]int, key K) bool {
	n, seen := numbered(known, key)
	s.number(n)
	return !seen
}

type recordWriter struct {
	*view.View
	*stream
	owner *value.Record

	values   map[value.Value]int
	types    map[value.Type]int
	lineages map[value.Lineage]int
	layouts  map[*value.Layout]int
	latest   map[*value.Layout][]value.Value // the values of the last record with each layout
}

func (w *recordWriter) record(r *value.Record) {
	w.owner = r
	w.text(w.NameOf(r))
	w.flag(r.Anonymous)
	if isNew(w.stream, w.lineages, r.Lineage) {
		w.number(len(w.Parents(r.Lineage)))
		for _, parent := range w.Parents(r.Lineage) {
			w.text(w.ClassName(parent))
		}
	}
	if isNew(w.stream, w.layouts, r.Layout) {
		w.number(len(r.Values))
		for field := range view.Fields(r) {
			w.field(field)
		}
	}
	// Most values are those of the last such record, and are left out.
	before := w.latest[r.Layout]
	w.latest[r.Layout] = r.Values
	w.Spend(len(r.Values) / 8)
	for i, x := range r.Values {
		if before == nil || x != before[i] {
			w.number(i)
			w.value(x)
		}
	}
	w.number(-1) // ends the fields
}

func (w *recordWriter) field(f value.Field) {
	w.value(f.Name.Value())
	w.typ(f.Type)
	w.flag(f.Keyword)
}

func (w *recordWriter) typ(t value.Type) {
	if isNew(w.stream, w.types, t) {
		w.text(w.TypeString(t))
	}
}

func (w *recordWriter) value(x value.Value) {
	const kindBits = 4
	kind := x.Kind()
	content := 0
	isKnown := true
	switch {
	case kind <= value.KindSmallInt:
		content = x.Small()
	case kind == value.KindAnonymous:
		content = int(w.AnonymousNumber(x))
	default:
		content, isKnown = numbered(w.values, x)
	}
	w.number(content<<kindBits | int(kind))
	if isKnown {
		return
	}
	switch {
	case x.IsString():
		w.text(w.TextOf(x))
	case kind == value.KindDef:
		w.def(w.Def(x))
	default:
		w.node(x)
	}
}

func (w *recordWriter) def(r *value.Record) {
	// A def that lost its name to an earlier one is in no list, and can still be referred to.
	listed := w.DefNamed(w.NameOf(r)) == r
	w.flag(listed)
	if listed {
		w.text(w.NameOf(r))
		return
	}
	w.EnterValue(r)
	w.record(r)
	w.Leave()
}

func (w *recordWriter) node(x value.Value) {
	t := w.TypeOf(x)
	operands := w.Operands(x)
	w.typ(t)
	if x.Kind() == value.KindOp {
		w.number(int(w.Op(x)))
		t, operands = w.OperatorType(x)
		w.typ(t)
	} else if x.Kind() == value.KindInstance {
		operands = operands[1:] // the type tells the class
	}
	w.number(len(operands))
	w.EnterValue(w.owner)
	for _, operand := range operands {
		w.value(operand)
	}
	w.Leave()
}

// places writes what shows of the records' places without a line being printed:
// the file of each, which MLIR's backends select by, and their order.
func (w *recordWriter) places(records []*value.Record) {
	var locs []value.Loc
	for _, r := range records {
		locs = w.AppendLocs(locs, r.Origin)
		w.number(len(locs))
	}
	order := make([]uint64, len(locs))
	for i, at := range locs {
		order[i] = w.Order(at)
	}
	sorted := slices.Compact(slices.Clone(order)) // neighbours are often equal, and dropping them first shortens the sort
	slices.Sort(sorted)
	sorted = slices.Compact(sorted)
	for i, at := range locs {
		start, _ := w.Span(at)
		rank, _ := slices.BinarySearch(sorted, order[i])
		w.number(int(start.File))
		w.number(rank)
	}
}
