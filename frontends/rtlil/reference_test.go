package rtlil_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomrtlil"
	"github.com/frontd/frontd/internal/testing/reference"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the seed of the first random process")
	processes = flag.Uint64("processes", 90, "how many random processes to prove")
)

func TestEveryStatementSurvivesARoundTrip(t *testing.T) {
	w := newWorkspace(t)
	text := frontdtest.ReadFile(t, testdata+"/syntax.il")
	w.write("in.il", text)
	w.withOldestYosys().roundTrip()
	w.write("in.il", replaceOnce(t, text, `\101\1`, "")) // 0.69 misreads octal escapes, even those that it has written
	w.roundTrip()
}

// Yosys's own files are cell libraries and mapping rules. Many instantiate what they do not define.
func TestFilesThatYosysInstalls(t *testing.T) {
	if testing.Short() {
		t.Skip("Yosys takes seconds to read many of them")
	}
	dir, names := reference.YosysVerilog(t)
	for _, name := range names {
		path := filepath.Join(dir, name)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := newWorkspace(t)
			// BLACKBOX leaves out the iCE40's block RAM, which takes Yosys a minute to read.
			if w.tryYosys("read_verilog -nooverwrite -DBLACKBOX %s; write_rtlil in.il", path) != nil {
				t.Skip("Yosys cannot read it by itself")
			}
			if w.tryYosys("read_rtlil in.il") != nil {
				t.Skip("Yosys cannot read what it wrote")
			}
			w.roundTrip()

			result := run(t, request(w.read("in.il"), nil), expanded)
			err := w.tryYosys("read_rtlil in.il; hierarchy -check; proc")
			if !result.OK {
				// frontd also checks the types that start with "$", which Yosys leaves to later passes.
				if err == nil && !strings.Contains(frontdtest.Describe(result), "there is no internal cell type") {
					t.Fatalf("Yosys takes it:\n%s", frontdtest.Describe(result))
				}
				return
			}
			w.write("out.il", frontdtest.Output(result))
			w.write("out.json", emit(t, w.read("in.il"), nil, "json"))
			w.write("out.v", emit(t, w.read("in.il"), nil, "verilog"))
			w.yosys("read_rtlil out.il; design -reset; read_json out.json; design -reset; read_verilog out.v")
			if modules := w.provable("in.il"); err == nil && len(modules) > 0 {
				w.mustProve("read_rtlil in.il", "read_rtlil out.il", 4, modules...)
			}
		})
	}
}

var moduleText = regexp.MustCompile(`(?ms)^module \\(\w+)\n(.*?)^end\n`)

// provable lists the small modules of a file that have processes and are made of nothing but cells that SAT can model.
func (w workspace) provable(name string) (modules []string) {
	unprovable := regexp.MustCompile(`cell (\\|\$_[A-Z_]|\$(spec|mem|mul|div|mod|pow|assert|assume|any|all|tribuf|init|par))|inout|'[01x]*z`)
	for _, m := range moduleText.FindAllStringSubmatch(w.read(name), -1) {
		if strings.Contains(m[2], "  process ") && strings.Contains(m[2], " output ") && len(m[2]) < 8000 && !unprovable.MatchString(m[2]) {
			modules = append(modules, m[1])
		}
	}
	return modules
}

// A netlistNames has the public names in a JSON netlist.
type netlistNames map[string][]string

func namesIn(t *testing.T, text string) netlistNames {
	var netlist struct {
		Modules map[string]struct {
			Cells, Memories, Netnames map[string]struct{}
		}
	}
	if err := json.Unmarshal([]byte(text), &netlist); err != nil {
		t.Fatal(err)
	}
	names := netlistNames{}
	for name, m := range netlist.Modules {
		all := slices.Collect(maps.Keys(m.Cells))
		all = slices.AppendSeq(all, maps.Keys(m.Memories))
		all = slices.AppendSeq(all, maps.Keys(m.Netnames))
		all = slices.DeleteFunc(all, func(name string) bool { return name[0] == '$' })
		slices.Sort(all)
		names[name] = all
	}
	if len(names) == 0 {
		t.Fatalf("the netlist has no modules:\n%.500s", text)
	}
	return names
}

