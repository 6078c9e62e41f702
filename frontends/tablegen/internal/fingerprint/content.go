package fingerprint

// Equal records must give an equal digest whatever else the store holds, and a handle
// depends on all that was made before it. So a digest has no handle in it. A list, a dag or
// a long string is written as its own digest, which is worked out once. A value that shares its
// parts therefore takes time in proportion to its size in the store, and not in print.
//
// A def is written as its name, unless it is a target: an anonymous def, whose number any edit
// above it may shift, or a def that lost its name to an earlier one. The digest of
//
//	def a { dag D = (add Imm<1>, Imm<2>, Imm<1>); }
//
// has "(add target 0, target 1, target 0)" in it, and comes with a list of the two targets.
// It stays true when they are renumbered. Which defs they are is said where the digests are joined.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// A content describes a record or a value, apart from its place.
type content struct {
	digest  Digest
	targets []value.Value // each once, in the order of first use
	// volatile says that the digest has an anonymous def's number in it after all, and is true of one expansion only.
	volatile bool
}

// splitAnonymous returns the 12 and the "rr" of "anonymous_12rr", which an anonymous defm makes. A name with no such number gives -1 and itself.
func splitAnonymous(name string) (number int, rest string) {
	numbered, found := strings.CutPrefix(name, value.AnonymousPrefix)
	if !found {
		return -1, name
	}
	rest = strings.TrimLeft(numbered, "0123456789")
	digits := numbered[:len(numbered)-len(rest)]
	number, err := strconv.Atoi(digits)
	if err != nil || digits[0] == '0' && digits != "0" {
		return -1, name
	}
	return number, rest
}

// LastAnonymous returns the highest number in the name of a def, or -1.
func LastAnonymous(v *view.View) int {
	last := -1
	for _, def := range v.Defs() {
		number, _ := splitAnonymous(v.NameOf(v.Def(def)))
		last = max(last, number)
	}
	return last
}

func isNumbered(name string) bool {
	number, _ := splitAnonymous(name)
	return number >= 0
}

// A draft is a content in the making.
type draft struct {
	content
	start   int                 // in the stream
	indices map[value.Value]int // of the targets, once there are too many to search
}

func (d *draft) indexOf(target value.Value) int {
	const mostSearched = 16
	searched := d.targets[:min(len(d.targets), mostSearched)]
	if i := slices.Index(searched, target); i >= 0 {
		return i
	}
	if i, known := d.indices[target]; known {
		return i
	}
	i := len(d.targets)
	d.targets = append(d.targets, target)
	if i == mostSearched {
		d.indices = map[value.Value]int{}
	}
	if i >= mostSearched {
		d.indices[target] = i
	}
	return i
}

// A contentWriter works out contents.
type contentWriter struct {
	*view.View
	stream
	owner *value.Record // for an error's place

	values  map[value.Value]int // an index into known
	known   []content
	types   map[value.Type]string
	layouts map[*value.Layout]*Digest
}

func newContentWriter(v *view.View) *contentWriter {
	return &contentWriter{
		View:    v,
		values:  map[value.Value]int{},
		types:   map[value.Type]string{},
		layouts: map[*value.Layout]*Digest{},
	}
}

func (w *contentWriter) begin() draft { return draft{start: len(w.buf)} }

func (w *contentWriter) end(d *draft) content {
	d.digest = w.cut(d.start)
	return d.content
}

// ofRecord returns the content of a def, or of a class with its parameters.
func (w *contentWriter) ofRecord(r *value.Record, parameters []value.Parameter) content {
	w.owner = r
	w.Spend(len(r.Values) / 8)
	d := w.begin()
	number, name := splitAnonymous(w.NameOf(r))
	w.flag(number >= 0)
	w.text(name)
	w.flag(r.Anonymous)
	w.number(len(w.Parents(r.Lineage)))
	for _, parent := range w.Parents(r.Lineage) {
		w.text(w.ClassName(parent))
	}
	w.digest(w.layout(r))
	for _, x := range r.Values {
		w.value(&d, x)
	}
	for _, p := range parameters {
		w.field(value.Field{Name: p.Qualified, Type: p.Type})
		w.value(&d, p.Default)
	}
	return w.end(&d)
}

// ofGlobal returns the content of a defset.
func (w *contentWriter) ofGlobal(name string) content {
	w.owner = nil
	d := w.begin()
	w.text(name)
	w.value(&d, w.Global(w.FindName(name)))
	return w.end(&d)
}

func (w *contentWriter) layout(r *value.Record) *Digest {
	digest := w.layouts[r.Layout]
	if digest == nil {
		start := len(w.buf)
		for field := range view.Fields(r) {
			w.field(field)
		}
		digest = new(w.cut(start))
		w.layouts[r.Layout] = digest
	}
	return digest
}

func (w *contentWriter) field(f value.Field) {
	w.text(w.Text(f.Name))
	w.typ(f.Type)
	w.flag(f.Keyword)
}

func (w *contentWriter) typ(t value.Type) {
	text, known := w.types[t]
	if !known {
		text = w.TypeString(t)
		w.types[t] = text
	}
	w.text(text)
}

func (w *contentWriter) value(d *draft, x value.Value) {
	const kindBits = 4
	kind := x.Kind()
	switch {
	case kind <= value.KindSmallInt:
		w.number(x.Small()<<kindBits | int(kind))
	case kind == value.KindAnonymous:
		w.number(int(w.AnonymousNumber(x))<<kindBits | int(kind))
		d.volatile = true
	case kind == value.KindDef:
		w.number(int(kind))
		w.def(d, x)
	case x.IsString() && len(w.TextOf(x)) <= len(Digest{}):
		w.number(1<<kindBits | int(kind))
		w.text(w.TextOf(x))
	default:
		w.number(int(kind))
		w.part(d, w.ofValue(x))
	}
}

func (w *contentWriter) def(d *draft, def value.Value) {
	r := w.Def(def)
	name := w.NameOf(r)
	if r.Name.IsString() && w.FindDef(r.Name.Name()) == def && !isNumbered(name) {
		w.number(-1)
		w.text(name)
	} else {
		w.number(d.indexOf(def))
	}
}

// part writes the content of a value into that of what holds it.
func (w *contentWriter) part(d *draft, part *content) {
	w.digest(&part.digest)
	w.Spend(len(part.targets))
	for _, target := range part.targets {
		w.number(d.indexOf(target))
	}
	d.volatile = d.volatile || part.volatile
}

// ofValue returns the content of a node or a long string.
func (w *contentWriter) ofValue(x value.Value) *content {
	if i, known := w.values[x]; known {
		return &w.known[i]
	}
	d := w.begin()
	if x.IsString() {
		w.text(w.TextOf(x))
	} else {
		w.node(&d, x)
	}
	w.values[x] = len(w.known)
	w.known = append(w.known, w.end(&d))
	return &w.known[len(w.known)-1]
}

func (w *contentWriter) node(d *draft, x value.Value) {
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
	w.EnterValue(w.owner)
	for _, operand := range operands {
		w.value(d, operand)
	}
	w.Leave()
}
