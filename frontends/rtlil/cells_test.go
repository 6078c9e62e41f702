package rtlil_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// cellModule wraps a cell of a type in a module, with small random parameters.
func cellModule(name string, cell *library.Cell, r *rand.Rand) string {
	values := map[string]int{}
	signed := r.IntN(2)
	for _, p := range cell.Parameters {
		switch {
		case strings.HasSuffix(p.Name, "WIDTH"):
			values[p.Name] = 1 + r.IntN(4)
		case p.Name == `\A_SIGNED` || p.Name == `\B_SIGNED` && cell.SameSign:
			values[p.Name] = signed
		case p.Name == `\B_SIGNED` && !slices.Contains([]string{"$shift", "$shiftx", "$logic_and"}, cell.Type):
			values[p.Name] = 0
		default:
			values[p.Name] = r.IntN(2)
		}
	}
	if cell.Type == "$shiftx" {
		values[`\A_SIGNED`] = 0
	}
	var wires, body string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if strings.HasSuffix(name, "_VALUE") {
			body += fmt.Sprintf("parameter %s %d'%04b\n", name, values[`\WIDTH`], r.IntN(16))
		} else {
			body += fmt.Sprintf("parameter %s %d\n", name, values[name])
		}
	}
	for i, port := range cell.Ports {
		width, _ := port.Width.Of(func(name string) int { return values[name] })
		// How a wire is declared must make no difference.
		wires += fmt.Sprintf("wire width %d offset %d %s %v %d %s\n",
			width, r.IntN(5)-2, []string{"", "signed", "upto"}[r.IntN(3)], port.Direction, i+1, port.Name)
		body += fmt.Sprintf("connect %s %[1]s\n", port.Name)
	}
	return fmt.Sprintf("module \\%s\n%scell %s $c\n%send\nend\n", name, wires, cell.Type, body)
}

// checkVerilog has Icarus compile frontd's Verilog for the modules in in.il, and Yosys prove it equal to them.
func (w workspace) checkVerilog(prepare string, steps int, modules []string) {
	w.write("out.v", emit(w, w.read("in.il"), nil, "verilog"))
	w.tool("iverilog", "iverilog", "-o", "compiled", "out.v")
	w.mustProve("read_rtlil in.il"+prepare, "read_verilog out.v", steps, modules...)
}

func TestVerilogOfEachCell(t *testing.T) {
	// The next test has those whose parameters are not plain numbers, and SAT cannot model the rest.
	others := strings.Fields("$slice $concat $lut $sop $macc $macc_v2 $pow $tribuf $_TBUF_ $equiv $buf $bweqx $bwmux")
	for kind, steps := range map[string]int{"logic": 1, "registers": 4} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			var text string
			var modules []string
			r := rand.New(rand.NewPCG(1, 2))
			for _, cellType := range slices.Sorted(library.Types) {
				cell := library.Lookup(cellType)
				isLogic := cell.Timing != library.Opaque && !slices.Contains(others, cellType)
				if kind == "logic" && !isLogic || kind == "registers" && cell.Register == nil {
					continue
				}
				for i := range min(1+2*len(cell.Parameters), 8) {
					modules = append(modules, fmt.Sprint("of_", cellType[1:], "_", i))
					text += cellModule(modules[len(modules)-1], cell, r)
				}
			}
			if len(modules) < 100 {
				t.Fatalf("only %d modules were made", len(modules))
			}
			w := newWorkspace(t)
			w.write("in.il", text)
			w.checkVerilog("; techmap -map +/simcells.v t:$_MUX4_ t:$_MUX8_ t:$_MUX16_", steps, modules)
		})
	}
}

func TestVerilogOfCellsWithTables(t *testing.T) {
	w := newWorkspace(t)
	w.yosys("test_cell -s 1 -n 8 -w cell $lut $sop $macc_v2")
	w.withOldestYosys().yosys("test_cell -s 1 -n 8 -w cell $macc")
	text := `module \parts
wire width 5 input 1 \a
wire width 2 output 2 \y
wire width 7 output 3 \z
cell $slice $s
parameter \OFFSET 2
parameter \A_WIDTH 5
parameter \Y_WIDTH 2
connect \A \a
connect \Y \y
end
cell $concat $c
parameter \A_WIDTH 5
parameter \B_WIDTH 2
connect \A \a
connect \B \y
connect \Y \z
end
end
`
	modules := []string{"parts"}
	for _, path := range frontdtest.Glob(t, filepath.Join(w.dir, "cell_*.il")) {
		modules = append(modules, strings.TrimSuffix(filepath.Base(path), ".il"))
		text += strings.Replace(frontdtest.ReadFile(t, path), `module \gold`, `module \`+modules[len(modules)-1], 1)
	}
	w.write("in.il", text)
	// Verilog has no port of width 0.
	w.checkVerilog("; delete -port s:0", 1, modules)
}

func TestPrintsAndAssertionsRunInASimulator(t *testing.T) {
	task := func(cellType, format string, priority int, args string, width int, more string) string {
		return fmt.Sprintf("cell %s $%d\nparameter \\PRIORITY %[2]d\n", cellType, priority) +
			fmt.Sprintf("parameter \\FORMAT \"%s\"\nparameter \\ARGS_WIDTH %d\n", format, width) +
			"parameter \\TRG_ENABLE 1\nparameter \\TRG_WIDTH 1\nparameter \\TRG_POLARITY 1'1\nconnect \\TRG \\clk\nconnect \\EN 1'1\n" +
			"connect \\ARGS " + args + "\n" + more + "end\n"
	}
	design := func(cells ...string) string {
		return "module \\top\nwire input 1 \\clk\nwire width 8 input 2 \\a\n" + strings.Join(cells, "") + "end\n"
	}
	w := newWorkspace(t)
	w.write("out.v", emit(t, design(
		task("$check", `odd\n`, 1, "{ }", 0, "parameter \\FLAVOR \"assert\"\nconnect \\A \\a [0]\n"),
		task("$print", `{{100%}} \"{8:> c}\"\n`, 2, "8'01000001", 8, ""),
		task("$print", `{8:> du} {8:> 4ds}|{8:>03hu} {4:> b#u} `, 3, `{ \a [3:0] \a \a \a }`, 28, ""),
	), nil, "verilog"))
	w.write("bench.v", `module bench;
  reg clk = 0;
  reg [7:0] a = -3;
  top t(clk, a);
  initial begin #1 clk = 1; #1 clk = 0; a = 2; #1 clk = 1; end
endmodule`)
	const want = "253   -3|0fd 0b1101 {100%} \"A\"\n2    2|002 0b10 {100%} \"A\"\nodd\nERROR: "
	if got := w.simulate("bench.v", "out.v"); !strings.HasPrefix(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	w.yosys("read_verilog out.v; hierarchy -check; select -assert-count 3 t:$print; design -reset; " +
		"read_verilog -formal out.v; select -assert-count 1 t:$check")

	for _, format := range []string{"{9:> du}", "{8:> du", "{8:> }", "{-1:> du}", "{8:> 5}"} {
		result := run(t, request(design(task("$print", format, 1, `\a`, 8, "")), nil), "verilog")
		if got := frontdtest.Describe(result); result.OK || !strings.Contains(got, "the FORMAT of this cell") {
			t.Errorf("%s is not refused as a wrong format: %s", format, got)
		}
	}
}

