// Package query answers questions about grammars.
package query

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/interpret"
	"github.com/frontd/frontd/frontends/antlr/internal/lookahead"
	"github.com/frontd/frontd/frontends/antlr/internal/message"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

type question struct {
	log         *grammar.Log
	recognizers []*plan.Recognizer
	// The rule that is asked about, if there is one.
	owner *plan.Recognizer
	rule  *grammar.Rule
}

// Run answers the selectors.
func Run(files []*plan.File, s *frontdv1.AntlrSelectors, names []string, log *grammar.Log) *frontdv1.AntlrReport {
	q := &question{log: log}
	for _, f := range files {
		q.recognizers = append(q.recognizers, f.Recognizers...)
	}
	if s.GetRule() != "" {
		q.find(s.GetRule())
	}
	// With no selector but --rule, the answer is that rule's sets. With none at all, it is everything.
	noSelector := !s.GetFirst() && !s.GetFollow() && !s.GetVocabulary() && !s.GetConflicts() && s.GetParse() == nil
	everything := noSelector && q.rule == nil
	report := &frontdv1.AntlrReport{Files: message.Each(names, message.Text)}
	if noSelector || s.GetFirst() || s.GetFollow() {
		report.Rules = q.sets(noSelector || s.GetFirst(), noSelector || s.GetFollow())
	}
	if everything || s.GetVocabulary() {
		report.Vocabularies = message.Vocabularies(files)
	}
	if everything || s.GetConflicts() {
		report.Conflicts = message.Conflicts(files, q.rule, log)
	}
	if s.GetParse() != nil {
		report.Parse = q.parse(s.GetParse().GetContent())
	}
	return report
}

func (q *question) stopf(format string, args ...any) {
	q.log.Stop(source.Diagnostic{Message: fmt.Sprintf(format, args...)})
}

// find takes the first rule with a name, so a parser's comes before its tree parser's.
func (q *question) find(name string) {
	var known []string
	for _, r := range q.recognizers {
		for _, rule := range r.Rules {
			known = append(known, rule.Name)
			if name == rule.Name || name == r.Name+"."+rule.Name {
				q.owner = r
				q.rule = rule
				return
			}
		}
	}
	if closest := source.Closest(name, slices.Values(known)); closest != "" {
		q.stopf("there is no rule %s; did you mean '%s'?", name, closest)
	}
	q.stopf("there is no rule %s", name)
}

func (q *question) sets(first, follow bool) (all []*frontdv1.AntlrReport_Rule) {
	for _, r := range q.recognizers {
		if q.owner != nil && r != q.owner {
			continue
		}
		analyzer := lookahead.New(r.Grammar, q.log)
		looks := message.Looks{Grammar: r.Grammar, Log: q.log}
		for _, rule := range r.Rules {
			if q.rule != nil && rule != q.rule {
				continue
			}
			m := &frontdv1.AntlrReport_Rule{Grammar: r.Name, Name: rule.Name}
			for k := 1; k <= r.K; k++ {
				if first {
					m.First = append(m.First, looks.Convert(analyzer.First(rule, k)))
				}
				if follow {
					m.Follow = append(m.Follow, looks.Convert(analyzer.Follow(rule, k)))
				}
			}
			all = append(all, m)
		}
	}
	return all
}

// lexer returns the one that shares a file with the rule, or else the last.
func (q *question) lexer() (found *plan.Recognizer) {
	for _, r := range q.recognizers {
		if r.Kind == grammar.Lexer {
			found = r
			if q.owner != nil && q.owner.Class.Source == r.Class.Source {
				break
			}
		}
	}
	return found
}

// toRun returns the lexer and the parser for --parse. Either may be nil, but not both.
func (q *question) toRun() (lexer, parser *plan.Recognizer) {
	lexer = q.lexer()
	if q.owner == nil {
		if lexer == nil {
			q.stopf("there is no lexer: name its file too, or a parser's rule with --rule")
		}
		return lexer, nil
	}
	if q.owner.Kind == grammar.TreeParser {
		q.stopf("%s is a rule of tree parser %s; --parse starts at a rule of a parser or a lexer", q.rule.Name, q.owner.Name)
	}
	if q.owner.Kind == grammar.Lexer {
		return q.owner, nil
	}
	return lexer, q.owner
}

func (q *question) parse(content []byte) *frontdv1.AntlrParse {
	lexer, parser := q.toRun()
	text := source.NewText(source.Decode(content))
	input := &grammar.Source{File: &syntax.File{Text: text}, ID: source.Attached(0)}
	result := interpret.Run(lexer, parser, q.rule, input, q.log)

	c := converter{input: input.Text}
	for _, r := range []*plan.Recognizer{parser, lexer} {
		if r != nil {
			c.vocabularies = append(c.vocabularies, r.Vocabulary)
		}
	}
	m := &frontdv1.AntlrParse{
		Tokens: message.Each(result.Tokens, c.token),
		Ast:    message.Each(result.AST, c.node),
		Unread: c.token(result.Unread),
	}
	if result.Tree != nil {
		m.Tree = c.node(result.Tree)
	}
	for _, p := range result.Passed {
		m.PassedOver = append(m.PassedOver, &frontdv1.AntlrParse_Code{
			Kind:  string(p.Kind),
			Text:  message.Text(p.Text),
			Span:  message.Span(p.At, 1),
			Times: p.Times,
		})
	}
	return m
}

type converter struct {
	input        *source.Text
	vocabularies []*vocabulary.Vocabulary
}

func (c converter) token(t *interpret.Token) *frontdv1.AntlrParse_Token {
	if t == nil {
		return nil
	}
	// A lexer may have tokens that its parser has never heard of.
	i := slices.IndexFunc(c.vocabularies, func(v *vocabulary.Vocabulary) bool { return t.Type <= v.Max() })
	v := c.vocabularies[i]
	m := &frontdv1.AntlrParse_Token{Type: message.Text(v.Spelling(t.Type)), Text: message.Text(t.Text)}
	m.Line, m.Column = c.input.LineColumn(t.Offset)
	return m
}

func (c converter) node(n *interpret.Node) *frontdv1.AntlrParse_Node {
	return &frontdv1.AntlrParse_Node{Rule: n.Rule, Token: c.token(n.Token), Children: message.Each(n.Children, c.node)}
}
