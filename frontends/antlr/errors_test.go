package antlr_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func wantError(t *testing.T, result *client.Result, part string) {
	t.Helper()
	if got := frontdtest.Describe(result); result.OK || len(result.Outputs) > 0 || !strings.Contains(got, part) {
		t.Errorf("want an error with %q, got:\n%.1000s", part, got)
	}
}

func TestErrors(t *testing.T) {
	for _, c := range frontdtest.Cases(t, testdata+"errors/*.g", "//") {
		t.Run(c.Name, func(t *testing.T) {
			result := compile(t, grammarRequest(c.Text), "")
			wantError(t, result, c.Message)
			if len(result.Diagnostics) != 1 || int(result.Diagnostics[0].GetLine()) != c.Line {
				t.Errorf("want one error, on line %d:\n%s", c.Line, frontdtest.Describe(result))
			}
		})
	}
}

func TestReferenceRefusesTheErrors(t *testing.T) {
	t.Parallel()
	tool := reference.StartAntlr(t)
	dir := t.TempDir()
	for _, c := range frontdtest.Cases(t, testdata+"errors/*.g", "//") {
		write(t, dir+"/g.g", c.Text)
		if _, ok := tool.Run(t, job{grammar: dir + "/g.g"}.args()...); ok {
			t.Errorf("antlr.Tool accepts %s", c.Name)
		}
	}
}

func TestEveryIndependentError(t *testing.T) {
	for text, want := range map[string]int{
		"class P extends Parser; a : A ) ; b : (options {greedy=;}: B) ; c : C ; d : ( ; class L extends Lexer; A : 'aa' ;": 4,
		"class P extends Parser; options { x=1; } a : b 'c' ; a : d ;":                                                      5,
		"class P extends Parser;" + strings.Repeat("a : ) ;", 100):                                                          20,
	} {
		if result := compile(t, grammarRequest(text), ""); len(result.Diagnostics) != want {
			t.Errorf("want %d errors:\n%s", want, frontdtest.Describe(result))
		}
	}
}

func TestErrorsAcrossFiles(t *testing.T) {
	const sub = "class Q extends P; b : B ;"
	for want, files := range map[string]map[string]string{
		"g.g:0:0: error: cannot read the supergrammar file 'p.g'":     {"g.g": sub},
		"p.g:1:31: error: expected":                                   {"g.g": sub, "p.g": "class P extends Parser; a : ( ;"},
		"p.g:1:29: error: rule c is not defined":                      {"g.g": sub, "p.g": "class P extends Parser; a : c ;", "PTokenTypes.txt": "P"},
		"PTokenTypes.txt:2:3: error: expected a token type from 0 to": {"g.g": sub, "p.g": "class P extends Parser; a : A ;", "PTokenTypes.txt": "P\nA=99999"},
		"grammar Q inherits from itself":                              {"g.g": sub, "p.g": "class P extends Q; a : A ;"},
	} {
		request := frontdtest.Request(files, "g.g")
		request.Options = &frontdv1.AntlrOptions{Glib: []string{"p.g"}}
		wantError(t, compile(t, request, ""), want)
	}
}

func TestErrorsOfTargets(t *testing.T) {
	for want, text := range map[string]string{
		"1:20: error: frontd has no target for Python; its targets are Java, Cpp and Go": `options { language="Python"; } class P extends Parser; a : A {#x} ;`,
		"2:7: error: this code is not Go":                                                "options { language=Go; } class P extends Parser; a : A { x := 1 }\n| B C { int x = 1; } ;",
		"in Go the name type is taken":                                                   "options { language=Go; } class P extends Parser; a : type:A ;",
		"a rule's result needs a type and then a name":                                   "class P extends Parser; a returns [int] : A ;",
		"PTokenTypes.java would be written twice":                                        "class P extends Parser; a : A ; class PTokenTypes extends Lexer; A : 'a' ;",
	} {
		wantError(t, compile(t, grammarRequest(text), ""), want)
	}
}

// chain writes rules that each start with the next.
func chain(n int) string {
	var g strings.Builder
	for i := range n {
		fmt.Fprintf(&g, "r%d : r%d A | B%d ;\n", i, i+1, i%100)
	}
	return fmt.Sprintf("class P extends Parser;\n%sr%d : C ;", &g, n)
}

func TestLimits(t *testing.T) {
	const parser = "class P extends Parser; options { buildAST=true; } "
	for _, c := range []struct {
		flag, text string
		limits     *frontdv1.Limits
	}{
		{"--max-nesting", parser + "a : " + strings.Repeat("(", 1e6), nil},
		{"--max-nesting", parser + "a : A {" + strings.Repeat("#(", 1e6) + "} ;", nil},
		{"--max-nesting", "class P extends Parser; options { k=1000000; } a : A | A ;", nil},
		{"--max-recursion", chain(30_000), nil},
		{"--max-recursion", parser + "a : " + strings.Repeat("(|A)", 30_000) + ";", nil},
		{"--max-memory-bytes", `class L extends Lexer; A : "` + strings.Repeat("a", 1e7) + `";`, nil},
		{"--max-steps", chain(1000), &frontdv1.Limits{Steps: 1000}},
		{"--max-memory-bytes", chain(1000), &frontdv1.Limits{MemoryBytes: 100_000}},
		{"--max-output-bytes", chain(1000), &frontdv1.Limits{OutputBytes: 100_000}},
		{"--max-include-depth", "class A extends B; a:A; class B extends C; a:A; class C extends Parser; a:A;", &frontdv1.Limits{IncludeDepth: 1}},
	} {
		request := grammarRequest(c.text)
		request.Limits = c.limits
		wantError(t, compile(t, request, ""), c.flag)
	}
}

// These take antlr.Tool time or output that grows far faster than they do.
func TestHardGrammars(t *testing.T) {
	for _, text := range []string{
		"class P extends Parser; options { k=4; } a : " + strings.Repeat("(A|B|)(C|)*", 100) + ";",
		"class P extends Parser; a : A" + strings.Repeat("|A", 3000) + ";",
		chain(2000),
	} {
		if result := compile(t, grammarRequest(text), ""); !result.OK || len(result.Diagnostics) > 10_001 {
			t.Errorf("%d diagnostics:\n%.500s", len(result.Diagnostics), frontdtest.Describe(result))
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if expansion, _ := expand(ctx, []byte(chain(2000)), nil); expansion != nil {
		t.Error("the work went on")
	}
}
