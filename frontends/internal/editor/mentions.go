package editor

// In RTLIL, the IR and ANTLR, what a name means follows from the lines around it. So each of those front ends only lists
// the mentions of names in its files, and this file answers from the list. It goes through the list once to find the
// mention at the cursor, and again for those of the same name. Nothing is kept, since a netlist may have millions.

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Name is equal to another if they mean the same.
type Name struct {
	Space Space
	Owner string // the module, function or grammar that it belongs to, if it is not global
	Block uint32 // which part of its owner, if that matters
	Text  string
}

// A Space is one of a language's sets of names, as its front end numbers them.
type Space uint8

// A Mention is a name where it is written.
type Mention struct {
	Name
	At Range
	Definition
}

// A Definition is the zero value in a mention that only uses its name.
type Definition struct {
	Kind   frontdv1.EditorSymbol_Kind
	Detail string
	// Whole is all of it. Head is what a hover shows.
	Whole, Head Range
	// IsMinor leaves it out of outlines and searches.
	IsMinor bool
}

func (m *Mention) defines() bool { return m.Kind != frontdv1.EditorSymbol_KIND_UNSPECIFIED }

func (m *Mention) symbol() *frontdv1.EditorSymbol {
	return &frontdv1.EditorSymbol{Name: Valid(m.Text), Kind: m.Kind, Detail: Valid(m.Detail), Span: m.Whole.Span(), NameSpan: m.At.Span()}
}

// Mentions are those of a unit.
type Mentions struct {
	All iter.Seq[Mention]
	// Text is that of the file which the cursor is in.
	Text *source.Text
	// CommentMarker starts a comment that runs to the end of its line.
	CommentMarker string
	// Explain, unless it is nil, adds to the hover for a mention.
	Explain func(Mention) []*frontdv1.EditorHover_Paragraph
}

// Answer implements frontends.Inspector.
func (ms Mentions) Answer(ctx context.Context, inspection *frontends.Inspection) (*frontdv1.EditorAnswer, error) {
	all := ms.All
	ms.All = func(yield func(Mention) bool) {
		for m := range all {
			if ctx.Err() != nil || !yield(m) {
				return
			}
		}
	}
	return ms.answer(inspection.Question, inspection.File), ctx.Err()
}

func (ms Mentions) answer(question *frontdv1.EditorQuestion, file source.FileID) *frontdv1.EditorAnswer {
	kind := question.GetKind()
	switch kind {
	case frontdv1.EditorQuestion_KIND_OUTLINE:
		return &frontdv1.EditorAnswer{Symbols: ms.outline(file)}
	case frontdv1.EditorQuestion_KIND_SEARCH:
		return ms.search(question.GetSearch())
	case frontdv1.EditorQuestion_KIND_COMPLETION, frontdv1.EditorQuestion_KIND_SIGNATURE:
		return nil
	}
	subject, found := ms.at(file, Cursor(question, ms.Text))
	if !found {
		return nil
	}
	if kind == frontdv1.EditorQuestion_KIND_HOVER {
		return &frontdv1.EditorAnswer{Hover: ms.hover(subject)}
	}
	wantsUses := kind == frontdv1.EditorQuestion_KIND_REFERENCES
	wantsDefinitions := !wantsUses || question.GetWithDefinitions()
	answer := &frontdv1.EditorAnswer{}
	for m := range ms.All {
		if m.Name == subject.Name && (m.defines() && wantsDefinitions || !m.defines() && wantsUses) {
			answer.Spans = append(answer.Spans, m.At.Span())
		}
	}
	return answer
}

func (ms Mentions) at(file source.FileID, cursor uint32) (Mention, bool) {
	for m := range ms.All {
		if m.At.Touches(file, cursor) {
			return m, true
		}
	}
	return Mention{}, false
}

func (ms Mentions) hover(subject Mention) *frontdv1.EditorHover {
	hover := &frontdv1.EditorHover{Span: subject.At.Span()}
	for m := range ms.All {
		if m.Name == subject.Name && m.defines() {
			hover.Paragraphs = append(hover.Paragraphs, Code(m.Head.WithComment(ms.CommentMarker)))
			break
		}
	}
	if ms.Explain != nil {
		hover.Paragraphs = append(hover.Paragraphs, ms.Explain(subject)...)
	}
	if len(hover.GetParagraphs()) == 0 {
		return nil
	}
	return hover
}

func (ms Mentions) search(text string) *frontdv1.EditorAnswer {
	search := Search{Text: text}
	for m := range ms.All {
		if m.defines() && !m.IsMinor {
			search.Offer(m.Text, m.symbol)
		}
	}
	return search.Answer()
}

// outline puts each definition under the one that it lies in. Of a very long file it leaves out the later inner ones.
func (ms Mentions) outline(file source.FileID) []*frontdv1.EditorSymbol {
	const mostInner = 20_000
	var definitions []Mention
	for m := range ms.All {
		if m.defines() && !m.IsMinor && m.At.File == file && (m.Owner == "" || len(definitions) < mostInner) {
			definitions = append(definitions, m)
		}
	}
	slices.SortStableFunc(definitions, func(a, b Mention) int {
		return cmp.Or(cmp.Compare(a.Whole.Start, b.Whole.Start), cmp.Compare(b.Whole.End, a.Whole.End))
	})
	type level struct {
		symbol *frontdv1.EditorSymbol
		end    uint32
	}
	open := []level{{symbol: &frontdv1.EditorSymbol{}}}
	for _, m := range definitions {
		for len(open) > 1 && open[len(open)-1].end < m.Whole.End {
			open = open[:len(open)-1]
		}
		parent := open[len(open)-1].symbol
		symbol := m.symbol()
		parent.Children = append(parent.Children, symbol)
		open = append(open, level{symbol: symbol, end: m.Whole.End})
	}
	return open[0].symbol.GetChildren()
}
