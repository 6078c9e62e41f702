package rtlil_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

func TestYosysGoesOnFromInitialisedMemories(t *testing.T) {
	w := newWorkspace(t)
	w.write("rom.v", `module top(input [2:0] address, output [7:0] a, b);
  reg [7:0] squares [0:7], series [0:7];
  reg [7:0] x;
  integer i;
  initial begin
    x = 3;
    for (i = 0; i < 8; i = i + 1) begin
      squares[i] = i * i;
      series[i] = x;
      x = x * 5 + 1;
    end
    series[2][3:0] = ~x;
  end
  assign a = squares[address], b = series[address];
endmodule`)
	w.yosys("read_verilog -nomem2reg rom.v; write_rtlil in.il")
	for kind, read := range map[string]string{expanded: "read_rtlil", "json": "read_json", "verilog": "read_verilog"} {
		w.write("out", emit(t, w.read("in.il"), nil, kind))
		w.goOn(read + " out")
		w.mustProve("read_rtlil in.il", read+" out", 1, "top")
	}
}

func TestYosysGoesOnFromMemoryPortsThatAreTiedThroughWires(t *testing.T) {
	w := newWorkspace(t)
	w.write("out.il", emit(t, frontdtest.ReadFile(t, testdata+"/tied_ports.il"), nil, expanded))
	w.goOn("read_rtlil out.il")
}

// foldedModule has a cell with random constant inputs, whose output is what a memory starts with.
func foldedModule(name string, cell *library.Cell, r *rand.Rand) string {
	text := cellModule(name, cell, r)
	var more string
	for _, wire := range regexp.MustCompile(`wire width (\d+) .*(input|output) \d+ (\S+)`).FindAllStringSubmatch(text, -1) {
		width := wire[1]
		switch {
		case wire[3] == `\S`:
			more += fmt.Sprintf("connect \\S %s'%d\n", width, r.IntN(2)) // at most one select of a $pmux is set
		case wire[2] == "input":
			more += fmt.Sprintf("connect %s %s'%016b\n", wire[3], width, r.IntN(1<<16))
		default:
			more += fmt.Sprintf("memory width %s size 1 \\m\ncell $meminit $fill\nparameter \\WIDTH %[1]s\n", width) +
				"parameter \\MEMID \"\\\\m\"\nparameter \\ABITS 1\nparameter \\WORDS 1\nparameter \\PRIORITY 0\n" +
				"connect \\ADDR 1'0\nconnect \\DATA \\Y\nend\n"
		}
	}
	text = regexp.MustCompile(`input \d+ `).ReplaceAllString(text, "")
	return strings.TrimSuffix(text, "end\n") + more + "end\n"
}

func TestConstantsAreFoldedAsByYosys(t *testing.T) {
	const types = "$not $pos $neg $and $or $xor $xnor $reduce_and $reduce_or $reduce_xor $reduce_xnor $reduce_bool " +
		"$logic_not $logic_and $logic_or $shl $shr $sshl $sshr $shift $shiftx $lt $le $eq $ne $eqx $nex $ge $gt " +
		"$add $sub $mul $div $mod $divfloor $modfloor $pow $mux $pmux $_NOT_ $_AND_ $_OR_ $_XOR_ $_MUX_"
	r := rand.New(rand.NewPCG(3, 4))
	var text string
	modules := 0
	for cellType := range strings.FieldsSeq(types) {
		for i := range 20 {
			text += foldedModule(fmt.Sprint("of_", cellType[1:], "_", i), library.Lookup(cellType), r)
			modules++
		}
	}
	w := newWorkspace(t)
	w.write("in.il", text)
	w.write("out.il", emit(t, text, nil, expanded))
	w.yosys("read_rtlil in.il; opt_muxtree; opt_expr; memory_collect; sort; write_rtlil want.il; " +
		"design -reset; read_rtlil out.il; memory_collect; sort; write_rtlil got.il")
	contents := regexp.MustCompile(`module \S+|parameter \\INIT .*`)
	want := contents.FindAllString(w.read("want.il"), -1)
	if diff := cmp.Diff(want, contents.FindAllString(w.read("got.il"), -1)); diff != "" || len(want) != 2*modules {
		t.Errorf("the memories of %d modules (-Yosys +frontd):\n%s", len(want)/2, diff)
	}
}
