package rtlil_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// emitWith compiles a design with the options that a Yosys script gives.
func emitWith(t testing.TB, text string, options *pb.RtlilOptions, edits *pb.RtlilBackendOptions, kind string) string {
	t.Helper()
	r := request(text, options)
	r.BackendOptions = edits
	result := run(t, r, kind)
	if !result.OK {
		t.Fatal(frontdtest.Describe(result))
	}
	return frontdtest.Output(result)
}

// compileEverywhere has Icarus, Verilator and Yosys read out.v.
func (w workspace) compileEverywhere() {
	w.Helper()
	w.tool("iverilog", "iverilog", "-g2012", "-o", "compiled", "out.v")
	lint := exec.Command(reference.Verilator(w), "--lint-only", "-Wno-fatal", "-Wno-lint", "-Wno-style", "out.v")
	lint.Dir = w.dir
	if out, err := lint.CombinedOutput(); err != nil {
		w.Fatalf("Verilator: %v\n%.2000s", err, out)
	}
	w.yosys("read_verilog -sv out.v; hierarchy -check; proc")
}

func TestPortsBindByTheirNames(t *testing.T) {
	w := newWorkspace(t)
	w.write("out.v", emit(t, `module \top
wire input 1 \3v3
wire input 2 \größe
wire input 3 \100%
wire width 3 output 4 \$sig
wire width 3 $sig
connect $sig { \3v3 \größe \100% }
connect \$sig $sig
end`, nil, "verilog"))
	w.write("bench.v", `module bench;
  wire [2:0] y;
  top t(.\3v3 (1'b1), .\größe (1'b0), .\100% (1'b1), .\$sig (y));
  initial #1 $write("%b", y);
endmodule`)
	if got := w.simulate("bench.v", "out.v"); got != "101" {
		t.Errorf("got %q", got)
	}
}

func flipFlop(name, q string, width int) string {
	return fmt.Sprintf("cell $dff %s\nparameter \\WIDTH %d\nparameter \\CLK_POLARITY 1\n", name, width) +
		fmt.Sprintf("connect \\CLK \\clk\nconnect \\D \\d [%d:0]\nconnect \\Q %s\nend\n", width-1, q)
}

func TestARegisterKeepsItsNameAndAttributes(t *testing.T) {
	text := `module \top
wire input 1 \clk
wire width 2 input 2 \d
attribute \ASYNC_REG "TRUE"
attribute \init 1'1
wire \stage
attribute \low 4's1100
attribute \a.b -5
wire width 2 output 3 \halves
attribute \keep 1
wire width 2 output 4 \mixed
wire \mixed_reg
connect \mixed [1] \stage
` + flipFlop("$a", `\stage`, 1) + flipFlop("$b", `\halves [0]`, 1) + flipFlop("$c", `\halves [1]`, 1) + flipFlop("$d", `\mixed [0]`, 1) + "end"
	w := newWorkspace(t)
	w.write("in.il", text)
	w.write("out.v", emit(t, text, nil, "verilog"))
	wantParts(t, w.read("out.v"),
		"  (* ASYNC_REG = \"TRUE\" *)\n  reg stage = 1'b1;\n", "    stage <= d[0];\n",
		"  (* low = 4'shc *)\n", "  reg [1:0] halves;\n", "    halves[1] <= d[0];\n",
		"  (* keep = 32'd1 *)\n  reg [1:0] mixed_reg_;\n  assign mixed[0] = mixed_reg_[0];\n")
	w.compileEverywhere()
	w.mustProve("read_rtlil in.il", "read_verilog out.v", 4, "top")
}

