package target

// A //line comment has Go's compiler report a mistake in an action at its line in the grammar. The comments
// cannot be written along with the code, because gofmt then splits and joins lines. So it takes these steps:
//
//  1. The writer puts a mark before and after each piece of the user's code. A mark stands between two
//     NUL bytes, which Go code cannot have.
//  2. The marks are taken out, and each word of the code (a name, a keyword or a literal) gets its origin.
//  3. gofmt formats the code. It may add and drop punctuation, but the nth word stays the nth.
//  4. A comment goes before each line that the compiler would otherwise take for another than its origin.

import (
	"bytes"
	"fmt"
	"go/scanner"
	"go/token"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/source"
)

const (
	markEdge = "\x00"
	// endMark says that generated code comes next. Any other mark has an index into writer.origins.
	endMark = markEdge + markEdge
)

// refuseNUL ends the work if one of the files that the code comes from has a NUL byte, which would pass for a mark.
func refuseNUL(f *plan.File, log *grammar.Log) {
	sources := []*grammar.Source{f.Source}
	for _, r := range f.Recognizers {
		sources = append(sources, r.MembersText.Source)
		for _, definition := range r.Definitions {
			sources = append(sources, definition.Source)
		}
	}
	for _, s := range slices.Compact(sources) {
		if i := strings.Index(s.Text.String(), markEdge); i >= 0 {
			log.Stop(source.Diagnostic{At: s.Place(uint32(i)).Position(), Message: `Go cannot have a NUL byte; write \0`})
		}
	}
}

// An origin is a line of the grammar. The zero origin stands for generated code.
type origin struct {
	code grammar.Place // where the action starts
	line int
}

func (o origin) isGenerated() bool { return o.line == 0 }

// startMark returns the mark for what comes so many lines down in the code at a place. Only Go has marks.
func (w *writer) startMark(at grammar.Place, linesDown int) string {
	if !w.marksOrigins {
		return ""
	}
	w.origins = append(w.origins, origin{code: at, line: int(at.Line()) + linesDown})
	return markEdge + itoa(len(w.origins)-1) + markEdge
}

// marked returns the user's code without the space around it, and between marks.
func (w *writer) marked(code string, at grammar.Place) string {
	trimmed := inline(code)
	if !w.marksOrigins || trimmed == "" {
		return trimmed
	}
	return w.startMark(at, leadingLines(code)) + trimmed + endMark
}

// leadingLines counts the line ends before the first thing in some code.
func leadingLines(code string) int {
	space := len(code) - len(strings.TrimLeftFunc(code, unicode.IsSpace))
	return strings.Count(code[:space], "\n")
}

// A stretch is code from an offset on that has one origin for its first line, and goes on from there.
type stretch struct {
	start int
	origin
}

// unmark takes the marks out of some code, and returns where they were. The first stretch starts at 0.
func (w *writer) unmark(text []byte) (code []byte, stretches []stretch) {
	stretches = []stretch{{}}
	for i, piece := range bytes.Split(text, []byte(markEdge)) {
		if i%2 == 0 {
			code = append(code, piece...)
			continue
		}
		s := stretch{start: len(code)}
		if index, err := strconv.Atoi(string(piece)); err == nil {
			s.origin = w.origins[index]
		}
		stretches = append(stretches, s)
	}
	return code, stretches
}

// scanGo calls visit with each token and comment of some code, and the offsets that it lies between.
func scanGo(code []byte, visit func(kind token.Token, start, end int)) {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(code))
	s.Init(file, code, nil, scanner.ScanComments)
	for {
		position, kind, text := s.Scan()
		if kind == token.EOF {
			return
		}
		if isImplied := kind == token.SEMICOLON && text == "\n"; !isImplied {
			start := file.Offset(position)
			visit(kind, start, start+len(text))
		}
	}
}

func isWord(kind token.Token) bool { return kind.IsLiteral() || kind.IsKeyword() }

// wordOrigins returns the origin of each word of some code.
func wordOrigins(code []byte, stretches []stretch) (words []origin) {
	var current origin
	counted := 0 // the offset that current is the origin of
	scanGo(code, func(kind token.Token, start, _ int) {
		for len(stretches) > 0 && stretches[0].start <= start {
			current = stretches[0].origin
			counted = stretches[0].start
			stretches = stretches[1:]
		}
		if !current.isGenerated() {
			current.line += bytes.Count(code[counted:start], []byte("\n"))
			counted = start
		}
		if isWord(kind) {
			words = append(words, current)
		}
	})
	return words
}

// lineOrigins returns, by the index of a line of formatted code, the origin of the user's first word in it, or
// else the zero origin. It leaves out the lines with no word, and those that start within a string or a comment.
func lineOrigins(formatted []byte, words []origin) map[int]origin {
	origins := map[int]origin{}
	line := 0
	counted := 0        // the offset that line is the index of
	startedWithin := -1 // the last line that did
	scanGo(formatted, func(kind token.Token, start, end int) {
		line += bytes.Count(formatted[counted:start], []byte("\n"))
		counted = start
		if isWord(kind) {
			if line != startedWithin && origins[line].isGenerated() {
				origins[line] = words[0]
			}
			words = words[1:]
		}
		if inside := bytes.Count(formatted[start:end], []byte("\n")); inside > 0 {
			startedWithin = line + inside
		}
	})
	return origins
}

// ownLineComment says that generated code comes next. Until gofmt has settled where that is, it says line 1.
func (g *golang) ownLineComment(line int) string { return fmt.Sprintf("//line %s:%d\n", g.name, line) }

// addLineComments is step 4.
func (g *golang) addLineComments(formatted []byte, words []origin) (out []byte) {
	origins := lineOrigins(formatted, words)
	var assumed origin // by the compiler, for the next line
	for i, line := range bytes.SplitAfter(formatted, []byte("\n")) {
		switch o, known := origins[i]; {
		case !known, o.line == assumed.line && o.code.Source == assumed.code.Source:
		case o.isGenerated():
			out = append(out, g.ownLineComment(1)...)
			assumed = o
		default:
			out = fmt.Appendf(out, "//line %s:%d\n", forLineComment(g.Names[o.code.Source.ID]), o.line)
			assumed = o
		}
		out = append(out, line...)
		if !assumed.isGenerated() {
			assumed.line++
		}
	}
	return out
}

// numberOwnLines corrects each ownLineComment.
func (g *golang) numberOwnLines(code []byte) (out []byte) {
	unsettled := g.ownLineComment(1)
	next := 1
	for line := range bytes.Lines(code) {
		next++
		if string(line) == unsettled {
			out = append(out, g.ownLineComment(next)...)
		} else {
			out = append(out, line...)
		}
	}
	return out
}

// forLineComment replaces what a comment cannot hold of a file's name.
func forLineComment(name string) string {
	return strings.Map(func(c rune) rune {
		if !unicode.IsPrint(c) {
			return '_'
		}
		return c
	}, name)
}
