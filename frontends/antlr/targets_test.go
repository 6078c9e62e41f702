package antlr_test

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

func TestGoExampleIsFresh(t *testing.T) {
	const dir = "../../runtime/antlr/example/"
	for name, text := range outputs(t, compile(t, &client.Request{Inputs: []string{dir + "calc.g"}}, "")) {
		if text != frontdtest.ReadFile(t, dir+name) {
			t.Errorf("%s is stale: run go generate ./runtime/...", name)
		}
	}
}

// The lexer and the parser are in files of their own, and in one package.
func TestGoFeatures(t *testing.T) {
	t.Parallel()
	dir := goModule(t)
	for _, name := range []string{"lexer.g", "parser.g"} {
		writeGo(t, job{grammar: filepath.Join(dir, name), trace: name == "parser.g"}, frontdtest.ReadFile(t, testdata+"go/"+name))
	}
	mustRun(t, dir, "go", "vet", ".")
	if diff := cmp.Diff(frontdtest.ReadFile(t, testdata+"go/output.txt"), mustRun(t, dir, "go", "run", ".")); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// What could end a string or a comment, in the grammar or in its name, must stay text.
func TestTextStaysText(t *testing.T) {
	t.Parallel()
	const (
		file    = "a\\u000a*?? $1 \"x.g"
		grammar = `class P extends Parser; a : "*/" "\"\\u000a" "??/" "é$1" {"$1\"" != "\\"}? ;
			class L extends Lexer; A options { paraphrase="\\\"??="; } : "\u000a\u0022\\??/\0" '\u0027' '\u005c' ~('\u000d'|'"') ;`
	)
	dir := goModule(t)
	for _, emit := range []string{"java", "cpp", "go"} {
		write(t, filepath.Join(dir, emit, file), grammar)
		outputs(t, job{grammar: filepath.Join(dir, emit, file), emit: emit}.run(t))
	}
	javac := reference.Tool(t, "javac", "default-jdk-headless")
	jar := reference.Path(t, reference.AntlrJar, "libantlr-java")
	mustRun(t, dir+"/java", javac, "-encoding", "ASCII", "-cp", jar, "L.java", "P.java", "PTokenTypes.java")
	reference.Path(t, reference.AntlrHeaders, "libantlr-dev")
	mustRun(t, dir+"/cpp", reference.Tool(t, "g++", "g++"),
		"-std=c++98", "-pedantic", "-Wall", "-Wextra", "-Wno-address", "-Werror", "-fsyntax-only", "L.cpp", "P.cpp")
	mustRun(t, dir+"/go", "go", "build", ".")
}

func TestCompilerErrorsNameTheGrammar(t *testing.T) {
	t.Parallel()
	reference.Path(t, reference.AntlrHeaders, "libantlr-dev")
	j := job{grammar: t.TempDir() + "/g.g"}
	write(t, j.grammar, "options { language=Cpp; }\nclass P extends Parser;\na : A {\n\n  undeclared(); } b[unknown] ;\nb[int n] : B ;")
	lines := strings.Split(outputs(t, j.run(t))["P.cpp"], "\n")
	out, _ := run(t, filepath.Dir(j.grammar), reference.Tool(t, "g++", "g++"), "-fsyntax-only", "P.cpp")
	for i, line := range lines {
		if strings.Contains(line, "unknown") && strings.Contains(out, "g.g:5:") && strings.Contains(out, "P.cpp:"+strconv.Itoa(i+1)+":") {
			return
		}
	}
	t.Errorf("want an error on line 5 of the grammar, and one at the call in P.cpp:\n%s", out)
}
