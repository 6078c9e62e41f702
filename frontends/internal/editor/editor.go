// Package editor has what the front ends share in answering an editor's questions.
package editor

import (
	"sort"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Range is some bytes of a file.
type Range struct {
	File       source.FileID
	Text       *source.Text
	Start, End uint32
}

// String returns the bytes.
func (r Range) String() string { return r.Text.String()[r.Start:r.End] }

// Span returns the range as an answer has it.
func (r Range) Span() *frontdv1.Span {
	span := &frontdv1.Span{File: uint32(r.File)}
	span.Line, span.Column = r.Text.LineColumn(r.Start)
	span.EndLine, span.EndColumn = r.Text.LineColumn(r.End)
	return span
}

// Touches reports whether a cursor is in the range or at its end.
func (r Range) Touches(file source.FileID, offset uint32) bool {
	return r.File == file && r.Start <= offset && offset <= r.End
}

// Cursor returns the offset of a question's cursor. One that is past the end of its line is at that end.
func Cursor(question *frontdv1.EditorQuestion, text *source.Text) uint32 {
	isPast := func(offset int) bool {
		line, column := text.LineColumn(uint32(offset))
		return line > question.GetLine() || line == question.GetLine() && column > question.GetColumn()
	}
	return uint32(max(sort.Search(len(text.String())+1, isPast)-1, 0))
}

// Valid makes source text fit for a proto string.
func Valid(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }

// Shorten cuts a text that has more than some bytes.
func Shorten(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "..."
}

// Code returns a paragraph of source text.
func Code(text string) *frontdv1.EditorHover_Paragraph {
	lineEnds := strings.NewReplacer("\r\n", "\n", "\r", "\n")
	return &frontdv1.EditorHover_Paragraph{Text: Valid(lineEnds.Replace(text)), IsCode: true}
}

// Prose returns a paragraph of plain words.
func Prose(text string) *frontdv1.EditorHover_Paragraph {
	return &frontdv1.EditorHover_Paragraph{Text: Valid(text)}
}

// CommentAbove returns the comment on the lines directly above a range that starts its own line, or "".
// It is a block comment, or the last lines of some that start with a marker.
func (r Range) CommentAbove(marker string) string {
	const mostLines = 40
	rest, indent := cutLastLine(r.Text.String()[:r.Start])
	if strings.TrimSpace(indent) != "" {
		return ""
	}
	if _, above := cutLastLine(rest); strings.HasSuffix(strings.TrimSpace(above), "*/") {
		start := strings.LastIndex(rest, "/*")
		if _, before := cutLastLine(rest[:max(start, 0)]); start >= 0 && strings.TrimSpace(before) == "" {
			return Shorten(strings.TrimSpace(rest[start:]), 100*mostLines)
		}
	}
	comment := ""
	for range mostLines {
		var line string
		rest, line = cutLastLine(rest)
		line = strings.TrimSpace(line)
		if !strings.HasPrefix(line, marker) {
			break
		}
		comment = line + "\n" + comment
	}
	return strings.TrimSpace(comment)
}

// cutLastLine cuts a text around its last line end.
func cutLastLine(text string) (before, last string) {
	i := strings.LastIndexAny(text, "\r\n")
	if i < 0 {
		return "", text
	}
	if text[i] == '\n' {
		return strings.TrimSuffix(text[:i], "\r"), text[i+1:]
	}
	return text[:i], text[i+1:]
}

// WithComment returns the text of a definition, under the comment above it.
func (r Range) WithComment(marker string) string {
	const mostBytes = 2000
	return strings.TrimSpace(r.CommentAbove(marker) + "\n" + Shorten(r.String(), mostBytes))
}
