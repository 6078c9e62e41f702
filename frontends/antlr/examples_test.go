package antlr_test

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/parallel"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

// An example is a folder with grammars, a driver and inputs.
type example struct {
	folder string
	main   string // a class, or the C++ sources that are not generated
	inputs string // patterns
	byName bool   // whether an input is an argument too
	trace  bool
}

var javaExamples = []example{
	{folder: "ASTsupport", main: "SupportTest"},
	{folder: "ASTsupport", main: "TestASTFactory"},
	{folder: "HTML", main: "Main", inputs: "test.html"},
	{folder: "IDL", main: "Main", inputs: "test.idl"},
	{folder: "calc", main: "Calc", inputs: "test.in"},
	{folder: "columns", main: "L", inputs: "test.in"},
	{folder: "cpp", main: "cpp", inputs: "cpp.in"},
	{folder: "exprAST", main: "Main", inputs: "*.in"},
	{folder: "filter", main: "Test", inputs: "test.html"},
	{folder: "filterWithRule", main: "Test", inputs: "t.html"},
	{folder: "heteroAST", main: "Main", inputs: "test.in"},
	{folder: "imagNodeAST", main: "Main", inputs: "*.in"},
	{folder: "includeFile", main: "Main", inputs: "test.c"},
	{folder: "tinyc", main: "Main", inputs: "input.c", trace: true},
	{folder: "inherit.tinyc", main: "Main", inputs: "input.c"},
	{folder: "java", main: "Main", inputs: "tests/*.java", byName: true, trace: true},
	{folder: "lexRewrite", main: "Main", inputs: "test.in"},
	{folder: "linkChecker", main: "Main", inputs: "test.html", byName: true},
	{folder: "multiLexer", main: "Main", inputs: "test.in"},
	{folder: "parseBinary", main: "Main", inputs: "data"},
	{folder: "pascal", main: "PascalParser", inputs: "test/P_4_[15].PAS test/big.pas", byName: true},
	{folder: "preserveWhiteSpace", main: "InstrMain", inputs: "test.in"},
	{folder: "tinybasic", main: "tinybasic.Main", inputs: "*.bas", byName: true},
	{folder: "transform", main: "Calc", inputs: "test.in"},
	{folder: "treewalk", main: "Main", inputs: "*.in"},
	{folder: "unicode", main: "L", inputs: "test.in"},
	{folder: "unicode.IDENTs", main: "Headless", inputs: "test.in"},
	{folder: "xml", main: "Main", inputs: "test.xml"},
	{folder: "features", main: "Features", inputs: "*.in"},
}

// flexLexer is not here: its lexer is flex's.
var cppExamples = []example{
	{folder: "ASTsupport", main: "Main.cpp"},
	{folder: "HTML", main: "Main.cpp", inputs: "test.html"},
	{folder: "IDL", main: "Main.cpp", inputs: "test.idl"},
	{folder: "calc", main: "Main.cpp", inputs: "test.in", trace: true},
	{folder: "exprAST", main: "Main.cpp", inputs: "*.in"},
	{folder: "filter", main: "Test.cpp", inputs: "test.html"},
	{folder: "filterWithRule", main: "Test.cpp", inputs: "t.html"},
	{folder: "heteroAST", main: "Main.cpp", inputs: "test.in"},
	{folder: "imagNodeAST", main: "Main.cpp", inputs: "*.in"},
	{folder: "includeFile", main: "Main.cpp", inputs: "test.c"},
	{folder: "tinyc", main: "Main.cpp", inputs: "input.c"},
	{folder: "inherit.tinyc", main: "Main.cpp ../tinyc/TinyCLexer.cpp", inputs: "input.c"},
	{folder: "java", main: "Main.cpp", inputs: "tests/*.java", byName: true, trace: true},
	{folder: "lexRewrite", main: "Main.cpp", inputs: "test.in"},
	{folder: "multiLexer", main: "Main.cpp", inputs: "test.in"},
	{folder: "multiParser", main: "Main.cpp", inputs: "test.in"},
	{folder: "parseBinary", main: "Main.cpp", inputs: "data"},
	{folder: "preserveWhiteSpace", main: "Main.cpp", inputs: "test.in"},
	{folder: "tokenStreamRewrite", main: "main.cpp", inputs: "input.c"},
	{folder: "transform", main: "Main.cpp", inputs: "test.in"},
	{folder: "treewalk", main: "Main.cpp", inputs: "*.in"},
	{folder: "unicode", main: "main.cpp MismatchedUnicodeCharException.cpp", inputs: "test.in", byName: true},
	{folder: "features", main: "main.cpp", inputs: "*.in"},
}

