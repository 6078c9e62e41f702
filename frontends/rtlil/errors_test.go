package rtlil_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func TestDiagnostics(t *testing.T) {
	for _, c := range frontdtest.Cases(t, testdata+"/errors/*.il", "#") {
		t.Run(c.Name, func(t *testing.T) {
			result := run(t, request(c.Text, nil), expanded)
			first, _, _ := strings.Cut(frontdtest.Describe(result), "\n")
			isWarning := strings.HasPrefix(c.Name, "warnings")
			onItsLine := strings.HasPrefix(first, fmt.Sprintf("main.il:%d:", c.Line))
			if result.OK != isWarning || !onItsLine || !strings.Contains(first, c.Message) {
				t.Errorf("want %q on line %d, got:\n%s\nfor:\n%s", c.Message, c.Line, frontdtest.Describe(result), c.Text)
			}
		})
	}
}

func TestSoundDesignsGetNoWarning(t *testing.T) {
	// The bits of a word may depend on one another, a case may be full without a default, and tristate buffers may share a wire.
	// An $input_port is no second driver, and a $connect may drive either side.
	result := run(t, request(`module \m
wire width 2 input 1 \s
wire width 3 output 2 \carry
wire output 3 \y
wire output 4 \bus
wire output 5 \joined
wire $y
connect \carry [0] \s [0]
cell $not $1
parameter \A_SIGNED 0
parameter \A_WIDTH 2
parameter \Y_WIDTH 2
connect \A \carry [1:0]
connect \Y \carry [2:1]
end
cell $_TBUF_ $2
connect \A 1'0
connect \E \s [0]
connect \Y \bus
end
cell $_TBUF_ $3
connect \A 1'1
connect \E \s [1]
connect \Y \bus
end
cell $input_port $4
parameter \WIDTH 2
connect \Y \s
end
cell $connect $5
parameter \WIDTH 1
connect \A \bus
connect \B \joined
end
process $p
assign $y \y
switch \s
case 2'-1
assign $y 1'0
case 2'00 , 2'10
assign $y 1'1
case
end
sync always
update \y $y
end
end`, nil), expanded)
	if !result.OK || len(result.Diagnostics) > 0 {
		t.Error(frontdtest.Describe(result))
	}
}

// tower returns modules m0 to mN, in which each has copies of the one before.
func tower(n, copies int, leaf string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "module \\m0\n%s\nend\n", leaf)
	for i := range n {
		fmt.Fprintf(&text, "module \\m%d\n", i+1)
		for j := range copies {
			fmt.Fprintf(&text, "cell \\m%d \\u%d\nend\n", i, j)
		}
		text.WriteString("end\n")
	}
	return text.String()
}

func TestLimits(t *testing.T) {
	const million = 1_000_000
	inModule := func(body string) string { return "module \\m\nwire width 1000000 \\w\n" + body + "\nend\n" }
	cases := []struct {
		name, text, want string
		limits           *pb.Limits
	}{
		{"UTF-8 mark", "\uFEFFmodule \\m\nend", "byte-order mark", nil},
		{"UTF-16 mark", "\xff\xfem\x00", "byte-order mark", nil},
		{"wide wire", inModule("wire width 2000000000 \\x"), "--max-width", nil},
		{"wide concatenation", inModule("connect { " + strings.Repeat(`\w `, 9999) + "} { }"), "--max-width", nil},
		{"many wide signals", inModule(strings.Repeat("connect \\w \\w\n", 9999)), "--max-memory-bytes", &pb.Limits{MemoryBytes: 64 << 20}},
		{"nested signal", inModule("connect " + strings.Repeat("{ ", million)), "--max-nesting", nil},
		{"sliced signal", inModule(`connect \w ` + strings.Repeat("[0]", million)), "--max-nesting", nil},
		{"nested switches", inModule("process \\p\n" + strings.Repeat("switch { }\ncase\n", million)), "--max-nesting", nil},
		{"doubling hierarchy", tower(100, 2, ""), "--max-records", nil},
		{"doubling bits", tower(15, 2, "wire width 1000000 \\w"), "--max-memory-bytes", nil},
		{"doubling names", strings.ReplaceAll(tower(19, 2, "wire \\w"), `\u`, `\`+strings.Repeat("u", 999)), "--max-output-bytes", nil},
		{"many steps", inModule("process \\p\n" + strings.Repeat("assign \\w \\w\n", 9) + "end"), "--max-steps", &pb.Limits{Steps: 5 * million}},
		{"many errors", inModule(strings.Repeat("connect \\x \\x\n", 999)), "--max-errors", &pb.Limits{Errors: 3}},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			r := request(c.text, &pb.RtlilOptions{Flatten: true})
			r.Limits = c.limits
			result := run(t, r, "json")
			if got := frontdtest.Describe(result); result.OK || len(result.Outputs) > 0 || !strings.Contains(got, c.want) || len(got) > 2000 {
				t.Errorf("want a short refusal with %q, got:\n%.2000s", c.want, got)
			}
		})
	}
}
