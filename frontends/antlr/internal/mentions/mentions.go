// Package mentions lists the names in some grammar files, for an editor.
package mentions

import (
	"iter"
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/internal/editor"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// The spaces of names.
const (
	Grammars editor.Space = iota
	Rules                 // of a parser or a tree parser; the owner is the grammar that defines the rule
	Tokens                // a lexer's rules too, and literals with their quotes
	Vocabularies
)

type lister struct {
	classes  map[string]*syntax.Class
	hasRule  map[editor.Name]bool
	mentions []editor.Mention

	source *grammar.Source
	class  *syntax.Class
}

// List returns the mentions of some files, whatever errors they have.
func List(sources []*grammar.Source) iter.Seq[editor.Mention] {
	l := &lister{classes: map[string]*syntax.Class{}, hasRule: map[editor.Name]bool{}}
	for _, s := range slices.Backward(sources) { // the first of two with one name counts
		for _, class := range s.Classes {
			l.classes[class.Name.Text] = class
			for _, rule := range s.SalvagedRules(class) {
				l.hasRule[editor.Name{Space: Rules, Owner: class.Name.Text, Text: rule.Name.Text}] = true
			}
		}
	}
	for _, l.source = range sources {
		for _, l.class = range l.source.Classes {
			l.addClass()
		}
	}
	return slices.Values(l.mentions)
}

func (l *lister) rangeOf(span syntax.Span) editor.Range {
	return editor.Range{File: l.source.ID, Text: l.source.Text, Start: span.Start, End: span.End}
}

// add leaves out a token that is absent.
func (l *lister) add(name editor.Name, token syntax.Token, definition editor.Definition) {
	if token.Present() {
		l.mentions = append(l.mentions, editor.Mention{Name: name, At: l.rangeOf(token.Span), Definition: definition})
	}
}

func (l *lister) use(space editor.Space, token syntax.Token) {
	l.add(editor.Name{Space: space, Text: token.Text}, token, editor.Definition{})
}

// definition reaches at least over the name, even if an error has cut the rest short.
func (l *lister) definition(kind frontdv1.EditorSymbol_Kind, detail string, whole syntax.Span, name syntax.Token) editor.Definition {
	at := l.rangeOf(syntax.Span{Start: min(whole.Start, name.Start), End: max(whole.End, name.End)})
	return editor.Definition{Kind: kind, Detail: detail, Whole: at, Head: at}
}

func (l *lister) addClass() {
	class := l.class
	d := l.definition(frontdv1.EditorSymbol_KIND_CLASS, class.Extends.Text, class.Span, class.Name)
	d.Head.End = max(class.Name.End, class.Extends.End)
	l.add(editor.Name{Space: Grammars, Text: class.Name.Text}, class.Name, d)
	l.use(Grammars, class.Extends)
	l.addOptions(class.Options)
	for _, t := range class.Tokens {
		for _, name := range []syntax.Token{t.Name, t.Literal} {
			if name.Present() {
				d := l.definition(frontdv1.EditorSymbol_KIND_CONSTANT, "token", t.Span, name)
				d.IsMinor = name == t.Literal && t.Name.Present()
				l.add(editor.Name{Space: Tokens, Text: name.Text}, name, d)
			}
		}
	}
	for _, rule := range l.source.SalvagedRules(class) {
		l.add(l.nameOf(rule.Name), rule.Name, l.definition(frontdv1.EditorSymbol_KIND_FUNCTION, "rule", rule.Span, rule.Name))
		l.addBlock(&rule.Block)
	}
}

func (l *lister) addOptions(options []syntax.Option) {
	for _, o := range options {
		switch o.Name.Text {
		case "exportVocab":
			d := l.definition(frontdv1.EditorSymbol_KIND_MODULE, "vocabulary", o.Name.Span, o.Value)
			d.IsMinor = true
			l.add(editor.Name{Space: Vocabularies, Text: o.Value.Text}, o.Value, d)
		case "importVocab":
			// A grammar with no exportVocab exports a vocabulary of its own name.
			if class := l.classes[o.Value.Text]; class != nil && !class.Option("exportVocab").Present() {
				l.use(Grammars, o.Value)
			} else {
				l.use(Vocabularies, o.Value)
			}
		case "filter", "ignore":
			if o.Value.Kind == syntax.Upper {
				l.use(Tokens, o.Value)
			}
		}
	}
}

func (l *lister) addBlock(block *syntax.Block) {
	l.addOptions(block.Options)
	for _, alt := range block.Alts {
		for _, element := range alt.Elements {
			for _, token := range []syntax.Token{element.Token, element.Last} {
				if token.Kind == syntax.Lower || token.Kind == syntax.Upper || token.Kind == syntax.String {
					l.add(l.nameOf(token), token, editor.Definition{})
				}
			}
			if element.Block != nil {
				l.addBlock(element.Block)
			}
		}
	}
}

// nameOf returns what a token means in the class under way. A rule may be inherited.
func (l *lister) nameOf(token syntax.Token) editor.Name {
	if token.Kind != syntax.Lower {
		return editor.Name{Space: Tokens, Text: token.Text}
	}
	class := l.class
	for range len(l.classes) { // a grammar may extend itself
		if name := (editor.Name{Space: Rules, Owner: class.Name.Text, Text: token.Text}); l.hasRule[name] {
			return name
		}
		if class = l.classes[class.Extends.Text]; class == nil {
			break
		}
	}
	return editor.Name{Space: Rules, Owner: l.class.Name.Text, Text: token.Text}
}
