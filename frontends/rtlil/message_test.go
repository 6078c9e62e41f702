package rtlil_test

import (
	"testing"

	"google.golang.org/protobuf/testing/protocmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func TestTypedSyntax(t *testing.T) {
	// Parsing leaves wires unchecked.
	text := "attribute \\a \"\xe9\"\nmodule \\m\nprocess $p\nswitch { \\x 4's1 } [2:1]\ncase 2'1- , 1\nend\nassign \\y \\z\nsync init\nend\nend"
	got := &pb.RtlilDesign{}
	result, err := inProcess().Parse(t.Context(), request(text, nil), pb.Format_FORMAT_UNSPECIFIED)
	frontdtest.Decode(t, result, err, got)
	frontdtest.WantMessage(t, got, `files: "main.il" modules {
		name: "\\m" attributes { name: "\\a" value { text: "\uEFE9" } }
		processes {
		  name: "$p"
		  root {
		    assignments { target { wire: "\\y" } source { wire: "\\z" } }
		    switches {
		      signal { slice { high: 2 low: 1 of { concatenation {
		        parts: [{ wire: "\\x" }, { constant { signed: true bits { width: 4 digits: "1" } } }] } } } }
		      cases { patterns: [{ constant { bits { width: 2 digits: "1-" } } }, { constant { integer: 1 } }] }
		    }
		  }
		  syncs { kind: KIND_INIT }
		}
	}`, protocmp.IgnoreMessages(&pb.Span{}))
	frontdtest.WantMessage(t, got.GetModules()[0].GetProcesses()[0].GetSpan(), "line: 3 column: 1 end_line: 3 end_column: 11")
}

const twoLevels = `module \leaf
wire input 1 \a
wire output 2 \y
memory width 8 size 4 \m
cell $_NOT_ \n
connect \A \a
connect \Y \y
end
end
module \top
wire input 1 \a
wire width 3 offset 4 output 2 \y
cell \leaf \u
connect \a \a
connect \y \y [0]
end
cell \leaf \v
connect \a \y [0]
connect \y \y [1]
end
connect \y [2] 1'1
end`

func TestTypedDesign(t *testing.T) {
	got := &pb.RtlilDesign{}
	result, err := inProcess().Expand(t.Context(), request(twoLevels, &pb.RtlilOptions{Flatten: true}), pb.Format_FORMAT_UNSPECIFIED)
	frontdtest.Decode(t, result, err, got)
	top := got.GetModules()[0]
	frontdtest.WantMessage(t, top.GetCells()[1], `
		name: "\\v.n" type: "$_NOT_" span { line: 5 column: 1 end_line: 5 end_column: 15 }
		attributes { name: "\\hdlname" value { text: "v n" } }
		ports: [{ name: "\\A" signal { wire: "\\v.a" } }, { name: "\\Y" signal { wire: "\\v.y" } }]`)
	frontdtest.WantMessage(t, top.GetConnections()[4], `
		span { line: 19 column: 1 end_line: 19 end_column: 18 }
		target { slice { of { wire: "\\y" } high: 1 low: 1 } } source { wire: "\\v.y" }`)
}

func TestQueries(t *testing.T) {
	const total = `total { module: "top" wires: 6 wire_bits: 8 memories: 2 memory_bits: 64 cells: 2 cell_types { key: "$_NOT_" value: 2 } }`
	for _, c := range []struct {
		flatten   bool
		selectors *pb.RtlilSelectors
		want      string
	}{
		{false, &pb.RtlilSelectors{Hierarchy: true}, `
			hierarchy: [{ name: "leaf" }, { name: "top" instances: [{ name: "u" module: "leaf" }, { name: "v" module: "leaf" }] }]`},
		{false, &pb.RtlilSelectors{Stats: true, Module: "top"}, total + `
			statistics { module: "top" wires: 2 wire_bits: 4 cells: 2 cell_types { key: "leaf" value: 2 } }`},
		{true, &pb.RtlilSelectors{Stats: true}, total + "statistics" + total[len("total"):]},
		{false, &pb.RtlilSelectors{Ports: true, Module: "leaf"}, `
			ports: [{ name: "a" direction: "input" width: 1 }, { name: "y" direction: "output" width: 1 }]`},
		{false, &pb.RtlilSelectors{Signal: "y"}, `signal {
			name: "y" width: 3
			drivers: [{ constant: "1" bits: 6 }, { cell: "u" type: "leaf" port: "y" bits: 4 }, { cell: "v" type: "leaf" port: "y" bits: 5 }]
			loads: [{ port: "y" bits: [4, 5, 6] }, { cell: "v" type: "leaf" port: "a" bits: 4 }] }`},
		{true, &pb.RtlilSelectors{Signal: "y[4]"}, `signal {
			name: "y[4]" width: 1
			drivers { cell: "u.n" type: "$_NOT_" port: "Y" bits: 4 }
			loads: [{ port: "y" bits: 4 }, { cell: "v.n" type: "$_NOT_" port: "A" bits: 4 }] }`},
	} {
		got := &pb.RtlilReport{}
		r := request(twoLevels, &pb.RtlilOptions{Flatten: c.flatten})
		result, err := inProcess().Query(t.Context(), r, c.selectors, pb.Format_FORMAT_UNSPECIFIED)
		frontdtest.Decode(t, result, err, got)
		frontdtest.WantMessage(t, got, `top: "top" `+c.want)
	}
}
