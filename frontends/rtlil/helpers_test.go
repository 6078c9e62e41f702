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

var otherYosys = flag.String("yosys", "", "a `program` to use as Yosys instead of Debian's")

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

// A lab is a folder in which frontd's outputs meet the reference tools.
type lab struct {
	*testing.T
	dir, program string
}

func newLab(t *testing.T) lab {
	if *otherYosys != "" {
		return lab{t, t.TempDir(), *otherYosys}
	}
	return lab{t, t.TempDir(), reference.Tool(t, "yosys", "yosys")}
}

func (l lab) read(name string) string { return frontdtest.ReadFile(l, filepath.Join(l.dir, name)) }
func (l lab) write(name, content string) {
	frontdtest.WriteFile(l, filepath.Join(l.dir, name), content)
}

func (l lab) tryYosys(script string, args ...any) error {
	return reference.RunYosys(l.program, l.dir, fmt.Sprintf(script, args...))
}

func (l lab) yosys(script string, args ...any) {
	l.Helper()
	if err := l.tryYosys(script, args...); err != nil {
		l.Fatal(err)
	}
}

// tool runs one of Icarus's or Graphviz's programs.
func (l lab) tool(program, debianPackage string, args ...string) string {
	l.Helper()
	cmd := exec.Command(reference.Tool(l, program, debianPackage), args...)
	cmd.Dir = l.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		l.Fatalf("%s %v: %v\n%.2000s", program, args, err, out)
	}
	return string(out)
}

func (l lab) simulate(files ...string) string {
	l.Helper()
	l.tool("iverilog", "iverilog", append([]string{"-o", "simulation"}, files...)...)
	return l.tool("vvp", "iverilog", "-n", "simulation")
}

// roundTrip checks that Yosys reads the same design from frontd's copy of in.il as from the file.
func (l lab) roundTrip() {
	const name = "in.il"
	l.Helper()
	l.write("copy.il", emit(l, l.read(name), nil, "rtlil"))
	l.yosys("read_rtlil %s; write_rtlil want.il; design -reset; read_rtlil copy.il; write_rtlil got.il", name)
	if want, got := l.read("want.il"), l.read("got.il"); want != got {
		l.Errorf("the round trip of %s (-want +got):\n%.2000s", name, cmp.Diff(strings.Split(want, "\n"), strings.Split(got, "\n")))
	}
}

// forSAT makes any design one that Yosys's SAT solver can model, with each clock as a plain input.
const forSAT = "proc; setattr -mod -unset keep_hierarchy; flatten; memory_collect; memory_map; clk2fflogic; opt_clean"

// prove has Yosys show that each of the modules gives the same outputs in both designs
// for a number of steps from any inputs, wherever the first design's are defined.
func (l lab) prove(readGold, readGate string, steps int, modules ...string) error {
	script := fmt.Sprintf("%s; %s; design -stash gold; %s; %[2]s; design -stash gate\n", readGold, forSAT, readGate)
	for _, m := range modules {
		script += fmt.Sprintf("design -reset; design -copy-from gold -as gold %s; design -copy-from gate -as gate %[1]s\n", m) +
			fmt.Sprintf("miter -equiv -flatten -ignore_gold_x gold gate miter; rename miter check_%s\n", m) +
			fmt.Sprintf("log -stderr %s\nsat -verify -prove trigger 0 -enable_undef -set-def-inputs -set-init-zero -seq %d check_%[1]s\n", m, steps)
	}
	l.write("prove.ys", script)
	return l.tryYosys("script prove.ys")
}

func (l lab) mustProve(readGold, readGate string, steps int, modules ...string) {
	l.Helper()
	if err := l.prove(readGold, readGate, steps, modules...); err != nil {
		l.Errorf("%s differs from %s: %v", readGate, readGold, err)
	}
}