func TestDesigns(t *testing.T) {
	// Each design is also taken as Yosys leaves it at later stages, for their cells.
	const oldest = "written by 0.23"
	stages := map[string]string{
		oldest:      "",
		"written":   "",
		"optimised": "proc; opt; wreduce; alumacc; memory -nomap; opt -full",
		"unpacked":  "proc; opt; memory -nomap; memory_unpack",
		"gates":     "synth -noabc",
	}
	for _, path := range frontdtest.Glob(t, testdata+"/designs/*.v") {
		for stage, script := range stages {
			t.Run(filepath.Base(path)+"/"+stage, func(t *testing.T) {
				t.Parallel()
				w := newWorkspace(t)
				w.write("original.v", frontdtest.ReadFile(t, path))
				w.write("bench.v", frontdtest.ReadFile(t, testdata+"/bench.v"))
				writer := w
				if stage == oldest {
					writer = w.withOldestYosys()
				}
				writer.yosys("read_verilog -nomem2reg original.v; hierarchy -top top; %s; write_rtlil in.il", script)
				writer.roundTrip()
				want := w.simulate("bench.v", "original.v")
				if strings.ContainsAny(want, "xz") || len(want) < 10000 {
					t.Fatalf("the original's outputs make a poor test:\n%.500s", want)
				}

				in := w.read("in.il")
				flat := &pb.RtlilOptions{Flatten: true, Scopeinfo: stage != oldest}
				for _, options := range []*pb.RtlilOptions{nil, flat} {
					w.write("out.v", emit(t, in, options, "verilog"))
					if got := w.simulate("bench.v", "out.v"); got != want {
						diff := cmp.Diff(strings.Fields(want), strings.Fields(got))
						t.Errorf("with %v, the simulation differs (-want +got):\n%.1000s", options, diff)
					}
					w.write("out.dot", emit(t, in, options, "dot"))
					if complaint := w.tool("gc", "graphviz", "out.dot"); strings.Count(complaint, "\n") != 1 {
						t.Error(complaint)
					}
				}
				w.write("out.il", emit(t, in, flat, expanded))
				w.write("out.json", emit(t, in, flat, "json"))
				for _, read := range []string{"read_rtlil out.il", "read_json out.json", "read_verilog out.v"} {
					if stage != oldest { // the proof of the same design from 0.69 takes long enough
						w.mustProve("read_rtlil in.il", read, 4, "top")
					}
					if script == "" { // sim lacks some cells of the later stages
						writer.goOn(read)
					}
				}

				writer.yosys("read_rtlil in.il; hierarchy -top top; proc; flatten; write_json want.json")
				if diff := cmp.Diff(namesIn(t, w.read("want.json")), namesIn(t, w.read("out.json"))); diff != "" {
					t.Errorf("the flat names (-Yosys +frontd):\n%s", diff)
				}
			})
		}
	}
}

func randomModules(first, count uint64) (text string, names []string) {
	for seed := first; seed < first+count; seed++ {
		names = append(names, fmt.Sprint("seed", seed))
		text += randomrtlil.Module(names[len(names)-1], seed)
	}
	return text, names
}

func TestRandomProcesses(t *testing.T) {
	const batch = 30
	for first := *firstSeed; first < *firstSeed+*processes; first += batch {
		t.Run(fmt.Sprint(first), func(t *testing.T) {
			t.Parallel()
			w := newWorkspace(t)
			text, names := randomModules(first, batch)
			w.write("in.il", text)
			w.write("out.il", emit(t, text, nil, expanded))
			w.mustProve("read_rtlil in.il", "read_rtlil out.il", 5, names...)
		})
	}
}

func TestConstantMatchesADontCare(t *testing.T) {
	got := emit(t, `module \m
wire \y
process $p
switch 2'10
case 2'1-
assign \y 1'1
case
assign \y 1'0
end
end
end`, nil, expanded)
	if !strings.Contains(got, `connect \y 1'1`) {
		t.Errorf("got:\n%s", got)
	}
}

