package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

// setters has, for each option that can stand in some place, the function that checks its value and stores it.
type setters map[string]func(syntax.Option)

func (b *builder) apply(options []syntax.Option, place string, known setters) {
	for _, o := range options {
		if set := known[o.Name.Text]; set != nil {
			set(o)
			continue
		}
		message := fmt.Sprintf("%s is not an option of %s", o.Name.Text, place)
		if o.Name.Text == "tokdef" || o.Name.Text == "tokenVocabulary" {
			message += "; importVocab and exportVocab took its place in ANTLR 2.6"
		}
		suggest(b.log, b.at(o.Name), message, o.Name.Text, slices.Collect(maps.Keys(known)))
	}
}

func isBool(o syntax.Option) bool { return o.Value.Text == "true" || o.Value.Text == "false" }

func (b *builder) boolValue(o syntax.Option) bool {
	if !isBool(o) {
		b.log.Errorf(b.at(o.Value), "%s must be true or false", o.Name.Text)
	}
	return o.Value.Text == "true"
}

func (b *builder) flag(to *bool) func(syntax.Option) {
	return func(o syntax.Option) { *to = b.boolValue(o) }
}

func (b *builder) negated(to *bool) func(syntax.Option) {
	return func(o syntax.Option) { *to = !b.boolValue(o) }
}

// lenientFlag is for the options whose wrong value antlr.Tool only warns of.
func (b *builder) lenientFlag(to *bool) func(syntax.Option) {
	return func(o syntax.Option) {
		if isBool(o) {
			*to = b.boolValue(o)
		} else {
			b.log.Warnf(b.at(o.Value), "%s option must be true or false", o.Name.Text)
		}
	}
}

func (b *builder) number(to *int, least int) func(syntax.Option) {
	return func(o syntax.Option) {
		if n, err := strconv.ParseInt(o.Value.Text, 10, 32); err == nil && int(n) >= least {
			*to = int(n)
		} else {
			b.log.Errorf(b.at(o.Value), "%s must be a whole number, at least %d", o.Name.Text, least)
		}
	}
}

func text(to *string) func(syntax.Option) {
	return func(o syntax.Option) { *to = o.Value.Unquoted() }
}

func (b *builder) quoted(to *string) func(syntax.Option) {
	return func(o syntax.Option) {
		*to = o.Value.Unquoted()
		if o.Value.Kind != syntax.String {
			b.log.Errorf(b.at(o.Value), "%s must be a string", o.Name.Text)
		}
	}
}

func (b *builder) identifier(o syntax.Option) {
	if o.Value.Kind == syntax.Int || syntax.NameLength(o.Value.Text) != len(o.Value.Text) {
		b.log.Errorf(b.at(o.Value), "%s must be an identifier", o.Name.Text)
	}
}

// literalNaming is how a literal's constant is named.
type literalNaming struct {
	prefix    string
	upperCase bool
}

func (r *resolver) fileOptions(f *grammar.File) literalNaming {
	b := &builder{log: r.log, source: f.Source}
	naming := literalNaming{prefix: "LITERAL_"}
	known := setters{
		"mangleLiteralPrefix":      b.quoted(&naming.prefix),
		"upperCaseMangledLiterals": b.flag(&naming.upperCase),
		"language":                 func(syntax.Option) {}, // it is read first, since it decides which others there are
	}
	for _, o := range f.Source.Options {
		if o.Name.Text == "language" {
			f.Language = grammar.Language(o.Value.Unquoted())
			f.LanguageAt = b.at(o.Value)
		}
	}
	switch f.Language {
	case grammar.Cpp:
		known["namespaceStd"] = b.quoted(&f.StdNamespace)
		known["namespaceAntlr"] = b.quoted(&f.AntlrNamespace)
		known["genHashLines"] = b.flag(&f.HashLines)
		fallthrough
	case "CSharp":
		known["namespace"] = b.quoted(&f.Namespace)
	case grammar.Go:
		known["genHashLines"] = b.flag(&f.HashLines)
	case grammar.Java, "Python", "Boo", "Sather", "DocBook", grammar.HTML, grammar.Diagnostic:
		// These have no options of their own.
	default:
		message := fmt.Sprintf("ANTLR 2 has no language %q; frontd's targets are Java, Cpp and Go", f.Language)
		suggest(r.log, f.LanguageAt, message, string(f.Language), []string{"Java", "Cpp", "Go", "CSharp", "Python"})
	}
	b.apply(f.Source.Options, "a file in "+string(f.Language), known)
	if syntax.NameLength(naming.prefix) != len(naming.prefix) {
		r.log.Errorf(f.Source.Place(f.Source.Options[0].Name.Start), "mangleLiteralPrefix must be the start of an identifier")
	}
	return naming
}