// These are the cells that Yosys 0.23 lacks or cannot prove, and flip-flops with two asynchronous controls.
func TestSimulatedCells(t *testing.T) {
	w := newWorkspace(t)
	w.write("resets.v", `module resets(input clk, input a, input b, output reg [1:0] q);
  always @(posedge clk or posedge a or negedge b) if (a) q <= 1; else if (!b) q <= 2; else q <= 3;
endmodule`)
	w.yosys("read_verilog resets.v; write_rtlil resets.il")
	w.write("out.v", emit(t, w.read("resets.il")+frontdtest.ReadFile(t, testdata+"/newer.il"), nil, "verilog"))
	w.write("bench.v", `module bench;
  reg clk = 0, a = 0, b = 1;
  wire [1:0] q;
  wire [3:0] power, copy, equal, mixed, sum, floating;
  resets r(clk, a, b, q);
  newer n(4'b1110, 4'b0011, power, copy, equal, mixed, sum, floating);
  initial begin
    #1 clk = 1; #1 $write("%d", q); b = 0; #1 $write("%d", q); a = 1; #1 $write("%d", q);
    b = 1; #1 b = 0; #1 $display("%d %b %b %b %b %b %b", q, power, copy, equal, mixed, sum, floating);
  end
endmodule`)
	if got, want := w.simulate("bench.v", "out.v"), "3211 1000 1110 0010 1011 0111 zzzz\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnyNameStaysAName(t *testing.T) {
	names := []string{
		`\module`, `\logic`, `\a.b[0]`, `\1st`, `\$dollar`, `$dollar`, `\\slash`, "\\`define", `\"quote`, `\a//b`, `\a/*b`, `\(*a`, `\a%2Ab`,
		`\é`, "\\\xe9", `\_0w6`, `\a;endmodule`, `\{a|<b>}&`,
	}
	text := "module \\leaf//\nwire input 1 \\input\nend\nmodule \\top\n"
	for i, name := range names {
		text += fmt.Sprintf("attribute \\note \"*) \\\" \\n`x\"\nwire output %d %s\nconnect %[2]s 1'%d\n", i+1, name, i%2)
		text += fmt.Sprintf("cell \\leaf// %s/\nconnect \\input %[1]s\nend\n", name)
	}
	text += "wire $private\nend\n"
	w := newWorkspace(t)
	w.write("in.il", text)
	w.roundTrip()
	w.write("out.v", emit(t, text, nil, "verilog"))
	w.write("bench.v", fmt.Sprintf("module bench; wire [0:%d] w; top t(%s); initial #1 $display(\"%%b\", w); endmodule",
		len(names)-1, strings.Join(portList(len(names)), ", ")))
	if got := w.simulate("bench.v", "out.v"); got != strings.Repeat("01", len(names)/2)+"\n" {
		t.Errorf("got %q", got)
	}
	w.yosys("read_verilog out.v; hierarchy -check -top top; select -assert-count %d top/o:*", len(names))
	w.write("out.dot", emit(t, text, nil, "dot"))
	svg := w.tool("dot", "graphviz", "-Tsvg", "out.dot")
	if !strings.Contains(svg, ">{a|&lt;b&gt;}&amp;/<") || strings.Contains(svg, "Warning") {
		t.Errorf("the drawing lacks a name:\n%.500s", svg)
	}
	if got := namesIn(t, emit(t, text, nil, "json"))["top"]; !slices.Contains(got, `"quote`) {
		t.Errorf("got %q", got)
	}
}

func portList(n int) (ports []string) {
	for i := range n {
		ports = append(ports, fmt.Sprintf("w[%d]", i))
	}
	return ports
}
