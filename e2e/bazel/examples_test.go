//go:build linux

package bazel_test

import (
	"os"
	"os/exec"
	"strings"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/reference"
)

// examples builds each example that needs no rules_go, in the sandbox and as a worker, and checks what comes out.
func examples(w workspace) {
	w.buildBothWays()
	w.checkToy()
	w.checkNetlists()
	w.wantIn(w.calculate("2 + 3 * (4 + 1)"), "17\n")
	w.wantIn(w.calculate("2 + * 3"), "line 1:5: unexpected token: *")
	w.wantIn(w.pass("test", "//checksum:checksum_test", "//isa:round_trip_test"), "2 tests pass")

	w.open(dialectExample)
	w.buildBothWays()
	w.checkDialect()
	w.wantIn(w.pass("test", "//..."), "5 tests pass")

	if w.system == moduleFile {
		w.open(javaExample)
		w.buildBothWays()
		w.wantIn(w.pass("run", "//:sum", "--", "1200 + 30 + 4"), "1234\n")
	}
}

func (w workspace) buildBothWays() {
	w.Helper()
	actions := w.actions()
	before := w.daemonRequests()
	sandboxed := w.rebuild(actions, "-sandbox", inSandbox)
	if w.daemonRequests() != before {
		w.Error("a plain action used a daemon")
	}
	w.wantSame(sandboxed, w.rebuild(actions, "worker", asWorker))
	if w.daemonRequests() == before {
		w.Error("the worker did not use the daemon")
	}
}

func (w workspace) wantSame(want, got map[string]string) {
	w.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		w.Errorf("the outputs differ:\n%.3000s", diff)
	}
}

// wantOutputOf compares a file that Bazel built with what a reference tool prints.
func (w workspace) wantOutputOf(name, tool string, args ...string) {
	w.Helper()
	cmd := exec.Command(tool, args...)
	cmd.Dir = w.dir()
	if diff := cmp.Diff(string(output(w.T, cmd)), w.read("bazel-bin/"+name)); diff != "" {
		w.Errorf("%s (-%s +frontd):\n%s", name, tool, diff)
	}
}

func (w workspace) checkToy() {
	w.Helper()
	tblgen := reference.Tool(w, reference.Tblgen, "llvm-22")
	w.wantOutputOf("toy/Toy.txt", tblgen, "-Itoy/include", "toy/Toy.td")
	w.wantOutputOf("toy/Toy.json", tblgen, "-Itoy/include", "toy/Toy.td", "--dump-json", "-DWITH_MULTIPLY")
}

func (w workspace) checkNetlists() {
	w.Helper()
	yosys := reference.Tool(w, "yosys", "yosys")
	for _, read := range []string{"read_json blinky.json", "read_verilog blinky.v"} {
		// The LED is the counter's top bit, so it first lights after eight edges.
		const lights = "; hierarchy -check -top blinky; proc; flatten; async2sync; sat -verify -set rst 0 -seq 9 -prove-skip 8 -prove led 1"
		must(w.T, reference.RunYosys(yosys, w.path("bazel-bin/blinky"), read+lights))
	}
	if netlist := w.read("bazel-bin/blinky/blinky.json"); strings.Contains(netlist, `"type": "counter"`) {
		w.Errorf("the netlist is not flat:\n%s", netlist)
	}
}

func (w workspace) checkDialect() {
	w.Helper()
	w.wantOutputOf("include/tally/Ops.cpp.inc", reference.MLIRTblgen, "-gen-op-defs", "-I", reference.DebianInclude, "include/tally/Tally.td")
	archive, err := os.ReadFile(w.path("bazel-bin/libtally.a"))
	must(w.T, err)
	if !strings.Contains(string(archive), "TallyDialect") {
		w.Error("libtally.a lacks the dialect")
	}
}

// calculate runs the calc example, whose exit status says nothing that its output does not.
func (w workspace) calculate(line string) string {
	cmd := exec.Command(w.path("bazel-bin/calc/calc"))
	cmd.Stdin = strings.NewReader(line)
	out, _ := cmd.CombinedOutput()
	return string(out)
}
