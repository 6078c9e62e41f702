package antlr_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// The module has nothing of frontd's. The program also tries readers, Err, Children and characters past U+FFFF.
func TestGoStandalone(t *testing.T) {
	t.Parallel()
	const from = testdata + "go/standalone/"
	dir := t.TempDir()
	write(t, dir+"/go.mod", "module example\n\ngo 1.23\n")
	request := &client.Request{
		Inputs:         []string{from + "lists.g", from + "words.g"},
		BackendOptions: &frontdv1.AntlrBackendOptions{Standalone: true},
	}
	for name, text := range outputs(t, compile(t, request, "")) {
		write(t, filepath.Join(dir, name), text)
		wantFormatted(t, name, text)
	}
	mustRun(t, dir, "go", "vet", ".") // which knows what Go 1.23's library lacks
	got := strings.ToValidUTF8(mustRun(t, dir, "go", "run", "."), "?")
	if diff := cmp.Diff(frontdtest.ReadFile(t, from+"output.txt"), got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestStandaloneIsOnlyForGo(t *testing.T) {
	request := grammarRequest("class P extends Parser; a : A ;")
	request.BackendOptions = &frontdv1.AntlrBackendOptions{Standalone: true}
	wantError(t, compile(t, request, ""), "--standalone is for Go, not for Java")
}

func TestGoCompilerErrorsNameTheGrammar(t *testing.T) {
	t.Parallel()
	dir := goModule(t)
	text := frontdtest.ReadFile(t, testdata+"go/mistakes.g")
	writeGo(t, job{grammar: dir + "/mistakes.g"}, text)
	out, _ := run(t, dir, "go", "build", "-gcflags=-e", ".")
	mistakes := 0
	for i, line := range strings.Split(text, "\n") {
		for _, name := range regexp.MustCompile(`wrong[A-Z]\w+`).FindAllString(line, -1) {
			mistakes++
			if want := fmt.Sprintf("mistakes.g:%d: undefined: %s\n", i+1, name); !strings.Contains(out, want) {
				t.Errorf("want %s", want)
			}
		}
	}
	if t.Failed() || mistakes == 0 {
		t.Fatal(out)
	}

	// Generated code keeps its own lines.
	for i, line := range strings.Split(frontdtest.ReadFile(t, dir+"/P.go"), "\n") {
		if strings.HasPrefix(line, "//line P.go") && line != fmt.Sprintf("//line P.go:%d", i+2) {
			t.Errorf("line %d is %s", i+1, line)
		}
	}
}

func TestGoWithoutLineComments(t *testing.T) {
	const text = "options { language=Go; genHashLines=false; } class P extends Parser; a : A { println() } ;"
	if code := outputs(t, compile(t, grammarRequest(text), ""))["P.go"]; strings.Contains(code, "//line") {
		t.Error(code)
	}
}
