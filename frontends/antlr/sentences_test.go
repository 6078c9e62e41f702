package antlr_test

import (
	"fmt"
	"go/format"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomantlr"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// writeSentences writes lines of letters, some of which have children in parentheses.
func writeSentences(t *testing.T) string {
	r := rand.New(rand.NewPCG(*firstSeed, 1))
	var list func(depth int) string
	list = func(depth int) (text string) {
		for range 1 + r.IntN(6-2*depth) {
			text += string(rune('a' + r.IntN(5)))
			if depth < 2 && r.IntN(5) == 0 {
				text += "(" + list(depth+1) + ")"
			}
		}
		return text
	}
	lines := map[string]bool{"": true}
	for len(lines) < 150 {
		lines[list(0)] = true
	}
	path := filepath.Join(t.TempDir(), "sentences")
	write(t, path, strings.Join(slices.Sorted(maps.Keys(lines)), "\n")+"\n")
	return path
}

// runnable returns random grammars by name.
func runnable(n uint64) map[string]string {
	all := map[string]string{}
	for seed := *firstSeed; seed < *firstSeed+n; seed++ {
		all[fmt.Sprint("g", seed)] = randomantlr.Grammar(seed, randomantlr.Options{Runnable: true})
	}
	return all
}

// runs splits what a driver prints by its headings, each of which has a grammar, a recognizer and a sentence.
func runs(printed string) map[string]string {
	all := map[string]string{}
	for _, run := range strings.Split("\n"+printed, "\n== ")[1:] {
		heading, outcome, _ := strings.Cut(run, "\n")
		all[heading] = strings.TrimSpace(outcome)
	}
	return all
}

func compareRuns(t *testing.T, texts, theirs, ours map[string]string) {
	t.Helper()
	accepted := 0
	for _, heading := range slices.Sorted(maps.Keys(theirs)) {
		if ours[heading] != theirs[heading] {
			grammar := strings.Fields(heading)[0]
			t.Fatalf("%s\nantlr.Tool:\n%s\nfrontd:\n%s\n%s", heading, theirs[heading], ours[heading], numbered(texts[grammar]))
		}
		if !strings.Contains(theirs[heading], ":") {
			accepted++
		}
	}
	t.Logf("%d runs agree, of which %d have no error", len(theirs), accepted)
	if accepted < len(theirs)/10 || accepted == 0 {
		t.Error("too few sentences are accepted for the test to mean much")
	}
}

// dropUncompilable calls a compiler until it passes. antlr.Tool's code for some grammars does not compile, and those are dropped.
func dropUncompilable(t *testing.T, texts map[string]string, compile func(names []string) (string, error)) []string {
	all := len(texts)
	for {
		names := slices.Sorted(maps.Keys(texts))
		out, err := compile(names)
		if err == nil {
			return names
		}
		for _, m := range regexp.MustCompile(`(g\d+)/\w+\.\w+:[\d:]+ error`).FindAllStringSubmatch(out, -1) {
			delete(texts, m[1])
		}
		if len(texts) == len(names) || len(texts) < all/2 {
			t.Fatalf("%v\n%.3000s", err, out)
		}
	}
}

var place = regexp.MustCompile(`(?m)^(line |<AST>:)(-?\d+:-?\d+:)? `)

// The Java of antlr.Tool is the measure for frontd's Java, its Go and its interpreter.
func TestRandomSentences(t *testing.T) {
	t.Parallel()
	w := newFolderPair(t)
	texts := runnable(*grammars / 10)
	sentences := writeSentences(t)
	for name, text := range texts {
		w.write(t, name+"/g.g", "header { package "+name+"; } "+text)
		if !w.compare(t, job{grammar: name + "/g.g"}) {
			delete(texts, name)
		}
	}
	driver, _ := filepath.Abs(testdata + "drivers/Sentences.java")
	javac := func(root string, names []string) (string, error) {
		args := []string{"-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-nowarn", "-Xmaxerrs", "10000"}
		args = append(args, "-cp", reference.AntlrJar, "-d", ".", driver)
		for _, name := range names {
			args = append(args, frontdtest.Glob(t, filepath.Join(root, name, "*.java"))...)
		}
		return run(t, root, reference.Tool(t, "javac", "default-jdk-headless"), args...)
	}
	names := dropUncompilable(t, texts, func(names []string) (string, error) { return javac(w.theirs, names) })
	java := func(root string) string {
		args := []string{"-XX:TieredStopAtLevel=1", "-cp", reference.AntlrJar + ":.", "Sentences", sentences}
		return mustRun(t, root, "java", append(args, names...)...)
	}
	theirs := java(w.theirs)
	// The other two have no places here, no character or node for the end, and no doubled quotes in one message.
	simplify := strings.NewReplacer(
		"\uffff", "<EOF>",
		"'<ASTNULL>'", "'<empty tree>'",
		"\n false", "\nerror: false",
		"but ''", "but '",
		"''; got", "'; got",
	)
	plain := runs(simplify.Replace(place.ReplaceAllString(theirs, "error: ")))
	maps.DeleteFunc(plain, func(_, outcome string) bool { return strings.Contains(outcome, "<ASTNULL>") })

	t.Run("Java", func(t *testing.T) {
		if out, err := javac(w.ours, names); err != nil {
			t.Fatalf("%v\n%.3000s", err, out)
		}
		compareRuns(t, texts, runs(theirs), runs(java(w.ours)))
	})
	t.Run("Go", func(t *testing.T) {
		want, got := maps.Clone(plain), runs(runGo(t, texts, sentences))
		// In Java a wildcard can match the node that stands for the end.
		maps.DeleteFunc(want, func(heading, _ string) bool { return strings.Contains(got[heading], "expecting any AST node") })
		compareRuns(t, texts, want, got)
	})
	t.Run("interpreter", func(t *testing.T) { compareInterpreter(t, texts, plain) })
}

// goModule returns a folder whose packages can import the runtime, which is all that it has of frontd.
func goModule(t *testing.T) string {
	dir := t.TempDir()
	must(t, os.CopyFS(dir+"/runtime/antlr", os.DirFS("../../runtime/antlr")))
	write(t, dir+"/go.mod", "module github.com/frontd/frontd\n\ngo 1.23\n")
	return dir
}

// writeGo generates Go, which must be as gofmt would leave it.
func writeGo(t *testing.T, j job, text string) {
	write(t, j.grammar, text)
	result := j.run(t)
	if !result.OK {
		t.Fatal(frontdtest.Describe(result))
	}
	for _, output := range result.Outputs {
		wantFormatted(t, output.Name, string(output.Bytes()))
	}
}

// wantFormatted passes over a file that is not Go.
func wantFormatted(t *testing.T, name, text string) {
	t.Helper()
	formatted, _ := format.Source([]byte(text))
	if strings.HasSuffix(name, ".go") && string(formatted) != text {
		t.Errorf("gofmt would change %s:\n%s", name, cmp.Diff(text, string(formatted)))
	}
}

func runGo(t *testing.T, texts map[string]string, sentences string) string {
	dir := goModule(t)
	var imports, calls string
	for name, text := range texts {
		writeGo(t, job{grammar: filepath.Join(dir, name, "g.g")}, "header { package "+name+" } options { language=Go; } "+text)
		imports += fmt.Sprintf("import \"github.com/frontd/frontd/%s\"\n", name)
		calls += strings.ReplaceAll(`sentences("G", func(s string) antlr.TokenStream { return G.NewL(s) },
			func(s antlr.TokenStream) (*antlr.Parser, func() error) { p := G.NewP(s); return &p.Parser, p.ParseR0 },
			func() (*antlr.TreeParser, func(*antlr.AST) error) { p := G.NewT(); return &p.TreeParser, p.WalkR0 });`, "G", name)
	}
	write(t, dir+"/sentences.go", frontdtest.ReadFile(t, testdata+"drivers/sentences.go.txt"))
	write(t, dir+"/main.go", "package main\nimport \"github.com/frontd/frontd/runtime/antlr\"\n"+imports+"func main() {"+calls+"}\n")
	return mustRun(t, dir, "go", "run", "-gcflags=./...=-N -l", ".", sentences)
}

// compareInterpreter knows of an error only that there is one, since the interpreter stops at the first.
func compareInterpreter(t *testing.T, texts, java map[string]string) {
	theirs, ours := map[string]string{}, map[string]string{}
	for heading, outcome := range java {
		words := append(strings.Fields(heading), "")
		text := texts[words[0]]
		letters := strings.NewReplacer("(", "", ")", "").Replace(words[2])
		if words[1] == "T" || strings.Contains(text, "{false}?") || strings.Count(outcome, "token") == 20 {
			continue
		}
		theirs[heading] = outcome
		if strings.Contains(outcome, "error:") {
			theirs[heading] = "error:"
		}
		selectors := &frontdv1.AntlrSelectors{Vocabulary: true, Parse: &frontdv1.Source{Path: "input", Content: []byte(letters)}}
		if words[1] == "P" {
			text, _, _ = strings.Cut(text, "class L")
			selectors.Rule = "r0"
			names := strings.Split(strings.ToUpper(letters), "")
			selectors.Parse.Content = []byte(strings.Join(names, " "))
		}
		result, err := frontd.Query(t.Context(), grammarRequest(text), selectors, frontdv1.Format_FORMAT_UNSPECIFIED)
		must(t, err)
		if !result.OK {
			ours[heading] = "error:"
			continue
		}
		var report frontdv1.AntlrReport
		frontdtest.Decode(t, result, err, &report)
		ours[heading] = likeJava(&report)
	}
	compareRuns(t, texts, theirs, ours)
}

func likeJava(report *frontdv1.AntlrReport) (out string) {
	p := report.GetParse()
	for _, token := range p.GetTokens() {
		all := report.GetVocabularies()[0].GetTokens()
		i := slices.IndexFunc(all, func(t *frontdv1.AntlrVocabulary_Token) bool { return t.GetName() == token.GetType() })
		out += fmt.Sprintf("token %d <%s>\n", all[i].GetType(), token.GetText())
	}
	if p.GetTree() == nil {
		return strings.TrimSpace(out)
	}
	text := func(t *frontdv1.AntlrParse_Token) string { return strings.ToLower(t.GetText() + "$")[:1] }
	var list func(nodes []*frontdv1.AntlrParse_Node) string
	list = func(nodes []*frontdv1.AntlrParse_Node) (out string) {
		for _, n := range nodes {
			if n.GetChildren() == nil {
				out += " " + text(n.GetToken())
			} else {
				out += " ( " + text(n.GetToken()) + list(n.GetChildren()) + " )"
			}
		}
		return out
	}
	return "tree" + list(p.GetAst()) + " before " + text(p.GetUnread())
}

func TestRandomSentencesInCpp(t *testing.T) {
	t.Parallel()
	w := newFolderPair(t)
	texts := runnable(*grammars / 30)
	sentences := writeSentences(t)
	flags := cxx(t)
	driver, _ := filepath.Abs(testdata + "drivers/sentences.hpp")
	for name, text := range texts {
		// One unit has all the grammars, so their files need guards of their own.
		named := regexp.MustCompile(`class ([LPT]) `).ReplaceAllString(text, "class ${1}"+name+" ")
		w.write(t, name+"/g.g", `options { language="Cpp"; genHashLines=false; } `+named)
		if !w.compare(t, job{grammar: name + "/g.g"}) {
			delete(texts, name)
		}
	}
	compile := func(root string, names []string) (string, error) {
		sources := []string{driver, "main.cc"}
		calls := ""
		for _, name := range names {
			sources = slices.Insert(sources, 0, name+"/L"+name+".cpp", name+"/P"+name+".cpp", name+"/T"+name+".cpp")
			calls += strings.ReplaceAll(`sentences<LG, PG, TG>("G", argv[1]);`, "G", name)
		}
		err := os.WriteFile(root+"/main.cc", []byte("int main(int, char** argv) {"+calls+"}\n"), 0o666)
		if err == nil {
			err = build(t, root, flags, sources)
		}
		return fmt.Sprint(err), err
	}
	names := dropUncompilable(t, texts, func(names []string) (string, error) { return compile(w.theirs, names) })
	_, err := compile(w.ours, names)
	must(t, err)
	compareRuns(t, texts, runs(runToTheEnd(t, w.theirs, sentences)), runs(runToTheEnd(t, w.ours, sentences)))
}

// runToTheEnd shows a program's last lines if it fails, for they say which run it was at.
func runToTheEnd(t *testing.T, dir, sentences string) string {
	out, err := run(t, dir, "./program", sentences)
	if err != nil {
		t.Fatalf("%s: %v after\n%s", dir, err, out[max(len(out)-300, 0):])
	}
	return out
}
