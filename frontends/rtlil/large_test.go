package rtlil_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomrtlil"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// These tests hold the short cuts for large designs to the results of the long way.

// answer returns the diagnostics and the output for a text.
func answer(t testing.TB, text string, kind string) string {
	result := run(t, request(text, nil), kind)
	return frontdtest.Describe(result) + frontdtest.Output(result)
}

// neverSkimmed ends a text with a comment that has a bare carriage return. Its modules are then checked first, and built in one piece.
func neverSkimmed(text string) string { return text + "\n#\r#\n" }

func TestSkimmingChangesNothing(t *testing.T) {
	sound := frontdtest.ReadFile(t, testdata+"/syntax.il") + emit(t, randomrtlil.Module("random", 1), nil, expanded)
	insertions := []string{
		"\n", `"`, "#", " ", "x", "\nend\n", "\nparameter \\P\n", "\nparameter \\WIDTH 2\n", "\nconnect { } { }\n",
		"\nattribute \\a \"\nend\nmodule \\inside\n\"\n", "\nautoidx x\n",
	}
	rapid.Check(t, func(r *rapid.T) {
		lines := strings.SplitAfter(sound, "\n")
		line := &lines[rapid.IntRange(0, len(lines)-1).Draw(r, "line")]
		at := rapid.OneOf(rapid.Just(0), rapid.IntRange(0, len(*line))).Draw(r, "column")
		*line = (*line)[:at] + rapid.SampledFrom(insertions).Draw(r, "insertion") + (*line)[at:]
		text := strings.Join(lines, "") + "\n"
		if diff := cmp.Diff(answer(t, neverSkimmed(text), "rtlil"), answer(t, text, "rtlil")); diff != "" {
			r.Fatalf("(-checked +skimmed):\n%s", diff)
		}
	})
}

func TestALargeModuleIsTheSameInParts(t *testing.T) {
	const stages = 1500
	var text strings.Builder
	fmt.Fprintf(&text, "module \\m\nwire width %d input 1 \\a\nwire width %[1]d \\b\nwire width %[1]d \\c\nwire width %[1]d \\d\n", stages)
	for i := range stages {
		fmt.Fprintf(&text, "attribute \\note \"%s\"\n", strings.Repeat(".", 2500))
		fmt.Fprintf(&text, "cell $buf $c%d\nparameter \\WIDTH 1\nconnect \\A \\a [%[1]d]\nconnect \\Y \\b [%[1]d]\nend\n", i)
		fmt.Fprintf(&text, "connect \\c [%d] \\b [%[1]d]\n", i)
		fmt.Fprintf(&text, "process $p%d\nswitch { }\nend\nassign \\d [%[1]d] \\c [%[1]d]\nend\n", i)
	}
	sound := text.String() + "end\n"
	for want, text := range map[string]string{
		"further warnings":             sound,
		"already has a cell named $c3": replaceOnce(t, sound, "$c1400\n", "$c3\n"),
		"already has a process named":  replaceOnce(t, sound, "$c1400\n", "$p700\n"),
		`there is no wire \e`:          replaceOnce(t, sound, `\b [1200]`, `\e [1200]`),
		"expected ']'":                 replaceOnce(t, sound, `\b [1200]`, `\b [1200`),
	} {
		inParts := answer(t, text, expanded)
		if inOnePiece := answer(t, neverSkimmed(text), expanded); inParts != inOnePiece || !strings.Contains(inParts, want) {
			t.Errorf("want %q in both:\n%.500s\n%.500s", want, inParts, inOnePiece)
		}
	}
}

// A module that is inlined three times is printed from a stencil. Its flat RTLIL is one module, which is not.
func TestStencilsChangeNothing(t *testing.T) {
	leaf := replaceOnce(t, frontdtest.ReadFile(t, testdata+"/tied_ports.il"), "module \\top\n",
		"module \\m0\nattribute \\hdlname \"a b\"\nwire \\\"é\nwire $flatten\\old.$w\nwire \\9\n")
	text := replaceOnce(t, tower(2, 4, ""), "module \\m0\n\nend\n", leaf)
	text = strings.NewReplacer(`\m0 \u1`, `\m0 $private`, `\m1 \u1`, `\m1 \1st`, `\m1 \u2`, `\m1 \"\`).Replace(text)
	flat := &pb.RtlilOptions{Flatten: true, Scopeinfo: true}
	withPrivateMemory := strings.NewReplacer(`"\\m"`, `"$m"`, `size 4 \m`, `size 4 $m`).Replace(text)
	for _, text := range []string{text, withPrivateMemory} {
		want := emit(t, emit(t, text, flat, expanded), nil, "json")
		if diff := cmp.Diff(want, emit(t, text, flat, "json")); diff != "" {
			t.Errorf("(-in full +from stencils):\n%.2000s", diff)
		}
	}
}
