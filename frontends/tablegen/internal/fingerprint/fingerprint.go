// Package fingerprint digests an expansion, so that a client can tell when a
// native backend would write what it wrote before.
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
	tokens := readSyntax(v)
	w := &recordWriter{
		View: v, stream: newStream(),
		values: make(map[value.Value]int, 4*len(v.Defs())), types: map[value.Type]int{}, lineages: map[value.Lineage]int{},
		layouts: map[*value.Layout]int{}, latest: map[*value.Layout][]value.Value{},
	}
	w.texts(v.Files)
	w.texts(tokens.novelties)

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
	v.SortByBirth(defs)
	w.number(len(defs))
	for _, r := range defs {
		w.record(r)
	}
	w.places(append(records, defs...))
	w.texts(tokens.defsets)
	for _, name := range tokens.defsets {
		w.value(cmp.Or(v.Global(v.FindName(name)), value.Unset))
	}
	return &pb.TableGenFingerprint{Records: w.sum(), Syntax: tokens.digest}
}

// A stream is hashed as it is written. Every part has a length or an end, so that two contents never make one stream.
type stream struct {
	hash hash.Hash
	buf  []byte
}

func newStream() *stream { return &stream{hash: sha256.New()} }

func (s *stream) number(n int) {
	if s.buf = binary.AppendVarint(s.buf, int64(n)); len(s.buf) > 32<<10 {
		s.hash.Write(s.buf)
		s.buf = s.buf[:0]
	}
}

func (s *stream) flag(set bool) { s.number(int(value.Bit(set) - value.False)) }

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

// numbered gives things numbers by first use, since the store's own shift with every unused variable.
func numbered[K comparable](known map[K]int, key K) (n int, seen bool) {
	if n, seen = known[key]; !seen {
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
	w.Work(len(r.Values) / 8)
	for i, x := range r.Values {
		if before == nil || x != before[i] {
			w.number(i)
			w.value(x)
		}
	}
	w.number(-1)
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
	content, isKnown := 0, true
	switch {
	case kind <= value.KindSmallInt:
		content = x.Small()
	case kind == value.KindAnonymous:
		content = int(w.AnonymousNumber(x))
	default:
		content, isKnown = numbered(w.values, x)
	}
	w.number(content<<kindBits | int(kind))
	switch {
	case isKnown:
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
	if w.flag(listed); listed {
		w.text(w.NameOf(r))
		return
	}
	w.Enter(r)
	w.record(r)
	w.Leave()
}

func (w *recordWriter) node(x value.Value) {
	t, operands := w.TypeOf(x), w.Operands(x)
	if w.typ(t); x.Kind() == value.KindOp {
		w.number(int(w.Op(x)))
		t, operands = w.OperatorType(x)
		w.typ(t)
	} else if x.Kind() == value.KindInstance {
		operands = operands[1:] // the type tells the class
	}
	w.number(len(operands))
	w.Enter(w.owner)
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
	sorted := slices.Compact(slices.Sorted(slices.Values(slices.Compact(slices.Clone(order)))))
	for i, at := range locs {
		start, _ := w.Span(at)
		rank, _ := slices.BinarySearch(sorted, order[i])
		w.number(int(start.File))
		w.number(rank)
	}
}
