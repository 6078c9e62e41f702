package native_test

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/tblgen/native"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

// A service expands in process, and remembers in a map.
type service struct {
	*client.Client
	memory     sync.Map
	expansions atomic.Int32
}

func (s *service) Compile(ctx context.Context, request *client.Request, emit string) (*client.Result, error) {
	s.expansions.Add(1)
	return s.Client.Compile(ctx, request, emit)
}

func (s *service) Remember(_ context.Context, key [32]byte, data []byte) { s.memory.Store(key, data) }

func (s *service) Recall(_ context.Context, key [32]byte) ([]byte, bool) {
	data, found := s.memory.Load(key)
	known, _ := data.([]byte)
	return known, found
}

// A project is a folder whose builds write into out/.
type project struct {
	*testing.T
	dir     string
	service *service
	mode    native.Mode
}

func newProject(t *testing.T) *project {
	t.Parallel()
	return &project{T: t, dir: t.TempDir(), service: &service{Client: frontdtest.InProcess(tablegen.New())}}
}

func (p *project) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p *project) write(name, content string) {
	p.Helper()
	path := filepath.Join(p.dir, name)
	p.must(os.MkdirAll(filepath.Dir(path), 0o700))
	p.must(os.WriteFile(path, []byte(content), 0o700))
}

func (p *project) read(name string) string { return frontdtest.ReadFile(p, filepath.Join(p.dir, name)) }

// outcome runs a build in an empty out/, and returns all that it left there and printed.
func (p *project) outcome(build func(stdout, stderr *bytes.Buffer) int) map[string]string {
	p.Helper()
	out := filepath.Join(p.dir, "out")
	p.must(errors.Join(os.RemoveAll(out), os.Mkdir(out, 0o700)))
	var stdout, stderr bytes.Buffer
	status := build(&stdout, &stderr)
	all := map[string]string{"status": string(rune('0' + status)), "stdout": stdout.String(), "stderr": stderr.String()}
	if status != 0 {
		return all // what a tool leaves of a failure is not kept
	}
	entries, err := os.ReadDir(out)
	p.must(err)
	for _, entry := range entries {
		all["out/"+entry.Name()] = p.read("out/" + entry.Name())
	}
	return all
}

// alone runs the tool with no frontd.
func (p *project) alone(tool string, args ...string) map[string]string {
	p.Helper()
	return p.outcome(func(stdout, stderr *bytes.Buffer) int {
		cmd := exec.Command(tool, args...)
		cmd.Dir = p.dir
		cmd.Stdout = stdout
		cmd.Stderr = stderr
		err := cmd.Run()
		if cmd.ProcessState == nil {
			p.Fatal(err)
		}
		return cmd.ProcessState.ExitCode()
	})
}

// through runs the tool through frontd, and returns the outcome and frontd's account of it.
func (p *project) through(tool string, args ...string) (outcome map[string]string, account string) {
	p.Helper()
	var explanations strings.Builder
	outcome = p.outcome(func(stdout, stderr *bytes.Buffer) int {
		job := p.job(tool, args...)
		job.Stdout = stdout
		job.Stderr = stderr
		job.Explanations = &explanations
		status, err := job.Run(p.Context(), p.service)
		p.must(err)
		return status
	})
	return outcome, explanations.String()
}

func (p *project) job(tool string, args ...string) *native.Job {
	job := &native.Job{Tool: tool, Args: args, Mode: p.mode, Programs: env.ProcessPrograms()}
	job.Dir = p.dir
	return job
}

const (
	ran      = " ran"
	replayed = " did not run"
)

// check wants the tool's own outcome from frontd, with this in the account.
func (p *project) check(when, want, tool string, args ...string) map[string]string {
	p.Helper()
	got, account := p.through(tool, args...)
	if alone := p.alone(tool, args...); !maps.Equal(alone, got) {
		p.Errorf("%s, %v (-tool +frontd):\n%.2000s", when, args, cmp.Diff(alone, got))
	}
	if !strings.Contains(account, want) {
		p.Errorf("%s, %v: want %q, got: %s", when, args, want, account)
	}
	return got
}

