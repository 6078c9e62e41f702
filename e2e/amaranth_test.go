package e2e

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

// An amaranthFolder is where Amaranth runs, with a link to frontd under the name yosys.
type amaranthFolder struct {
	*testing.T
	dir, link, yosys string
}

func newAmaranthFolder(t *testing.T) amaranthFolder {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	f := amaranthFolder{T: t, dir: t.TempDir(), yosys: reference.Yosys(t)}
	needFrontd(t)
	f.link = filepath.Join(f.dir, "yosys")
	must(t, os.Symlink(filepath.Join(binDir, "frontd"), f.link))
	return f
}

func (f amaranthFolder) read(name string) string {
	return frontdtest.ReadFile(f, filepath.Join(f.dir, name))
}

// run runs a program with some variables besides the test's own.
func (f amaranthFolder) run(variables []string, program string, args ...string) string {
	f.Helper()
	cmd := exec.Command(program, args...)
	cmd.Dir = f.dir
	cmd.Env = slices.Concat(os.Environ(), []string{"FRONTD_DAEMON=off"}, variables)
	out, err := cmd.CombinedOutput()
	if err != nil {
		f.Fatalf("%s %v: %v\n%.3000s", program, args, err, out)
	}
	return string(out)
}

// python runs one of the test's programs, where frontd finds no Yosys to hand a script to.
func (f amaranthFolder) python(name string, args ...string) string {
	f.Helper()
	program, err := filepath.Abs(filepath.Join(root, "testdata/rtlil/amaranth", name))
	must(f, err)
	variables := []string{"PATH=", "FRONTD_YOSYS=", "YOSYS=" + f.link, "AMARANTH_USE_YOSYS=system"}
	return f.run(variables, reference.AmaranthPython(f), append([]string{"-W", "ignore", program}, args...)...)
}

var modulesAndPorts = regexp.MustCompile(`(?m)^(module |  input |  output |  inout )[^;]*;`)

// ports lists the declarations of ports, each after its module's header, in an order that does not depend on the text's.
func (f amaranthFolder) ports(file string) []string {
	var ports []string
	module := ""
	for _, line := range modulesAndPorts.FindAllString(f.read(file), -1) {
		if strings.HasPrefix(line, "module") {
			module = strings.Join(strings.Fields(strings.ReplaceAll(line, ",", " ")), " ") // Yosys breaks a long line
			continue
		}
		ports = append(ports, module+line)
	}
	slices.Sort(ports)
	return ports
}

// placeInVerilog matches where Icarus says that an assertion has failed.
var placeInVerilog = regexp.MustCompile(`(?m)^ERROR: \S+`)

func (f amaranthFolder) simulate(bench, file string) []string {
	// As SystemVerilog, Yosys's blocks do not run at time 0. So that is only for the design that needs it.
	language := "-g2005"
	if strings.Contains(f.read(file), "assert (") {
		language = "-g2012"
	}
	f.run(nil, reference.Tool(f, "iverilog", "iverilog"), language, "-o", file+".vvp", "-s", "bench", bench, file, "vendor.v")
	trace := f.run(nil, reference.Tool(f, "vvp", "iverilog"), "-n", file+".vvp")
	return strings.Split(placeInVerilog.ReplaceAllString(trace, "ERROR"), "\n")
}

var lintKind = regexp.MustCompile(`(?m)^%(?:Warning|Error)-?\w*`)

// lint counts Verilator's findings of each kind.
func (f amaranthFolder) lint(file string) map[string]int {
	found := f.run(nil, reference.Verilator(f), "--lint-only", "-Wall", "-Wno-fatal", "--top-module", "top", file, "vendor.v")
	counts := map[string]int{}
	for _, kind := range lintKind.FindAllString(found, -1) {
		counts[kind]++
	}
	return counts
}

func TestAmaranthsLibraryConvertsAsWithYosys(t *testing.T) {
	folder := newAmaranthFolder(t)
	names := strings.Fields(folder.python("library.py", folder.link, folder.yosys))
	if len(names) < 10 {
		t.Fatalf("the designs are only %q", names)
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			f := folder
			f.T = t
			ours, theirs := name+".frontd.v", name+".yosys.v"
			if diff := cmp.Diff(f.ports(theirs), f.ports(ours)); diff != "" {
				t.Errorf("the ports (-Yosys +frontd):\n%s", diff)
			}

			want := f.simulate(name+".bench.v", theirs)
			if len(slices.Compact(slices.Sorted(slices.Values(want)))) < 10 {
				t.Fatalf("the outputs hardly change, so they show nothing: %.500q", want[:min(len(want), 10)])
			}
			if diff := cmp.Diff(want, f.simulate(name+".bench.v", ours)); diff != "" {
				t.Errorf("the simulation (-Yosys +frontd):\n%.1500s", diff)
			}

			allowed := f.lint(theirs)
			for kind, count := range f.lint(ours) {
				if count > allowed[kind] {
					t.Errorf("Verilator finds %d of %s, and %d in Yosys's Verilog", count, kind, allowed[kind])
				}
			}
		})
	}

	wantAll(t, folder.read("control.frontd.v"),
		"always @(posedge clk, posedge rst)", "case (fsm_state)", "end else if ($signed(operand) < $signed(6'h3b)) begin",
		"(* ASYNC_REG = \"TRUE\" *)\n  reg stage = 1'b0;", `(* src = "`, `(* enum_value_10 = "SHIFT" *)`)
	if text := folder.read("crossings.frontd.v"); strings.Contains(text, "src = ") || strings.Contains(text, "generator") {
		t.Errorf("strip_internal_attrs has left some:\n%s", text)
	}
	const synthesis = "read_verilog block_ram.frontd.v; proc; opt; memory -nomap; memory_libmap -lib +/ice40/brams.txt; " +
		"select -assert-count 1 t:$__ICE40_RAM4K_"
	must(t, reference.RunYosys(folder.yosys, folder.dir, synthesis))
}

// The platform has frontd write the Verilog for debugging. Its own script is for synthesis, so frontd hands that to Yosys.
func TestAmaranthBuildsForAnICE40(t *testing.T) {
	f := newAmaranthFolder(t)
	f.python("board.py")
	f.dir = filepath.Join(f.dir, "build")
	wantAll(t, f.read("top.debug.v"), "SB_IO #(", "SB_GB_IO #(", "reg [3:0] ram [0:1023];")

	f.run([]string{"FRONTD_YOSYS=" + f.yosys}, f.link, "-q", "-l", "top.rpt", "top.ys")
	must(t, reference.RunYosys(f.yosys, f.dir, "read_verilog top.debug.v; synth_ice40 -top top; write_json debug.json"))
	want, got := f.cellCounts("top.json"), f.cellCounts("debug.json")
	for _, cellType := range []string{"SB_RAM40_4K", "SB_IO", "SB_GB_IO"} {
		if got[cellType] != want[cellType] || want[cellType] == 0 {
			t.Errorf("frontd's Verilog takes %d of %s, and the RTLIL %d", got[cellType], cellType, want[cellType])
		}
	}
}

func (f amaranthFolder) cellCounts(netlist string) map[string]int {
	var design struct {
		Modules map[string]struct {
			Cells map[string]struct{ Type string }
		}
	}
	must(f, json.Unmarshal([]byte(f.read(netlist)), &design))
	counts := map[string]int{}
	for _, c := range design.Modules["top"].Cells {
		counts[c.Type]++
	}
	return counts
}