func (b *builder) grammarOptions(language grammar.Language) {
	g := b.Grammar
	var unused struct {
		flag   bool
		number int
		text   string
	}
	known := setters{
		"k":                          b.lookaheadDepth,
		"importVocab":                b.identifier,
		"exportVocab":                b.identifier,
		"buildAST":                   b.flag(&g.BuildAST),
		"defaultErrorHandler":        b.flag(&g.DefaultHandler),
		"classHeaderPrefix":          text(&g.ClassPrefix),
		"classHeaderSuffix":          text(&g.ClassSuffix),
		"codeGenMakeSwitchThreshold": b.number(&g.SwitchThreshold, 0),
		"codeGenBitsetTestThreshold": b.number(&unused.number, 0),
		"analyzerDebug":              b.flag(&unused.flag),
		"codeGenDebug":               b.flag(&unused.flag),
		"genHashLines":               b.flag(&unused.flag),
		"className":                  text(&unused.text),
		"noConstructors":             b.flag(&g.NoConstructors),
	}
	if language == "CSharp" {
		known["namespace"] = text(&unused.text)
	}
	if g.Kind != grammar.TreeParser {
		known["interactive"] = b.flag(&unused.flag)
	}
	if g.Kind == grammar.Lexer {
		b.chars = []set.Range{{Lo: 0, Hi: 127}}
		known["charVocabulary"] = b.charVocabulary
		known["filter"] = b.filterOption
		known["caseSensitive"] = b.lenientFlag(&g.CaseSensitive)
		known["caseSensitiveLiterals"] = b.lenientFlag(&g.CaseSensitiveLiterals)
		known["testLiterals"] = b.lenientFlag(&g.TestLiterals)
		known["buildAST"] = func(o syntax.Option) { b.log.Warnf(b.at(o.Name), "buildAST option is not valid for lexer") }
	} else {
		known["ASTLabelType"] = text(&g.NodeType)
	}
	for _, o := range g.Options {
		b.source = o.Source
		b.apply([]syntax.Option{o.Syntax}, "a "+string(g.Kind), known)
	}
}

func (b *builder) lookaheadDepth(o syntax.Option) {
	setK := b.number(&b.K, 1)
	setK(o)
	if b.Kind == grammar.TreeParser && b.K > 1 {
		b.log.Errorf(b.at(o.Value), "a tree parser has only k=1")
	}
	b.log.At(b.at(o.Value)).Check(source.Nesting, int64(b.K), "the lookahead is too deep")
}

func (b *builder) charVocabulary(o syntax.Option) {
	b.chars = nil
	for _, ends := range o.Chars {
		first := syntax.Chars(ends[0].Text)[0]
		last := syntax.Chars(ends[1].Text)[0]
		b.chars = append(b.chars, b.ordered(ends[0], first, last))
	}
}

func (b *builder) filterOption(o syntax.Option) {
	switch {
	case isBool(o):
		b.Filter = b.boolValue(o)
	case o.Value.Kind == syntax.Upper || o.Value.Kind == syntax.Lower:
		b.Filter = true
		b.filter = b.source.Code(o.Value)
	default:
		b.log.Warnf(b.at(o.Value), "filter option must be true, false, or a lexer rule name")
	}
}

func (b *builder) ruleOptions(r *grammar.Rule) {
	b.ignore = syntax.Token{}
	if r.Syntax.Options == nil {
		return
	}
	known := setters{
		"defaultErrorHandler":   b.flag(&r.DefaultHandler),
		"generateAmbigWarnings": b.negated(&r.Block.Quiet),
	}
	if b.Kind == grammar.Lexer {
		known["testLiterals"] = b.flag(&r.TestLiterals)
		known["paraphrase"] = func(o syntax.Option) { b.Vocabulary.Lookup(r.Name).Paraphrase = o.Value.Text }
		known["ignore"] = func(o syntax.Option) { b.ignore = o.Value }
	}
	b.apply(r.Syntax.Options, "a "+strings.ToLower(string(b.Kind))+" rule", known)
}

func (b *builder) subruleOptions(block *grammar.Block, options []syntax.Option) {
	b.apply(options, "a subrule", setters{
		"warnWhenFollowAmbig":   b.negated(&block.QuietFollow),
		"generateAmbigWarnings": b.negated(&block.Quiet),
		"greedy": func(o syntax.Option) {
			block.Greed = grammar.NonGreedy
			if b.boolValue(o) {
				block.Greed = grammar.Greedy
			}
		},
	})
}

func (b *builder) nodeClass(options []syntax.Option) string {
	if options == nil {
		return ""
	}
	var class string
	b.apply(options, "a token", setters{"AST": text(&class)})
	return class
}
