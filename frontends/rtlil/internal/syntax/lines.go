package syntax

import (
	"iter"

	"github.com/frontd/frontd/frontends/source"
)

// Lines yields each statement that can be read by itself, whatever errors the file has. It reuses the Statement.
func (t *Tree) Lines() iter.Seq[*Statement] {
	return func(yield func(*Statement) bool) {
		s := scanner{src: t.Text.String(), limits: &t.limits}
		var statement Statement
		for s.skipBlankLines(); s.pos < len(s.src); s.skipBlankLines() {
			if err := source.Catch(func() { s.statement(&statement) }); err != nil {
				s.skipLine()
			} else if !yield(&statement) {
				return
			}
		}
	}
}
