package reach

// A tool takes seconds to read a large input, and each run tells of one listed class. So it is
// first asked about a sample: the defs that it names, and those that they lead to, written out flat.
//
//	class frontd_fields_1 { int Size = ?; string Name = ?; let Size = 4; let Name = "add"; }
//	def "ADD" : frontd_fields_1, Encoding, Instruction {}
//	def "SUB" : frontd_fields_1, Encoding, Instruction { let Name = "sub"; }
//
// The sample need not be faithful, and has "?" for whatever is hard to write. What
// it teaches only ever adds to the listed classes, and the true input is tried afterwards.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

const (
	mostSampleBytes = 4 << 20
	mostSampleDepth = 64
)

// sample returns the text and the classes that it needs, or nothing if it would be too long to save time.
func sample(v *view.View, request *pb.TableGenReadsRequest) (text []byte, classes []string) {
	named := newSet(v, request.GetWords())
	s := newSet(v, nil)
	for _, def := range libraryDefs(v) {
		if named.values.has(def) {
			s.add(def)
		}
	}
	for _, name := range request.GetSampled() {
		if class := v.ClassNamed(name); class != nil {
			s.add(lastDefOf(v, class))
		}
	}
	s.grow()

	w := &sampleWriter{View: v, written: map[value.Value]bool{}, firsts: map[*value.Layout]first{}, classes: map[string]bool{}}
	for _, def := range v.Defs() {
		if s.values.has(def) {
			w.def(def)
		}
		if len(w.buf) > mostSampleBytes {
			return nil, nil
		}
	}
	// A backend may read a class's defaults. The classes are defined last, so that no def takes time to inherit them.
	for _, class := range v.Classes() {
		if name := v.ClassName(class.ID); named.named[class.ID] && w.classes[name] {
			w.class(name, &class.Record)
		}
	}
	return w.buf, slices.Sorted(maps.Keys(w.classes))
}

// lastDefOf returns None if the class has no def. The last is likely to be the project's own, and not a library's placeholder.
func lastDefOf(v *view.View, class *value.Class) value.Value {
	v.Spend(len(v.Defs()))
	for _, def := range slices.Backward(v.Defs()) {
		if v.Derives(v.Def(def).Lineage, class.ID) {
			return def
		}
	}
	return value.None
}

// libraryDefs returns the defs that come before the input file's own, and are written out rather than made by a defm.
// Those that a tool cannot do without are among them, as LLVM's PHI is. The others would only make the sample slow.
func libraryDefs(v *view.View) (defs []value.Value) {
	for _, def := range v.Defs() {
		locs := v.AppendLocs(nil, v.Def(def).Origin)
		if start, _ := v.Span(locs[len(locs)-1]); start.File == 0 {
			break
		}
		if len(locs) == 1 {
			defs = append(defs, def)
		}
	}
	return defs
}

type sampleWriter struct {
	*view.View
	buf     []byte
	current value.Value   // the latest def
	layout  *value.Layout // of the record under way
	field   value.Field   // under way
	written map[value.Value]bool
	firsts  map[*value.Layout]first
	classes map[string]bool
}

// A first is the first def with a layout. A class has its fields, so that the others need only say how they differ.
type first struct {
	class  string
	values []value.Value
}

func (w *sampleWriter) put(texts ...string) {
	for _, text := range texts {
		w.buf = append(w.buf, text...)
	}
}

func (w *sampleWriter) def(def value.Value) {
	r := w.Def(def)
	w.current = def
	base, known := w.firsts[r.Layout]
	if !known {
		base = first{class: fmt.Sprint("frontd_fields_", len(w.firsts)), values: r.Values}
		w.firsts[r.Layout] = base
		w.class(base.class, r)
	}
	w.layout = r.Layout
	w.put("def ")
	w.quoted(w.NameOf(r))
	w.put(" : ", base.class)
	for _, name := range distinctNames(w.View, w.Superclasses(r)) {
		w.classes[name] = true
		w.put(", ", name)
	}
	w.put(" {")
	for i, field := range r.Layout.Fields {
		if r.Values[i] != base.values[i] {
			w.let(field, r.Values[i])
		}
	}
	w.put("}\n")
	w.written[def] = true
}

