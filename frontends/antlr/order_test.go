package antlr_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// staleFiles are what an earlier run has left, before the lexer had the token X.
var staleFiles = map[string]string{"ZTokenTypes.txt": "Z\nY=4", "PTokenTypes.txt": "P\nY=4"}

func withStaleFiles(grammars map[string]string) map[string]string {
	files := maps.Clone(staleFiles)
	maps.Copy(files, grammars)
	return files
}

const (
	importingParser = "class P extends Parser; options { importVocab=Z; } s : Y ;\n"
	exportingLexer  = "class L extends Lexer; options { exportVocab=Z; } X : 'x' ; Y : 'y' ;\n"
)

func TestInputsInAnyOrder(t *testing.T) {
	files := withStaleFiles(map[string]string{"l": exportingLexer, "p": importingParser, "q": "class Q extends P; t : Y W ;"})
	var want map[string]string
	for _, order := range []string{"l p q", "l q p", "p l q", "p q l", "q l p", "q p l"} {
		request := frontdtest.Request(files, strings.Fields(order)...)
		request.Language = "antlr"
		result := compile(t, request, "")
		got := outputs(t, result)
		if len(result.Dependencies) > 0 {
			t.Errorf("%s: it has read %v", order, result.Dependencies)
		}
		if want == nil {
			want = got
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s:\n%s", order, diff)
		}
	}
	if !strings.HasSuffix(want["QTokenTypes.txt"], "X=4\nY=5\nW=6\n") {
		t.Errorf("the subgrammar has the vocabulary\n%s", want["QTokenTypes.txt"])
	}
}

func TestImportFromALaterClass(t *testing.T) {
	const sharesTheParsers = "class T extends TreeParser; t : W ;\n"
	files := withStaleFiles(map[string]string{"g.g": importingParser + sharesTheParsers + exportingLexer})
	got := outputs(t, compile(t, frontdtest.Request(files, "g.g"), "tokens"))
	if len(got) != 2 || !strings.HasSuffix(got["PTokenTypes.txt"], "X=4\nY=5\nW=6\n") {
		t.Errorf("got %q", got)
	}
}

// The lexer shares the parser's vocabulary, so nothing writes LTokenTypes.txt.
func TestImportOfAFileThatNoInputWrites(t *testing.T) {
	files := map[string]string{
		"a.g":             "class P extends Parser; s : A ; class L extends Lexer; A : 'a' ;",
		"b.g":             "class T extends TreeParser; options { importVocab=L; } t : B ;",
		"LTokenTypes.txt": "L\nB=9",
	}
	got := outputs(t, compile(t, frontdtest.Request(files, "a.g", "b.g"), "tokens"))
	if !strings.HasSuffix(got["TTokenTypes.txt"], "\nB=9\n") {
		t.Errorf("got %q", got)
	}
}

func TestCyclesOfImports(t *testing.T) {
	const lexer = "class L extends Lexer; options { importVocab=P; exportVocab=Z; } Y : 'y' ;"
	const want = "a.g:1:47: error: the vocabularies are imported in a cycle: P imports Z, L imports P"
	twoFiles := withStaleFiles(map[string]string{"a.g": importingParser, "z.g": lexer})
	wantError(t, compile(t, frontdtest.Request(twoFiles, "a.g", "z.g"), ""), want)
	oneFile := withStaleFiles(map[string]string{"a.g": importingParser + lexer})
	wantError(t, compile(t, frontdtest.Request(oneFile, "a.g"), ""), want)
}

func TestDiagnosticsOfSeveralInputsKeepTheirOrder(t *testing.T) {
	files := map[string]string{"a.g": chain(200) + "x : A | A ;", "b.g": "class Q extends Parser; x : A | A ;"}
	diagnostics := compile(t, frontdtest.Request(files, "a.g", "b.g"), "").Diagnostics
	if diagnostics[0].GetPath() != "a.g" || diagnostics[len(diagnostics)-1].GetPath() != "b.g" {
		t.Errorf("the first is %v", diagnostics[0])
	}
}