func TestEdits(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newProject(t)
	p.write("b/c.td", "class C<int n> { int N = n; defvar v = n; }\n")
	p.write("main.td", "include \"c.td\"\ndef x : C<1>;\n")
	for _, step := range []struct {
		what, file, old, new string
		plain, placed        string // what becomes of a backend that prints no places, and of one that does
	}{
		{"first", "main.td", "", "", ran, ran},
		{"again", "main.td", "", "", replayed, replayed},
		{"a comment", "main.td", "def", "// A comment.\ndef", replayed, ran},
		{"a comment where no def is", "b/c.td", "class", "// A comment.\nclass", replayed, replayed},
		{"an unused variable", "b/c.td", "class", "defvar unused = 1;\nclass", replayed, ran},
		{"a record", "main.td", "C<1>", "C<2>", ran, ran},
		{"the record as it was", "main.td", "C<2>", "C<1>", replayed, replayed},
		{"a constant", "b/c.td", "N = n", "N = 1", ran, ran},
		{"a warning and nothing else", "b/c.td", "v = n", "v = 0", ran, ran},
		{"the warning again", "main.td", "", "", replayed, replayed},
		{"a comment on the warning's line", "b/c.td", "}", "} // Another.", ran, ran},
		{"a comment above the include that led there", "main.td", "", "// First.\n", ran, ran},
		{"a byte-order mark", "main.td", "", "\uFEFF", ran, ran},
		{"the failure again", "main.td", "", "", ran, ran},
		{"the mark gone", "main.td", "\uFEFF", "", replayed, replayed},
		{"an operator that the tool lacks", "main.td", "C<1>;", "C<1>; defvar d = !getop((x));", ran, ran},
		{"an error", "main.td", "getop", "unheardof", "failed", "failed"},
	} {
		p.write(step.file, strings.Replace(p.read(step.file), step.old, step.new, 1))
		p.check(step.what, step.plain, tool, "-Ia", "-I", "b", "main.td", "--print-enums", "-class", "C", "-o=out/a b.inc", "-d", "out/a.d")
		p.check(step.what, step.placed, tool, "-I=b", "--dump-json", "main.td")
	}
}

func TestShadowingIncludeChangesTheDepfile(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newProject(t)
	p.write("main.td", "include \"c.td\"\n")
	for _, file := range []string{"b/c.td", "a/c.td"} {
		p.write(file, "def c;\n")
		p.check(file, ran, tool, "-Ia", "-Ib", "main.td", "-o", "out/o", "-d", "out/d")
	}
}

func TestSeveralOutputs(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newProject(t)
	p.write("main.td", `include "llvm/Target/Target.td"
		def Info : InstrInfo; def M : Target { let InstructionSet = Info; }
		let Namespace = "M" in def R : Register<"r">;
		def Rs : RegisterClass<"M", [i32], 32, (add R)>;`)
	for _, want := range []string{ran, replayed} {
		got := p.check("register info", want, tool, "-I", reference.DebianInclude, "-gen-register-info", "main.td", "-o", "out/M.inc")
		if got["out/MEnums.inc"] == "" {
			t.Errorf("there is no second output: %s", got["stderr"])
		}
	}
}

// script makes ./tool, which has the -o file in $out.
func (p *project) script(body string) string {
	p.write("main.td", "def a;\n")
	p.write("tool", "#!/bin/sh\nfor arg; do [ \"$before\" = -o ] && out=$arg; before=$arg; done\n"+body+"\n")
	return "./tool"
}

func TestWhatIsNeverReplayed(t *testing.T) {
	for name, c := range map[string]struct{ body, arg string }{
		"a failure":               {"echo half >$out; echo no >&2; exit 4", "-x"},
		"the output's own path":   {"echo $out | tr a-z./- A-Z___ >$out", "-x"},
		"a file an option names":  {"echo more >out/extra; echo >$out", "--extra=out/extra"},
		"a folder that one names": {"echo more >out/extra; echo >$out", "--folder=out"},
		"a device that one names": {"echo >$out", "--data=/dev/null"},
		"a timing":                {"echo >$out", "--time-phases"},
		"standard input":          {"echo >$out", "-"},
	} {
		t.Run(name, func(t *testing.T) {
			p := newProject(t)
			tool := p.script(c.body)
			for range 2 {
				p.check(name, ran, tool, c.arg, "main.td", "-o", "out/o")
			}
		})
	}
}

