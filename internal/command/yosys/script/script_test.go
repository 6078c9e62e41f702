package script

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// show writes commands with "|" between their words, and a here-document's content in parentheses.
func show(commands []Command) string {
	var shown []string
	for _, c := range commands {
		var words []string
		for _, w := range c.Words {
			if w.Document != nil {
				w.Text += "(" + string(w.Document) + ")"
			}
			words = append(words, w.Text)
		}
		shown = append(shown, strings.Join(words, "|"))
	}
	return strings.Join(shown, " / ")
}

func TestParseFile(t *testing.T) {
	cases := map[string]string{
		"a b\n\n  c\td  ":                   "a|b / c|d",
		"a;b c; d ; e":                      "a;b|c / d / e",
		"a;; b":                             "a / clean / b",
		"a#b #c; d\ne":                      "a#b / e",
		`a "b; c" "d"; e "f`:                `a|"b; c"|"d" / e|"f`,
		`a "b"c d"`:                         `a|"b"c d"`,
		"a \\\n b\\\r\nc\r\nd\\":            "a|bc / d",
		"begin:\nend: a b:":                 "a|b:",
		"\ufeffa":                           "a",
		"a <<E; b\nx; # y \\\n\n  E z\nc":   "a|<<E(x; # y \\\n\n) / b / c",
		"a << E <<F\r\nx\r\nE\r\nF\r\nb <<": "a|<<E(x\r\n)|<<F() / b|<<",
	}
	for text, want := range cases {
		commands, err := ParseFile("s.ys", []byte(text))
		if got := show(commands); got != want || err != nil {
			t.Errorf("%q gives %q and %v, want %q", text, got, err, want)
		}
	}
}

func TestAnArgumentJoinsNoLines(t *testing.T) {
	if got, want := show(ParseArgument("a \\\nb <<E; c")), `a|\ / b|<<E / c`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	cases := map[string]string{
		"a <<E\nx\nE\nb \\\n <<F\nx\n": "s.ys:4: the script ends inside the here-document <<F",
		"a\rb\r":                       "s.ys: the script's lines end in carriage returns alone; save it with line feeds",
		"\xff\xfea\x00":                "s.ys: the script is in UTF-16; save it as UTF-8",
	}
	for text, want := range cases {
		if _, err := ParseFile("s.ys", []byte(text)); fmt.Sprint(err) != want {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func TestLayoutChangesNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	for range 500 {
		var text strings.Builder
		var want []Command
		for range r.IntN(5) {
			c := Command{Words: []Word{{Text: pick("proc", "stat")}}}
			for range r.IntN(4) {
				c.Words = append(c.Words, Word{Text: pick("-top", "a#b", `"a; b"`, "a;b", `\x`, `k="v"`)})
			}
			for _, w := range c.Words {
				text.WriteString(pick(" ", "\t", " \\\n ", " \\\r\n") + w.Text)
			}
			text.WriteString(pick("\n", "\r\n", "; ", " ;\n", " # a; b\n", "\n\n"))
			want = append(want, c)
		}
		if got, err := ParseFile("s.ys", []byte(text.String())); show(got) != show(want) || err != nil {
			t.Fatalf("%q gives %q and %v, want %q", &text, show(got), err, show(want))
		}
	}
}

func FuzzScript(f *testing.F) {
	f.Add("read_rtlil <<rtlil\nmodule \\m\nend\nrtlil\nproc -nomux; write_verilog \"a b.v\" # done")
	f.Add("label: a \\\r\n << E ;; \"\n E")
	f.Fuzz(func(t *testing.T, text string) {
		commands, err := ParseFile("s.ys", []byte(text))
		if err != nil && !strings.HasPrefix(err.Error(), "s.ys:") {
			t.Errorf("the error has no place: %v", err)
		}
		for _, c := range append(commands, ParseArgument(text)...) {
			if len(c.Words) == 0 {
				t.Fatal("a command has no name")
			}
			for _, w := range c.Words {
				if w.Text == "" || !strings.Contains(text, string(w.Document)) {
					t.Errorf("the word %q is not from the script", w)
				}
			}
		}
	})
}
