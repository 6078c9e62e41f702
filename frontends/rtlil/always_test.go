package rtlil_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomrtlil"
	"github.com/frontd/frontd/internal/testing/reference"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func alwaysBlocks() *pb.RtlilOptions { return &pb.RtlilOptions{AlwaysBlocks: true} }

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("there is no %q in:\n%.3000s", part, text)
		}
	}
}

// Yosys's Verilog front end takes a block apart into temporaries, and frontd puts it together again.
func TestAlwaysBlocksComeBackAsTheyWereWritten(t *testing.T) {
	const blocks = `  always @(posedge clk, negedge rst_n)
    if (!rst_n) begin
      state <= 2'h0;
    end else begin
      casez (in)
        4'b1???: state <= 2'h1;
        4'h2, 4'h3: begin
          if (state == 2'h1) begin
            state <= state + in[1:0];
          end
        end
        default: ;
      endcase
    end
  always @* begin
    if (_0start) begin end
    if (in[0]) begin
      out = 2'h2;
    end else if (in[1]) begin
      out = state;
    end else begin
      out = 2'h0;
    end
  end
`
	w := newWorkspace(t)
	w.write("in.v", "module top(input clk, rst_n, input [3:0] in, output reg [1:0] state, out);\n"+
		strings.Replace(blocks, "if (_0start) begin end", "", 1)+"endmodule\n")
	w.yosys("read_verilog in.v; write_rtlil in.il")
	wantParts(t, emit(t, w.read("in.il"), alwaysBlocks(), "verilog"), blocks)
}

func TestAlwaysBlocksOfRandomProcesses(t *testing.T) {
	const batch = 30
	for first := *firstSeed; first < *firstSeed+*processes/3; first += batch {
		t.Run(fmt.Sprint(first), func(t *testing.T) {
			if testing.Short() {
				t.Skip("the proof takes seconds")
			}
			t.Parallel()
			w := newWorkspace(t)
			text, names := randomModules(first, batch)
			w.write("in.il", text)
			w.write("out.v", emit(t, text, alwaysBlocks(), "verilog"))
			w.tool("iverilog", "iverilog", "-o", "compiled", "out.v")
			w.mustProve("read_rtlil in.il", "read_verilog out.v", 3, names...)
		})
	}
}

func TestAlwaysBlocksSimulateAsTheirDesigns(t *testing.T) {
	for _, path := range frontdtest.Glob(t, testdata+"/designs/*.v") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			w := newWorkspace(t)
			w.write("original.v", frontdtest.ReadFile(t, path))
			w.write("bench.v", frontdtest.ReadFile(t, testdata+"/bench.v"))
			w.yosys("read_verilog -nomem2reg original.v; hierarchy -top top; write_rtlil in.il")
			want := w.simulate("bench.v", "original.v")
			for _, flatten := range []bool{false, true} {
				w.write("out.v", emit(t, w.read("in.il"), &pb.RtlilOptions{AlwaysBlocks: true, Flatten: flatten}, "verilog"))
				if got := w.simulate("bench.v", "out.v"); got != want {
					t.Errorf("with flatten %v (-want +got):\n%.1000s", flatten, cmp.Diff(strings.Fields(want), strings.Fields(got)))
				}
			}
		})
	}
}

// Each of the outputs needs the one before, which the process assigns later: at once, through a cell, or as a condition.
func TestABlockReadsNothingThatItAssigns(t *testing.T) {
	w := newWorkspace(t)
	w.write("out.v", emit(t, `module \top
wire input 1 \in
wire width 4 output 2 \y
wire $inverse
cell $_NOT_ $n
connect \A \y [1]
connect \Y $inverse
end
process $p
assign \y { 1'0 $inverse \y [0] 1'0 }
switch \y [2]
case 1'1
assign \y [3] 1'1
end
switch \in
case 1'1
assign \y [0] 1'1
end
end
end`, alwaysBlocks(), "verilog"))
	w.write("bench.v", `module bench;
  reg in = 0;
  wire [3:0] y;
  top t(in, y);
  initial repeat (3) begin #1 $write("%b ", y); in = !in; end
endmodule`)
	for _, language := range []string{"-g2005", "-g2012"} { // they differ in what runs at time 0
		if got, want := w.simulate(language, "bench.v", "out.v"), "1100 0011 1100 "; got != want {
			t.Errorf("with %s, got %q, want %q", language, got, want)
		}
	}
}

func TestAlwaysBlocksAreOnlyForVerilog(t *testing.T) {
	_, err := inProcess().Compile(t.Context(), request("", alwaysBlocks()), "json")
	if err == nil || !strings.Contains(err.Error(), "--always-blocks is only for --emit verilog") {
		t.Errorf("got %v", err)
	}
}

func TestAlwaysBlocksOfPicoRV32(t *testing.T) {
	dir := os.Getenv(reference.PicoRV32Variable)
	if dir == "" {
		t.Skipf("set %s to a folder with picorv32.v and testbench_ez.v", reference.PicoRV32Variable)
	}
	w := newWorkspace(t)
	original, bench := filepath.Join(dir, "picorv32.v"), filepath.Join(dir, "testbench_ez.v")
	w.yosys("read_verilog %s; write_rtlil in.il", original)
	w.write("out.v", emit(t, w.read("in.il"), &pb.RtlilOptions{Top: "picorv32", AlwaysBlocks: true}, "verilog"))
	if want, got := w.simulate(bench, original), w.simulate(bench, "out.v"); got != want || len(want) < 1000 {
		t.Errorf("the simulation differs (-want +got):\n%.1000s", cmp.Diff(want, got))
	}
}

// FuzzScriptOutputs has the outputs that only a Yosys script or --always-blocks asks for.
func FuzzScriptOutputs(f *testing.F) {
	for _, path := range frontdtest.Glob(f, testdata+"/*.il") {
		f.Add(frontdtest.ReadFile(f, path))
	}
	for seed := range uint64(12) {
		f.Add(randomrtlil.Module("m", seed) + tower(2, 2, "cell \\m \\u\nend"))
		f.Add(emit(f, randomrtlil.Module("m", seed), nil, expanded))
	}
	f.Fuzz(func(t *testing.T, text string) {
		switches := &pb.RtlilPasses{Processes: pb.RtlilPasses_PROCESSES_SWITCHES}
		for _, options := range []*pb.RtlilOptions{{Passes: switches}, {Passes: switches, Flatten: true}} {
			r := request(text, options)
			r.Limits = &pb.Limits{Width: 256, Records: 100, Steps: 1 << 20, OutputBytes: 1 << 24}
			r.BackendOptions = &pb.RtlilBackendOptions{CollectMemories: true, Verilog: &pb.RtlilBackendOptions_Verilog{Norename: true}}
			run(t, r, "verilog")
			run(t, r, "stat")
			result := run(t, r, "rtlil")
			if !result.OK {
				continue
			}
			if again := run(t, request(frontdtest.Output(result), onlyRead()), "stat"); !again.OK {
				t.Errorf("the RTLIL cannot be read:\n%s\n%s", frontdtest.Describe(again), frontdtest.Output(result))
			}
		}
	})
}
