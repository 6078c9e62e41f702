package syntax

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/source"
)

// Whoever builds a module reads all of its statements, so checking them beforehand is reading them twice.
// A skim finds the modules from the first word of each line alone. It takes on trust that the rest of each
// line is right, and that no string has a newline in it. A Reader aborts with ErrMisread where that was
// wrong, and the caller then starts again from Checked, which has the errors or the right modules.

// Skim is like Parse, but leaves the lines for its readers to check.
func Skim(content string, limits source.Limits) *Tree {
	t := newTree(content, limits)
	if len(t.problems) > 0 {
		return t
	}
	if !t.skim() {
		return Parse(t.Text.String(), limits)
	}
	t.isSkimmed = true
	return t
}

// IsSkimmed reports whether the tree may have errors that it does not know of.
func (t *Tree) IsSkimmed() bool { return t.isSkimmed }

// Checked returns the tree that Parse makes of the same file.
func (t *Tree) Checked() *Tree {
	if !t.isSkimmed {
		return t
	}
	t.checkOnce.Do(func() {
		t.checked = &Tree{Text: t.Text, limits: t.limits}
		t.checked.check()
	})
	return t.checked
}

// skim finds the modules, and reports whether nothing looked wrong.
func (t *Tree) skim() bool {
	const segmentsAtOnce = 8 // so that the lines of a large file are never all in memory
	src := t.Text.String()
	o := newOutliner(t)
	lines := make([][]line, segmentsAtOnce)
	for batch := range slices.Chunk(cutSegments(src), segmentsAtOnce) {
		ok := make([]bool, len(batch))
		inParallel(len(batch), func(i int) { lines[i], ok[i] = skimLines(lines[i][:0], src, batch[i].from, batch[i].to) })
		for i := range batch {
			if !ok[i] || !o.add(lines[i]) {
				return false
			}
		}
	}
	return o.finish()
}

// skimLines appends the lines of a segment. It is not ok if one has no keyword, or ends in a bare carriage return.
func skimLines(lines []line, src string, from, to int) (_ []line, ok bool) {
	text := src[from:min(to+1, len(src))]
	if strings.Contains(text, "\r") && strings.Count(text, "\r") != strings.Count(text, "\r\n") {
		return lines, false
	}
	lines = slices.Grow(lines, (to-from)/leastBytesPerLine)
	s := scanner{src: src, pos: from}
	for s.skipBlankLines(); s.pos < to; s.skipBlankLines() {
		keyword, known := keywordOf(s.word())
		if !known {
			return lines, false
		}
		lines = append(lines, line{start: uint32(s.pos), keyword: keyword, fitsCell: true})
		length := strings.IndexByte(src[s.pos:], '\n')
		if length < 0 {
			break
		}
		s.pos += length + 1
	}
	return lines, true
}
