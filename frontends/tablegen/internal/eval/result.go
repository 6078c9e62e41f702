package eval

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A Result holds the records of a unit. It is immutable.
type Result struct {
	*value.Store
	// Includes lists the names of the includes that were reached.
	Includes []string

	inclusions []inclusion // by value.Loc's Inclusion, which is never 0
}

// An inclusion is one reading of a file.
type inclusion struct {
	file  source.FileID
	tree  *syntax.Tree
	from  value.Loc // the include directive, if there is one
	depth int64
}

// Span returns where a node starts and ends.
func (r *Result) Span(at value.Loc) (start, end syntax.Place) {
	in := &r.inclusions[at.Inclusion]
	node := &in.tree.Nodes[at.Node]
	return in.tree.Place(in.file, node.Start), in.tree.Place(in.file, node.End)
}

// Size is the memory that the result holds, with the trees that it refers to, in bytes.
func (r *Result) Size() int64 {
	size := r.Store.Size()
	counted := map[*syntax.Tree]bool{}
	for _, in := range r.inclusions[1:] {
		if !counted[in.tree] {
			counted[in.tree] = true
			size += in.tree.Size()
		}
	}
	return size
}

// ClassesByName returns the classes in the order of their names.
func (r *Result) ClassesByName() []*value.Class {
	classes := slices.Clone(r.Classes())
	slices.SortFunc(classes, func(a, b *value.Class) int { return strings.Compare(r.TextOf(a.Name), r.TextOf(b.Name)) })
	return classes
}

// A NamedDef is a def with its name at hand.
type NamedDef struct {
	Name   string
	Record *value.Record
}

// DefsByName returns the defs in the order of their names.
func (r *Result) DefsByName() []NamedDef {
	defs := make([]NamedDef, len(r.Defs()))
	for i, def := range r.Defs() {
		defs[i] = NamedDef{r.TextOf(r.Def(def).Name), r.Def(def)}
	}
	slices.SortFunc(defs, func(a, b NamedDef) int { return strings.Compare(a.Name, b.Name) })
	return defs
}
