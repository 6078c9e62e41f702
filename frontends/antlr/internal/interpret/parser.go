package interpret

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
	"github.com/frontd/frontd/frontends/source"
)

type parser struct {
	machine
	next   func() *Token
	tokens []*Token
	node   *Node // of the rule at hand
	ast    forest
}

// A forest is what '^' and '!' have built in a rule.
type forest struct {
	trees  []*Node
	rooted bool // whether more nodes go under the one tree
	height int64
}

func (f *forest) add(other forest) {
	if f.rooted {
		f.trees[0].Children = append(f.trees[0].Children, other.trees...)
		f.height = max(f.height, other.height+1)
	} else {
		f.trees = append(f.trees, other.trees...)
		f.height = max(f.height, other.height)
	}
}

func (s *session) parse(r *plan.Recognizer, start *grammar.Rule, next func() *Token) {
	p := &parser{next: next, node: &Node{Rule: start.Name}}
	p.machine = machine{session: s, Recognizer: r, reader: p, end: vocabulary.EOF}
	if !p.method(start) {
		p.fail()
	}
	s.Tree = p.node
	s.AST = p.ast.trees
	if t := p.token(p.at); t.Type != vocabulary.EOF {
		s.Unread = t
	}
}

// words returns a source of tokens for a grammar with no lexer.
func (s *session) words(v *vocabulary.Vocabulary) func() *Token {
	text := s.input.Text.String()
	rest := text
	return func() *Token {
		rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
		t := &Token{Type: vocabulary.EOF, Text: rest, Offset: uint32(len(text) - len(rest))}
		if end := strings.IndexFunc(rest, unicode.IsSpace); end >= 0 {
			t.Text = rest[:end]
		}
		rest = rest[len(t.Text):]
		if t.Text == "" {
			return t
		}
		known := v.Lookup(t.Text)
		if known == nil {
			known = v.Lookup(`"` + t.Text + `"`)
		}
		if known == nil {
			s.stop(t.Offset, fmt.Sprintf("%.40q is not a token: with no lexer among the grammars, the input must be the tokens' names", t.Text))
		}
		s.log.At(s.input.Place(t.Offset)).Charge(nodeBytes)
		t.Type = known.Type
		return t
	}
}

func (p *parser) token(index int) *Token {
	for len(p.tokens) <= index {
		p.tokens = append(p.tokens, p.next())
	}
	return p.tokens[index]
}

func (p *parser) symbol(index int) int32 { return p.token(index).Type }

// offset reads no token, because one that the parser never asks for may be wrong.
func (p *parser) offset(index int) uint32 {
	if len(p.tokens) == 0 {
		return 0
	}
	return p.tokens[min(index, len(p.tokens)-1)].Offset
}

func (p *parser) describe(index int) string {
	if t := p.token(index); t.Type != vocabulary.EOF {
		return fmt.Sprintf("token %.40q", t.Text)
	}
	return "end of input"
}

func (p *parser) act(a *plan.Action) { p.passOver(a.Code.Code, actionCode) }

func (p *parser) keep(m *plan.Match) {
	t := p.token(p.at)
	p.log.At(p.here()).Charge(2 * nodeBytes)
	p.node.Children = append(p.node.Children, &Node{Token: t})
	switch m.Link {
	case plan.Child:
		p.ast.add(forest{trees: []*Node{{Token: t}}, height: 1})
	case plan.Root:
		root := &Node{Token: t, Children: p.ast.trees}
		p.ast = forest{trees: []*Node{root}, rooted: true, height: p.ast.height + 1}
		p.log.At(p.here()).Check(source.Recursion, p.ast.height, "the tree is too deep")
	}
}

func (p *parser) call(c *plan.Call) bool {
	if p.guessing > 0 {
		return p.method(c.Rule)
	}
	p.log.At(p.here()).Charge(nodeBytes)
	outer := p.node
	outerAST := p.ast
	p.node = &Node{Rule: c.Rule.Name}
	p.ast = forest{}
	outer.Children = append(outer.Children, p.node)
	ok := p.method(c.Rule)
	if c.Link == plan.Child {
		outerAST.add(p.ast)
	}
	p.node = outer
	p.ast = outerAST
	return ok
}
