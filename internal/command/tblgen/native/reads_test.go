package native_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/command/tblgen/native"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

const (
	learnt = "to learn what it reads"
	unread = "none that it can read"
)

// newReadsProject has a daemon expand its sources, so that each edit starts from the digests of the one before.
func newReadsProject(t *testing.T) *project {
	p := newProject(t)
	p.mode = native.ByReads
	p.service.Client = frontdtest.Daemon(t, tablegen.New())
	return p
}

func (p *project) replace(file, old, replacement string) {
	p.Helper()
	text := p.read(file)
	if !strings.Contains(text, old) {
		p.Fatalf("%s does not have %q", file, old)
	}
	p.write(file, strings.Replace(text, old, replacement, 1))
}

// copyTarget copies a target into the folder target/, and the library that it includes into include/.
// The intrinsics of other targets are left out, since they would take most of the tool's time.
func (p *project) copyTarget(dir, library, intrinsics string) {
	p.must(os.CopyFS(filepath.Join(p.dir, "target"), os.DirFS(dir)))
	for _, pattern := range []string{"CodeGen/*.td", "IR/*.td", "TableGen/*.td", "Target/*.td", "Target/*/*.td"} {
		for _, path := range frontdtest.Glob(p, filepath.Join(library, "llvm", pattern)) {
			name, _ := filepath.Rel(library, path)
			text := frontdtest.ReadFile(p, path)
			if of, found := strings.CutPrefix(filepath.Base(name), "Intrinsics"); found && of != ".td" && !strings.HasPrefix(of, intrinsics) {
				text = ""
			}
			p.write("include/"+name, text)
		}
	}
}

func newToyProject(t *testing.T) (p *project, tool string) {
	tool = reference.Tool(t, reference.Tblgen, "llvm-22")
	p = newReadsProject(t)
	p.copyTarget("../../../../testdata/tablegen/target", reference.DebianInclude, "Toy")
	return p, tool
}

func targetArgs(input string, backend ...string) []string {
	return append([]string{"-I", "include", "-I", "target", "target/" + input, "-o", "out/o.inc", "-d", "out/o.d"}, backend...)
}

func TestAnEditRerunsOnlyTheBackendsThatReadIt(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the tool two hundred times")
	}
	p, tool := newToyProject(t)
	backends := strings.Fields("asm-writer callingconv dag-isel register-info subtarget")
	for _, backend := range backends {
		_, account := p.through(tool, targetArgs("Toy.td", "-gen-"+backend)...)
		if !strings.Contains(account, "and 1 on a copy of the input") {
			t.Errorf("%s: learning should take one run on the whole input, got: %s", backend, account)
		}
	}
	for _, step := range []struct {
		what, old, new string
		reruns, why    string
	}{
		{"a pattern", "def : Pat<", "def : Pat<(shl GPR:$a, (i32 0)), (ADDri GPR:$a, 0)>;\ndef : Pat<", "dag-isel", ": an anonymous Pat is new or has changed"},
		{"an intrinsic", "def int_toy_swap", "def int_toy_abs : Intrinsic<[llvm_i32_ty]>;\ndef int_toy_swap", "dag-isel", "def int_toy_abs is new"},
		{"a latency", "Latency = 3", "Latency = 2", "subtarget", "def SlowXor has changed"},
		{"a calling convention", "[R0, R1, R2]", "[R0, R2]", "callingconv", "an anonymous CCAssignToReg is new or has changed"},
		{"an anonymous def, which renumbers the rest", "def FeatureMul", "class Note; def : Note;\ndef FeatureMul", "", ""},
		{"an alias", `def : InstAlias<"dec $d", (SUBri GPR:$d, GPR:$d, 1)>;`, "", "asm-writer", "an anonymous def is gone"},
		{"an instruction", "defm XOR", `defm MASK : Binary<7, "mask", and, WriteALU>; defm XOR`, "asm-writer dag-isel subtarget", "def MASKrr is new"},
	} {
		p.replace("target/Toy.td", step.old, step.new)
		for _, backend := range backends {
			want := unread
			if strings.Contains(step.reruns, backend) {
				want = step.why
			}
			p.check(step.what, want, tool, targetArgs("Toy.td", "-gen-"+backend)...)
		}
	}
}

// The tables are found by walking the classes, and their entries by a string that names a class.
func TestReadsOfSearchableTables(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newReadsProject(t)
	p.write("main.td", `include "llvm/TableGen/SearchableTable.td"
		class Sprocket<int n> { bits<8> Number = n; } class Bystander<int n> { bits<8> Number = n; }
		def eldest : Sprocket<1>; def onlooker : Bystander<1>;
		def Table : GenericTable { let FilterClass = "Sprocket"; let Fields = ["Number"]; }`)
	args := []string{"-I", reference.DebianInclude, "main.td", "-gen-searchable-tables"}
	p.check("first", learnt, tool, args...)
	for _, step := range []struct{ old, new, want string }{
		{"Bystander<1>", "Bystander<2>", unread},
		{"def onlooker", "def second : Sprocket<2>; def onlooker", "def second is new"},
		{"def onlooker", "class Special : Sprocket<7>; def third : Special; def onlooker", "def third is new"},
		{`"Sprocket"`, `"Bystander"`, "def Table has changed"},
		{"Bystander<2>", "Bystander<3>", "def onlooker has changed"},
		{"Sprocket<1>", "Sprocket<4>", unread},
		{"def onlooker", `def Kinds : GenericEnum { let FilterClass = "Sprocket"; } def onlooker`, "def Kinds is new"},
	} {
		p.replace("main.td", step.old, step.new)
		p.check(step.new, step.want, tool, args...)
	}
}