func TestProofCatchesPlantedFaults(t *testing.T) {
	faults := map[string]*strings.Replacer{
		"swapped multiplexers": strings.NewReplacer(`connect \A `, `connect \B `, `connect \B `, `connect \A `),
		"wrong clock edge":     strings.NewReplacer(`\CLK_POLARITY 1'1`, `\CLK_POLARITY 1'0`),
		"wrong reset level":    strings.NewReplacer(`\ARST_POLARITY 1'1`, `\ARST_POLARITY 1'0`),
		"wrong latch level":    strings.NewReplacer(`\EN_POLARITY 1'1`, `\EN_POLARITY 1'0`, `\EN_POLARITY 1'0`, `\EN_POLARITY 1'1`),
	}
	text, names := randomModules(0, 12)
	for name, plant := range faults {
		t.Run(name, func(t *testing.T) {
			w := newWorkspace(t)
			w.write("in.il", text)
			// The arms of a $pmux differ in width, so only a $mux can have them swapped.
			cells := regexp.MustCompile(`(?s)cell \$(mux|a?dff|dlatch) .*?  end\n`)
			out := cells.ReplaceAllStringFunc(emit(t, text, nil, expanded), plant.Replace)
			w.write("out.il", out)
			err := w.prove("read_rtlil in.il", "read_rtlil out.il", 5, names...)
			if err == nil || !strings.Contains(err.Error(), "proof did fail") {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestPicoRV32(t *testing.T) {
	dir := os.Getenv(reference.PicoRV32Variable)
	if dir == "" {
		t.Skipf("set %s to a folder with picorv32.v and testbench_ez.v", reference.PicoRV32Variable)
	}
	w := newWorkspace(t)
	for _, name := range []string{"picorv32.v", "testbench_ez.v"} {
		w.write(name, frontdtest.ReadFile(t, filepath.Join(dir, name)))
	}
	w.yosys("read_verilog picorv32.v; write_rtlil in.il")
	w.roundTrip()
	w.write("out.v", emit(t, w.read("in.il"), &pb.RtlilOptions{Top: "picorv32"}, "verilog"))
	if want, got := w.simulate("testbench_ez.v", "picorv32.v"), w.simulate("testbench_ez.v", "out.v"); got != want || len(want) < 1000 {
		t.Errorf("the simulation differs (-want +got):\n%.1000s", cmp.Diff(want, got))
	}

	// With the bus adapter, the multiplier and the divider, there is a hierarchy to flatten.
	w.yosys("read_verilog picorv32.v; chparam -set ENABLE_MUL 1 -set ENABLE_DIV 1 -set ENABLE_IRQ 1 -set COMPRESSED_ISA 1 picorv32_axi; " +
		"hierarchy -top picorv32_axi; rename -top top; write_rtlil in.il")
	w.write("out.il", emit(t, w.read("in.il"), &pb.RtlilOptions{Flatten: true}, expanded))
	// With each register cut open, one step of the logic stands for all time.
	const prepare = "proc; flatten; memory_collect; memory_map; opt_clean; rename top"
	const proof = "read_rtlil in.il; " + prepare + " gold; design -stash gold; read_rtlil out.il; " + prepare + " gate; " +
		"design -copy-from gold gold; expose -evert-dff -shared gold gate; opt_clean; select -assert-none t:$*dff*; " +
		"miter -equiv -flatten -ignore_gold_x gold gate miter; hierarchy -top miter; opt_merge; opt_clean; " +
		"sat -verify -prove trigger 0 -enable_undef -set-def-inputs miter"
	w.yosys(proof)
	w.write("out.il", strings.Replace(w.read("out.il"), "cell $sub ", "cell $add ", 1))
	if err := w.tryYosys(proof); err == nil || !strings.Contains(err.Error(), "proof did fail") {
		t.Errorf("with a planted fault, got %v", err)
	}
}