func TestWhatElseTheResultDependsOn(t *testing.T) {
	cc := reference.Tool(t, "gcc", "gcc")
	p := newProject(t)
	tool := p.script("{ ./inner; cat data; } >$out")
	build := func(source string, args ...string) {
		p.write("source.c", source)
		if result := p.alone(cc, append([]string{"source.c"}, args...)...); result["status"] != "0" {
			t.Fatal(result)
		}
	}
	library := func(n string) { build("int f(void) { return "+n+"; }", "-shared", "-fPIC", "-o", "libf.so") }
	program := func(format string) {
		build("#include <stdio.h>\nint f(void); int main() { printf(\""+format+"\", f()); }", "-L.", "-lf", "-Wl,-rpath,$ORIGIN", "-o", "inner")
	}
	for _, step := range []struct {
		what   string
		change func()
	}{
		{"first", func() { p.write("data", "a"); library("1"); program("%d") }},
		{"a file that an option names", func() { p.write("data", "b") }},
		{"a shared library", func() { library("2") }},
		{"a program that the script runs", func() { program("%d.") }},
		{"the script", func() { p.write("tool", p.read("tool")+"echo warning >&2\n") }},
	} {
		step.change()
		for _, want := range []string{ran, replayed} {
			p.check(step.what, want, tool, "--data", "data", "main.td", "-o", "out/o")
		}
	}
}

func TestToolThatReadsItsSourcesAsText(t *testing.T) {
	p := newProject(t)
	tool := p.script("wc -l <main.td")
	for _, text := range []string{"def a;\n", "\ndef a;\n"} {
		p.write("main.td", text)
		p.mode = native.BySources
		p.check("new text", ran, tool, "main.td")
		p.check("the same text", replayed, tool, "main.td")
	}
}

func TestResultWithTheWorkingDirectoryStaysThere(t *testing.T) {
	p := newProject(t)
	for range 2 {
		p.dir = t.TempDir()
		tool := p.script("pwd -P >$out")
		p.check("a new checkout", ran, tool, "main.td", "-o", "out/o")
		p.check("again", replayed, tool, "main.td", "-o", "out/o")
	}
}

func TestEditWhileTheToolRuns(t *testing.T) {
	for name, edit := range map[string]string{
		"changed":          "echo 'def b;' >inc/c.td; cat inc/c.td",
		"changed and back": "mv inc/c.td old; echo 'def b;' >inc/c.td; cat inc/c.td; cat old >inc/c.td",
		"shadowed":         "echo 'def b;' >c.td; cat c.td",
	} {
		t.Run(name, func(t *testing.T) {
			p := newProject(t)
			tool := p.script("if [ -e editing ]; then " + edit + "; else cat inc/c.td; fi")
			p.write("main.td", "include \"c.td\"\n")
			// The first time, the expansion runs beside the tool. The second time it comes before.
			for _, text := range []string{"def c;\n", "def d;\n"} {
				p.write("inc/c.td", text)
				p.write("editing", "")
				if _, account := p.through(tool, "-Iinc", "main.td"); !strings.Contains(account, "changed while the tool ran") {
					t.Errorf("the edit went unseen: %s", account)
				}
				p.write("inc/c.td", text)
				p.must(errors.Join(os.Remove(p.dir+"/editing"), os.RemoveAll(p.dir+"/c.td")))
				p.check("with the file as it was", ran, tool, "-Iinc", "main.td")
			}
		})
	}
}

func TestUndeclaredInclude(t *testing.T) {
	p := newProject(t)
	job := p.job(p.script("echo >$out"), "main.td", "-o", "o")
	job.Declared = func(path string) bool { return path != "hidden.td" }
	p.write("main.td", "include \"hidden.td\"\n")
	p.write("hidden.td", "")
	for range 2 {
		_, err := job.Run(t.Context(), p.service)
		if _, absent := os.Stat(p.dir + "/o"); !errors.Is(err, native.ErrUndeclared) || absent == nil {
			t.Errorf("got %v, and of the output %v", err, absent)
		}
	}
}

func TestDamagedMemoryIsAMiss(t *testing.T) {
	p := newProject(t)
	tool := p.script("echo text >$out")
	p.check("first", ran, tool, "main.td", "-o", "out/o")
	p.service.memory.Range(func(key, data any) bool {
		p.service.memory.Store(key, data.([]byte)[:len(data.([]byte))-1])
		return true
	})
	p.check("damaged", ran, tool, "main.td", "-o", "out/o")
}
