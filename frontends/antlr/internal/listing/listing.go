// Package listing writes the text of antlr.Tool's -diagnostic: how each decision of a grammar is made. For example:
//
//	rule stat, at if.g:2
//	  FIRST  k==1: "if",ID
//	  FOLLOW k==1: EOF,"else"
//	  decision at if.g:2:28
//	    alt 1: k==1:"else" (ambiguous)
//	    alt 2: k==1:EOF,"else" (ambiguous)
//	    conflict: nondeterminism between alts 1 and 2 of block upon k==1:"else"
package listing

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/lookahead"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
)

type listing struct {
	*plan.Recognizer
	out       bytes.Buffer
	log       *grammar.Log
	names     []string
	conflicts map[*lookahead.Decision][]*lookahead.Conflict
}

// Write returns a grammar's listing. The names are those of the unit's files.
func Write(r *plan.Recognizer, names []string, log *grammar.Log) []byte {
	l := &listing{Recognizer: r, log: log, names: names, conflicts: map[*lookahead.Decision][]*lookahead.Conflict{}}
	for _, c := range r.Conflicts {
		l.conflicts[c.Decision] = append(l.conflicts[c.Decision], c)
	}
	decisions := map[*grammar.Rule][]*lookahead.Decision{}
	for _, d := range r.Decisions {
		hasChoice := len(d.Alts) > 1 || d.Block.Repeat != grammar.Once || d.Rule == nil
		if hasChoice && !d.Block.Inverted {
			decisions[d.Rule] = append(decisions[d.Rule], d)
		}
	}

	l.line("%s %s, at %s, with k=%d", r.Kind, r.Name, l.place(r.NamePlace()), r.K)
	for _, d := range decisions[nil] {
		l.line("\nrule nextToken")
		l.decision(d)
	}
	analyzer := lookahead.New(r.Grammar, log)
	for _, definition := range r.Definitions {
		rule := r.ByName[definition.Syntax.Name.Text]
		l.line("\nrule %s, at %s", rule.Name, l.place(rule.At))
		l.line("  FIRST  k==1: %s", l.first(analyzer.First(rule, 1)))
		l.line("  FOLLOW k==1: %s", l.describe(analyzer.Follow(rule, 1)))
		for _, d := range decisions[rule] {
			l.decision(d)
		}
	}
	return l.out.Bytes()
}

func (l *listing) line(format string, args ...any) {
	fmt.Fprintf(&l.out, format+"\n", args...)
	l.log.CheckOutput(l.out.Len())
}

func (l *listing) place(at grammar.Place) string {
	return fmt.Sprintf("%s:%d", l.names[at.Source.ID], at.Line())
}

func (l *listing) describe(look lookahead.Look) string {
	text := lookahead.Describe(l.Grammar, look)
	if look.Open && l.Kind != grammar.Lexer {
		return strings.TrimPrefix(text+",<end-of-predicate>", ",")
	}
	return text
}

// first describes a FIRST set, which is open if the rule can match nothing.
func (l *listing) first(look lookahead.Look) string {
	names := lookahead.Names(l.Grammar, look.Set)
	if look.Open {
		names = append(names, "<empty>")
	}
	return strings.Join(names, ",")
}

func (l *listing) decision(d *lookahead.Decision) {
	l.line("  decision at %s:%d", l.place(d.Block.At), d.Block.At.Position().Column)
	for i, alt := range d.Block.Alts {
		name := fmt.Sprintf("alt %d", i+1)
		if d.Rule == nil {
			name = alt.Elements[0].Rule.Name
		}
		l.line("    %s:%s%s", name, l.prediction(d.Alts[i]), predicates(alt))
	}
	if d.Block.Repeat != grammar.Once {
		l.line("    exit:%s", l.prediction(d.Exit))
	}
	for _, c := range l.conflicts[d] {
		l.line("    conflict: %s", c.Message)
	}
}

func (l *listing) prediction(p lookahead.Prediction) string {
	var text strings.Builder
	for k, look := range p.Looks {
		fmt.Fprintf(&text, " k==%d:%s", k+1, l.describe(look))
	}
	if p.Ambiguous {
		text.WriteString(" (ambiguous)")
	}
	return text.String()
}

func predicates(alt *grammar.Alt) (text string) {
	if alt.Guard != nil {
		text += " if {" + strings.Join(strings.Fields(alt.Guard.Text), " ") + "}?"
	}
	if alt.Guess != nil {
		text += " if its syntactic predicate matches"
	}
	return text
}
