package grammar

import (
	"fmt"

	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

// Expanded writes the file as it would be with no inheritance. The rules keep their text.
func (f *File) Expanded() (out []byte) {
	for _, h := range f.Source.Headers {
		out = f.Source.quote(out, h.Span)
	}
	var options []In[syntax.Option]
	for _, o := range f.Source.Options {
		options = append(options, In[syntax.Option]{Syntax: o, Source: f.Source})
	}
	out = printOptions(out, options)
	for _, g := range f.Grammars {
		out = g.print(out)
	}
	return out
}

// quote adds a span and a line end, unless the span is empty.
func (s *Source) quote(out []byte, span syntax.Span) []byte {
	if span.Start == span.End {
		return out
	}
	text := s.Text.String()[span.Start:span.End]
	out = append(out, syntax.UnixLines(text)...)
	return append(out, '\n')
}

func printOptions(out []byte, options []In[syntax.Option]) []byte {
	if options == nil {
		return out
	}
	out = append(out, "options {\n"...)
	for _, o := range options {
		out = fmt.Appendf(out, "\t%s = %s;\n", o.Syntax.Name.Text, o.Syntax.Value.Text)
	}
	return append(out, "}\n"...)
}

func (g *Grammar) print(out []byte) []byte {
	c := g.Class.Syntax
	s := g.Class.Source
	if len(out) > 0 {
		out = append(out, '\n')
	}
	out = s.quote(out, c.Preamble.Span)
	out = s.quote(out, c.Doc.Span)
	out = fmt.Appendf(out, "class %s extends %s", g.Name, g.Kind)
	if c.Superclass.Present() {
		out = fmt.Appendf(out, "(%s)", c.Superclass.Text)
	}
	out = append(out, ";\n"...)
	out = printOptions(out, g.Options)
	if c.Tokens != nil {
		out = append(out, "tokens {\n"...)
		for _, t := range c.Tokens {
			out = append(out, '\t')
			out = s.quote(out, t.Span)
		}
		out = append(out, "}\n"...)
	}
	out = g.MembersText.Source.quote(out, g.MembersText.Syntax.Span)
	for i, d := range g.Definitions {
		out = append(out, '\n')
		if i == len(c.Rules) {
			out = fmt.Appendf(out, "// The rest is inherited from %s.\n\n", c.Extends.Text)
		}
		out = d.Source.quote(out, d.Syntax.Span)
	}
	return out
}
