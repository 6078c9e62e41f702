package antlr_test

import (
	"context"
	"fmt"
	"maps"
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
	for _, c := range []struct {
		text string
		want int
	}{
		{"class P extends Parser; a : A ) ; b : (options {greedy=;}: B) ; c : C ; d : ( ; class L extends Lexer; A : 'aa' ;", 4},
		{"class P extends Parser; options { x=1; } a : b 'c' ; a : d ;", 5},
		{"class P extends Parser;" + strings.Repeat("a : ) ;", 100), 20},
	} {
		if result := compile(t, grammarRequest(c.text), ""); len(result.Diagnostics) != c.want {
			t.Errorf("want %d errors:\n%s", c.want, frontdtest.Describe(result))
		}
	}
}

func TestErrorsAcrossFiles(t *testing.T) {
	const sub = "class Q extends P; b : B ;"
	const sound = "class P extends Parser; a : A ;"
	for _, c := range []struct{ supergrammar, vocabulary, want string }{
		{"", "", "g.g:0:0: error: cannot read the supergrammar file 'p.g'"},
		{"class P extends Parser; a : ( ;", "", "p.g:1:31: error: expected"},
		{"class P extends Parser; a : c ;", "P", "p.g:1:29: error: rule c is not defined"},
		{sound, "P\nA=99999", "PTokenTypes.txt:2:3: error: expected a token type from 0 to"},
		{"class P extends Q; a : A ;", "", "grammar Q inherits from itself"},
	} {
		files := map[string]string{"g.g": sub, "p.g": c.supergrammar, "PTokenTypes.txt": c.vocabulary}
		maps.DeleteFunc(files, func(_, text string) bool { return text == "" })
		request := frontdtest.Request(files, "g.g")
		request.Options = &frontdv1.AntlrOptions{Glib: []string{"p.g"}}
		wantError(t, compile(t, request, ""), c.want)
	}
}

func TestErrorsOfTargets(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{
			`options { language="Python"; } class P extends Parser; a : A {#x} ;`,
			"1:20: error: frontd has no target for Python; its targets are Java, Cpp and Go",
		},
		{"options { language=Go; } class P extends Parser; a : A { x := 1 }\n| B C { int x = 1; } ;", "2:7: error: this code is not Go"},
		{"options { language=Go; } class P extends Parser; a : type:A ;", "in Go the name type is taken"},
		{"options { language=Go; } class P extends Parser; a : A { \x00 } ;", "1:58: error: Go cannot have a NUL byte"},
		{"class P extends Parser; a returns [int] : A ;", "a rule's result needs a type and then a name"},
		{"class P extends Parser; a : A ; class PTokenTypes extends Lexer; A : 'a' ;", "PTokenTypes.java would be written twice"},
	} {
		wantError(t, compile(t, grammarRequest(c.text), ""), c.want)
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
	const threeLevels = "class A extends B; a:A; class B extends C; a:A; class C extends Parser; a:A;"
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
		{"--max-include-depth", threeLevels, &frontdv1.Limits{IncludeDepth: 1}},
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
		if result := compile(t, grammarRequest(text), ""); !result.OK {
			t.Errorf("%.500s", frontdtest.Describe(result))
		}
	}
}

// The 200 alternatives have 19,900 conflicts.
func TestCapsOnWarningsAndConflicts(t *testing.T) {
	request := grammarRequest("class P extends Parser; a : A" + strings.Repeat("|A", 199) + ";")
	diagnostics := compile(t, request, "").Diagnostics
	if len(diagnostics) != 5001 || diagnostics[5000].GetMessage() != "further warnings and notes are left out" {
		t.Errorf("got %d diagnostics, want 5,000 and a note", len(diagnostics))
	}
	listed := frontdtest.Output(ask(t, request, &frontdv1.AntlrSelectors{Conflicts: true}))
	if got := strings.Count(listed, "\n"); got != 10_001 {
		t.Errorf("%d conflicts are listed, want 10,001", got)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	text := []byte(chain(200))
	if expansion, diagnostics := expand(ctx, text, nil); expansion == nil {
		t.Fatalf("the grammar is refused even before it is cancelled: %v", diagnostics)
	}
	cancel()
	if expansion, _ := expand(ctx, text, nil); expansion != nil {
		t.Error("the work went on")
	}
}