// generateExamples has both tools generate the examples of a language.
func generateExamples(t *testing.T, language string, examples []example) *folderPair {
	w := newFolderPair(t)
	w.copy(t, filepath.Join(reference.Path(t, reference.AntlrExamples, "antlr-doc"), language))
	w.copy(t, testdata+language)
	for _, e := range examples {
		jobs := w.jobs(t, e.folder)
		if len(jobs) == 0 {
			t.Fatalf("%s has no grammars", e.folder)
		}
		for i := range jobs {
			jobs[i].trace = e.trace
		}
		if failed := w.compareAll(t, jobs); len(failed) > 0 {
			t.Fatal("cannot generate", failed)
		}
	}
	return w
}

// damage returns a text as it is, and with pieces of it cut, moved and changed.
func damage(text string) []string {
	all := []string{text}
	r := rand.New(rand.NewPCG(uint64(len(text)), 0))
	for range 2 {
		at, from := r.IntN(len(text)), r.IntN(len(text))
		cutShort := text[:at]
		withGap := text[:from] + text[min(from+1+r.IntN(6), len(text)):]
		withRepeat := text[:at] + text[from:min(from+5, len(text))] + text[at:]
		const strays = "@;(\"}\x01"
		withStray := text[:from] + string(strays[r.IntN(len(strays))]) + text[from:]
		all = append(all, cutShort, withGap, withRepeat, withStray)
	}
	return all
}

// writeInputs returns the paths of an example's inputs and of damaged ones, which are the same for both tools.
func (e example) writeInputs(t *testing.T, w *folderPair) (paths []string) {
	for pattern := range strings.FieldsSeq(e.inputs) {
		for _, path := range frontdtest.Glob(t, filepath.Join(w.theirs, e.folder, pattern)) {
			if filepath.Base(path) == "Makefile.in" {
				continue
			}
			for i, text := range damage(frontdtest.ReadFile(t, path)) {
				paths = append(paths, filepath.Join(w.theirs, "..", "inputs", e.folder, fmt.Sprint(i, filepath.Base(path))))
				write(t, paths[len(paths)-1], text)
			}
		}
	}
	if paths == nil {
		return []string{os.DevNull}
	}
	return paths
}

var unstable = regexp.MustCompile(`(?m)^\tat .*\n|^\t\.\.\. \d+ more\n|@[0-9a-f]{5,8}\b|0x[0-9a-f]{9,}`)

func compareTranscripts(t *testing.T, what, theirs, ours string) {
	t.Helper()
	theirs, ours = unstable.ReplaceAllString(theirs, ""), unstable.ReplaceAllString(ours, "")
	if diff := cmp.Diff(theirs, ours); diff != "" {
		t.Errorf("%s (-antlr.Tool +frontd):\n%.2000s", what, diff)
	}
}

func TestJavaExamples(t *testing.T) {
	t.Parallel()
	w := generateExamples(t, "java", javaExamples)
	var script, transcripts []string
	for _, e := range javaExamples {
		inputs := e.writeInputs(t, w)
		for _, root := range []string{w.theirs, w.ours} {
			dir := filepath.Join(root, e.folder)
			base := filepath.Join(root, strings.TrimPrefix(e.folder, "inherit."))
			javac := []string{"javac", "-nowarn", "-proc:none", "-encoding", "ISO-8859-1", "-cp", reference.AntlrJar + ":" + base, "-d", dir}
			javac = append(javac, frontdtest.Glob(t, dir+"/*.java")...)
			script = append(script, strings.Join(javac, "\t"))
			for i, input := range inputs {
				transcript := fmt.Sprintf("%s/%s.%d.out", e.folder, e.main, i)
				line := []string{filepath.Join(root, transcript), dir + "/", input, e.main}
				if e.byName {
					line = append(line, input)
				}
				script = append(script, strings.Join(line, "\t"))
				if root == w.ours {
					transcripts = append(transcripts, transcript)
				}
			}
		}
	}
	dir := filepath.Join(w.theirs, "includeFile") // which has the files that the inputs include
	write(t, dir+"/script", strings.Join(script, "\n"))
	driver, _ := filepath.Abs(testdata + "drivers/Examples.java")
	printed := mustRun(t, dir, "java", "-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-ShowCodeDetailsInExceptionMessages",
		"-Djava.awt.headless=true", "-Djava.security.manager=allow", "-cp", reference.AntlrJar, driver, "script", w.theirs+"/tinyc/")
	if strings.Contains(printed, "error:") {
		t.Fatal(regexp.MustCompile(`(?m)^Note: .*\n`).ReplaceAllString(printed, ""))
	}
	for _, name := range transcripts {
		theirs := frontdtest.ReadFile(t, filepath.Join(w.theirs, name))
		ours := frontdtest.ReadFile(t, filepath.Join(w.ours, name))
		compareTranscripts(t, name, theirs, ours)
	}
	t.Logf("%d runs agree", len(transcripts))
}

