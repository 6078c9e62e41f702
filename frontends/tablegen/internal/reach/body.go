package reach

// Some backends pass over a def with no fields in silence. MLIR's -gen-dialect-doc heeds a DialectAttr only if its
// field `dialect` is the right one, and -gen-type-constraint-decls a constraint only if it has a `cppFunctionName`.
// So a class is also tried with defs in which every string and flag is set, and that belong to each possible owner:
//
//	string summary = frontd_name; bit isOptional = 1; Dialect dialect = !cast<Dialect>("Pond");
//
// The other fields are left out, so that a backend which goes on to read them fails.

import (
	"fmt"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// mostOwners is the most defs that a class may have, to be taken for one whose defs own others.
const mostOwners = 32

type bodyWriter struct {
	*view.View
	candidates map[value.Type][]string // what owners returns
}

// of returns bodies for defs of a class: one, or as many as it takes for each field to have each of its owners.
func (w *bodyWriter) of(class *value.Class) (bodies [][]byte) {
	for variant, variants := 0, 1; variant < variants; variant++ {
		var body []byte
		for field := range view.Fields(&class.Record) {
			if choices := w.choices(field.Type); len(choices) > 0 {
				variants = max(variants, len(choices))
				body = fmt.Appendf(body, "%s %s=%s;", w.TypeString(field.Type), w.Text(field.Name), choices[variant%len(choices)])
			}
		}
		w.Spend(len(class.Values))
		w.Charge(len(body))
		bodies = append(bodies, body)
	}
	return bodies
}

// choices returns the values to give a field of a type.
func (w *bodyWriter) choices(t value.Type) []string {
	switch kind := w.TypeKind(t); {
	case kind == value.TypeBit || kind == value.TypeInt:
		return []string{"1"}
	case kind == value.TypeString:
		return []string{"frontd_name"}
	case kind == value.TypeList && w.Element(t) == value.StringType:
		return []string{"[frontd_name]"}
	case kind == value.TypeRecord && len(w.ClassesOf(t)) == 1:
		owners, known := w.candidates[t]
		if !known {
			owners = w.owners(w.Class(w.ClassesOf(t)[0]))
			w.candidates[t] = owners
		}
		return owners
	}
	return nil
}

// owners returns an expression for each named def of a class, or nothing if there are many.
func (w *bodyWriter) owners(class *value.Class) (owners []string) {
	for _, r := range w.DefsOf(class) {
		if name := w.NameOf(r); isWord(name) && !strings.Contains(name, value.AnonymousPrefix) {
			owners = append(owners, fmt.Sprintf("!cast<%s>(%q)", w.ClassName(class.ID), name))
		}
		if len(owners) > mostOwners {
			return nil
		}
	}
	return owners
}
