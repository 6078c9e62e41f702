package syntax

import (
	"sort"

	"github.com/frontd/frontd/frontends/source"
)

// A piece is one inclusion of a file in a spliced tree. It owns the offsets
// from its base to its file's end, inclusive.
type piece struct {
	File   source.FileID
	Text   *source.Text
	base   uint32
	origin uint32 // the offset of the directive that included it
}

// A Place is a byte offset in a file.
type Place struct {
	File   source.FileID
	Text   *source.Text
	Offset uint32
}

// Position describes the place for a diagnostic.
func (p Place) Position() source.Position { return p.Text.Position(p.File, p.Offset) }

// Line returns the place's line number.
func (p Place) Line() uint32 {
	line, _ := p.Text.LineColumn(p.Offset)
	return line
}

// After returns the place n bytes on.
func (p Place) After(n int) Place {
	p.Offset = uint32(int(p.Offset) + n)
	return p
}

// NextToken returns where the first token at or after the place starts.
func (p Place) NextToken() Place {
	l := lexer{src: p.Text.String(), pos: int(p.Offset)}
	l.skipBlanks()
	p.Offset = uint32(l.pos)
	return p
}

// Place finds one of the tree's offsets. File is the ID under which the unit
// has the tree; a spliced tree knows its own files.
func (t *Tree) Place(file source.FileID, offset uint32) Place {
	if !t.Spliced() {
		return Place{File: file, Text: t.Text, Offset: offset}
	}
	p := &t.pieces[t.pieceAt(offset)]
	return Place{File: p.File, Text: p.Text, Offset: offset - p.base}
}

// IncludedFrom lists the include directives that spliced an offset in, innermost first.
func (t *Tree) IncludedFrom(offset uint32) []Place {
	var chain []Place
	for i := t.pieceAt(offset); i > 0; i = t.pieceAt(t.pieces[i].origin) {
		chain = append(chain, t.Place(0, t.pieces[i].origin))
	}
	return chain
}

// Directives yields each include directive of a spliced tree, with the file that it led to.
func (t *Tree) Directives(yield func(Place, source.FileID) bool) {
	for _, p := range t.pieces[1:] {
		if !yield(t.Place(0, p.origin), p.File) {
			return
		}
	}
}

func (t *Tree) pieceAt(offset uint32) int {
	return sort.Search(len(t.pieces), func(i int) bool { return t.pieces[i].base > offset }) - 1
}

// IncludeNotes returns a note for each include directive of a chain, or for the ends of a long one.
func IncludeNotes(chain []Place) []source.Diagnostic {
	const inner, outer = 6, 2
	if len(chain) > inner+outer {
		chain = append(chain[:inner], chain[len(chain)-outer:]...)
	}
	var notes []source.Diagnostic
	for _, place := range chain {
		notes = append(notes, source.Diagnostic{Severity: source.Note, At: place.Position(), Message: "included from here"})
	}
	return notes
}

// Diagnostics returns the tree's errors or its warnings.
func (t *Tree) Diagnostics(severity source.Severity) []source.Diagnostic {
	problems := t.errors
	if severity == source.Warning {
		problems = t.warnings
	}
	var diagnostics []source.Diagnostic
	for _, e := range problems {
		d := source.Diagnostic{Severity: severity, At: t.Place(0, e.offset).Position(), Message: e.message}
		d.Notes = IncludeNotes(t.IncludedFrom(e.offset))
		if e.hint != "" {
			d.Notes = append(d.Notes, source.Diagnostic{Severity: source.Note, At: d.At, Message: e.hint})
		}
		diagnostics = append(diagnostics, d)
	}
	return diagnostics
}
