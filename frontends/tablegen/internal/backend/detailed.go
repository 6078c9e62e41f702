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
	out, bases := newOutput(ctx, result), baseNames(files)
	globals := slices.SortedFunc(result.Names(value.GlobalSpace), func(a, b value.Name) int {
		return strings.Compare(result.Text(a), result.Text(b))
	})
	classes, defs := result.ClassesByName(), result.DefsByName()

	out.Put("DETAILED RECORDS for file " + input + "\n")
	for _, section := range []struct {
		heading string
		count   int
		print   func(w *detailWriter, i int) *value.Record
	}{
		{"Global Variables", len(globals), func(w *detailWriter, i int) *value.Record {
			w.Put(w.Text(globals[i]) + " = ")
			w.Value(result.Global(globals[i]))
			w.Put("\n")
			return nil
		}},
		{"Classes", len(classes), func(w *detailWriter, i int) *value.Record { return w.class(classes[i]) }},
		{"Records", len(defs), func(w *detailWriter, i int) *value.Record { return w.def(defs[i].Record) }},
	} {
		out.Put(fmt.Sprintf("\n-------------------- %s (%d) --------------------\n", section.heading, section.count))
		if section.heading == "Global Variables" {
			out.Put("\n")
		}
		err := out.each(section.count, func(p *value.Printer) itemPrinter {
			w := &detailWriter{Printer: p, view: view.New(ctx, result, bases), classPlaces: map[value.Origin][]fieldPlace{}}
			return func(i int) *value.Record { return section.print(w, i) }
		})
		if err != nil {
			return nil, err
		}
	}
	return out.Chunks, nil
}

type detailWriter struct {
	*value.Printer
	view        *view.View
	classPlaces map[value.Origin][]fieldPlace
	places      []string // by value.Name, of the fields of the record under way
}

// A fieldPlace is a claim to be where a field is.
type fieldPlace struct {
	name  value.Name
	place string
	isLet bool
}

func (f fieldPlace) beats(earlier string) bool { return f.isLet || earlier == "" }

func (w *detailWriter) place(at value.Loc) string {
	start, _ := w.view.Span(at)
	return "|" + w.view.Files[start.File] + ":" + strconv.Itoa(int(start.Line())) + "|"
}

// claims yields the claims in a record's origin, in order.
func (w *detailWriter) claims(o value.Origin, yield func(fieldPlace)) {
	for _, event := range w.view.History(o) {
		switch event.Kind {
		case value.Declared, value.Assigned:
			yield(w.claim(event))
		case value.Enclosed:
			for _, let := range w.view.Lets(event) {
				yield(w.claim(let))
			}
		case value.Inherited:
			for _, claim := range w.inherited(event.Nested) {
				yield(claim)
			}
		}
	}
}

func (w *detailWriter) claim(event value.Event) fieldPlace {
	name, at := w.view.Subject(event)
	return fieldPlace{w.FindName(name), w.place(at), event.Kind == value.Assigned}
}

// inherited returns one claim for each field of a class.
func (w *detailWriter) inherited(class value.Origin) []fieldPlace {
	claims, known := w.classPlaces[class]
	if !known {
		places := map[value.Name]string{}
		w.claims(class, func(claim fieldPlace) {
			if claim.beats(places[claim.name]) {
				places[claim.name] = claim.place
			}
		})
		for name, place := range places {
			claims = append(claims, fieldPlace{name: name, place: place})
		}
		w.classPlaces[class] = claims
	}
	return claims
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
	name, locs := w.NameOf(r), w.AppendLocs(nil, r.Origin)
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
	w.claims(r.Origin, func(claim fieldPlace) {
		w.places = append(w.places, make([]string, max(0, int(claim.name)+1-len(w.places)))...)
		if claim.beats(w.places[claim.name]) {
			w.places[claim.name] = claim.place
		}
	})
	for field, v := range view.Fields(r) {
		w.member(field, v, w.places[field.Name])
		w.places[field.Name] = ""
	}
	return r
}

func (w *detailWriter) heading(title string, count int) {
	if w.Put("  " + title + ":"); count == 0 {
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
