package rtlil_test

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// onlyRead returns the options that leave a design as it is read.
func onlyRead() *pb.RtlilOptions { return &pb.RtlilOptions{Passes: &pb.RtlilPasses{}} }

// memoryCells lists the lines of each $mem_v2 in a file, as Yosys writes them.
func (w workspace) memoryCells(name string) []string {
	w.yosys("read_rtlil %s; memory_collect; write_rtlil -sort again.il", name)
	cells := regexp.MustCompile(`(?s)  cell \$mem_v2 .*?  end\n`).FindAllString(w.read("again.il"), -1)
	return strings.Split(strings.Join(cells, ""), "\n")
}

func TestMemoriesAreCollectedAsByYosys(t *testing.T) {
	const wide = `module wide(input clk, we, rst, input [2:0] a, input [7:0] d, output reg [7:0] q = 5);
  reg [3:0] m [4:19];
  initial m[6] = 9;
  always @(posedge clk) begin
    if (we) {m[{a, 1'b1}], m[{a, 1'b0}]} <= d;
    q <= rst ? 3 : {m[{d[2:0], 1'b1}], m[{d[2:0], 1'b0}]};
  end
endmodule`
	for _, passes := range []string{"proc", "proc; opt; memory -nomap; memory_unpack"} {
		w := newWorkspace(t)
		w.write("in.v", frontdtest.ReadFile(t, testdata+"/designs/memories.v")+wide)
		w.yosys("read_verilog -nomem2reg in.v; %s; write_rtlil in.il", passes)
		got := emitWith(t, w.read("in.il"), onlyRead(), &pb.RtlilBackendOptions{CollectMemories: true}, "rtlil")
		if strings.Contains(got, "cell $memrd") || strings.Contains(got, "\n  memory ") {
			t.Errorf("after %s, a memory is left", passes)
		}
		w.write("out.il", got)
		want := w.memoryCells("in.il")
		if diff := cmp.Diff(want, w.memoryCells("out.il")); diff != "" || len(want) < 60 {
			t.Errorf("after %s (-Yosys +frontd):\n%.2000s", passes, diff)
		}
	}
}

func TestAttributesAreMappedAsByYosys(t *testing.T) {
	const text = `attribute \x 1
attribute \gone 1
module \m
attribute \KEEP "True"
attribute \n 5
attribute \b 4'0101
attribute \x 1
wire \w
attribute \n 6
memory width 1 size 2 \ram
attribute \x 1
process $p
attribute \b 5
switch \w
attribute \x 2
case 1'1
end
end
end
`
	type rule = pb.RtlilBackendOptions_AttributeRule
	number := func(n int32) *pb.RtlilDesign_Constant {
		return &pb.RtlilDesign_Constant{Kind: &pb.RtlilDesign_Constant_Integer{Integer: n}}
	}
	word := &pb.RtlilDesign_Constant{Kind: &pb.RtlilDesign_Constant_Text{Text: "true"}}
	rules := []*rule{
		{Name: "keep", NameIgnoresCase: true, NewName: "keep"},
		{Name: "keep", Value: word, ValueIgnoresCase: true, NewName: "keep", NewValue: number(1)},
		{Name: "n", Value: number(5)},
		{Name: "b", Value: number(5)},
		{Name: "x", NewName: "y"},
		{Name: "gone", Modules: true},
	}
	w := newWorkspace(t)
	w.write("in.il", text)
	w.write("out.il", emitWith(t, text, onlyRead(), &pb.RtlilBackendOptions{AttributeRules: rules}, "rtlil"))
	w.yosys(`read_rtlil in.il; attrmap -tocase keep -imap keep="true" keep=1 -remove n=5 -remove b=5 -rename x y; ` +
		"attrmap -modattr -remove gone; write_rtlil want.il; design -reset; read_rtlil out.il; write_rtlil got.il")
	lines := func(name string) []string { return slices.Sorted(strings.Lines(w.read(name))) }
	if diff := cmp.Diff(lines("want.il"), lines("got.il")); diff != "" {
		t.Errorf("(-Yosys +frontd):\n%s", diff)
	}
}

func TestStatisticsAreThoseOfYosys(t *testing.T) {
	w := newWorkspace(t)
	w.write("in.v", frontdtest.ReadFile(t, testdata+"/designs/hierarchy.v"))
	w.yosys("read_verilog in.v; hierarchy -top top; write_rtlil in.il; tee -o want.json stat -json; tee -o want.txt stat -width")
	type report struct{ Modules, Design map[string]any }
	var want, got report
	text := emitWith(t, w.read("in.il"), onlyRead(), &pb.RtlilBackendOptions{Stat: &pb.RtlilBackendOptions_Stat{Json: true}}, "stat")
	for text, into := range map[string]*report{w.read("want.json"): &want, text: &got} {
		if err := json.Unmarshal([]byte(text), into); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(want, got); diff != "" || len(want.Modules) < 2 {
		t.Errorf("(-Yosys +frontd):\n%s", diff)
	}

	text = emitWith(t, w.read("in.il"), onlyRead(), &pb.RtlilBackendOptions{Stat: &pb.RtlilBackendOptions_Stat{Width: true}}, "stat")
	ofModules, _, _ := strings.Cut(w.read("want.txt"), "=== design hierarchy ===")
	wantParts(t, text, regexp.MustCompile(`(?m)^(=== .*| +\d+ .*)\n`).FindAllString(ofModules, -1)...)
}
