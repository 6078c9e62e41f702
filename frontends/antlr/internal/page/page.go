// Package page writes a grammar as a page of HTML, which needs no other file and has no script.
//
// A rule's syntax first becomes terms, which leave out its code (term.go). Those are
// written twice: in the grammar's notation (text.go), and as a diagram (diagram.go).
// Names of rules and grammars are only letters, digits and underscores. All other text is escaped.
package page

import (
	"bytes"
	_ "embed"
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/lookahead"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/railroad"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

//go:embed style.css
var style string

// Options are what a page depends on besides its grammar.
type Options struct {
	Names []string // of the unit's files
	// Recognizers are all those that get a page. A parser's tokens link to the rules of the lexers among them.
	Recognizers []*plan.Recognizer
}

type page struct {
	*plan.Recognizer
	out   bytes.Buffer
	log   *grammar.Log
	names []string

	lexers     []*plan.Recognizer // those of the grammar's own file first
	rules      []*grammar.Rule    // in the order of the text
	users      map[*grammar.Rule][]*grammar.Rule
	conflicts  map[*grammar.Rule][]*lookahead.Conflict
	conflictAt map[grammar.Place]bool // by the place of the block
}

// FileName returns the name of a grammar's page.
func FileName(r *plan.Recognizer) string { return r.Name + ".html" }

// Write returns a grammar's page.
func Write(r *plan.Recognizer, options Options, log *grammar.Log) []byte {
	p := &page{Recognizer: r, log: log, names: options.Names}
	for _, definition := range r.Definitions {
		p.rules = append(p.rules, r.ByName[definition.Syntax.Name.Text])
	}
	p.findLexers(options.Recognizers)
	p.findUsers()
	p.findConflicts()

	p.printf(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>%s</title>
<style>
%s</style>
</head>
<body>
<main>
`, r.Name, style)
	p.heading()
	for _, rule := range p.rules {
		p.rule(rule)
		log.CheckOutput(p.out.Len())
	}
	p.printf("</main>\n")
	p.index()
	p.printf("</body>\n</html>\n")
	return p.out.Bytes()
}

func (p *page) printf(format string, args ...any) { fmt.Fprintf(&p.out, format, args...) }

func escape(text string) string { return html.EscapeString(printable(text)) }

func (p *page) findLexers(all []*plan.Recognizer) {
	var others []*plan.Recognizer
	for _, r := range all {
		if r.Kind == grammar.Lexer && r.Class.Source == p.Class.Source {
			p.lexers = append(p.lexers, r)
		} else if r.Kind == grammar.Lexer {
			others = append(others, r)
		}
	}
	p.lexers = append(p.lexers, others...)
}

func (p *page) findUsers() {
	p.users = map[*grammar.Rule][]*grammar.Rule{}
	for _, user := range p.rules {
		for e := range user.Block.Elements() {
			users := p.users[e.Rule]
			listed := len(users) > 0 && users[len(users)-1] == user
			if e.Op == grammar.Call && !listed {
				p.users[e.Rule] = append(users, user)
			}
		}
	}
}

func (p *page) findConflicts() {
	p.conflicts = map[*grammar.Rule][]*lookahead.Conflict{}
	p.conflictAt = map[grammar.Place]bool{}
	for _, c := range p.Conflicts {
		if c.Rule != nil {
			p.conflicts[c.Rule] = append(p.conflicts[c.Rule], c)
			p.conflictAt[c.Block.At] = true
		}
		for _, name := range c.Rules() {
			r := p.ByName[name]
			p.conflicts[r] = append(p.conflicts[r], c)
		}
	}
}

func (p *page) heading() {
	kind := map[grammar.Kind]string{grammar.Lexer: "A lexer", grammar.Parser: "A parser", grammar.TreeParser: "A tree parser"}[p.Kind]
	p.printf("<header>\n<h1>%s</h1>\n", p.Name)
	p.printf(`<p class="facts">%s from %s, with k = %d`, kind, escape(p.names[p.Class.Source.ID]), p.K)
	if p.Inherits {
		p.printf(". It extends %s", p.Class.Syntax.Extends.Text)
	}
	p.printf(".</p>\n")
	hasNoConflict := func(r *grammar.Rule) bool { return p.conflicts[r] == nil }
	if inConflict := slices.DeleteFunc(slices.Clone(p.rules), hasNoConflict); len(inConflict) > 0 {
		p.printf(`<p class="conflict">There are conflicts in %s.</p>`+"\n", links(inConflict))
	}
	p.doc(p.Class.Syntax.Doc)
	p.printf("</header>\n")
}

// index lists the rules by name.
func (p *page) index() {
	byName := func(a, b *grammar.Rule) int { return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) }
	p.printf(`<nav aria-label="Rules">` + "\n")
	for _, r := range slices.SortedStableFunc(slices.Values(p.rules), byName) {
		if p.conflicts[r] == nil {
			p.printf("%s\n", link(r))
		} else {
			p.printf("<mark>%s</mark>\n", link(r))
		}
	}
	p.printf("</nav>\n")
}

func link(r *grammar.Rule) string { return `<a href="#` + r.Name + `">` + r.Name + "</a>" }

func links(rules []*grammar.Rule) string {
	all := make([]string, len(rules))
	for i, r := range rules {
		all[i] = link(r)
	}
	return strings.Join(all, ", ")
}

func (p *page) rule(r *grammar.Rule) {
	file := r.At.Source
	p.log.At(r.At).Spend(int(r.Syntax.End - r.Syntax.Start))
	p.printf(`<section id="%s">`+"\n<h2>%s <small>", r.Name, link(r))
	if r.Access != "public" {
		p.printf("%s, ", r.Access)
	}
	p.printf("%s:%d</small></h2>\n", escape(p.names[file.ID]), r.At.Line())
	p.doc(r.Syntax.Doc)

	body := &term{kind: subruleTerm, alts: p.alternatives(&r.Syntax.Block, file), conflict: p.conflictAt[r.At]}
	p.printf("<figure>")
	railroad.Write(&p.out, "The syntax of "+r.Name, diagram(body, diagramWidth))
	p.printf("</figure>\n<pre>")
	p.ruleText(r.Name, body.alts)
	p.printf("</pre>\n")

	for _, c := range p.conflicts[r] {
		p.printf(`<p class="conflict">Line %d: %s</p>`+"\n", c.At.Line(), escape(c.Message))
		p.log.CheckOutput(p.out.Len())
	}
	p.printf(`<p class="facts">%s</p>`+"\n</section>\n", p.use(r))
}

// use says who uses a rule.
func (p *page) use(r *grammar.Rule) string {
	var sentences []string
	if p.Kind == grammar.Lexer && r.Access == "public" {
		sentences = append(sentences, "It makes a token.")
	}
	if r == p.FilterRule {
		sentences = append(sentences, "It is the filter.")
	}
	if users := p.users[r]; users != nil {
		sentences = append(sentences, "Used by "+links(users)+".")
	}
	if sentences == nil {
		return "No rule uses it."
	}
	return strings.Join(sentences, " ")
}

// doc writes a documenting comment, if there is one, without its stars. Tags in it stay text.
func (p *page) doc(comment syntax.Token) {
	inside := strings.TrimRight(strings.TrimSuffix(strings.TrimPrefix(comment.Text, "/**"), "*/"), "*")
	var lines []string
	for line := range strings.SplitSeq(inside, "\n") {
		line = strings.TrimLeft(strings.TrimSpace(line), "*")
		lines = append(lines, strings.TrimPrefix(line, " "))
	}
	if text := strings.TrimSpace(strings.Join(lines, "\n")); text != "" {
		p.printf(`<div class="doc">%s</div>`+"\n", escape(text))
	}
}
