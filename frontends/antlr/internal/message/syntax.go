// Package message converts grammars, and what is known of them, to protobuf.
package message

import (
	"strings"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Text makes valid UTF-8 of a text, whose other bytes it takes for Latin-1.
func Text(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var out strings.Builder
	for text != "" {
		c, size := syntax.DecodeChar(text)
		out.WriteRune(c)
		text = text[size:]
	}
	return out.String()
}

// Each converts a list.
func Each[From, To any](list []From, convert func(From) To) (converted []To) {
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}

// Span returns the span of some bytes from a place on.
func Span(at grammar.Place, length uint32) *frontdv1.Span {
	s := &frontdv1.Span{File: uint32(at.Source.ID)}
	s.Line, s.Column = at.Source.Text.LineColumn(at.Offset)
	s.EndLine, s.EndColumn = at.Source.Text.LineColumn(at.Offset + length)
	return s
}

// A file converts its own syntax.
type file struct{ *grammar.Source }

func (f file) span(s syntax.Span) *frontdv1.Span { return Span(f.Place(s.Start), s.End-s.Start) }

func text(t syntax.Token) string { return Text(t.Text) }

// Syntax converts a file as it is written.
func Syntax(s *grammar.Source, names []string) *frontdv1.AntlrFile {
	f := file{s}
	m := &frontdv1.AntlrFile{Files: Each(names, Text), Options: Each(s.Options, f.option)}
	for _, h := range s.Headers {
		m.Headers = append(m.Headers, &frontdv1.AntlrFile_Header{Name: Text(h.Name.Unquoted()), Code: text(h.Code), Span: f.span(h.Span)})
	}
	for _, c := range s.Classes {
		g := f.class(c)
		g.Options = Each(c.Options, f.option)
		g.Members = text(c.Members)
		g.Rules = Each(c.Rules, f.rule)
		m.Grammars = append(m.Grammars, g)
	}
	return m
}

// class converts what is never inherited.
func (f file) class(c *syntax.Class) *frontdv1.AntlrGrammar {
	g := &frontdv1.AntlrGrammar{
		Name:       c.Name.Text,
		Extends:    c.Extends.Text,
		Superclass: Text(c.Superclass.Unquoted()),
		Doc:        text(c.Doc),
		Preamble:   text(c.Preamble),
		Span:       f.span(c.Span),
	}
	for _, t := range c.Tokens {
		g.Tokens = append(g.Tokens, &frontdv1.AntlrGrammar_Token{
			Name:    t.Name.Text,
			Literal: text(t.Literal),
			Options: Each(t.Options, f.option),
			Span:    f.span(t.Span),
		})
	}
	return g
}

func (f file) option(o syntax.Option) *frontdv1.AntlrOption {
	whole := syntax.Span{Start: o.Name.Start, End: o.Value.End}
	return &frontdv1.AntlrOption{Name: o.Name.Text, Value: text(o.Value), Span: f.span(whole)}
}

func (f file) rule(r *syntax.Rule) *frontdv1.AntlrGrammar_Rule {
	return &frontdv1.AntlrGrammar_Rule{
		Name:       r.Name.Text,
		Doc:        text(r.Doc),
		Access:     r.Access.Text,
		Bang:       r.Bang,
		Arguments:  text(r.Args),
		Returns:    text(r.Returns),
		Throws:     Each(r.Throws, text),
		Block:      f.block(&r.Block),
		Exceptions: Each(r.Exceptions, exception),
		Span:       f.span(r.Span),
	}
}

func exception(e syntax.Exception) *frontdv1.AntlrGrammar_Exception {
	m := &frontdv1.AntlrGrammar_Exception{Label: text(e.Label)}
	for _, h := range e.Handlers {
		m.Handlers = append(m.Handlers, &frontdv1.AntlrGrammar_Exception_Handler{Parameter: text(h.Parameter), Code: text(h.Code)})
	}
	return m
}

func (f file) block(b *syntax.Block) *frontdv1.AntlrGrammar_Block {
	return &frontdv1.AntlrGrammar_Block{Options: Each(b.Options, f.option), InitAction: text(b.Init), Alternatives: Each(b.Alts, f.alt)}
}

func (f file) alt(a syntax.Alt) *frontdv1.AntlrGrammar_Alternative {
	m := &frontdv1.AntlrGrammar_Alternative{Bang: a.Bang, Elements: Each(a.Elements, f.element)}
	if a.Exception != nil {
		m.Exception = exception(*a.Exception)
	}
	return m
}

func (f file) element(e *syntax.Element) *frontdv1.AntlrGrammar_Element {
	m := &frontdv1.AntlrGrammar_Element{
		Label:     e.Label.Text,
		Assign:    e.Assign.Text,
		Arguments: text(e.Args),
		Not:       e.Not,
		Repeat:    e.Repeat.Mark(),
		Suffix:    e.Suffix.Mark(),
		Options:   Each(e.Options, f.option),
		Span:      f.span(e.Span),
	}
	word := text(e.Token)
	switch {
	case e.Kind == syntax.Range:
		m.Kind = &frontdv1.AntlrGrammar_Element_Range_{Range: &frontdv1.AntlrGrammar_Element_Range{First: word, Last: text(e.Last)}}
	case e.Kind == syntax.Action:
		m.Kind = &frontdv1.AntlrGrammar_Element_Action{Action: word}
	case e.Kind == syntax.Predicate:
		m.Kind = &frontdv1.AntlrGrammar_Element_Predicate{Predicate: word}
	case e.Kind == syntax.Subrule:
		m.Kind = &frontdv1.AntlrGrammar_Element_Subrule{Subrule: f.block(e.Block)}
	case e.Kind == syntax.Guess:
		m.Kind = &frontdv1.AntlrGrammar_Element_SyntacticPredicate{SyntacticPredicate: f.block(e.Block)}
	case e.Kind == syntax.Tree:
		m.Kind = &frontdv1.AntlrGrammar_Element_Tree{Tree: f.alt(e.Block.Alts[0])}
	case e.Token.Kind == syntax.Lower:
		m.Kind = &frontdv1.AntlrGrammar_Element_Rule{Rule: word}
	case e.Token.Kind == syntax.Upper:
		m.Kind = &frontdv1.AntlrGrammar_Element_Token{Token: word}
	case e.Token.Kind == syntax.Char:
		m.Kind = &frontdv1.AntlrGrammar_Element_Char{Char: word}
	case e.Token.Kind == syntax.String:
		m.Kind = &frontdv1.AntlrGrammar_Element_String_{String_: word}
	default:
		m.Kind = &frontdv1.AntlrGrammar_Element_Wildcard{Wildcard: true}
	}
	return m
}