func TestARegisterThatNeverLoadsStillDrivesItsBits(t *testing.T) {
	const tied = "parameter \\WIDTH 2\nconnect \\Q \\q [2:1]\n"
	const enable = "parameter \\EN_POLARITY 1\nconnect \\EN 1'0\nconnect \\D \\d\n"
	const clock = "parameter \\CLK_POLARITY 1\nconnect \\CLK \\clk\n"
	const setAndClear = "parameter \\SET_POLARITY 1\nparameter \\CLR_POLARITY 0\nconnect \\SET 2'00\nconnect \\CLR 2'11\n"
	registers := map[string]string{
		"process":   "process $p\nsync always\nupdate \\q [2:1] \\q [2:1]\n",
		"latch":     "cell $dlatch $r\n" + tied + enable,
		"flip_flop": "cell $dffe $r\n" + tied + enable + clock,
		"set_reset": "cell $sr $r\n" + tied + setAndClear,
	}
	var text string
	for name, register := range registers {
		text += "module \\" + name + "\nwire input 1 \\clk\nwire width 2 input 2 \\d\nattribute \\init 4'0x10\nwire width 4 output 3 \\q\n" +
			register + "end\n" + flipFlop("$low", `\q [0]`, 1) + flipFlop("$high", `\q [3]`, 1) + "end\n"
	}
	w := newWorkspace(t)
	w.write("in.il", text)
	for _, options := range []*pb.RtlilOptions{nil, alwaysBlocks()} {
		w.write("out.v", emit(t, text, options, "verilog"))
		w.compileEverywhere()
		w.mustProve("read_rtlil in.il", "read_verilog out.v; proc; check -assert", 3, slices.Sorted(maps.Keys(registers))...)
	}
}

func TestALatchThatIsAlwaysOpenOnAConstantGetsItsValue(t *testing.T) {
	w := newWorkspace(t)
	w.write("out.v", emit(t, `module \top
wire width 2 output 1 \q
cell $dlatch $r
parameter \WIDTH 2
parameter \EN_POLARITY 0
connect \EN 1'0
connect \D 2'10
connect \Q \q
end
end`, nil, "verilog"))
	w.write("bench.v", `module bench; wire [1:0] q; top t(q); initial #1 $write("%b", q); endmodule`)
	for _, language := range []string{"-g2005", "-g2012"} {
		if got := w.simulate(language, "bench.v", "out.v"); got != "10" {
			t.Errorf("with %s, q is %q, want 10", language, got)
		}
	}
}

// The two instances share one text, and the initial value has to be followed from the top into the third.
func TestInlinedModulesKeepTheirOwnState(t *testing.T) {
	const leaf = "module \\leaf\nwire input 1 \\clk\nwire input 2 \\d\nwire output 3 \\q\nwire $next\nconnect \\q $next\n"
	instance := func(name, d, q string) string {
		return fmt.Sprintf("cell \\leaf %s\nconnect \\clk \\clk\nconnect \\d %s\nconnect \\q %s\nend\n", name, d, q)
	}
	for _, initial := range []string{"", "attribute \\init 2'10\n"} {
		text := leaf + flipFlop("$ff", "$next", 1) + "end\nmodule \\top\nwire input 1 \\clk\nwire input 2 \\d\n" +
			initial + "wire width 2 output 3 \\q\n" + instance(`\a"b`, `\d`, `\q [0]`) + instance("$c", `\q [0]`, `\q [1]`) + "end\n"
		w := newWorkspace(t)
		w.write("in.il", text)
		for _, options := range []*pb.RtlilBackendOptions_Verilog{nil, {Norename: true}} {
			w.write("out.v", emitWith(t, text, &pb.RtlilOptions{Flatten: true}, &pb.RtlilBackendOptions{Verilog: options}, "verilog"))
			wantParts(t, w.read("out.v"), `wire \a%22b.q ;`, `wire \$c.q ;`)
			w.mustProve("read_rtlil in.il", "read_verilog out.v", 4, "top")
		}
	}
}

func check(flavor, condition string) string {
	return fmt.Sprintf(`cell $check $%s
parameter \FLAVOR "%[1]s"
parameter \FORMAT "{1:> d+u}{1:> d+s} "
parameter \ARGS_WIDTH 2
parameter \PRIORITY 0
parameter \TRG_ENABLE 1
parameter \TRG_WIDTH 1
parameter \TRG_POLARITY 1'1
connect \TRG \clk
connect \EN 1'1
connect \ARGS { \clk \clk }
connect \A %s
end
`, flavor, condition)
}

