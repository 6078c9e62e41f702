package resolve

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

// resolveText resolves one file, which can import the vocabulary Disk.
func resolveText(t *testing.T, text string) (files []*grammar.File, log *grammar.Log) {
	limits := &source.Limits{}
	find := func(name string) (*grammar.Source, string) {
		if name != "DiskTokenTypes.txt" {
			return nil, "it is not on the disk"
		}
		return &grammar.Source{File: syntax.Parse("Disk X=7", limits), ID: 1}, ""
	}
	input := &grammar.Source{File: syntax.Parse(text, limits)}
	log = grammar.Run(t.Context(), limits, func(log *grammar.Log) { files = Files([]*grammar.Source{input}, nil, find, log) })
	return files, log
}

func lastGrammar(t *testing.T, text string) *grammar.Grammar {
	t.Helper()
	files, log := resolveText(t, text)
	if log.Failed() {
		t.Fatal(log.Err())
	}
	grammars := files[0].Grammars
	return grammars[len(grammars)-1]
}

func TestTokenNumbers(t *testing.T) {
	const parser = "class P extends Parser; a : A ; "
	for _, c := range []struct{ name, text, want string }{
		{"the first mention counts", `class P extends Parser; tokens { T; } a : b B "x" ; b : A B ;`, `P: T=4 B=5 "x"=6 A=7`},
		{"a file's grammars share the first vocabulary", parser + "class L extends Lexer; B : 'b' ; A : 'a' ;", "P: A=4 B=5"},
		{"exportVocab starts another", parser + "class L extends Lexer; options { exportVocab=V; } B : 'b' ;", "V: B=4"},
		{"importVocab reads a file", "class P extends Parser; options { importVocab=Disk; } a : A X ;", "P: X=7 A=8"},
		{"a subgrammar imports its supergrammar's", parser + "class Q extends P; b : B ;", "Q: A=4 B=5"},
	} {
		v := lastGrammar(t, c.text).Vocabulary
		got := v.Name + ":"
		for _, token := range v.User() {
			got += fmt.Sprintf(" %s=%d", token.Spelling(), token.Type)
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestInheritance(t *testing.T) {
	g := lastGrammar(t, `class P extends Parser; options { k=3; buildAST=true; } { members } a : b ; b : OLD ;
		class Q extends P; options { k=2; } b : NEW ;`)
	if g.Kind != grammar.Parser || g.K != 2 || !g.BuildAST || g.Members.Text != " members " {
		t.Errorf("got %+v", g)
	}
	called := g.ByName["a"].Block.Alts[0].Elements[0].Rule
	if got := called.Block.Alts[0].Elements[0].Name; got != "NEW" {
		t.Errorf("the inherited rule calls the b that matches %s", got)
	}
}

func TestLexer(t *testing.T) {
	g := lastGrammar(t, `class L extends Lexer; options { charVocabulary='a'..'c'; }
		A options { ignore=S; } : {p}? 'x' "yz" ; protected S : ' ' ;`)
	if want := (set.Set{{Lo: ' ', Hi: ' '}, {Lo: 'a', Hi: 'c'}, {Lo: 'x', Hi: 'z'}}); !slices.Equal(g.Chars, want) {
		t.Errorf("the characters are %v, want %v", g.Chars, want)
	}
	if alts := g.NextToken.Alts; len(alts) != 1 || alts[0].Guard.Text != "p" {
		t.Errorf("nextToken has %+v, want rule A with its predicate", alts)
	}
	var ops []grammar.Op
	for _, e := range g.ByName["A"].Block.Alts[0].Elements {
		ops = append(ops, e.Op)
	}
	// The ignored rule may come between the atoms, but not after the last.
	if want := []grammar.Op{grammar.Symbol, grammar.Subrule, grammar.Text}; !slices.Equal(ops, want) {
		t.Errorf("the elements are %v, want %v", ops, want)
	}
}

func TestLeftRecursion(t *testing.T) {
	for rules, cycle := range map[string]string{
		"a : a A | B ;":                       "a -> a",
		"a : (A)* {} e b ; b : a ; e : E | ;": "a -> b -> a",
		"a : (A)+ a | B ;":                    "",
		"a : e a | B ; e : E ;":               "",
	} {
		_, log := resolveText(t, "class P extends Parser; "+rules)
		got := ""
		if log.Failed() {
			message := log.Diagnostics[0].Message
			got = message[strings.Index(message, "through ")+len("through "):]
		}
		if got != cycle {
			t.Errorf("%s has the cycle %q, want %q", rules, got, cycle)
		}
	}
}
