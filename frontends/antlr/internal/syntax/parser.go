package syntax

import (
	"context"
	"errors"
	"fmt"

	"github.com/frontd/frontd/frontends/source"
)

type parser struct {
	scanner
	file         *File
	meter        source.Meter
	token, after Token  // the next two
	end          uint32 // of the last token taken
	depth        int64  // of the subrules that are open
	stopped      bool   // by a limit
	nodes
}

const laterVersion = "this is an ANTLR 3 or ANTLR 4 grammar; frontd reads ANTLR 2, where a grammar starts with 'class Name extends Parser;'"

// Parse reads a file. The tree is whole only if it has no problems.
func Parse(text string, limits *source.Limits) *File {
	options := source.MeterOptions{TooMuchMemory: "the grammar needs too much memory", Bytes: int64(len(text))}
	p := &parser{
		scanner: scanner{text: text},
		file:    &File{Text: source.NewText(text)},
		meter:   source.NewMeter(context.Background(), limits, options),
	}
	p.noDetails = &Details{}
	p.token = p.next()
	p.after = p.next()
	if p.isLaterVersion() {
		p.report(p.token.Start, laterVersion)
		return p.file
	}
	for p.atKeyword("header") {
		p.try(p.header)
	}
	p.try(func() { p.file.Options = p.options() })
	for p.token.Kind != End && !p.stopped {
		p.class()
	}
	return p.file
}

// isLaterVersion looks for "grammar Name", which is never ANTLR 2.
func (p *parser) isLaterVersion() bool {
	ahead := *p
	for ahead.token.Kind == Doc || ahead.token.Text == "lexer" || ahead.token.Text == "parser" || ahead.token.Text == "tree" {
		ahead.token = ahead.after
		ahead.after = ahead.next()
	}
	if ahead.token.Kind != Lower || ahead.token.Text != "grammar" || !isName(ahead.after) {
		return false
	}
	p.token = ahead.token
	return true
}

// try runs a parse, and after an error skips to the end of the rule or the declaration.
func (p *parser) try(parse func()) {
	err := source.Catch(parse)
	if limit, ok := errors.AsType[*source.LimitError](err); ok {
		p.report(p.token.Start, limit.Message)
		p.stopped = true
	}
	if err != nil {
		p.skipToDefinition()
	}
}

// skipToDefinition goes past the next semicolon that is outside an options or tokens section and has a rule or a class after it.
func (p *parser) skipToDefinition() {
	p.depth = 0
	p.openElements = nil
	p.openAlts = nil
	inSection := false
	for p.token.Kind != End && !p.stopped {
		switch p.take().Kind {
		case OptionsStart, TokensStart:
			inSection = true
		case CloseBrace:
			inSection = false
		case Semicolon:
			if !inSection && p.atDefinition() {
				return
			}
		}
	}
}

// atDefinition guesses whether a rule or a class starts here.
func (p *parser) atDefinition() bool {
	switch p.after.Kind {
	case Colon, Bang, Arguments, Code, OptionsStart:
		return isName(p.token)
	}
	return p.atClass() || p.atAccess() || p.token.Kind == Doc || isName(p.token) && p.after.Kind == Keyword
}

func (p *parser) report(at uint32, message string) {
	p.file.Problems = append(p.file.Problems, Problem{At: at, Message: message})
	if int64(len(p.file.Problems)) >= p.meter.Limits().Max(source.Errors) {
		p.stopped = true
	}
}

// fail reports an error, and goes back to the nearest call of try.
func (p *parser) fail(at uint32, message string) {
	p.report(at, message)
	source.Abort(source.ErrReported)
}

func (p *parser) expected(what string) {
	if p.token.Kind == Invalid {
		p.fail(p.token.Start, p.token.Text)
	}
	p.fail(p.token.Start, fmt.Sprintf("expected %s, found %s", what, p.token.describe()))
}

func (p *parser) take() Token {
	taken := p.token
	p.token = p.after
	p.after = p.next()
	p.end = taken.End
	return taken
}

// accept takes the next token if it is of the kind.
func (p *parser) accept(kind Kind) Token {
	if p.token.Kind != kind {
		return Token{}
	}
	p.countNode()
	return p.take()
}

// countNode counts the memory of one more node.
func (p *parser) countNode() {
	p.file.nodes++
	p.meter.Charge(bytesPerNode)
}

func (p *parser) expect(kind Kind, what string) Token {
	if p.token.Kind != kind {
		p.expected(what)
	}
	return p.accept(kind)
}

