package target

import (
	"cmp"
	"errors"
	"fmt"
	"go/format"
	"go/parser"
	"go/scanner"
	"go/token"
	"iter"
	"path"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

const runtimePackage = "github.com/frontd/frontd/runtime/antlr"

// identifiers yields the names in Go code that are not members, and whether a dot comes next.
func identifiers(code []byte) iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		var s scanner.Scanner
		s.Init(token.NewFileSet().AddFile("", -1, len(code)), code, nil, 0)
		name := ""
		last := token.ILLEGAL
		for last != token.EOF {
			_, next, text := s.Scan()
			if name != "" && !yield(name, next == token.PERIOD) {
				return
			}
			name = ""
			if next == token.IDENT && last != token.PERIOD {
				name = text
			}
			last = next
		}
	}
}

// A goHeader is the header section in its three parts.
type goHeader struct {
	pkg     string
	imports map[string]string // each declaration, and the name that it brings in
	rest    *grammar.Code
}

// header splits the grammar's header. It need not have a package clause.
func (g *golang) header() goHeader {
	h := goHeader{pkg: "parser", imports: map[string]string{strconv.Quote(runtimePackage): "antlr"}}
	code := g.file.Headers[""]
	if code == nil {
		return h
	}
	text := code.Text
	if _, err := parser.ParseFile(token.NewFileSet(), "", text, parser.PackageClauseOnly); err != nil {
		text = "package " + h.pkg + ";" + text
	}
	f, err := parser.ParseFile(token.NewFileSet(), "", text, parser.ImportsOnly)
	if err != nil {
		g.log.Stop(notGo(code.At, err))
	}
	h.pkg = f.Name.Name
	end := f.End() - f.FileStart
	sameLines := strings.Repeat("\n", strings.Count(text[:end], "\n"))
	h.rest = &grammar.Code{Text: sameLines + text[end:], At: code.At}
	for _, spec := range f.Imports {
		if spec.Name != nil {
			h.imports[spec.Name.Name+" "+spec.Path.Value] = spec.Name.Name
		} else {
			h.imports[spec.Path.Value] = packageName(strings.Trim(spec.Path.Value, "\"`"))
		}
	}
	return h
}

// packageName guesses from an import path, as goimports does.
func packageName(importPath string) string {
	dir, name := path.Split(importPath)
	if _, err := strconv.Atoi(strings.TrimPrefix(name, "v")); err == nil && dir != "" {
		name = path.Base(dir)
	}
	name = strings.TrimPrefix(name, "go-")
	return name[:syntax.NameLength(name)]
}

// finish formats the declarations, and puts the package clause and the imports that are used before them.
func (g *golang) finish(name string, h goHeader) Output {
	if g.Standalone {
		g.text = useOwnRuntime(g.text)
	}
	body, stretches := g.unmark(g.text)
	used := map[string]bool{"_": true, ".": true}
	for name, qualifies := range identifiers(body) {
		used[name] = used[name] || qualifies
	}
	var imports, library string
	for declaration, name := range h.imports {
		// format sorts each group.
		if used[name] && strings.Contains(declaration, ".") {
			imports += declaration + "\n"
		} else if used[name] {
			library += declaration + "\n"
		}
	}
	g.open(name + ".go")
	g.print("\npackage $1", h.pkg)
	g.printIf(library+imports != "", "import (\n$1\n$2)", library, imports)
	for i := 1; i < len(stretches); i++ {
		stretches[i].start += len(g.text)
	}
	return NewOutput(g.name, g.format(append(g.text, body...), stretches))
}

// format runs gofmt on a file, and adds the //line comments.
func (g *golang) format(code []byte, stretches []stretch) []byte {
	formatted, err := format.Source(code)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		// The error is in the user's code, so report it at the last piece of that before it.
		at := g.file.LanguageAt
		for _, s := range stretches {
			if !s.isGenerated() && s.start <= list[0].Pos.Offset {
				at = s.code
			}
		}
		g.log.Add(notGo(at, err))
	}
	if err != nil || len(stretches) == 1 || !g.file.HashLines {
		return formatted
	}
	commented := g.addLineComments(formatted, wordOrigins(code, stretches))
	// The comments change how gofmt aligns the lines around them.
	aligned, err := format.Source(commented)
	if err != nil {
		g.log.Add(notGo(g.file.LanguageAt, err))
	}
	return g.numberOwnLines(aligned)
}