func (w *sampleWriter) class(name string, r *value.Record) {
	w.layout = r.Layout
	w.put("class ", name, " {")
	for field := range view.Fields(r) {
		if class := w.classIn(field.Type); class != "" {
			w.classes[class] = true
		}
		w.put(w.TypeString(field.Type), " ", w.Text(field.Name), ";")
	}
	for field, x := range view.Fields(r) {
		if x != value.Unset {
			w.let(field, x)
		}
	}
	w.put("}\n")
}

// classIn returns the C of the types C and list<C>, or "".
func (w *sampleWriter) classIn(t value.Type) string {
	for w.TypeKind(t) == value.TypeList {
		t = w.Element(t)
	}
	if classes := w.ClassesOf(t); len(classes) > 0 {
		return w.ClassName(classes[0])
	}
	return ""
}

func (w *sampleWriter) let(field value.Field, x value.Value) {
	w.field = field
	w.put("let ", w.Text(field.Name), "=")
	w.value(x, 0)
	w.put(";")
}

// escapes has pairs of a character and what is written for it.
var escapes = []string{`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", ""}

func (w *sampleWriter) quoted(text string) {
	for pair := range slices.Chunk(escapes, 2) {
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	w.put(`"`, text, `"`)
}

func (w *sampleWriter) value(x value.Value, depth int) {
	w.Spend(1)
	if depth > mostSampleDepth || len(w.buf) > mostSampleBytes {
		x = value.Unset
	}
	switch x.Kind() {
	case value.KindBit, value.KindSmallInt, value.KindLargeInt:
		n, _ := w.Number(x)
		w.buf = strconv.AppendInt(w.buf, n, 10)
	case value.KindString, value.KindCode:
		w.quoted(w.TextOf(x))
	case value.KindDef:
		w.reference(x)
	case value.KindBits:
		bits := slices.Clone(w.Operands(x))
		slices.Reverse(bits)
		w.sequence("{", bits, "}", depth)
	case value.KindList:
		w.sequence("[", w.Operands(x), "]", depth)
	case value.KindDag:
		w.dag(w.Operands(x), depth)
	case value.KindBitOf:
		w.bitOfField(w.Operands(x)[0], w.Operands(x)[1].Small())
	default:
		w.put("?")
	}
}

func (w *sampleWriter) reference(def value.Value) {
	r := w.Def(def)
	switch {
	case !w.written[def] && def != w.current:
		w.put("?")
	case w.written[def] && isWord(w.NameOf(r)) && w.layout.Find(r.Name.Name()) < 0:
		w.put(w.NameOf(r))
	default:
		w.put("!cast<", cmp.Or(w.classIn(w.field.Type), w.firsts[r.Layout].class), ">(")
		w.quoted(w.NameOf(r))
		w.put(")")
	}
}

func (w *sampleWriter) bitOfField(field value.Value, index int) {
	if field.Kind() == value.KindVar && w.layout.Find(w.VarName(field)) >= 0 {
		w.put(w.Text(w.VarName(field)), "{", strconv.Itoa(index), "}")
	} else {
		w.put("?")
	}
}

func (w *sampleWriter) sequence(opening string, elements []value.Value, closing string, depth int) {
	w.put(opening)
	for i, element := range elements {
		if i > 0 {
			w.put(",")
		}
		w.value(element, depth+1)
	}
	w.put(closing)
}

func (w *sampleWriter) dag(operands []value.Value, depth int) {
	w.put("(")
	for i := 0; i < len(operands); i += 2 {
		if i > 2 {
			w.put(",")
		}
		w.put(" ")
		if x := operands[i]; x.Kind() == value.KindList && len(w.Operands(x)) == 0 {
			w.put("[]<int>") // nothing else says what its type is
		} else {
			w.value(x, depth+1)
		}
		if name := operands[i+1]; name.IsString() && w.TextOf(name) != "" && isWord(w.TextOf(name)) {
			w.put(":$", w.TextOf(name))
		}
	}
	w.put(")")
}

// isWord reports whether a text has only letters, digits and underscores.
func isWord(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool {
		return c != '_' && (c < '0' || c > '9') && (c < 'a' || c > 'z') && (c < 'A' || c > 'Z')
	})
}
