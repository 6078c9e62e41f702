package eval

import (
	"iter"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/internal/sharing"
)

// A Result holds the records of a unit. It is immutable.
type Result struct {
	*value.Store
	// Includes lists the names of the includes that were reached.
	Includes []string

	// The first of each of these is unused.
	inclusions []inclusion
	sites      []site
	lets       []outerLet
}

// rootInclusion is the index of the root file's inclusion.
const rootInclusion = 1

// An inclusion is one reading of a file.
type inclusion struct {
	file  source.FileID
	tree  *syntax.Tree
	from  value.Loc // the include directive, if there is one
	depth int64
}

// Trees returns each tree that was read, once, in the order of reading.
func (r *Result) Trees() []*syntax.Tree {
	var trees []*syntax.Tree
	seen := map[*syntax.Tree]bool{}
	for _, in := range r.inclusions[rootInclusion:] {
		if !seen[in.tree] {
			seen[in.tree] = true
			trees = append(trees, in.tree)
		}
	}
	return trees
}

// Directives yields each include directive that was obeyed, in order, with the file that it led to.
func (r *Result) Directives() iter.Seq2[syntax.Place, source.FileID] {
	if root := r.inclusions[rootInclusion].tree; root.Spliced() {
		return root.Directives
	}
	return func(yield func(syntax.Place, source.FileID) bool) {
		for _, in := range r.inclusions[rootInclusion+1:] {
			if start, _ := r.Span(in.from); !yield(start, in.file) {
				return
			}
		}
	}
}

// Size is the memory that the result holds, with the trees that it refers to, in bytes.
func (r *Result) Size() int64 {
	return total(r.Shared()) + value.SliceBytes(r.inclusions) + value.SliceBytes(r.sites) + value.SliceBytes(r.lets)
}

// Shared lists the memory of the store and the trees, as sharing.Holder asks.
func (r *Result) Shared() sharing.Parts {
	parts := sharing.Parts{}
	r.AddParts(parts)
	for _, tree := range r.Trees() {
		tree.AddParts(parts)
	}
	return parts
}

func total(parts sharing.Parts) (bytes int64) {
	for _, part := range parts {
		bytes += part
	}
	return bytes
}

// ClassesByName returns the classes in the order of their names.
func (r *Result) ClassesByName() []*value.Class {
	classes := r.Classes()
	slices.SortFunc(classes, func(a, b *value.Class) int { return strings.Compare(r.TextOf(a.Name), r.TextOf(b.Name)) })
	return classes
}

// A NamedDef is a def with the text of its name.
type NamedDef struct {
	Name   string
	Record *value.Record
}

// DefsByName returns the defs in the order of their names.
func (r *Result) DefsByName() []NamedDef {
	defs := make([]NamedDef, len(r.Defs()))
	for i, def := range r.Defs() {
		record := r.Def(def)
		defs[i] = NamedDef{Name: r.TextOf(record.Name), Record: record}
	}
	slices.SortFunc(defs, func(a, b NamedDef) int { return strings.Compare(a.Name, b.Name) })
	return defs
}