func notGo(at grammar.Place, err error) source.Diagnostic {
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		err = errors.New(list[0].Msg)
	}
	return source.Diagnostic{At: at.Position(), Message: fmt.Sprintf("this code is not Go: %v", err)}
}

func (g *golang) tokenTypes() Output {
	g.buffer = &buffer{}
	g.print("// The token types of the vocabulary $1.\nconst (", g.tokens.Name)
	for _, t := range g.tokens.Tokens {
		if t != nil && t.Name != "" {
			g.print("$1 = $2", g.tokenName(t), itoa(t.Type))
		}
	}
	g.print(")\n\n")
	// A package can have the header's own declarations only once.
	h := g.header()
	if g.tokens == g.file.Vocabularies[0] {
		g.copyCode(h.rest)
	}
	return g.finish(g.tokens.Name+"TokenTypes", h)
}

func (g *golang) recognizer() []Output {
	g.buffer = &buffer{}
	g.blank()
	g.copyCode(g.Preamble)
	g.print("\n// $C is a generated $1.\ntype $C struct {", g.byKind("lexer", "parser", "tree parser"))
	g.print("$1", cmp.Or(g.marked(g.Superclass, g.NamePlace()), "antlr."+string(g.Kind)))
	g.code(g.MemberCode)
	g.print("}\n\n// New$C returns a new $C.\nfunc New$C($1) *$C {\np := &$C{}", g.byKind("input string", "input antlr.TokenStream", ""))
	if g.Kind == grammar.Lexer {
		g.lexer()
	} else {
		g.print("p.Init($1[]string{", g.byKind("", "input, "+itoa(g.K)+", ", ""))
		g.tokenNames()
		g.print("})\nreturn p\n}")
	}
	g.reserve(g.Size)
	for _, m := range g.Methods {
		g.rule(m)
	}
	g.blank()
	for _, s := range g.sets {
		var ends []string
		for _, r := range s.Set {
			ends = append(ends, g.symbol(r.Lo), g.symbol(r.Hi))
		}
		g.print("var $1 = antlr.NewSet($2)", s.name, strings.Join(ends, ", "))
	}
	h := g.header()
	if g.Kind == grammar.Lexer {
		h.imports[`"io"`] = "io"
	}
	return []Output{g.finish(g.Name, h)}
}

func (g *golang) lexer() {
	g.print("p.Init(input, antlr.LexerOptions{\nDispatch: p.dispatch,\nLiterals: literals$C,")
	for _, option := range []struct {
		name string
		on   bool
	}{
		{"IgnoreCase", !g.CaseSensitive},
		{"IgnoreLiteralCase", !g.CaseSensitiveLiterals},
		{"TestLiterals", g.TestLiterals},
		{"Filter", g.Filter},
		{"Recover", g.DefaultHandler},
	} {
		g.printIf(option.on, "$1: true,", option.name)
	}
	if g.FilterRule != nil {
		g.print("FilterRule: func() { $1 },", g.expand(g.templates.call, g.FilterRule.Name, "false"))
	}
	g.print(`})
		return p
		}

		// New$CFromReader returns a new $C that reads its input as it goes.
		func New$CFromReader(input io.Reader) *$C {
			p := New$C("")
			p.SetReader(input)
			return p
		}

		var literals$C = map[string]int{`)
	seen := map[string]bool{}
	for _, t := range g.tokens.Literals() {
		chars := syntax.Chars(t.Literal)
		if !g.CaseSensitiveLiterals {
			chars = []rune(strings.ToLower(string(chars)))
		}
		key := goString(chars)
		g.printIf(!seen[key], "$1: $2,", key, itoa(t.Type))
		seen[key] = true
	}
	g.print("}\n\nfunc (p *$C) dispatch() bool {")
	start := len(g.text)
	if g.Dispatch == nil {
		g.print("p.Token = &antlr.Token{Type: antlr.EOF}")
	} else {
		g.branch(g.Dispatch, func() { g.print("return false") })
	}
	g.print("return true\n}")
	g.importTokens(start)
}