// cxx returns the compiler's flags, with a precompiled header for the standard library.
func cxx(t *testing.T) []string {
	reference.Path(t, reference.AntlrHeaders, "libantlr-dev")
	dir := t.TempDir()
	flags := []string{"-O0", "-w", "-pipe", "-std=c++98"}
	var includes string
	for header := range strings.FieldsSeq("iostream fstream sstream map vector stdexcept cstdlib cstring") {
		includes += "#include <" + header + ">\n"
	}
	write(t, dir+"/standard.h", includes)
	mustRun(t, dir, reference.Tool(t, "g++", "g++"), append(flags, "-x", "c++-header", "standard.h")...)
	return append(flags, "-include", dir+"/standard.h")
}

// build compiles a folder's program as one unit, which is several times as fast.
func build(t *testing.T, dir string, flags, sources []string) error {
	var unit string
	for _, source := range sources {
		unit += fmt.Sprintf("#include %q\n", source)
	}
	if err := os.WriteFile(dir+"/unit.cc", []byte(unit), 0o666); err != nil {
		return err
	}
	args := append(slices.Clip(flags), "-I.", "-I../tinyc", "unit.cc", "-o", "program", "-lantlr")
	if out, err := run(t, dir, "g++", args...); err != nil {
		return fmt.Errorf("%s: %w\n%.3000s", dir, err, out)
	}
	return nil
}

// transcript runs a folder's program. Damaged input makes some print for ever, and some crash.
func transcript(t *testing.T, dir, input string, args ...string) string {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, "./program", args...)
	cmd.Dir = dir
	cmd.Stdin = strings.NewReader(frontdtest.ReadFile(t, input))
	out, err := cmd.StdoutPipe()
	must(t, err)
	cmd.Stderr = cmd.Stdout
	must(t, cmd.Start())
	const most = 1 << 20
	printed, _ := io.ReadAll(io.LimitReader(out, most))
	if len(printed) == most {
		cancel()
	}
	return fmt.Sprintf("%s\n%v", printed, cmd.Wait())
}

var generatedMark = regexp.MustCompile(`^.*(\$ANTLR|Code generated)`)

func TestCppExamples(t *testing.T) {
	if testing.Short() {
		t.Skip("it compiles C++ for many seconds")
	}
	t.Parallel()
	w := generateExamples(t, "cpp", cppExamples)
	flags := cxx(t)
	roots := []string{w.theirs, w.ours}
	must(t, parallel.For(t.Context(), 2*len(cppExamples), func(i int) error {
		e := cppExamples[i/2]
		dir := filepath.Join(roots[i%2], e.folder)
		sources := strings.Fields(e.main)
		all, _ := filepath.Glob(dir + "/*.cpp")
		for _, path := range all {
			if text, _ := os.ReadFile(path); generatedMark.Match(text) {
				sources = append(sources, path)
			}
		}
		return build(t, dir, flags, sources)
	}))
	runs := 0
	for _, e := range cppExamples {
		for _, input := range e.writeInputs(t, w) {
			var args []string
			runs++
			if e.byName {
				args = []string{input}
			}
			theirs := transcript(t, filepath.Join(w.theirs, e.folder), input, args...)
			ours := transcript(t, filepath.Join(w.ours, e.folder), input, args...)
			compareTranscripts(t, e.folder+" on "+filepath.Base(input), theirs, ours)
		}
	}
	t.Logf("%d runs agree", runs)
}
