package syntax

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/source"
)

// readLine returns the statement of a line that stands in a module.
func readLine(t *testing.T, line string) *Statement {
	t.Helper()
	tree := Parse("module \\m\n"+line+"\nend\n", source.Limits{})
	if errors := tree.Errors(0); errors != nil {
		t.Fatalf("%s: %v", line, errors)
	}
	r := tree.Read(&tree.Modules[0])
	r.Next()
	return &r.Statement
}

func TestConstants(t *testing.T) {
	for text, want := range map[string]logic.Constant{
		`-2147483648`:   logic.Int(-1 << 31),
		`4'1x`:          {Form: logic.Bits, Number: 4, Text: "1x"},
		`2's10`:         {Form: logic.Bits, Number: 2, Text: "10", Flags: logic.Signed},
		`""`:            logic.Text(""),
		`"a # b"`:       logic.Text("a # b"),
		`"\"a\"\\"`:     logic.Text(`"a"\`),
		`"\n\t\1010\q"`: logic.Text("\n\tA0q"),
	} {
		if got := readLine(t, `parameter \p `+text).Value; got != want {
			t.Errorf("%s is read as %+v, want %+v", text, got, want)
		}
	}
}

func TestWireOptions(t *testing.T) {
	s := readLine(t, "wire width 8 upto offset -2 signed\toutput 3 $w[0] # comment")
	got := fmt.Sprint(s.Name, " ", s.Width, s.Upto, s.Offset, s.Signed, s.Direction, s.Port)
	if want := "$w[0] 8 true -2 true output 3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestSignalsAreInPostfixOrder(t *testing.T) {
	s := readLine(t, `connect \y { \a [3:1] { } 1'0 } [2]`)
	var got []string
	for _, term := range s.Signal(1) {
		switch term.Kind {
		case WireTerm, ConstantTerm:
			got = append(got, term.Constant.Text)
		case SliceTerm:
			got = append(got, fmt.Sprintf("[%d:%d]", term.High, term.Low))
		case ConcatTerm:
			got = append(got, fmt.Sprintf("{%d}", term.Count))
		}
	}
	if want := []string{`\a`, "[3:1]", "{0}", "0", "{3}", "[2:2]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// wordEnd tests eight bytes at a time, so every byte is tried at every place in and after such a group.
func TestWordEnd(t *testing.T) {
	const length = 19
	for at := range length {
		for c := range 256 {
			text := []byte(strings.Repeat("\xff!a", length)[:length])
			text[at] = byte(c)
			want := length
			if c <= ' ' {
				want = at
			}
			s := scanner{src: string(text)}
			if got := s.wordEnd(); got != want {
				t.Fatalf("the word in %q ends at %d, want %d", text, got, want)
			}
		}
	}
}

func errorLines(tree *Tree) (lines []uint32) {
	for _, d := range tree.Errors(0) {
		lines = append(lines, d.At.Line)
	}
	return lines
}

func TestErrorLines(t *testing.T) {
	for text, want := range map[string][]uint32{
		"module \\m\nwire\nwire \\w\nconnect \\w\nend": {2, 4}, // each wrong line is reported
		"module \\m\ncase\nsync init\nend":             {2},    // but only the first that is misplaced
		"module \\m\ncell $not $c\n":                   {2},
		"module \\m\nend\nattribute \\a 1":             {3},
	} {
		tree := Parse(text, source.Limits{})
		if got := errorLines(tree); !slices.Equal(got, want) || tree.Modules != nil {
			t.Errorf("%q has errors on lines %v and %d modules, want %v and none", text, got, len(tree.Modules), want)
		}
	}
}

func TestFileOfSeveralSegments(t *testing.T) {
	const line = "wire \\w\n"
	const count = 2*segmentBytes/len(line) + 5
	wires := strings.Repeat(line, count)

	// The string runs over a cut between segments, and its lines are no statements.
	tree := Parse("attribute \\a \""+wires+"\"\nmodule \\m\n"+wires+"end\nautoidx 7", source.Limits{})
	if len(tree.Modules) != 1 || int(tree.Modules[0].Counts[Wire]) != count || tree.AutoIndex != 7 {
		t.Errorf("got the modules %v and autoidx %d, want one module with %d wires and 7", tree.Modules, tree.AutoIndex, count)
	}

	tree = Parse("module\n"+wires+"wire\nend", source.Limits{})
	if got, want := errorLines(tree), []uint32{1, uint32(count + 2)}; !slices.Equal(got, want) {
		t.Errorf("the errors are on lines %v, want %v", got, want)
	}
}
