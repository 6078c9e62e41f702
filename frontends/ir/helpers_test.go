package ir_test

import (
	"context"
	"flag"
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
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func TestMain(m *testing.M) { frontdtest.Main(m) }

var clangForAll = flag.Bool("clang-for-all", false, "give the large generated programs to clang for AArch64 too")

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
	return output(t, request(text, level), kind)
}

func output(t testing.TB, r *client.Request, kind string) string {
	t.Helper()
	result := run(t, r, kind)
	if !result.OK {
		t.Fatal(frontdtest.Describe(result))
	}
	return frontdtest.Output(result)
}

// A folder is a test's temporary directory, in which frontd's outputs for one target are linked and run.
type folder struct {
	*testing.T
	path   string
	target target.Target
	debug  bool // modules are compiled with -g
}

func newFolder(t *testing.T) folder { return newFolderFor(t, target.X86) }

func newFolderFor(t *testing.T, machine target.Target) folder {
	return folder{T: t, path: t.TempDir(), target: machine}
}

var targets = []target.Target{target.X86, target.AArch64}

// testedTargets leaves AArch64 out of the quick tests, in which only the programs in testdata run for it.
func testedTargets() []target.Target {
	if testing.Short() {
		return targets[:1]
	}
	return targets
}

// eachTarget runs a test in a folder of its own for each target.
func eachTarget(t *testing.T, test func(folder)) {
	for _, machine := range testedTargets() {
		t.Run(machine.String(), func(t *testing.T) {
			t.Parallel()
			test(newFolderFor(t, machine))
		})
	}
}

func requestFor(machine target.Target, text string, level uint64) *client.Request {
	r := request(text, level)
	r.Options.(*pb.IrOptions).Target = machine.String()
	return r
}

// compile is emit for the folder's target.
func (dir folder) compile(text string, level uint64, kind string) string {
	dir.Helper()
	r := requestFor(dir.target, text, level)
	r.Options.(*pb.IrOptions).DebugInfo = dir.debug
	if dir.target == target.AArch64 && kind == "obj" && strings.Contains(text, "asm") {
		dir.locate("as") // the client runs it
	}
	return output(dir, r, kind)
}

func (dir folder) write(name, content string) string {
	frontdtest.WriteFile(dir, filepath.Join(dir.path, name), content)
	return name
}

var packages = map[string]string{
	"gcc": "gcc", reference.Clang: "clang-22", "ld.lld-22": "lld-22", "gdb": "gdb", "dot": "graphviz",
	"as": "binutils", "objdump": "binutils", "readelf": "binutils", "nm": "binutils", "addr2line": "binutils",
	"llvm-dwarfdump-22": "llvm-22", "gdb-multiarch": "gdb-multiarch",
}

// locate returns the command for a reference tool, or for a program in the folder. For AArch64 those are cross tools, and an emulator.
func (dir folder) locate(program string) []string {
	dir.Helper()
	debianPackage, isTool := packages[program]
	switch {
	case dir.target == target.X86 && !isTool:
		return []string{program}
	case !isTool:
		return []string{reference.Tool(dir, reference.AArch64Emulator, "qemu-user"), "-L", reference.AArch64Root, program}
	case program == reference.Clang:
		return []string{reference.Tool(dir, program, debianPackage), "--target=" + dir.target.Triple()}
	case dir.target == target.AArch64 && (debianPackage == "gcc" || debianPackage == "binutils"):
		return []string{reference.Tool(dir, reference.AArch64Prefix+program, "gcc-aarch64-linux-gnu and libc6-dev-arm64-cross")}
	default:
		return []string{reference.Tool(dir, program, debianPackage)}
	}
}

