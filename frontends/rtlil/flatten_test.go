package rtlil_test

import (
	"encoding/json"
	"maps"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// pads has a pin two levels under the top, where one bit meets a tristate buffer and the other a vendor's cell.
const pads = `module invert(input a, output y); assign y = ~a; endmodule
(* kind = "pad" *)
module pad(inout [1:0] pin, input enable, value, output [1:0] seen);
  wire low;
  (* place = 7 *) invert i(value, low);
  assign pin[0] = enable ? ~low : 1'bz;
  assign seen[0] = pin[0];
  VENDOR_IO io(.PAD(pin[1]), .OE(enable), .I(value), .O(seen[1]));
endmodule
module bank(inout [1:0] pin, input enable, value, output [1:0] seen);
  pad p(pin, enable, value, seen);
endmodule
module top(inout a, b, input enable, value, output [1:0] seen);
  bank u({a, b}, enable, value, seen);
endmodule
`

func TestFlatteningKeepsAnInoutTwoWay(t *testing.T) {
	w := newWorkspace(t)
	w.write("pads.v", pads)
	w.write("bench.v", `module VENDOR_IO(inout PAD, input OE, I, output O);
  assign PAD = OE ? I : 1'bz, O = PAD;
endmodule
module bench;
  reg enable, value;
  reg [1:0] outside;
  wire [1:0] pin = outside;
  wire [1:0] seen;
  top t(pin[1], pin[0], enable, value, seen);
  initial begin
    enable = 0; value = 0; outside = 2'b10; #1 $write("%b %b ", pin, seen);
    enable = 1; value = 1; outside = 2'bzz; #1 $write("%b %b", pin, seen);
  end
endmodule`)
	w.yosys("read_verilog pads.v; hierarchy -top top; write_rtlil in.il")
	flat := &pb.RtlilOptions{Flatten: true}
	w.write("direct.v", emit(t, w.read("in.il"), flat, "verilog"))
	w.write("out.il", emit(t, w.read("in.il"), flat, expanded))
	w.yosys("read_rtlil out.il; write_verilog through_yosys.v")
	for _, name := range []string{"pads.v", "direct.v", "through_yosys.v"} {
		if got, want := w.simulate("bench.v", name), "10 10 11 11"; got != want {
			t.Errorf("%s gives %q, want %q", name, got, want)
		}
	}
}

type attributes = map[string]string

// publicAttributes returns those of each public cell and wire in the top of a JSON netlist.
func publicAttributes(t *testing.T, text string) map[string]attributes {
	type object struct{ Attributes attributes }
	var netlist struct {
		Modules map[string]struct{ Cells, Netnames map[string]object }
	}
	if err := json.Unmarshal([]byte(text), &netlist); err != nil {
		t.Fatal(err)
	}
	objects := netlist.Modules["top"].Cells
	maps.Copy(objects, netlist.Modules["top"].Netnames)
	all := map[string]attributes{}
	for name, o := range objects {
		if name[0] != '$' {
			all[name] = o.Attributes
		}
	}
	return all
}

func TestScopeInfoIsThatOfYosys(t *testing.T) {
	w := newWorkspace(t)
	w.write("pads.v", pads)
	w.yosys("read_verilog pads.v; hierarchy -top top; write_rtlil in.il; flatten; write_json want.json")
	want := publicAttributes(t, w.read("want.json"))
	got := publicAttributes(t, emit(t, w.read("in.il"), &pb.RtlilOptions{Flatten: true, Scopeinfo: true}, "json"))
	if diff := cmp.Diff(want, got); diff != "" || want["u.p.i"]["module"] != "invert" {
		t.Errorf("the attributes (-Yosys +frontd):\n%s", diff)
	}
}

func TestCopiedInstancesKeepTheirMemoriesAndGetFreeNames(t *testing.T) {
	w := newWorkspace(t)
	leaf := frontdtest.ReadFile(t, testdata+"/tied_ports.il")
	leaf = replaceOnce(t, leaf, "module \\top\n", "module \\leaf\nwire inout 3 \\pin\n")
	top := "module \\top\nwire \\u.m\nwire \\u.pin\ncell \\leaf \\u\nconnect \\pin \\u.pin\nend\nend\n"
	w.write("out.il", emit(t, leaf+top, &pb.RtlilOptions{Flatten: true}, expanded))
	w.yosys("read_rtlil out.il; select -assert-count 1 w:u.pin_1; memory_collect; select -assert-count 1 c:u.m_1 r:RD_PORTS=2 %%i")
}
