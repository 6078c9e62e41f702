package lower_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/frontends/rtlil/internal/elaborate"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

const declarations = `module \m
wire input 1 \clk
wire input 2 \rst
wire input 3 \en
wire width 2 input 4 \s
wire input 5 \a
wire input 6 \b
wire output 7 \q
wire $n
memory \ram
`

// lowered returns what a process becomes: a line for each cell, connection and initial value.
// A cell's line has its type, its polarities and reset value, and its ports.
func lowered(t *testing.T, body string) (lines []string) {
	t.Helper()
	text := declarations + "process $p\n" + strings.ReplaceAll(body, ";", "\n") + "\nend\nend"
	trees := []*syntax.Tree{syntax.Parse(text, source.Limits{})}
	result, diagnostics := elaborate.Run(t.Context(), trees, elaborate.Options{}, &source.Limits{})
	if result == nil {
		t.Fatal(diagnostics)
	}
	m := result.Top
	for _, c := range m.Cells {
		line := c.Type
		for _, p := range c.Parameters {
			if strings.HasSuffix(p.Name, "_POLARITY") || strings.HasSuffix(p.Name, "_VALUE") {
				line += " " + p.Name[1:] + "=" + p.Value.Text
			}
		}
		for _, port := range c.Ports {
			line += " " + port.Name[1:] + "=" + spell(m, port.Signal)
		}
		lines = append(lines, line)
	}
	for _, c := range m.Connections {
		lines = append(lines, spell(m, c.Target)+" = "+spell(m, c.Source))
	}
	for _, w := range m.Wires {
		if value := w.Attributes.Get(`\init`).Text; value != "" {
			lines = append(lines, "init "+w.Name[1:]+" = "+value)
		}
	}
	return lines
}

// spell names the bits of a signal, the least significant first. The new wire $procmux$2_Y is mux2.
func spell(m *netlist.Module, s netlist.Signal) string {
	shorten := strings.NewReplacer("$proc", "", "$", "", `\`, "", "_Y", "", "1'", "", " ", "")
	var names []string
	for _, b := range s {
		names = append(names, shorten.Replace(m.BitName(b)))
	}
	return strings.Join(names, ",")
}

func TestProcesses(t *testing.T) {
	const onBothEdges = `sync posedge \clk; update \q $n; sync negedge \rst; update \q $n`
	for _, c := range []struct {
		name, process string
		want          []string
	}{
		{
			"a flip-flop with an enable",
			`assign $n \q; switch \en; case 1'1; assign $n \a; end; sync negedge \clk; update \q $n`,
			[]string{"$mux A=q B=a S=en Y=n", "$dff CLK_POLARITY=0 CLK=clk D=n Q=q"},
		},
		{
			"cases that cannot overlap share a multiplexer",
			`assign \q 1'0; switch \s; case 2'01; assign \q \a; case 2'10; assign \q \b; end`,
			[]string{"$eq A=s[0],s[1] B=0,1 Y=eq1", "$eq A=s[0],s[1] B=1,0 Y=eq2", "$pmux A=0 B=b,a S=eq1,eq2 Y=q"},
		},
		{
			"of cases that overlap, the first is nearest the output",
			`assign \q 1'0; switch \s; case 2'-1; assign \q \a; case 2'1-; assign \q \b; end`,
			[]string{"$mux A=0 B=b S=s[1] Y=mux1", "$mux A=mux1 B=a S=s[0] Y=q"},
		},
		{
			"a last case that leaves no value out needs no test",
			`switch \en; case 1'1; assign \q \a; case 1'0; assign \q \b; case; assign \q 1'0; end`,
			[]string{"$mux A=b B=a S=en Y=q"},
		},
		{
			"a value that is overwritten costs no logic",
			`switch \en; case 1'1; assign \q \a; end; switch { }; case; assign \q \b; end`,
			[]string{"q = b"},
		},
		{
			"an edge that is tested first is a reset",
			`assign $n \a; switch \rst; case 1'0; assign $n 1'1; end;` + onBothEdges,
			[]string{"$adff ARST_POLARITY=0 ARST_VALUE=1 CLK_POLARITY=1 ARST=rst CLK=clk D=n Q=q", "n = a"},
		},
		{
			"a reset to a signal is a load",
			`assign $n \a; switch \rst; case 1'0; assign $n \b; end;` + onBothEdges,
			[]string{"$aldff ALOAD_POLARITY=0 CLK_POLARITY=1 ALOAD=rst AD=b CLK=clk D=n Q=q", "n = a"},
		},
		{
			"a bit that a reset leaves out keeps its value during it",
			`assign $n \q; switch \rst; case 1'1; assign $n \a; end;` + onBothEdges,
			[]string{"$mux A=q B=n S=rst Y=mux1", "$dff CLK_POLARITY=1 CLK=clk D=mux1 Q=q", "n = a"},
		},
		{
			"a signal that can keep its value is a latch",
			`assign $n \q; switch \en; case 1'1; assign $n \a; end; sync always; update \q $n`,
			[]string{"$mux A=q B=a S=en Y=n", "$dlatch EN_POLARITY=1 D=a EN=en Q=q"},
		},
		{
			"a latch that is first of all set to a constant has a reset",
			`assign $n \q; switch \en; case 1'1; assign $n \a; end; switch \rst; case 1'1; assign $n 1'1; end; sync always; update \q $n`,
			[]string{
				"$mux A=q B=a S=en Y=mux1", "$mux A=mux1 B=1 S=rst Y=n",
				"$adlatch ARST_POLARITY=1 ARST_VALUE=1 EN_POLARITY=1 ARST=rst D=a EN=en Q=q",
			},
		},
		{
			"so has one that is written with levels",
			`sync low \rst; update \q 1'0; sync high \en; update \q \a`,
			[]string{"$adlatch ARST_POLARITY=0 ARST_VALUE=0 EN_POLARITY=1 ARST=rst D=a EN=en Q=q"},
		},
		{
			"a reset to what another process makes constant is no load",
			`sync high \rst; update \q $n; sync posedge \clk; update \q \a; end; process $other; assign $n 1'1`,
			[]string{"$adff ARST_POLARITY=1 ARST_VALUE=1 CLK_POLARITY=1 ARST=rst CLK=clk D=a Q=q", "n = 1"},
		},
		{
			"one that cannot is a connection",
			`assign $n \q; switch \en; case 1'1; assign $n \a; case; assign $n \b; end; sync always; update \q $n`,
			[]string{"$mux A=b B=a S=en Y=n", "q = n"},
		},
		{
			"an initial value",
			`sync posedge \clk; update \q \a; sync init; update \q 1'1`,
			[]string{"$dff CLK_POLARITY=1 CLK=clk D=a Q=q", "init q = 1"},
		},
		{
			"no memory is written during a reset",
			`sync high \rst; sync posedge \clk; memwr \ram \s \a \en 0'x`,
			[]string{"$mux A=en B=0 S=rst Y=mux1", "$memwr_v2 CLK_POLARITY=1 ADDR=s[0],s[1] CLK=clk DATA=a EN=mux1"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			if diff := cmp.Diff(c.want, lowered(t, c.process)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}
