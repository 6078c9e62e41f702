package page

import (
	"strings"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

// A termKind says what a term is. It is also the term's class in the style sheet.
type termKind string

const (
	ruleTerm      termKind = "call"
	tokenTerm     termKind = "token"
	literalTerm   termKind = "literal"
	predicateTerm termKind = "predicate"
	// These have alternatives.
	subruleTerm termKind = "subrule"
	guessTerm   termKind = "guess"
	treeTerm    termKind = "tree"
)

// A term is an element of a rule with none of its code: no label, arguments or options.
type term struct {
	kind     termKind
	text     string // of one that has no alternatives
	link     string
	not      bool
	repeat   syntax.Kind
	suffix   string // "^", "!" or ""
	alts     [][]*term
	conflict bool
	width    int // in characters, on one line
}

// brackets returns what stands before and after the term's text or alternatives.
func (t *term) brackets() (before, after string) {
	if t.not {
		before = "~"
	}
	switch t.kind {
	case subruleTerm:
		return before + "(", ")" + t.repeat.Mark() + t.suffix
	case guessTerm:
		return "(", ")=>"
	case treeTerm:
		return "#(", ")"
	}
	return before, t.suffix
}

// alternatives converts a block of a file.
func (p *page) alternatives(b *syntax.Block, file *grammar.Source) [][]*term {
	alts := make([][]*term, len(b.Alts))
	for i, alt := range b.Alts {
		for _, e := range alt.Elements {
			if e.Kind != syntax.Action {
				alts[i] = append(alts[i], p.term(e, file))
			}
		}
	}
	return alts
}

func (p *page) term(e *syntax.Element, file *grammar.Source) *term {
	t := &term{not: e.Not, repeat: e.Repeat, suffix: e.Suffix.Mark()}
	switch e.Kind {
	case syntax.Predicate:
		t.kind = predicateTerm
		t.text = "{…}?"
	case syntax.Subrule:
		t.kind = subruleTerm
	case syntax.Guess:
		t.kind = guessTerm
	case syntax.Tree:
		t.kind = treeTerm
	case syntax.Range:
		t.kind = literalTerm
		t.text = printable(e.Token.Text + ".." + e.Last.Text)
	default:
		t.text = printable(e.Token.Text)
		t.kind, t.link = p.classify(e.Token)
	}
	if e.Block != nil {
		t.alts = p.alternatives(e.Block, file)
		t.conflict = p.conflictAt[file.Place(e.Token.Start)]
	}

	before, after := t.brackets()
	t.width = len(before) + utf8.RuneCountInString(t.text) + len(after)
	for _, alt := range t.alts {
		t.width += len("| ")
		for _, inner := range alt {
			t.width += inner.width + len(" ")
		}
	}
	return t
}

// classify says what an atom is, and where it is defined if that is known.
func (p *page) classify(atom syntax.Token) (kind termKind, link string) {
	switch {
	case p.ByName[atom.Text] != nil:
		return ruleTerm, "#" + atom.Text
	case atom.Kind == syntax.Upper:
		return tokenTerm, p.tokenLink(atom.Text)
	}
	return literalTerm, ""
}

// tokenLink leads to the lexer rule that makes a token, if the lexer has a page too.
func (p *page) tokenLink(name string) string {
	token := p.Vocabulary.Lookup(name)
	for _, lexer := range p.lexers {
		if r := lexer.ByName[name]; r != nil && token != nil && r.Type == token.Type {
			return FileName(lexer) + "#" + name
		}
	}
	return ""
}

// printable makes a grammar's text valid in HTML, which is UTF-8 and has no place for most control characters.
func printable(text string) string {
	var out strings.Builder
	for text != "" {
		c, size := syntax.DecodeChar(text)
		if c < ' ' && c != '\n' && c != '\t' || 0x7F <= c && c < 0xA0 {
			c = utf8.RuneError
		}
		out.WriteRune(c)
		text = text[size:]
	}
	return out.String()
}
