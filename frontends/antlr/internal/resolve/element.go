package resolve

import (
	"slices"
	"unicode"
	"unsafe"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

// add puts an element at the end of an alternative, or makes it the alternative's predicate.
func (b *builder) add(alt *grammar.Alt, s *syntax.Element) {
	e := b.elementNodes.New(grammar.Element{
		At: b.at(s.Token), Label: s.Label.Text, Assign: s.Assign.Text,
		Bang: s.Suffix == syntax.Bang, Root: s.Suffix == syntax.Caret,
	})
	// The analysis and the plan have about as much again for each element.
	b.log.At(e.At).Charge(3 * int(unsafe.Sizeof(*e)))
	b.label(e, s.Label)
	switch s.Kind {
	case syntax.Action:
		e.Op = grammar.Action
		e.Code = b.source.Code(s.Token)
	case syntax.Predicate:
		e.Op = grammar.Assert
		e.Code = b.source.Code(s.Token)
		if len(alt.Elements) == 0 {
			alt.Guard = e.Code
			return
		}
	case syntax.Guess:
		if s.Not {
			b.log.Errorf(e.At, "'~' cannot be applied to a syntactic predicate")
		}
		b.Guesses = true
		alt.Guess = b.subrule(s)
		return
	case syntax.Subrule:
		e.Op = grammar.Subrule
		e.Block = b.subrule(s)
		if s.Not {
			b.invert(e)
		}
		e.Bang = false // antlr.Tool takes '!' after a subrule, and does nothing with it
	case syntax.Tree:
		b.tree(e, s)
	default:
		b.atom(e, s)
	}
	if class := b.nodeClass(s.Options); class != "" {
		e.NodeClass = class
		if !e.Op.IsTerminal() {
			b.log.Errorf(b.at(s.Options[0].Name), "only a token can have the AST option")
		}
	}
	alt.Elements = append(alt.Elements, e)
}

func (b *builder) label(e *grammar.Element, label syntax.Token) {
	if !label.Present() {
		return
	}
	if first := b.labels[e.Label]; first != nil {
		b.log.ErrorWithNote(b.at(label), "label "+e.Label+" is already defined", first.At, "the first is on this element")
	} else {
		b.labels[e.Label] = e
		b.rule.Labels = append(b.rule.Labels, e)
	}
}

// ignored returns the optional call that the ignore option puts after an atom.
func (b *builder) ignored(at grammar.Place) *grammar.Element {
	call := &grammar.Element{Op: grammar.Call, Bang: true, At: at, Rule: b.mention(b.ignore)}
	block := b.newBlock(at)
	block.Alts = []*grammar.Alt{{Elements: []*grammar.Element{call}}, {}}
	return &grammar.Element{Op: grammar.Subrule, At: at, Block: block}
}

func (b *builder) subrule(s *syntax.Element) *grammar.Block {
	block := b.newBlock(b.at(s.Token))
	if s.Block.Options != nil {
		b.subruleOptions(block, s.Block.Options)
	}
	b.fill(block, s.Block)
	switch s.Repeat {
	case syntax.Question:
		block.Alts = append(block.Alts, b.altNodes.New(grammar.Alt{}))
	case syntax.Star:
		block.Repeat = grammar.ZeroOrMore
	case syntax.Plus:
		block.Repeat = grammar.OneOrMore
	}
	return block
}

func (b *builder) invert(e *grammar.Element) {
	isAtom := func(alt *grammar.Alt) bool {
		if len(alt.Elements) != 1 || alt.Guard != nil || alt.Guess != nil || alt.Handlers != nil {
			return false
		}
		only := alt.Elements[0]
		isSymbols := only.Op == grammar.Symbol || only.Op == grammar.NotSymbol || only.Op == grammar.Between
		return isSymbols && !only.Bang && !only.Root
	}
	e.Op = grammar.NotSet
	e.Block.Inverted = true
	if e.Block.Repeat != grammar.Once || slices.ContainsFunc(e.Block.Alts, func(alt *grammar.Alt) bool { return !isAtom(alt) }) {
		b.log.Errorf(e.At, "this subrule cannot be inverted: '~' takes only (A|B|...) of single tokens, characters or ranges")
	}
}

func (b *builder) tree(e *grammar.Element, s *syntax.Element) {
	if b.Kind != grammar.TreeParser {
		b.log.Errorf(e.At, "trees are allowed only in a TreeParser")
	}
	e.Op = grammar.Tree
	e.Block = b.newBlock(e.At)
	b.fill(e.Block, s.Block)
	root := e.Block.Alts[0].Elements[0]
	if root.Bang {
		b.log.Errorf(root.At, "a tree's root cannot have '!'")
	}
	if root.Root {
		b.log.Warnf(root.At, "suffixing a root node with '^' is redundant; already a root")
		root.Root = false
	}
}

// atom resolves a name, a literal, a range or the wildcard.
func (b *builder) atom(e *grammar.Element, s *syntax.Element) {
	switch kind := s.Token.Kind; {
	case kind == syntax.Dot:
		e.Op = grammar.Wildcard
	case kind == syntax.Lower || kind == syntax.Upper && b.Kind == grammar.Lexer && s.Kind == syntax.Atom:
		b.call(e, s)
	case b.Kind == grammar.Lexer:
		b.characters(e, s)
	case kind == syntax.Char:
		b.log.Errorf(e.At, "a character literal is valid only in a lexer; a parser's literals take double quotes")
	default:
		b.tokens(e, s)
	}
	if s.Not && e.Op == grammar.Symbol {
		e.Op = grammar.NotSymbol
	}
}

func (b *builder) call(e *grammar.Element, s *syntax.Element) {
	switch {
	case b.Kind == grammar.Lexer && s.Token.Kind == syntax.Lower:
		b.log.Errorf(e.At, "parser rule %s is referenced in a lexer", s.Token.Text)
		return
	case s.Not:
		b.log.Errorf(e.At, "'~' cannot be applied to a lexer rule")
	case e.Root:
		b.log.Errorf(e.At, "'^' is not allowed in a lexer")
	}
	b.calls++
	e.Op = grammar.Call
	e.Rule = b.mention(s.Token)
	e.Code = b.source.Code(s.Args)
	e.Order = b.calls
}

func (b *builder) characters(e *grammar.Element, s *syntax.Element) {
	if s.Kind == syntax.Range && s.Token.Kind != syntax.Char {
		b.log.Errorf(e.At, "a range in a lexer is of characters, in single quotes")
		return
	}
	chars := b.literal(s.Token)
	switch {
	case s.Token.Kind == syntax.String:
		e.Op = grammar.Text
		e.Chars = chars
		for _, c := range chars {
			b.chars = append(b.chars, set.Range{Lo: c, Hi: c})
		}
		return
	case s.Kind == syntax.Range:
		e.Op = grammar.Between
		e.Range = b.ordered(s.Token, chars[0], b.literal(s.Last)[0])
	default:
		e.Range = set.Range{Lo: chars[0], Hi: chars[0]}
	}
	b.chars = append(b.chars, e.Range)
}

func (b *builder) literal(t syntax.Token) []rune {
	const perChar = 128 // each is a node of the analysis
	b.log.At(b.at(t)).Charge(perChar * len(t.Text))
	chars := syntax.Chars(t.Text)
	if !b.CaseSensitive && slices.ContainsFunc(chars, func(c rune) bool { return c < 128 && unicode.IsUpper(c) }) {
		what := "character literal"
		if t.Kind == syntax.String {
			what = "characters of string literal"
		}
		b.log.Warnf(b.at(t), "%s must be lowercase when caseSensitive=false", what)
	}
	return chars
}

func (b *builder) ordered(first syntax.Token, lo, hi int32) set.Range {
	if lo > hi {
		b.log.Errorf(b.at(first), "malformed range: it ends before it starts")
	}
	return set.Range{Lo: lo, Hi: hi}
}

func (b *builder) tokens(e *grammar.Element, s *syntax.Element) {
	t := b.token(s.Token)
	e.Range = set.Range{Lo: t.Type, Hi: t.Type}
	switch {
	case s.Args.Present():
		b.log.Errorf(b.at(s.Args), "a token takes arguments only in a lexer")
	case s.Assign.Present():
		b.log.Errorf(b.at(s.Assign), "a token can be assigned only in a lexer; label it with '%s:'", s.Assign.Text)
	case s.Kind == syntax.Range:
		e.Op = grammar.Between
		e.Range = b.ordered(s.Token, t.Type, b.token(s.Last).Type)
	case s.Token.Kind == syntax.Upper:
		e.Name = s.Token.Text
		e.NodeClass = t.NodeClass
	case e.Root && b.Kind == grammar.TreeParser:
		b.log.Errorf(e.At, "a literal cannot have '^' in a tree parser")
	}
}
