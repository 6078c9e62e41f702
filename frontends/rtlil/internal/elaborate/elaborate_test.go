package elaborate

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

func mustRun(t *testing.T, text string, options Options) *netlist.Design {
	t.Helper()
	result, diagnostics := Run(t.Context(), []*syntax.Tree{syntax.Parse(text, source.Limits{})}, options, &source.Limits{})
	if result == nil {
		t.Fatal(diagnostics)
	}
	return result.Design
}

// spell names the bits of a signal, the most significant first.
func spell(m *netlist.Module, s netlist.Signal) string {
	var names []string
	for _, b := range slices.Backward(s) {
		names = append(names, m.BitName(b))
	}
	return strings.Join(names, ", ")
}

func TestSignals(t *testing.T) {
	for text, want := range map[string]string{
		`\a [2:1]`:                     `\a [2], \a [1]`,
		`{ \b { } 1'x }`:               `\b, 1'x`,
		`\a [3:1] [1:0]`:               `\a [2], \a [1]`,
		`{ \a \b } [1:0]`:              `\a [0], \b`,
		`{ { \b \a } [4] 4'0100 [2] }`: `\b, 1'1`,
		`6 [1:0]`:                      `1'1, 1'0`,
	} {
		module := "module \\m\nwire width 4 \\a\nwire \\b\nwire width 2 \\y\nconnect \\y " + text + "\nend"
		m := mustRun(t, module, Options{}).Top
		if got := spell(m, m.Connections[0].Source); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

// A long list goes another way than a short one.
func TestDistinctKeepsTheLast(t *testing.T) {
	for _, n := range []int{5, 41} {
		var all netlist.Properties
		for i := range n {
			all = append(all, netlist.Property{Name: fmt.Sprint(i % 2), Value: logic.Int(i)})
		}
		want := netlist.Properties{{Name: "1", Value: logic.Int(n - 2)}, {Name: "0", Value: logic.Int(n - 1)}}
		if got := distinct(all); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

const leaf = `module \leaf
wire width 3 input 1 \in
end
`

func TestInputsAreLinkedAndResized(t *testing.T) {
	for connection, want := range map[string]string{
		`\in \s`:       `\s [1], \s [1], \s [0]`,
		`\in \s [0]`:   `1'0, 1'0, \s [0]`, // a part of a signed wire has no sign
		`$1 { \s \s }`: `\s [0], \s [1], \s [0]`,
	} {
		text := leaf + "module \\top\nwire width 2 signed \\s\ncell \\leaf \\u\nconnect " + connection + "\nend\nend"
		top := mustRun(t, text, Options{}).Top
		if got := spell(top, top.Cells[0].Port(`\in`)); got != want {
			t.Errorf("with %s the port has %s, want %s", connection, got, want)
		}
	}
}

func TestFlattenNumbersBitsAndRenamesClashes(t *testing.T) {
	d := mustRun(t, leaf+`module \middle
cell \leaf \v
end
end
module \top
wire width 2 \u.v.in
cell \middle \u
end
cell \leaf \w
end
end`, Options{Flatten: true})
	if len(d.Modules) != 1 || len(d.Top.Cells) != 0 {
		t.Fatalf("%d modules and %d cells are left", len(d.Modules), len(d.Top.Cells))
	}
	var got []string
	var namer netlist.Namer
	for i := range d.Top.Scopes {
		s := &d.Top.Scopes[i]
		for _, w := range s.Wires {
			got = append(got, fmt.Sprint(namer.Name(s, w.Name), " from bit ", s.Flat(w.First)))
		}
	}
	want := []string{`\u.v.in from bit 6`, `\w.in from bit 8`, `\u.v.in_1 from bit 11`}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestErrorsComeInTheOrderOfTheModules(t *testing.T) {
	var text string
	for i := range 50 {
		text += fmt.Sprintf("module \\m%d\nconnect \\absent 1'0\nend\n", i)
	}
	_, diagnostics := Run(t.Context(), []*syntax.Tree{syntax.Parse(text, source.Limits{})}, Options{}, &source.Limits{})
	if len(diagnostics) != 21 || diagnostics[20].Severity != source.Note {
		t.Fatalf("got %d diagnostics, want 20 and a note", len(diagnostics))
	}
	for i, d := range diagnostics[:20] {
		if want := 3*i + 2; int(d.At.Line) != want {
			t.Errorf("error %d is on line %d, want %d", i, d.At.Line, want)
		}
	}
}