func TestAnUnknownConditionFailsItsAssertion(t *testing.T) {
	text := "module \\top\nwire input 1 \\clk\nwire input 2 \\ok\n" + check("assert", `\ok`) + check("cover", `\ok`) + check("live", `\ok`) + "end\n"
	w := newWorkspace(t)
	w.write("bench.v", `module bench; reg clk = 0, ok = 1; top t(clk, ok); initial begin #1 clk = 1; #1 clk = 0; ok = 1'bx; #1 clk = 1; end endmodule`)
	for _, options := range []*pb.RtlilBackendOptions_Verilog{nil, {}} {
		w.write("out.v", emitWith(t, text, nil, &pb.RtlilBackendOptions{Verilog: options}, "verilog"))
		if got := w.simulate("-g2012", "bench.v", "out.v"); !strings.HasPrefix(got, "+1-1 ERROR") || strings.Count(got, "ERROR") != 1 {
			t.Errorf("got %q", got)
		}
		w.compileEverywhere()
		w.yosys("read_verilog -formal out.v; select -assert-count 3 t:$check")
	}
}

func TestAConnectCellGoesBothWays(t *testing.T) {
	w := newWorkspace(t)
	w.write("out.v", emit(t, `module \top
wire width 2 inout 1 \a
wire width 2 inout 2 \b
wire input 3 \in
wire output 4 \out
cell $input_port $i
parameter \WIDTH 1
connect \Y \in
end
cell $connect $c
parameter \WIDTH 3
connect \A { \in \a }
connect \B { \out \b }
end
end`, nil, "verilog"))
	w.write("bench.v", `module bench; wire [1:0] a = 2'b1z, b = 2'bz0; top t(a, b, 1'b1, out); initial #1 $write("%b %b %b", a, b, out); endmodule`)
	if got, want := w.simulate("bench.v", "out.v"), "10 10 1"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	w.compileEverywhere()
}

var internalInstance = regexp.MustCompile(`(?m)^  \\\$\w+ `)

func TestOnlyWhatYosysInstantiatesIsInstantiated(t *testing.T) {
	// The parameters of these are not plain numbers. Other tests have them.
	others := strings.Fields("$slice $concat $lut $sop $macc $macc_v2 $check $print $specrule $scopeinfo $fsm")
	r := rand.New(rand.NewPCG(3, 4))
	var text string
	for _, cellType := range slices.Sorted(library.Types) {
		if cell := library.Lookup(cellType); !slices.Contains(others, cellType) && !cell.IsMemory {
			text += cellModule("of_"+cellType[1:], cell, r)
		}
	}
	w := newWorkspace(t)
	w.write("in.il", text)
	w.yosys("read_rtlil in.il; write_verilog want.v")
	allowed := internalInstance.FindAllString(w.read("want.v"), -1)
	got := internalInstance.FindAllString(emit(t, text, nil, "verilog"), -1)
	if len(got) == 0 {
		t.Error("not even $anyconst is instantiated")
	}
	for _, instance := range got {
		if !slices.Contains(allowed, instance) {
			t.Errorf("Yosys has a Verilog form for %s", instance)
		}
	}
}

