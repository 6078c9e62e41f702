// Package source holds what all front ends share: file contents, positions,
// diagnostics, limits, the Meter that counts work against them, and Abort and Catch to give up with.
package source

import (
	"slices"
	"strings"
	"sync"

	"github.com/frontd/frontd/internal/charset"
)

// A FileID is a file's index in its unit.
type FileID int32

// Text is the content of a file. It is safe for concurrent use.
type Text struct {
	content string

	indexOnce  sync.Once
	lineStarts []uint32
}

// NewText wraps content, which must be shorter than 4 GiB.
func NewText(content string) *Text { return &Text{content: content} }

// Decode returns a file's bytes as the clean file would have them: without a
// byte-order mark, and in UTF-8 if the mark says UTF-16. Other bytes stay as they are.
// The result may share raw's memory, so raw must never change.
func Decode(raw []byte) string { return charset.Decode(raw) }

// String returns the content.
func (t *Text) String() string { return t.content }

// LineColumn locates a byte offset. Both results count from 1.
func (t *Text) LineColumn(offset uint32) (line, column uint32) {
	t.indexOnce.Do(t.indexLines)
	i, found := slices.BinarySearch(t.lineStarts, offset)
	if !found {
		i--
	}
	return uint32(i) + 1, offset - t.lineStarts[i] + 1
}

func (t *Text) indexLines() { t.lineStarts = charset.LineStarts(t.content) }

// excerptReach is how much of a line an excerpt shows on either side of the caret.
const excerptReach = 160

// Position describes a byte offset for a diagnostic.
func (t *Text) Position(file FileID, offset uint32) Position {
	line, column := t.LineColumn(offset)
	caret := min(column-1, excerptReach)
	rest := t.content[offset:min(len(t.content), int(offset)+excerptReach)]
	if end := strings.IndexAny(rest, "\r\n"); end >= 0 {
		rest = rest[:end]
	}
	excerpt := t.content[offset-caret:offset] + rest
	return Position{File: file, Line: line, Column: column, Excerpt: excerpt, Caret: caret}
}