// try runs a reference tool, or a program in the folder.
func (dir folder) try(program string, args ...string) (string, error) {
	dir.Helper()
	command := dir.locate(program)
	ctx, cancel := context.WithTimeout(dir.Context(), 2*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, command[0], append(command[1:], args...)...)
	cmd.Dir = dir.path
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (dir folder) tool(program string, args ...string) string {
	dir.Helper()
	out, err := dir.try(program, args...)
	if err != nil {
		dir.Fatalf("%s %v: %v\n%s", program, args, err, out[max(0, len(out)-2000):])
	}
	return out
}

// quietly runs a tool that must have nothing to say.
func (dir folder) quietly(program string, args ...string) {
	dir.Helper()
	if out := dir.tool(program, args...); out != "" {
		dir.Fatalf("%s %v:\n%.2000s", program, args, out)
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

var (
	unoptimized     = route{name: "O0", level: 0, kind: "obj"}
	optimized       = route{name: "O1", level: 1, kind: "obj"}
	reprinted       = route{name: "reprinted", level: 1, reprint: true, kind: "obj"}
	assembled       = route{name: "asm", level: 1, kind: "asm"}
	plainClang      = route{name: "clang", level: 0, kind: "llvm", clangFlag: "-O0"}
	optimizingClang = route{name: "clang-O2", level: 1, kind: "llvm", clangFlag: "-O2"}
)

// Each of these has the routes of the one before, and one that takes longer.
var (
	objectRoutes         = []route{unoptimized, optimized}
	quickRoutes          = []route{unoptimized, optimized, reprinted}
	ownRoutes            = []route{unoptimized, optimized, reprinted, assembled}
	routesWithPlainClang = []route{unoptimized, optimized, reprinted, assembled, plainClang}
	allRoutes            = []route{unoptimized, optimized, reprinted, assembled, plainClang, optimizingClang}
)

// object compiles a module by a route, and returns the object's file name.
func (dir folder) object(text string, r route) string {
	dir.Helper()
	if r.reprint {
		text = dir.compile(text, 0, expanded)
		text = dir.compile(text, r.level, expanded)
		r.level = 0
	}
	code := dir.compile(text, r.level, r.kind)
	switch r.kind {
	case "asm":
		dir.quietly("as", dir.write("module.s", code), "-o", "module.o")
	case "llvm":
		dir.quietly(reference.Clang, r.clangFlag, "-c", dir.write("module.ll", code), "-o", "module.o")
	default:
		dir.write("module.o", code)
	}
	return "module.o"
}

// execute links an object with C source or objects, and returns what the program prints.
func (dir folder) execute(files ...string) string {
	dir.Helper()
	dir.quietly("gcc", append(files, "-lm", "-o", "program")...)
	return dir.tool("./program")
}

// eachRoute runs a test in a folder of its own for each target and route.
func eachRoute(t *testing.T, routes []route, test func(folder, route)) {
	for _, machine := range testedTargets() {
		eachRouteFor(t, machine, routes, test)
	}
}

func eachRouteFor(t *testing.T, machine target.Target, routes []route, test func(folder, route)) {
	if testing.Short() && machine != target.X86 {
		routes = routes[:1]
	}
	for _, r := range routes {
		t.Run(machine.String()+"/"+r.name, func(t *testing.T) {
			t.Parallel()
			test(newFolderFor(t, machine), r)
		})
	}
}

const emitDriver = `#include <stdio.h>
void run(void);
void emit(unsigned long n) { printf("%lx\n", n); }
int main(void) { run(); }
`

// emitted compiles a module by a route, calls its function "run", and returns what that passes to "emit", one number to a line.
func (dir folder) emitted(text string, r route) string {
	dir.Helper()
	driver := dir.write("driver.c", emitDriver)
	return dir.execute(driver, dir.object(text, r))
}

// agreeWithInterpreter checks what a module emits by each route. Describe says what its nth result is.
func agreeWithInterpreter(t *testing.T, text string, routes []route, describe func(n int) string) {
	want := interpret.Run(text)
	if len(want) == 0 {
		t.Fatal("the program emits nothing")
	}
	eachRoute(t, routes, func(dir folder, r route) {
		if dir.target != target.X86 && r.kind == "llvm" && !*clangForAll {
			dir.Skip("clang takes long, and gets nearly the same text for each target; see -clang-for-all")
		}
		got := strings.Fields(dir.emitted(text, r))
		wrong := 0
		if len(got) != len(want) {
			dir.Fatalf("%d results, want %d", len(got), len(want))
		}
		for i := 0; i < len(want) && wrong < 5; i++ {
			if got[i] != fmt.Sprintf("%x", want[i]) {
				dir.Errorf("%s: got %s, want %x", describe(i), got[i], want[i])
				wrong++
			}
		}
	})
}
