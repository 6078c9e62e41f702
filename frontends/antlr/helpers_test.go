package antlr_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/antlr"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func TestMain(m *testing.M) { frontdtest.Main(m) }

const testdata = "../../testdata/antlr/"

var frontd = frontdtest.InProcess(antlr.New())

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// grammarRequest has one file, g.g.
func grammarRequest(text string) *client.Request {
	return frontdtest.Request(map[string]string{"g.g": text}, "g.g")
}

func compile(t testing.TB, request *client.Request, emit string) *client.Result {
	t.Helper()
	result, err := frontd.Compile(t.Context(), request, emit)
	must(t, err)
	return result
}

// A job is one run of either tool. Its outputs go beside the grammar.
type job struct {
	grammar, glib string
	emit          string
	trace         bool
}

// args returns antlr.Tool's.
func (j job) args() []string {
	args := []string{"-o", filepath.Dir(j.grammar)}
	if j.glib != "" {
		args = append(args, "-glib", j.glib)
	}
	if j.trace {
		args = append(args, "-trace")
	}
	return append(args, j.grammar)
}

// run has frontd do the job.
func (j job) run(t testing.TB) *client.Result {
	t.Helper()
	dir := filepath.Dir(j.grammar)
	result := compile(t, &client.Request{
		Inputs:         []string{j.grammar},
		IncludeDirs:    []string{dir, filepath.Dir(j.glib)},
		Options:        &frontdv1.AntlrOptions{Glib: []string{j.glib}},
		BackendOptions: &frontdv1.AntlrBackendOptions{Trace: j.trace},
	}, j.emit)
	for _, output := range result.Outputs {
		frontdtest.WriteFile(t, filepath.Join(dir, output.Name), string(output.Bytes()))
	}
	return result
}

// write makes a file and its folder.
func write(t testing.TB, path, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	frontdtest.WriteFile(t, path, content)
}

// run runs a program in a folder, and returns all that it prints.
func run(t testing.TB, dir, program string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// javac compiles the Java in a folder.
func javac(t *testing.T, dir string) {
	t.Helper()
	jar := reference.Path(t, reference.AntlrJar, "libantlr-java")
	args := []string{"-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-nowarn", "-cp", jar}
	mustRun(t, dir, reference.Tool(t, "javac", "default-jdk-headless"), append(args, frontdtest.Glob(t, dir+"/*.java")...)...)
}

func mustRun(t testing.TB, dir, program string, args ...string) string {
	t.Helper()
	out, err := run(t, dir, program, args...)
	if err != nil {
		t.Fatalf("%s in %s: %v\n%.4000s", program, dir, err, out)
	}
	return out
}
