package ir_test

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/ir"
	"github.com/frontd/frontd/frontends/ir/internal/interpret"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func TestMain(m *testing.M) { frontdtest.Main(m) }

const testdata = "../../testdata/ir"

func inProcess() *client.Client { return frontdtest.InProcess(ir.New()) }

func request(text string, level uint64) *client.Request {
	r := frontdtest.Request(map[string]string{"main.bbae": text}, "main.bbae")
	r.Options = &pb.IrOptions{OptLevel: proto.Uint64(level)}
	return r
}

const expanded = frontdtest.Expanded

func run(t testing.TB, r *client.Request, kind string) *client.Result {
	t.Helper()
	return frontdtest.Run(t, inProcess(), r, kind)
}

func emit(t testing.TB, text string, level uint64, kind string) string {
	t.Helper()
	result := run(t, request(text, level), kind)
	if !result.OK {
		t.Fatal(frontdtest.Describe(result))
	}
	return frontdtest.Output(result)
}

// A lab is a folder in which frontd's outputs are linked and run.
type lab struct {
	*testing.T
	dir string
}

func newLab(t *testing.T) lab { return lab{t, t.TempDir()} }

func (l lab) write(name, content string) string {
	frontdtest.WriteFile(l, filepath.Join(l.dir, name), content)
	return name
}

var packages = map[string]string{
	"gcc": "gcc", reference.Clang: "clang-22", "ld.lld-22": "lld-22", "gdb": "gdb", "dot": "graphviz",
	"as": "binutils", "objdump": "binutils", "readelf": "binutils", "nm": "binutils",
}

// try runs a reference tool, or a program in the folder.
func (l lab) try(program string, args ...string) (string, error) {
	l.Helper()
	if debianPackage, ok := packages[program]; ok {
		program = reference.Tool(l, program, debianPackage)
	}
	ctx, cancel := context.WithTimeout(l.Context(), 2*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = l.dir
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (l lab) tool(program string, args ...string) string {
	l.Helper()
	out, err := l.try(program, args...)
	if err != nil {
		l.Fatalf("%s %v: %v\n%s", program, args, err, out[max(0, len(out)-2000):])
	}
	return out
}

// quietly runs a tool that must have nothing to say.
func (l lab) quietly(program string, args ...string) {
	l.Helper()
	if out := l.tool(program, args...); out != "" {
		l.Fatalf("%s %v:\n%.2000s", program, args, out)
	}
}

// A route is a way from a module to an object.
type route struct {
	name      string
	level     uint64
	reprint   bool   // it compiles what expand prints
	kind      string // of output
	clangFlag string
}

var routes = []route{
	{name: "O0", level: 0, kind: "obj"},
	{name: "O1", level: 1, kind: "obj"},
	{name: "reprinted", level: 1, reprint: true, kind: "obj"},
	{name: "asm", level: 1, kind: "asm"},
	{name: "clang", level: 0, kind: "llvm", clangFlag: "-O0"},
	{name: "clang-O2", level: 1, kind: "llvm", clangFlag: "-O2"},
}

func (l lab) object(text string, r route) string {
	l.Helper()
	if r.reprint {
		text = emit(l, emit(l, text, 0, expanded), r.level, expanded)
		r.level = 0
	}
	output := emit(l, text, r.level, r.kind)
	switch r.kind {
	case "asm":
		l.quietly("as", l.write("module.s", output), "-o", "module.o")
	case "llvm":
		l.quietly(reference.Clang, r.clangFlag, "-c", l.write("module.ll", output), "-o", "module.o")
	default:
		l.write("module.o", output)
	}
	return "module.o"
}

// execute links an object with C source or objects, and returns what the program prints.
func (l lab) execute(files ...string) string {
	l.Helper()
	l.quietly("gcc", append(files, "-lm", "-o", "program")...)
	return l.tool("./program")
}

// eachRoute runs a test in a folder of its own for each route.
func eachRoute(t *testing.T, routes []route, test func(lab, route)) {
	for _, r := range routes {
		t.Run(r.name, func(t *testing.T) {
			t.Parallel()
			test(newLab(t), r)
		})
	}
}

const emitDriver = `#include <stdio.h>
void run(void);
void emit(unsigned long n) { printf("%lx\n", n); }
int main(void) { run(); }
`

// agreeWithInterpreter checks what a module emits by each route. Describe says what its nth result is.
func agreeWithInterpreter(t *testing.T, text string, routes []route, describe func(n int) string) {
	want := interpret.Run(text)
	if len(want) == 0 {
		t.Fatal("the program emits nothing")
	}
	eachRoute(t, routes, func(l lab, r route) {
		got := strings.Fields(l.execute(l.write("driver.c", emitDriver), l.object(text, r)))
		wrong := 0
		if len(got) != len(want) {
			l.Fatalf("%d results, want %d", len(got), len(want))
		}
		for i := 0; i < len(want) && wrong < 5; i++ {
			if got[i] != fmt.Sprintf("%x", want[i]) {
				l.Errorf("%s: got %s, want %x", describe(i), got[i], want[i])
				wrong++
			}
		}
	})
}
