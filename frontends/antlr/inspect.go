package antlr

import (
	"context"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/mentions"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (frontend) Inspect(ctx context.Context, i *frontends.Inspection) (*frontdv1.EditorAnswer, error) {
	// The cursor's file comes first. One that is both an input and a supergrammar's comes once.
	current := &grammar.Source{File: i.Unit.Trees[i.File].(tree).File, ID: i.File}
	sources := []*grammar.Source{current}
	for id, t := range i.Unit.Trees {
		file := t.(tree).File
		if !slices.ContainsFunc(sources, func(s *grammar.Source) bool { return s.File == file }) {
			sources = append(sources, &grammar.Source{File: file, ID: source.FileID(id)})
		}
	}
	explain := func(m editor.Mention) []*frontdv1.EditorHover_Paragraph { return ruleSets(ctx, i, current.File, m) }
	return editor.Mentions{All: mentions.List(sources), Text: current.Text, CommentMarker: "//", Explain: explain}.Answer(ctx, i)
}

// ruleSets gives the FIRST and FOLLOW sets of the rule that a mention names, if it names one that the expansion has.
func ruleSets(ctx context.Context, i *frontends.Inspection, file *syntax.File, m editor.Mention) []*frontdv1.EditorHover_Paragraph {
	x, isExpanded := i.Expansion.(*expansion)
	if !isExpanded || m.Space != mentions.Rules && m.Space != mentions.Tokens {
		return nil
	}
	// An inherited rule has sets of its own in each grammar. A token in a parser stands for the rule of some lexer.
	names := []string{m.Text}
	for _, class := range file.Classes {
		if class.Start <= m.At.Start {
			names = []string{class.Name.Text + "." + m.Text, m.Text}
		}
	}
	for _, name := range names {
		if sets, err := x.Query(ctx, &frontdv1.AntlrSelectors{Rule: name}, i.ExpansionNames); err == nil {
			const mostBytes = 8000
			return []*frontdv1.EditorHover_Paragraph{editor.Code(editor.Shorten(strings.TrimSpace(string(sets.Text())), mostBytes))}
		}
	}
	return nil
}
