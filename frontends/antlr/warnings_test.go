package antlr_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

var (
	// continuation joins the lines of one warning of antlr.Tool's.
	continuation = regexp.MustCompile(`\n(\S*:)? {4,}\t?|\n\S* warning: +(from "|using )`)
	warningLine  = regexp.MustCompile(`(?m)^\S*?:?(\d*)(?::\d+)?:? ?warning: ?(?:\S+\.g: )?(.*)$`)
	// lineless matches the warnings for which antlr.Tool has no line, or not that of the cause.
	lineless = regexp.MustCompile(`between rules|is optional|experimental|same as default|most specific|different signature|labeled|reference to rule [A-Z]`)
)

// respellings bring the two tools' words together, where antlr.Tool's differ by language or name a generated method.
var respellings = []struct {
	pattern *regexp.Regexp
	with    string
}{
	{regexp.MustCompile(`found optional path.*|public lexical rule \w+ is optional.*`), "a rule is optional"},
	{regexp.MustCompile(`[lL]abeled subrules.*`), "labeled subrules"},
	{regexp.MustCompile(` \(vocabulary size now.*`), ""},
	{regexp.MustCompile(`([rR]ule '?)m([A-Z])`), "$1$2"},
}

func joinLines(printed string) string { return continuation.ReplaceAllString(printed, " $2") }

// warnings returns all that either tool has printed, in order and in one spelling.
func warnings(printed string, withLines bool) (all []string) {
	for _, m := range warningLine.FindAllStringSubmatch(joinLines(printed), -1) {
		line, message := m[1], strings.TrimSuffix(m[2], ".")
		for _, r := range respellings {
			message = r.pattern.ReplaceAllString(message, r.with)
		}
		if !withLines || lineless.MatchString(message) {
			line = ""
		}
		all = append(all, line+": "+strings.ToLower(message))
	}
	slices.Sort(all)
	return all
}

func withoutWarnings(printed string) string {
	return strings.TrimSpace(warningLine.ReplaceAllString(joinLines(printed), ""))
}

// The grammars have each kind of warning, beside cases that must get none.
func TestWarningsOfEveryKind(t *testing.T) {
	t.Parallel()
	w := newFolderPair(t)
	for _, path := range frontdtest.Glob(t, testdata+"warnings/*.g") {
		for _, language := range []string{"Java", "Cpp"} {
			j := job{grammar: filepath.Join(language, filepath.Base(path))}
			w.write(t, j.grammar, "options { language="+language+"; } "+frontdtest.ReadFile(t, path))
			if !w.compare(t, j) {
				t.Errorf("%s is refused", j.grammar)
			}
		}
	}
}

func TestAnElementsNodeClassWinsInCpp(t *testing.T) {
	const text = "options { language=Cpp; } class P extends Parser; options { buildAST=true; } tokens { A<AST=X>; } a : A<AST=Y> A ;"
	code := outputs(t, compile(t, grammarRequest(text), ""))["P.cpp"]
	if !strings.Contains(code, `registerFactory(4, "Y", Y::factory)`) {
		t.Errorf("the class is not Y:\n%s", code)
	}
}