func TestTimingCellsComeBackThroughYosys(t *testing.T) {
	w := newWorkspace(t)
	w.write("in.v", `(* whitebox *) module top(input c, d, e, input [1:0] a, output [1:0] q);
  assign q = a;
  specify
    (a => q) = 3;
    if (e) (a -*> q) = (1:2:3, 4:5:6);
    (negedge c *> (q +: a)) = 5;
    $setup(d, posedge c &&& e, 4);
    $setuphold(negedge c, d, 1, 2);
  endspecify
endmodule`)
	w.yosys("read_verilog -specify in.v; write_rtlil in.il")
	w.write("out.v", emit(t, w.read("in.il"), nil, "verilog"))
	w.compileEverywhere()
	const rewrite = "design -reset; read_verilog -specify -nowb %s.v; write_verilog -noattr %[1]s.again.v; "
	w.yosys("%s", fmt.Sprintf(rewrite, "in")+fmt.Sprintf(rewrite, "out"))
	lines := func(name string) []string { return slices.Sorted(strings.Lines(w.read(name))) }
	if want, got := lines("in.again.v"), lines("out.again.v"); !slices.Equal(got, want) || !slices.Contains(want, "  specify\n") {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestYosysOwnBoxesAreLeftOut(t *testing.T) {
	w := newWorkspace(t)
	w.write("in.v", "(* blackbox *) module own(input a); endmodule\nmodule top(input a); own o(a); VCC v(); endmodule")
	w.yosys("read_verilog -lib +/intel/max10/cells_sim.v; read_verilog in.v; write_rtlil in.il")
	got := emit(t, w.read("in.il"), nil, "verilog")
	wantParts(t, got, "`ifndef FRONTD_NO_BLACKBOXES\n(* blackbox = 32'd1 *)\nmodule own(a);", "VCC v (")
	if strings.Count(got, "endmodule") != 2 {
		t.Errorf("got:\n%s", got)
	}
}

func TestAWordIsWrittenAtOnce(t *testing.T) {
	w := newWorkspace(t)
	w.write("in.v", `module top(input clk, on, input [1:0] we, input [7:0] a, input [15:0] d, output reg [15:0] q);
  reg [15:0] ram [0:255];
  always @(posedge clk) if (on) begin
    if (we[0]) ram[a][7:0] <= d[7:0];
    if (we[1]) ram[a][15:8] <= d[15:8];
    q <= ram[a];
  end
endmodule`)
	w.yosys("read_verilog in.v; write_rtlil in.il")
	for _, options := range []*pb.RtlilOptions{nil, alwaysBlocks()} {
		got := emit(t, w.read("in.il"), options, "verilog")
		if writes := regexp.MustCompile(`ram\[\w+\](\S*) <=`).FindAllStringSubmatch(got, -1); len(writes) != 2 || writes[0][1] != "[7:0]" {
			t.Errorf("with %v, the writes are %q", options, writes)
		}
	}
}

func TestRepeatedBitsAreWrittenOnce(t *testing.T) {
	wantParts(t, emit(t, `module \top
wire width 2 input 1 \a
wire width 12 output 2 \y
connect \y { 1'1 \a [1] \a [1] \a [1] \a \a [1] \a [1] 4'x }
end`, nil, "verilog"), "assign y = {1'b1, {4{a[1]}}, a[0], a[1], a[1], 4'bx};")
}

func TestOptionsOfWriteVerilog(t *testing.T) {
	type options = pb.RtlilBackendOptions_Verilog
	text := `attribute \blackbox 1
module \box
wire input 1 \a
end
module \top
wire input 1 \clk
attribute \note "*/"
wire width 2 input 2 \d
wire width 2 output 3 \q
wire width 2 $copy
wire \high
connect { \high $copy } { \d 1'0 }
cell \box \u
parameter \N 12
parameter \MASK 8'10100101
parameter \NAME "A"
connect \a $copy [0]
end
` + flipFlop("$ff", `\q`, 2) + "end"
	cases := []struct {
		options      *options
		has, hasLost string
	}{
		{&options{}, `.MASK(8'ha5)`, "module box"},
		{&options{Blackboxes: true}, "module box", "module top"},
		{&options{Sv: true}, "always_ff @(posedge clk)", "always @"},
		{&options{Norename: true}, `wire [1:0] \$copy ;`, "_0w"},
		{&options{Renameprefix: "n"}, "wire [1:0] n_0w", "copy"},
		{&options{Noattr: true}, "input [1:0] d;", "note"},
		{&options{Attr2Comment: true}, `/* note = "* /" */`, "(*"},
		{&options{Noexpr: true}, `\$dff  #(`, "reg "},
		{&options{Nodec: true}, ".N(32'h0000000c)", "'d"},
		{&options{Decimal: true}, ".N(12)", "'d"},
		{&options{Nohex: true}, ".MASK(8'b10100101)", "'h"},
		{&options{Nostr: true}, ".NAME(8'h41)", `"A"`},
		{&options{SimpleLhs: true}, "assign high = d[1];", "assign {"},
		{&options{Defparam: true}, "defparam u.N = 32'd12;", "#("},
	}
	for _, c := range cases {
		got := emitWith(t, text, nil, &pb.RtlilBackendOptions{Verilog: c.options}, "verilog")
		if !strings.Contains(got, c.has) || strings.Contains(got, c.hasLost) {
			t.Errorf("with %v, want %q and no %q in:\n%s", c.options, c.has, c.hasLost, got)
		}
	}
}
