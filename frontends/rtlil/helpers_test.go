package rtlil_test

import (
	"flag"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/rtlil"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func TestMain(m *testing.M) { frontdtest.Main(m) }

const testdata = "../../testdata/rtlil"

var otherYosys = flag.String("yosys", "", "a `program` to use as Yosys instead of the reference release")

func inProcess() *client.Client { return frontdtest.InProcess(rtlil.New()) }

func request(text string, options *pb.RtlilOptions) *client.Request {
	r := frontdtest.Request(map[string]string{"main.il": text}, "main.il")
	if options != nil {
		r.Options = options
	}
	return r
}

const expanded = frontdtest.Expanded

func run(t testing.TB, r *client.Request, kind string) *client.Result {
	t.Helper()
	return frontdtest.Run(t, inProcess(), r, kind)
}

func emit(t testing.TB, text string, options *pb.RtlilOptions, kind string) string {
	t.Helper()
	result := run(t, request(text, options), kind)
	if !result.OK {
		t.Fatal(frontdtest.Describe(result))
	}
	return frontdtest.Output(result)
}

// A workspace is a folder in which frontd's outputs meet the reference tools.
type workspace struct {
	*testing.T
	dir, program string
}

func newWorkspace(t *testing.T) workspace {
	if *otherYosys != "" {
		return workspace{t, t.TempDir(), *otherYosys}
	}
	return workspace{t, t.TempDir(), reference.Yosys(t)}
}

// withOldestYosys returns the same folder, with the oldest release whose files frontd reads.
func (w workspace) withOldestYosys() workspace {
	w.program = reference.OldestYosys(w)
	return w
}

func (w workspace) read(name string) string {
	return frontdtest.ReadFile(w, filepath.Join(w.dir, name))
}
func (w workspace) write(name, content string) {
	frontdtest.WriteFile(w, filepath.Join(w.dir, name), content)
}

func (w workspace) tryYosys(script string, args ...any) error {
	return reference.RunYosys(w.program, w.dir, fmt.Sprintf(script, args...))
}

func (w workspace) yosys(script string, args ...any) {
	w.Helper()
	if err := w.tryYosys(script, args...); err != nil {
		w.Fatal(err)
	}
}

// tool runs one of Icarus's or Graphviz's programs.
func (w workspace) tool(program, debianPackage string, args ...string) string {
	w.Helper()
	cmd := exec.Command(reference.Tool(w, program, debianPackage), args...)
	cmd.Dir = w.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		w.Fatalf("%s %v: %v\n%.2000s", program, args, err, out)
	}
	return string(out)
}

func (w workspace) simulate(files ...string) string {
	w.Helper()
	w.tool("iverilog", "iverilog", append([]string{"-o", "simulation"}, files...)...)
	return w.tool("vvp", "iverilog", "-n", "simulation")
}

// roundTrip checks that Yosys reads the same design from frontd's copy of in.il as from the file.
func (w workspace) roundTrip() {
	const name = "in.il"
	w.Helper()
	w.write("copy.il", emit(w, w.read(name), nil, "rtlil"))
	w.yosys("read_rtlil %s; write_rtlil want.il; design -reset; read_rtlil copy.il; write_rtlil got.il", name)
	if want, got := w.read("want.il"), w.read("got.il"); want != got {
		w.Errorf("the round trip of %s (-want +got):\n%.2000s", name, cmp.Diff(strings.Split(want, "\n"), strings.Split(got, "\n")))
	}
}

// goOn checks that the passes that usually come next take what a command reads.
func (w workspace) goOn(read string) {
	w.Helper()
	if strings.HasPrefix(read, "read_verilog") {
		read += "; proc"
	}
	const next = "hierarchy -auto-top; design -save read; write_verilog next.v; " +
		"design -load read; memory_collect; sim -n 1; design -load read; synth -run :fine"
	w.yosys("%s; %s", read, next)
}

// forSAT makes any design one that Yosys's SAT solver can model, with each clock as a plain input.
const forSAT = "proc; setattr -mod -unset keep_hierarchy; flatten; memory_collect; memory_map; clk2fflogic; opt_clean"

// prove has Yosys show that each of the modules gives the same outputs in both designs
// for a number of steps from any inputs, wherever the first design's are defined.
func (w workspace) prove(readGold, readGate string, steps int, modules ...string) error {
	if len(modules) == 0 {
		w.Fatal("there is no module to prove")
	}
	script := fmt.Sprintf("%s; %s; design -stash gold; %s; %[2]s; design -stash gate\n", readGold, forSAT, readGate)
	for _, m := range modules {
		script += fmt.Sprintf(`design -reset; design -copy-from gold -as gold %[1]s; design -copy-from gate -as gate %[1]s
miter -equiv -flatten -ignore_gold_x gold gate miter; rename miter check_%[1]s
log -stderr %[1]s
sat -verify -prove trigger 0 -enable_undef -set-def-inputs -set-init-zero -seq %[2]d check_%[1]s
`, m, steps)
	}
	w.write("prove.ys", script)
	return w.tryYosys("script prove.ys")
}

func (w workspace) mustProve(readGold, readGate string, steps int, modules ...string) {
	w.Helper()
	if err := w.prove(readGold, readGate, steps, modules...); err != nil {
		w.Errorf("%s differs from %s: %v", readGate, readGold, err)
	}
}

func replaceOnce(t testing.TB, text, old, replacement string) string {
	t.Helper()
	if !strings.Contains(text, old) {
		t.Fatalf("the text has no %q", old)
	}
	return strings.Replace(text, old, replacement, 1)
}
