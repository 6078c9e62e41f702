package backend

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// Detailed is --print-detailed-records, without the closing figures about llvm-tblgen's own allocator.
func Detailed(ctx context.Context, result *eval.Result, files []string, input string) ([][]byte, error) {
	out := newOutput(ctx, result)
	bases := baseNames(files)
	globals := slices.SortedFunc(result.Names(value.GlobalSpace), func(a, b value.Name) int {
		return strings.Compare(result.Text(a), result.Text(b))
	})
	classes := result.ClassesByName()
	defs := result.DefsByName()

	printItems := func(count int, printItem func(w *detailWriter, i int) *value.Record) error {
		return out.each(count, func(p *value.Printer) itemPrinter {
			w := &detailWriter{Printer: p, view: view.New(ctx, result, bases), classPlaces: map[value.Origin][]fieldPlace{}}
			return func(i int) *value.Record { return printItem(w, i) }
		})
	}

	out.Put("DETAILED RECORDS for file " + input + "\n")
	out.Put(sectionHeading("Global Variables", len(globals)) + "\n")
	err := printItems(len(globals), func(w *detailWriter, i int) *value.Record {
		w.Put(w.Text(globals[i]) + " = ")
		w.Value(result.Global(globals[i]))
		w.Put("\n")
		return nil
	})
	if err != nil {
		return nil, err
	}
	out.Put(sectionHeading("Classes", len(classes)))
	err = printItems(len(classes), func(w *detailWriter, i int) *value.Record { return w.class(classes[i]) })
	if err != nil {
		return nil, err
	}
	out.Put(sectionHeading("Records", len(defs)))
	err = printItems(len(defs), func(w *detailWriter, i int) *value.Record { return w.def(defs[i].Record) })
	if err != nil {
		return nil, err
	}
	return out.Chunks, nil
}

func sectionHeading(title string, count int) string {
	return fmt.Sprintf("\n-------------------- %s (%d) --------------------\n", title, count)
}

type detailWriter struct {
	*value.Printer
	view        *view.View
	classPlaces map[value.Origin][]fieldPlace
	places      []string // by value.Name, of the fields of the record under way
}

// A fieldPlace is a place where a field is declared or set.
type fieldPlace struct {
	name  value.Name
	place string
	isLet bool
}

// replaces reports whether this place is printed rather than an earlier one. The last let counts, or else the first declaration.
func (f fieldPlace) replaces(earlier string) bool { return f.isLet || earlier == "" }

func (w *detailWriter) place(at value.Loc) string {
	start, _ := w.view.Span(at)
	return "|" + w.view.Files[start.File] + ":" + strconv.Itoa(int(start.Line())) + "|"
}

// eachPlace yields the places in a record's origin, in order.
func (w *detailWriter) eachPlace(o value.Origin, yield func(fieldPlace)) {
	for _, event := range w.view.History(o) {
		switch event.Kind {
		case value.Declared, value.Assigned:
			yield(w.placeOf(event))
		case value.Enclosed:
			for _, let := range w.view.Lets(event) {
				yield(w.placeOf(let))
			}
		case value.Inherited:
			for _, f := range w.inherited(event.Nested) {
				yield(f)
			}
		}
	}
}

func (w *detailWriter) placeOf(event value.Event) fieldPlace {
	name, at := w.view.Subject(event)
	return fieldPlace{name: w.FindName(name), place: w.place(at), isLet: event.Kind == value.Assigned}
}

// inherited returns one place for each field of a class.
func (w *detailWriter) inherited(class value.Origin) []fieldPlace {
	fields, known := w.classPlaces[class]
	if !known {
		places := map[value.Name]string{}
		w.eachPlace(class, func(f fieldPlace) {
			if f.replaces(places[f.name]) {
				places[f.name] = f.place
			}
		})
		for name, place := range places {
			fields = append(fields, fieldPlace{name: name, place: place})
		}
		w.classPlaces[class] = fields
	}
	return fields
}

func (w *detailWriter) class(c *value.Class) *value.Record {
	w.Put("\n" + w.ClassName(c.ID) + "  " + w.place(w.Definition(&c.Record)) + "\n")
	w.heading("Template args", len(c.Parameters))
	for _, p := range c.Parameters {
		w.member(value.Field{Name: p.Qualified, Type: p.Type}, p.Default, w.place(p.At))
	}
	return w.body(&c.Record, len(c.Parameters))
}

func (w *detailWriter) def(r *value.Record) *value.Record {
	name := w.NameOf(r)
	locs := w.AppendLocs(nil, r.Origin)
	if name == "" {
		name = `""`
	}
	w.Put("\n" + name + "  " + w.place(locs[0]) + "\n")
	if len(locs) > 1 {
		w.Put("  Defm sequence:")
		for _, at := range slices.Backward(locs) {
			w.Put(" " + w.place(at))
		}
		w.Put("\n")
	}
	return w.body(r, 0)
}

func (w *detailWriter) body(r *value.Record, parameters int) *value.Record {
	w.Put("  Superclasses:")
	if r.Lineage == 0 {
		w.Put(" (none)")
	}
	for _, class := range w.AppendSuperclasses(nil, r.Lineage) {
		if slices.Contains(w.Parents(r.Lineage), class) {
			w.Put(" " + w.ClassName(class))
		} else {
			w.Put(" (" + w.ClassName(class) + ")")
		}
	}
	w.Put("\n")

	w.heading("Fields", len(r.Values)+parameters)
	w.eachPlace(r.Origin, func(f fieldPlace) {
		if missing := int(f.name) + 1 - len(w.places); missing > 0 {
			w.places = append(w.places, make([]string, missing)...)
		}
		if f.replaces(w.places[f.name]) {
			w.places[f.name] = f.place
		}
	})
	for field, v := range view.Fields(r) {
		w.member(field, v, w.places[field.Name])
		w.places[field.Name] = ""
	}
	return r
}

func (w *detailWriter) heading(title string, count int) {
	w.Put("  " + title + ":")
	if count == 0 {
		w.Put(" (none)")
	}
	w.Put("\n")
}

func (w *detailWriter) member(field value.Field, v value.Value, place string) {
	w.Put("    ")
	w.Declaration(field, v)
	w.Put("  ")
	w.Put(place)
	w.Put("\n")
}
