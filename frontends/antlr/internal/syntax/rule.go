package syntax

import (
	"github.com/frontd/frontd/frontends/antlr/internal/slab"
	"github.com/frontd/frontd/frontends/source"
)

// nodes is where a parser gets the memory for the rules' bodies.
type nodes struct {
	elementNodes slab.Of[Element]
	blockNodes   slab.Of[Block]
	elementLists slab.Of[*Element]
	altLists     slab.Of[Alt]
	noDetails    *Details
	// These stacks have the lists that are still being read, the innermost last.
	openElements []*Element
	openAlts     []Alt
}

func (p *parser) atAccess() bool {
	return p.atKeyword("public") || p.atKeyword("protected") || p.atKeyword("private")
}

func (p *parser) rule() *Rule {
	r := &Rule{Span: p.token.Span}
	r.Doc = p.accept(Doc)
	if p.atAccess() {
		r.Access = p.take()
	}
	r.Name = p.name("a rule")
	r.Bang = p.accept(Bang).Present()
	r.Args = p.accept(Arguments)
	if p.acceptKeyword("returns") {
		r.Returns = p.expect(Arguments, "the result's declaration in square brackets")
	}
	for more := p.acceptKeyword("throws"); more; more = p.accept(Comma).Present() {
		r.Throws = append(r.Throws, p.qualifiedName("an exception's name"))
	}
	r.Options = p.options()
	r.Init = p.accept(Code)
	p.expect(Colon, "':' before the rule's alternatives")
	r.Alts = p.alts()
	p.expect(Semicolon, "';' at the end of the rule")
	for p.atKeyword("exception") {
		r.Exceptions = append(r.Exceptions, p.exception(true))
	}
	r.End = p.end
	return r
}

func (p *parser) exception(mayHaveLabel bool) Exception {
	e := Exception{At: p.accept(Keyword).Start}
	if mayHaveLabel {
		e.Label = p.accept(Arguments)
	}
	for p.acceptKeyword("catch") {
		parameter := p.expect(Arguments, "the exception's declaration in square brackets")
		code := p.expect(Code, "the handler's action")
		e.Handlers = append(e.Handlers, Handler{Parameter: parameter, Code: code})
	}
	return e
}

func (p *parser) alts() []Alt {
	start := len(p.openAlts)
	for more := true; more; more = p.accept(Bar).Present() {
		alt := Alt{Bang: p.accept(Bang).Present()}
		alt.Elements = p.elements()
		if p.atKeyword("exception") {
			alt.Exception = new(p.exception(false))
		}
		p.openAlts = append(p.openAlts, alt)
	}
	alts := p.altLists.Clone(p.openAlts[start:])
	p.openAlts = p.openAlts[:start]
	return alts
}

func (p *parser) atElement() bool {
	switch p.token.Kind {
	case Lower, Upper, Char, String, Dot, Tilde, Open, TreeOpen, Code, Condition:
		return true
	}
	return false
}

func (p *parser) elements() []*Element {
	start := len(p.openElements)
	for p.atElement() {
		e := p.newElement()
		p.countNode()
		p.element(e)
		if p.token.Kind == Less {
			p.details(e).Options = p.elementOptions()
		}
		e.End = p.end
		p.openElements = append(p.openElements, e)
	}
	elements := p.elementLists.Clone(p.openElements[start:])
	p.openElements = p.openElements[:start]
	return elements
}

func (p *parser) newElement() *Element {
	return p.elementNodes.New(Element{Span: p.token.Span, Details: p.noDetails})
}

// details returns those of an element, for changing.
func (p *parser) details(e *Element) *Details {
	if e.Details == p.noDetails {
		e.Details = &Details{}
	}
	return e.Details
}

func (p *parser) arguments(e *Element) {
	if p.token.Kind == Arguments {
		p.details(e).Args = p.accept(Arguments)
	}
}

func (p *parser) element(e *Element) {
	switch p.token.Kind {
	case Code:
		e.Kind = Action
		e.Token = p.take()
		return
	case Condition:
		e.Kind = Predicate
		e.Token = p.take()
		return
	case TreeOpen:
		p.nested(e, p.tree)
		return
	}
	if isName(p.token) && p.after.Kind == Equals {
		p.details(e).Assign = p.take()
		p.take()
	}
	p.label(e)
	if e.Assign.Present() && !isName(p.token) {
		p.expected("a rule whose result to assign")
	}
	e.Not = p.accept(Tilde).Present()
	switch kind := p.token.Kind; {
	case kind == Open:
		p.nested(e, p.subrule)
	case e.Not && kind != Char && kind != Upper:
		p.expected("a character, a token's name or a subrule after '~'")
	case kind == Lower:
		e.Token = p.take()
		p.arguments(e)
		e.Suffix = p.accept(Bang).Kind
	case p.after.Kind == DotDot && !e.Not && (kind == Char || kind == Upper || kind == String):
		p.symbolRange(e)
	default:
		p.terminal(e)
	}
}

func (p *parser) label(e *Element) {
	if isName(p.token) && p.after.Kind == Colon {
		p.details(e).Label = p.take()
		p.take()
	}
}

func (p *parser) terminal(e *Element) {
	switch p.token.Kind {
	case Upper, Char, String, Dot:
		e.Token = p.take()
	default:
		p.expected("a token, a literal or '.'")
	}
	p.suffix(e)
	if e.Token.Kind == Upper {
		p.arguments(e)
	}
}

func (p *parser) suffix(e *Element) {
	if p.token.Kind == Bang || p.token.Kind == Caret && e.Token.Kind != Char {
		e.Suffix = p.take().Kind
	}
}

func (p *parser) symbolRange(e *Element) {
	e.Kind = Range
	e.Token = p.take()
	p.take()
	switch {
	case e.Token.Kind == Char:
		p.details(e).Last = p.expect(Char, "a character at the end of the range")
	case p.token.Kind == String:
		p.details(e).Last = p.take()
	default:
		p.details(e).Last = p.expect(Upper, "a token at the end of the range")
	}
	p.suffix(e)
}

func (p *parser) nested(e *Element, parse func(*Element)) {
	p.depth++
	p.meter.Check(source.Nesting, p.depth, "the subrules are nested too deeply")
	e.Token = p.take()
	e.Block = p.blockNodes.New(Block{})
	parse(e)
	p.depth--
}

func (p *parser) subrule(e *Element) {
	e.Kind = Subrule
	if p.token.Kind == OptionsStart || p.token.Kind == Code && p.after.Kind == Colon {
		e.Block.Options = p.options()
		e.Block.Init = p.accept(Code)
		p.expect(Colon, "':' before the subrule's alternatives")
	}
	e.Block.Alts = p.alts()
	p.expect(Close, "')'")
	switch p.token.Kind {
	case Arrow:
		p.take()
		e.Kind = Guess
		return
	case Question, Star, Plus:
		e.Repeat = p.take().Kind
	}
	e.Suffix = p.accept(Bang).Kind
}

func (p *parser) tree(e *Element) {
	root := p.newElement()
	p.label(root)
	p.terminal(root)
	root.End = p.end
	elements := append([]*Element{root}, p.elements()...)
	if len(elements) == 1 {
		p.expected("the root's children")
	}
	p.expect(Close, "')'")
	e.Kind = Tree
	e.Block.Alts = []Alt{{Elements: elements}}
}