func (p *parser) atKeyword(word string) bool {
	return !p.stopped && p.token.Kind == Keyword && p.token.Text == word
}

func (p *parser) acceptKeyword(word string) bool {
	return p.atKeyword(word) && p.accept(Keyword).Present()
}

func isName(t Token) bool { return t.Kind == Lower || t.Kind == Upper }

func (p *parser) name(what string) Token {
	if !isName(p.token) {
		p.expected(what)
	}
	return p.accept(p.token.Kind)
}

func (p *parser) qualifiedName(what string) Token {
	name := p.name(what)
	text := []byte(name.Text)
	for p.accept(Dot).Present() {
		text = append(text, '.')
		text = append(text, p.name("a name").Text...)
	}
	name.Text = string(text)
	name.End = p.end
	return name
}

func (p *parser) header() {
	h := Header{Span: p.take().Span}
	h.Name = p.accept(String)
	h.Code = p.expect(Code, "the header's code in braces")
	h.End = p.end
	p.file.Headers = append(p.file.Headers, h)
}

func (p *parser) options() (options []Option) {
	if !p.accept(OptionsStart).Present() {
		return nil
	}
	for !p.accept(CloseBrace).Present() {
		options = append(options, p.option())
		p.expect(Semicolon, "';' after the option")
	}
	return options
}

func (p *parser) option() Option {
	o := Option{Name: p.name("an option's name")}
	p.expect(Equals, "'='")
	switch kind := p.token.Kind; {
	case o.Name.Text == "charVocabulary":
		o.Value = p.token
		for more := true; more; more = p.accept(Bar).Present() {
			first := p.expect(Char, "a character")
			last := first
			if p.accept(DotDot).Present() {
				last = p.expect(Char, "a character")
			}
			o.Chars = append(o.Chars, [2]Token{first, last})
		}
		o.Value.Text = UnixLines(p.text[o.Value.Start:p.end])
		o.Value.End = p.end
	case kind == String || kind == Char || kind == Int:
		o.Value = p.accept(kind)
	default:
		o.Value = p.qualifiedName("the option's value")
	}
	return o
}

func (p *parser) elementOptions() (options []Option) {
	if !p.accept(Less).Present() {
		return nil
	}
	for more := true; more; more = p.accept(Semicolon).Present() {
		options = append(options, p.option())
	}
	p.expect(Greater, "'>'")
	return options
}

func (p *parser) atClass() bool {
	return p.token.Kind == Code || p.atKeyword("class") || p.token.Kind == Doc && p.after.Kind == Keyword && p.after.Text == "class"
}

func (p *parser) class() {
	c := &Class{Span: p.token.Span}
	p.file.Classes = append(p.file.Classes, c)
	p.try(func() {
		p.declaration(c)
		c.Options = p.options()
		c.Tokens = p.tokens()
		c.Members = p.accept(Code)
		if p.token.Kind == End || p.atClass() {
			p.expected("a rule")
		}
	})
	for p.token.Kind != End && !p.stopped && !p.atClass() {
		p.try(func() { c.Rules = append(c.Rules, p.rule()) })
	}
	c.End = p.end
}

func (p *parser) declaration(c *Class) {
	c.Preamble = p.accept(Code)
	c.Doc = p.accept(Doc)
	if !p.acceptKeyword("class") {
		p.expected("'class Name extends Lexer', 'Parser' or 'TreeParser'")
	}
	c.Name = p.name("the grammar's name")
	if p.acceptKeyword("extends") {
		c.Extends = p.name("Lexer, Parser, TreeParser or a grammar's name")
		if p.accept(Open).Present() {
			c.Superclass = p.expect(String, "the superclass in double quotes")
			p.expect(Close, "')'")
		}
	}
	p.expect(Semicolon, "';'")
}

func (p *parser) tokens() (tokens []TokenDefinition) {
	if !p.accept(TokensStart).Present() {
		return nil
	}
	for len(tokens) == 0 || !p.accept(CloseBrace).Present() {
		t := TokenDefinition{Span: p.token.Span}
		t.Name = p.accept(Upper)
		if !t.Name.Present() {
			t.Literal = p.expect(String, "a token's name or a string")
		} else if p.accept(Equals).Present() {
			t.Literal = p.expect(String, "a string")
		}
		t.Options = p.elementOptions()
		t.End = p.expect(Semicolon, "';'").End
		tokens = append(tokens, t)
	}
	return tokens
}
