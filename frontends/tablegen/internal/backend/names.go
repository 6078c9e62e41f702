package backend

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// Ctags is --gen-ctags.
func Ctags(v *view.View, out *view.Output) {
	type tag struct {
		name, file string
		line       uint32
	}
	tags := make([]tag, 0, len(v.Classes())+len(v.Defs()))
	add := func(r *value.Record) {
		// A class that was declared forward has a tag for each of its definitions.
		for o := r.Origin; o != 0; {
			definition := v.History(o)[0]
			start, _ := v.Span(definition.At)
			tags = append(tags, tag{name: v.NameOf(r), file: v.Files[start.File], line: start.Line()})
			o = definition.Nested
		}
	}
	for _, class := range v.Classes() {
		add(&class.Record)
	}
	for _, def := range v.Defs() {
		add(v.Def(def))
	}
	slices.SortFunc(tags, func(a, b tag) int {
		return cmp.Or(strings.Compare(a.name, b.name), strings.Compare(a.file, b.file), cmp.Compare(a.line, b.line))
	})

	out.Put("!_TAG_FILE_FORMAT\t1\t/original ctags format/\n")
	out.Put("!_TAG_FILE_SORTED\t1\t/0=unsorted, 1=sorted, 2=foldcase/\n")
	for _, t := range tags {
		out.Put(t.name, "\t", t.file, "\t", strconv.Itoa(int(t.line)), "\n")
	}
}

// Enums is --print-enums.
func Enums(v *view.View, out *view.Output, class string) {
	if class == "" {
		v.Fail(nil, "name the class whose defs to list, with --class")
	}
	for _, r := range v.Sort(v.DefsOf(v.MustClass(nil, class)), value.CompareNatural) {
		out.Put(v.NameOf(r), ", ")
	}
	out.Put("\n")
}

// baseNames returns each file's name without its folder.
func baseNames(files []string) []string {
	names := make([]string, len(files))
	for i, name := range files {
		names[i] = name[strings.LastIndexAny(name, `/\`)+1:]
	}
	return names
}
