package resolve

import (
	"cmp"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/slab"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

// A builder fills in one grammar. It goes through the text in order, which is what numbers the tokens.
type builder struct {
	*grammar.Grammar
	log    *grammar.Log
	source *grammar.Source // of the syntax at hand
	chars  []set.Range
	filter *grammar.Code // the filter rule's name
	calls  int           // so far

	rule   *grammar.Rule
	labels map[string]*grammar.Element
	ignore syntax.Token // the rule that may follow each atom

	elementNodes slab.Of[grammar.Element]
	altNodes     slab.Of[grammar.Alt]
	blockNodes   slab.Of[grammar.Block]
	elementLists slab.Of[*grammar.Element]
	altLists     slab.Of[*grammar.Alt]
}

func (b *builder) at(t syntax.Token) grammar.Place { return b.source.Place(t.Start) }

// mention returns the rule of a name, which need not be defined yet.
func (b *builder) mention(name syntax.Token) *grammar.Rule {
	r := b.ByName[name.Text]
	if r == nil {
		r = &grammar.Rule{Name: name.Text, Index: len(b.Rules), At: b.at(name)}
		b.Rules = append(b.Rules, r)
		b.ByName[r.Name] = r
	}
	return r
}

func (b *builder) defineRule(s *syntax.Rule) {
	r := b.mention(s.Name)
	if r.Syntax != nil {
		b.log.ErrorWithNote(b.at(s.Name), "redefinition of rule "+r.Name, r.At, "the first is here")
		r = &grammar.Rule{Name: r.Name}
	}
	switch lexical := s.Name.Kind == syntax.Upper; {
	case lexical && b.Kind != grammar.Lexer:
		b.log.Errorf(b.at(s.Name), "lexical rule %s is defined outside of a lexer; a parser's rules start in lower case", r.Name)
	case !lexical && b.Kind == grammar.Lexer:
		b.log.Errorf(b.at(s.Name), "the name of lexical rule %s must start in upper case", r.Name)
	}
	if b.Kind == grammar.Lexer {
		r.Type = b.token(s.Name).Type
	}
	r.At = b.at(s.Name)
	r.Syntax = s
	r.Access = cmp.Or(s.Access.Text, "public")
	r.Args = b.source.Code(s.Args)
	r.Returns = b.source.Code(s.Returns)
	r.Block = b.newBlock(r.At)
	r.DefaultHandler = b.DefaultHandler
	b.rule = r
	b.labels = map[string]*grammar.Element{}
	b.ruleOptions(r)
	b.fill(r.Block, &s.Block)
	for _, e := range s.Exceptions {
		b.addHandlers(e)
	}
}

func (b *builder) handlers(e syntax.Exception) (handlers []grammar.Handler) {
	for _, h := range e.Handlers {
		handlers = append(handlers, grammar.Handler{Parameter: b.source.Code(h.Parameter), Code: b.source.Code(h.Code)})
	}
	return handlers
}

func (b *builder) addHandlers(e syntax.Exception) {
	r := b.rule
	label := strings.TrimSpace(e.Label.Text)
	switch _, taken := r.Handlers[label]; {
	case taken && label == "":
		b.log.Errorf(b.source.Place(e.At), "rule %s already has an exception handler", r.Name)
	case taken:
		b.log.Errorf(b.source.Place(e.At), "rule %s already has an exception handler for label %s", r.Name, label)
	case label != "" && b.labels[label] == nil:
		b.log.Warnf(b.at(e.Label), "rule %s has no label %s", r.Name, label)
	case r.Handlers == nil:
		r.Handlers = map[string][]grammar.Handler{label: b.handlers(e)}
	default:
		r.Handlers[label] = b.handlers(e)
	}
}

func (b *builder) newBlock(at grammar.Place) *grammar.Block {
	block := b.blockNodes.New(grammar.Block{At: at, Index: b.Blocks})
	b.Blocks++
	return block
}

func (b *builder) fill(block *grammar.Block, s *syntax.Block) {
	block.Init = b.source.Code(s.Init)
	block.Alts = b.altLists.Make(len(s.Alts) + 1)[:0] // with room for the empty one of (...)?
	b.Size++
	for _, written := range s.Alts {
		alt := b.altNodes.New(grammar.Alt{Bang: written.Bang, Elements: b.elementLists.Make(len(written.Elements))[:0]})
		b.Size += len(written.Elements)
		for i, e := range written.Elements {
			b.add(alt, e)
			isAtom := (e.Kind == syntax.Atom || e.Kind == syntax.Range) && e.Token.Kind != syntax.Dot
			endsRule := block == b.rule.Block && i == len(written.Elements)-1
			if b.ignore.Present() && isAtom && !endsRule {
				alt.Elements = append(alt.Elements, b.ignored(b.at(e.Token)))
			}
		}
		block.Alts = append(block.Alts, alt)
		if written.Exception == nil {
			continue
		}
		if block == b.rule.Block {
			// To antlr.Tool, the handlers of a rule's own alternative are the whole rule's.
			b.addHandlers(*written.Exception)
		} else {
			alt.Handlers = b.handlers(*written.Exception)
		}
	}
}

// finish makes the checks that need all the rules.
func (b *builder) finish() {
	var defined []string
	for _, r := range b.Rules {
		if r.Syntax != nil {
			defined = append(defined, r.Name)
		}
	}
	for _, r := range b.Rules {
		if r.Syntax == nil {
			suggest(b.log, r.At, "rule "+r.Name+" is not defined", r.Name, defined)
		}
	}
	if len(defined) < len(b.Rules) {
		return
	}
	if b.Kind == grammar.Lexer {
		b.Chars = set.New(b.chars...)
		b.nextToken()
	}
	checkRecursion(b.Grammar, b.log)
}

// nextToken makes the choice between a lexer's public rules.
func (b *builder) nextToken() {
	b.NextToken = b.newBlock(b.NamePlace())
	for _, r := range b.Rules {
		if r.Access != "public" {
			continue
		}
		b.calls++
		call := &grammar.Element{Op: grammar.Call, At: r.At, Rule: r, Order: b.calls}
		alt := &grammar.Alt{Elements: []*grammar.Element{call}}
		if len(r.Block.Alts) == 1 {
			alt.Guard = r.Block.Alts[0].Guard
		}
		b.NextToken.Alts = append(b.NextToken.Alts, alt)
	}
	if b.filter == nil {
		return
	}
	b.FilterRule = b.ByName[b.filter.Text]
	if b.FilterRule == nil {
		b.log.Errorf(b.filter.At, "filter rule %s does not exist in this lexer", b.filter.Text)
	} else if b.FilterRule.Access == "public" {
		b.log.Errorf(b.filter.At, "filter rule %s must be protected", b.filter.Text)
	}
}
