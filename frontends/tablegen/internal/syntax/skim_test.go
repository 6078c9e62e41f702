package syntax_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

func TestMain(m *testing.M) { frontdtest.Main(m) }

func skimAgrees(t rapid.TB, text string) (sure bool) {
	got, sure := syntax.Skim(text)
	if want := syntax.Parse(text, &source.Limits{}).Includes; sure && !slices.Equal(got, want) {
		t.Fatalf("got %q, not %q, from %.2000q", got, want, text)
	}
	return sure
}

var pieces = []string{
	"include \"a.td\"\n", " include \"b.td\" ", "\ninclude \"c\\\\.td\"\n", "def a;", "\n", " ", "class C { int n = ", "}",
	"include", `"`, `"d.td"`, "//", "/*", "*/", "[{", "}]", "\n#ifdef A\n", "\n#else\n", "\n#endif\n", "#", "$", "!", "\\", "@", "\r",
}

func TestSkimFindsWhatParseFinds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 50 {
			skimAgrees(t, strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 12).Draw(t, "pieces"), ""))
		}
	})
}

func TestSkimIsSureOfMostRealFiles(t *testing.T) {
	inputs := reference.DebianTableGen()
	sure := 0
	if len(inputs) == 0 {
		reference.Missing(t, reference.DebianInclude, "llvm-22-dev")
	}
	for _, input := range inputs {
		if skimAgrees(t, frontdtest.ReadFile(t, input.Path)) {
			sure++
		}
	}
	if sure <= len(inputs)*9/10 {
		t.Errorf("it is sure of %d in %d", sure, len(inputs))
	}
}

func FuzzSkim(f *testing.F) {
	for i := range pieces {
		f.Add(strings.Join(pieces[:i], ""))
	}
	f.Fuzz(func(t *testing.T, text string) { skimAgrees(t, text) })
}
