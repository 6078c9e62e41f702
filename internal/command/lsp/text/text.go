// Package text converts between an editor's places in a document and a front end's.
//
// An editor counts UTF-16 code units from 0, and ends a line at LF, CR LF or CR. A front end counts
// bytes from 1, may take a stray CR for no line end, and does not see a byte-order mark. Both go by way of a byte offset.
package text

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/frontd/frontd/internal/charset"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
)

// A Text is immutable, and safe for concurrent use. A place that is outside it stands for the nearest one inside.
type Text struct {
	content string

	indexed                  sync.Once
	editorLines, sourceLines []uint32 // the offset at which each line starts
}

// New wraps content. A byte that is not UTF-8 counts as one character, as it is in Latin-1.
func New(content string) *Text { return &Text{content: content} }

// String returns the content.
func (t *Text) String() string { return t.content }

func (t *Text) index() {
	t.indexed.Do(func() {
		const mark = "\uFEFF"
		t.sourceLines = charset.LineStarts(t.content)
		t.editorLines = t.sourceLines
		if strings.Count(t.content, "\r") > strings.Count(t.content, "\r\n") {
			t.editorLines = charset.LineStarts(strings.NewReplacer("\r\n", "\r\n", "\r", "\n").Replace(t.content))
		}
		if strings.HasPrefix(t.content, mark) {
			t.sourceLines = slices.Concat([]uint32{uint32(len(mark))}, t.sourceLines[1:])
		}
	})
}

// lineOf returns the index of the line that has an offset.
func lineOf(starts []uint32, offset int) int {
	next, _ := slices.BinarySearch(starts, uint32(offset)+1)
	return max(next-1, 0)
}

// Offset returns the offset of an editor's position. One inside a surrogate pair is before the pair.
func (t *Text) Offset(p protocol.Position) int {
	t.index()
	if int(p.Line) >= len(t.editorLines) {
		return len(t.content)
	}
	start := int(t.editorLines[p.Line])
	units := 0
	for i, c := range t.content[start:] {
		units += utf16.RuneLen(c)
		if units > int(p.Character) || c == '\n' || c == '\r' {
			return start + i
		}
	}
	return len(t.content)
}

// Position returns the editor's position of an offset.
func (t *Text) Position(offset int) protocol.Position {
	t.index()
	line := lineOf(t.editorLines, offset)
	before := strings.TrimSuffix(t.content[t.editorLines[line]:offset], "\r")
	return protocol.Position{Line: uint32(line), Character: uint32(Units(before))}
}

// Units returns the length of a string in UTF-16.
func Units(s string) (units int) {
	for _, c := range s {
		units += utf16.RuneLen(c)
	}
	return units
}

// SourceOffset returns the offset of a front end's line and column.
func (t *Text) SourceOffset(line, column uint32) int {
	t.index()
	if int(line) > len(t.sourceLines) {
		return len(t.content)
	}
	start := int(t.sourceLines[max(line, 1)-1])
	end := len(t.content)
	if next := int(max(line, 1)); next < len(t.sourceLines) {
		end = int(t.sourceLines[next]) - 1
	}
	return min(start+int(max(column, 1))-1, end)
}

// LineColumn returns a front end's line and column of an offset.
func (t *Text) LineColumn(offset int) (line, column uint32) {
	t.index()
	i := lineOf(t.sourceLines, offset)
	return uint32(i + 1), uint32(max(offset-int(t.sourceLines[i]), 0) + 1)
}

// Apply returns the text after a change. It reports false if the change's range ends before it starts.
func (t *Text) Apply(change protocol.ContentChange) (after *Text, ok bool) {
	if change.Range == nil {
		return New(change.Text), true
	}
	start := t.Offset(change.Range.Start)
	end := t.Offset(change.Range.End)
	if end < start {
		return t, false
	}
	return New(t.content[:start] + change.Text + t.content[end:]), true
}

// TokenEnd guesses where the token at an offset ends, in any of the languages: after a word, a string or one character.
func (t *Text) TokenEnd(offset int) int {
	rest := t.content[offset:]
	if rest == "" || rest[0] == '\n' || rest[0] == '\r' {
		return offset
	}
	first, size := utf8.DecodeRuneInString(rest)
	endsToken := func(c rune) bool { return !isWordCharacter(c) }
	switch {
	case first == '"':
		if i := strings.IndexAny(rest[1:], "\"\r\n"); i >= 0 && rest[1+i] == '"' {
			return offset + i + 2
		}
		return offset + size
	case first == '\\' || first == '$':
		endsToken = func(c rune) bool { return c <= ' ' || c == ',' || c == ')' }
	case first != '!' && !isWordCharacter(first):
		return offset + size
	}
	if i := strings.IndexFunc(rest[size:], endsToken); i >= 0 {
		return offset + size + i
	}
	return len(t.content)
}

func isWordCharacter(c rune) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '_'
}
