package message

import (
	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/lookahead"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Expansion converts the grammars with what they inherit and how they decide.
func Expansion(files []*plan.File, names []string, log *grammar.Log) *frontdv1.AntlrExpansion {
	m := &frontdv1.AntlrExpansion{Files: Each(names, Text), Vocabularies: Vocabularies(files), Conflicts: Conflicts(files, nil, log)}
	for _, f := range files {
		for _, r := range f.Recognizers {
			g := file{r.Class.Source}.class(r.Class.Syntax)
			g.Extends = string(r.Kind)
			g.Members = text(r.MembersText.Syntax)
			g.Language = string(f.Language)
			g.Vocabulary = r.Vocabulary.Name
			g.K = uint32(r.K)
			for _, o := range r.Options {
				g.Options = append(g.Options, file{o.Source}.option(o.Syntax))
			}
			for _, d := range r.Definitions {
				g.Rules = append(g.Rules, file{d.Source}.rule(d.Syntax))
			}
			looks := Looks{Grammar: r.Grammar, Log: log}
			g.Decisions = Each(r.Decisions, looks.decision)
			m.Grammars = append(m.Grammars, g)
		}
	}
	return m
}

// Looks converts the lookahead of a grammar.
type Looks struct {
	Grammar *grammar.Grammar
	Log     *grammar.Log
}

// Convert converts one look. Its names take far more room than its ranges, so they are counted.
func (l Looks) Convert(look lookahead.Look) *frontdv1.AntlrLook {
	names := Each(lookahead.Names(l.Grammar, look.Set), Text)
	meter := l.Log.At(l.Grammar.NamePlace())
	meter.Charge(64 + 32*len(names))
	meter.Spend(len(names))
	return &frontdv1.AntlrLook{Symbols: names, End: look.Open}
}

func ruleName(d *lookahead.Decision) string {
	if d.Rule == nil {
		return "nextToken"
	}
	return d.Rule.Name
}

func (l Looks) decision(d *lookahead.Decision) *frontdv1.AntlrDecision {
	prediction := func(p lookahead.Prediction) *frontdv1.AntlrDecision_Prediction {
		return &frontdv1.AntlrDecision_Prediction{Lookahead: Each(p.Looks, l.Convert), Ambiguous: p.Ambiguous}
	}
	m := &frontdv1.AntlrDecision{Rule: ruleName(d), Span: Span(d.Block.At, 1), Alternatives: Each(d.Alts, prediction)}
	if d.Block.Repeat != grammar.Once {
		m.Exit = prediction(d.Exit)
	}
	return m
}

// Conflicts converts those of one rule, or of all if that is nil.
func Conflicts(files []*plan.File, rule *grammar.Rule, log *grammar.Log) (all []*frontdv1.AntlrConflict) {
	for _, f := range files {
		for _, r := range f.Recognizers {
			looks := Looks{Grammar: r.Grammar, Log: log}
			for _, c := range r.Conflicts {
				if rule != nil && !c.Involves(rule) {
					continue
				}
				m := &frontdv1.AntlrConflict{
					Grammar:      r.Name,
					Rule:         ruleName(c.Decision),
					Span:         Span(c.At, 1),
					Alternatives: []uint32{uint32(c.First)},
					Rules:        c.Rules(),
					Lookahead:    Each(c.Upon, looks.Convert),
					Message:      Text(c.Message),
				}
				if c.Second != 0 {
					m.Alternatives = append(m.Alternatives, uint32(c.Second))
				}
				all = append(all, m)
			}
		}
	}
	return all
}

// Vocabularies converts those that the files export.
func Vocabularies(files []*plan.File) (all []*frontdv1.AntlrVocabulary) {
	for _, f := range files {
		for _, v := range f.Vocabularies {
			m := &frontdv1.AntlrVocabulary{Name: v.Name}
			for _, t := range v.User() {
				m.Tokens = append(m.Tokens, &frontdv1.AntlrVocabulary_Token{
					Type:       uint32(t.Type),
					Name:       Text(t.Name),
					Literal:    Text(t.Literal),
					Paraphrase: Text(t.Paraphrase),
				})
			}
			all = append(all, m)
		}
	}
	return all
}
