package syntax

import (
	"errors"
	"strings"

	"github.com/frontd/frontd/frontends/source"
)

// ErrMisread is what a Reader of a skimmed tree aborts with at a line that is not what the skim took it for.
var ErrMisread = errors.New("the file needs a full check")

// A Reader goes through the statements of a module, which are known to nest rightly.
type Reader struct {
	Statement
	scanner scanner
	inCell  bool
}

// Read returns a reader at the first statement of a module. Its offsets are those in the file.
func (t *Tree) Read(module *Extent) *Reader { return t.ReadText(t.Text.String(), module.Start) }

// TextOf returns a module's text.
func (t *Tree) TextOf(module *Extent) string { return t.Text.String()[module.Start:module.End] }

// ReadText returns a reader at an offset in the text of one of the tree's modules, or in a copy of that.
func (t *Tree) ReadText(text string, offset uint32) *Reader {
	r := &Reader{scanner: scanner{src: text, pos: int(offset), limits: &t.limits, isSkimmed: t.isSkimmed}}
	r.Next()
	return r
}

// Next moves to the next statement. It must not be called at a module's end.
func (r *Reader) Next() {
	r.scanner.skipBlankLines()
	r.scanner.statement(&r.Statement)
	if r.inCell && !r.fitsCell() {
		source.Abort(ErrMisread)
	}
	r.inCell = r.Keyword == Cell || r.inCell && r.Keyword != End
}

// Parameters returns the text of the lines after the current one that start with "parameter".
// Equal texts say the same, so a caller that knows this one can Skip it.
func (r *Reader) Parameters() string {
	s := r.scanner
	if !s.isSkimmed {
		return "" // a string might have a newline in it
	}
	end := s.pos
	for s.skipBlankLines(); strings.HasPrefix(s.src[s.pos:], "parameter"); s.skipBlankLines() {
		s.pos += strings.IndexByte(s.src[s.pos:], '\n') // there is one before the cell's end
		end = s.pos
	}
	return s.src[r.scanner.pos:end]
}

// Skip moves past a text that Parameters has just returned.
func (r *Reader) Skip(text string) { r.scanner.pos += len(text) }
