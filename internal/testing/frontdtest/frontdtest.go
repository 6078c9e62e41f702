// Package frontdtest has what the tests of the front ends share.
package frontdtest

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Main runs a package's tests with a fixed seed for rapid, unless the command line has another.
func Main(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// InProcess returns a client of one front end, with no daemon.
func InProcess(frontend frontends.Frontend) *client.Client {
	return client.New(client.Options{Daemon: client.Off, Fallback: daemon.New(frontend).InProcess()})
}

// Request returns a request whose only files are the given texts.
func Request(files map[string]string, inputs ...string) *client.Request {
	fsys := fstest.MapFS{}
	for name, text := range files {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return &client.Request{Inputs: inputs, Open: fsys.Open}
}

// Expanded stands for `frontd expand` among the kinds of output.
const Expanded = ""

// Run asks for one kind of output. Wrong input is a result, and any other failure ends the test.
func Run(t testing.TB, c *client.Client, request *client.Request, kind string) (result *client.Result) {
	t.Helper()
	var err error
	if kind == Expanded {
		result, err = c.Expand(t.Context(), request, frontdv1.Format_FORMAT_TEXT)
	} else {
		result, err = c.Compile(t.Context(), request, kind)
	}
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Output returns a result's one output, or "" if it has none.
func Output(result *client.Result) string {
	if len(result.Outputs) == 0 {
		return ""
	}
	return string(result.Outputs[0].Bytes())
}

// Describe returns the diagnostics without their notes, one to a line.
func Describe(result *client.Result) string {
	var lines []string
	for _, d := range result.Diagnostics {
		lines = append(lines, fmt.Sprintf("%s:%d:%d: %s: %s", d.GetPath(), d.GetLine(), d.GetColumn(), Severity(d), d.GetMessage()))
	}
	return strings.Join(lines, "\n")
}

// Severity returns "error", "warning" or "note".
func Severity(d *frontdv1.Diagnostic) string {
	return strings.ToLower(strings.TrimPrefix(d.GetSeverity().String(), "SEVERITY_"))
}

// Glob returns the paths that match a pattern, of which there must be some.
func Glob(t testing.TB, pattern string) []string {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	return paths
}

// ReadFile returns a file's content.
func ReadFile(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// WriteFile writes a file.
func WriteFile(t testing.TB, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// A Case is a wrong input with the diagnostic that it should get.
type Case struct {
	Name, Text string
	Line       int
	Message    string // a part of it
}

// Cases reads the files that match a pattern. In each, a line with a comment of three
// dashes parts the cases, and a comment with "### " and the message ends the wrong line.
func Cases(t testing.TB, pattern, comment string) []Case {
	t.Helper()
	var cases []Case
	for _, path := range Glob(t, pattern) {
		for i, text := range strings.Split(ReadFile(t, path), comment+"---\n") {
			mark := strings.LastIndex(text, " ### ")
			if mark < 0 {
				t.Fatalf("case %d of %s expects nothing", i, path)
			}
			message, _, _ := strings.Cut(text[mark+len(" ### "):], "\n")
			cases = append(cases, Case{
				Name:    fmt.Sprint(filepath.Base(path), "/", i),
				Text:    text,
				Line:    1 + strings.Count(text[:mark], "\n"),
				Message: message,
			})
		}
	}
	return cases
}