// These backends list a class, and say nothing of a def that lacks a certain field.
func TestReadsOfBackendsThatPassOverBareDefs(t *testing.T) {
	tool := reference.Tool(t, reference.MLIRTblgen, "mlir-22-tools")
	const prelude = `include "mlir/IR/OpBase.td"
		def Pond : Dialect { let name = "pond"; } def Lake : Dialect { let name = "lake"; } def Frog : Op<Pond, "frog">;`
	for backend, added := range map[string]string{
		"-gen-dialect-doc":           `def Ripple : DialectAttr<Pond, CPred<"true">, "a ripple">;`,
		"-gen-type-constraint-decls": `def Wet : TypeConstraint<CPred<"true">> { let cppFunctionName = "isWet"; }`,
	} {
		t.Run(backend, func(t *testing.T) {
			p := newReadsProject(t)
			args := []string{"-I", reference.DebianInclude, "main.td", backend, "-dialect=pond"}
			p.write("main.td", prelude)
			before := p.check("first", "it lists these classes", tool, args...)
			p.write("main.td", prelude+added)
			if after := p.check("with a new def", "is new", tool, args...); after["stdout"] == before["stdout"] {
				t.Error("the new def should show")
			}
		})
	}
}

func TestReadsWhenAnonymousNamesAreWritten(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newReadsProject(t)
	p.write("main.td", "class Wanted; class Bystander { int n = 1; }\ndef named : Wanted;\ndef onlooker : Bystander;\n")
	args := []string{"main.td", "-print-enums", "-class=Wanted"}
	p.check("first", "it lists these classes: Wanted\n", tool, args...)
	for _, step := range []struct{ old, new, want string }{
		{"def onlooker", "def : Bystander; def onlooker", unread},
		{"def onlooker", "def : Wanted; def onlooker", "an anonymous Wanted is new"},
		{"n = 1", "n = 2", unread},
		{"def named", "def : Bystander; def named", "only their order, their numbers"},
	} {
		p.replace("main.td", step.old, step.new)
		p.check(step.new, step.want, tool, args...)
	}
}

func TestReadsInDoubt(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	for _, c := range []struct{ name, script, backend, want string }{
		{"a walk over all records", `exec TOOL "$@"`, "-print-records", "it goes through all the records"},
		{"places", `exec TOOL "$@"`, "-dump-json", "it shows places"},
		{"no TableGen", `cat "$1"`, "-print-enums", "cannot find its backends"},
		{"the input's text", `TOOL "$@" && wc -l < "$1"`, "-print-enums", "something else for a copy of its input"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := newReadsProject(t)
			p.write("tool", "#!/bin/sh\n"+strings.ReplaceAll(c.script, "TOOL", tool)+"\n")
			p.write("main.td", "class Wanted; def a : Wanted;\n")
			args := []string{"main.td", c.backend, "-class=Wanted"}
			p.check("first", c.want, "./tool", args...)
			p.write("main.td", "class Wanted; def a : Wanted;\ndef b;\n")
			if _, account := p.through("./tool", args...); !strings.Contains(account, "./tool ran") || strings.Contains(account, learnt) {
				t.Errorf("it should run, and not be asked again: %s", account)
			}
		})
	}
}

// This tool finds a def by a name that it puts together, which is what the mode cannot see.
func TestTheCheckFindsAStaleResult(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newReadsProject(t)
	p.write("tool", "#!/bin/sh\n"+tool+` "$@" | grep -A1 "def Sec""ret_"`+"\n")
	p.write("main.td", "def Secret_ { int n = 1; }\n")
	p.check("first", learnt, "./tool", "main.td")
	p.replace("main.td", "n = 1", "n = 2")

	var stdout bytes.Buffer
	job := p.job("./tool", "main.td")
	job.Check = true
	job.Stdout = &stdout
	job.Stderr = io.Discard
	if _, err := job.Run(t.Context(), p.service); !errors.Is(err, native.ErrStale) || !strings.Contains(stdout.String(), "n = 2") {
		t.Errorf("got %v and %q, want the error and the tool's own output", err, &stdout)
	}
}

func TestLearningIsSharedBetweenInputs(t *testing.T) {
	tool := reference.Tool(t, reference.MLIRTblgen, "mlir-22-tools")
	p := newReadsProject(t)
	for i, name := range []string{"First", "Second"} {
		p.write(name+".td", `include "mlir/IR/DialectBase.td"`+"\ndef "+name+` : Dialect { let name = "a"; }`)
		_, account := p.through(tool, "-I", reference.DebianInclude, name+".td", "-gen-dialect-decls")
		if isCheap := strings.Contains(account, "0 times on a sample and 1 on a copy"); isCheap != (i > 0) {
			t.Errorf("%s: %s", name, account)
		}
	}
}
