package tablegen_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomtablegen"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func TestMain(m *testing.M) { frontdtest.Main(m) }

// sameRecords checks that a program in another form has the records, or the first error, of its plain form.
func sameRecords(t *testing.T, reform func(t *rapid.T, tokens []string) files) {
	rapid.Check(t, func(r *rapid.T) {
		tokens := randomtablegen.Program(rapid.Uint64().Draw(r, "seed"))
		want := compile(t, files{"main.td": strings.Join(tokens, " ")}.request(), "records")
		got := compile(t, reform(r, tokens).request(), "records")
		if frontdtest.Output(got) != frontdtest.Output(want) || firstMessage(got) != firstMessage(want) {
			r.Fatalf("got:\n%s%s\nwant:\n%s%s",
				frontdtest.Output(got), frontdtest.Describe(got), frontdtest.Output(want), frontdtest.Describe(want))
		}
	})
}

func firstMessage(result *client.Result) string {
	if len(result.Diagnostics) == 0 {
		return ""
	}
	return result.Diagnostics[0].GetMessage()
}

func TestLayoutChangesNothing(t *testing.T) {
	blanks := rapid.SampledFrom([]string{" ", "\t", "\n", "\r\n", "\r", " /* a /* b */ \xe9 */ ", " // \"c\" é\n"})
	sameRecords(t, func(t *rapid.T, tokens []string) files {
		var text strings.Builder
		for _, token := range tokens {
			text.WriteString(blanks.Draw(t, "blank") + token)
		}
		return files{"main.td": text.String()}
	})
}

func TestAnyRunOfTokensCanBeIncluded(t *testing.T) {
	sameRecords(t, func(t *rapid.T, tokens []string) files {
		from := rapid.IntRange(0, len(tokens)).Draw(t, "from")
		to := rapid.IntRange(from, len(tokens)).Draw(t, "to")
		return files{
			"main.td": strings.Join(tokens[:from], " ") + ` include "part.td" ` + strings.Join(tokens[to:], " "),
			"part.td": strings.Join(tokens[from:to], " "),
		}
	})
}

func TestAnyRunOfTokensCanBeConditional(t *testing.T) {
	sameRecords(t, func(t *rapid.T, tokens []string) files {
		from := rapid.IntRange(0, len(tokens)).Draw(t, "from")
		to := rapid.IntRange(from, len(tokens)).Draw(t, "to")
		off := rapid.SampledFrom([]string{"", "def off;", `" [{ @`, "#ifdef B\n#else\n#endif", `include "absent.td"`}).Draw(t, "off")
		return files{"main.td": strings.Join(tokens[:from], " ") + "\n#ifdef A\n" + off + "\n#else\n" +
			strings.Join(tokens[from:to], " ") + "\n#endif\n" + strings.Join(tokens[to:], " ")}
	})
}

func TestByteOrderMarks(t *testing.T) {
	sameRecords(t, func(t *rapid.T, tokens []string) files {
		text := "\uFEFF" + strings.Join(tokens, " ") + " // é😀"
		order := rapid.SampledFrom([]binary.AppendByteOrder{nil, binary.LittleEndian, binary.BigEndian}).Draw(t, "UTF-16")
		if order == nil {
			return files{"main.td": text}
		}
		var encoded []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			encoded = order.AppendUint16(encoded, unit)
		}
		return files{"main.td": string(encoded)}
	})
}

// FuzzTableGen puts any bytes through every verb. A panic comes back as an error.
func FuzzTableGen(f *testing.F) {
	for _, path := range frontdtest.Glob(f, testdata+"/language/*.td") {
		f.Add(frontdtest.ReadFile(f, path))
	}
	for _, c := range frontdtest.Cases(f, testdata+"/errors/*.td", "//") {
		f.Add(c.Text)
	}
	for seed := range uint64(20) {
		f.Add(strings.Join(randomtablegen.Mistyped(seed), " "))
	}
	f.Fuzz(func(t *testing.T, text string) {
		request := files{"main.td": text, "elements.inc": "4, 5"}.request()
		request.Limits = &frontdv1.Limits{Steps: 200_000, OutputBytes: 1 << 22, Elements: 1000, Width: 1000, Recursion: 500, IncludeDepth: 5}
		parsed, err := inProcess().Parse(t.Context(), request, frontdv1.Format_FORMAT_TEXTPROTO)
		if err != nil {
			t.Fatal(err)
		}
		expanded, err := inProcess().Expand(t.Context(), request, frontdv1.Format_FORMAT_JSON)
		if err != nil {
			t.Fatal(err)
		}
		for _, result := range []*client.Result{parsed, expanded, compile(t, request, "json")} {
			if result.OK != (len(result.Outputs) == 1) || !result.OK && !strings.Contains(frontdtest.Describe(result), ": error: ") {
				t.Errorf("OK is %v with %d outputs and:\n%s", result.OK, len(result.Outputs), frontdtest.Describe(result))
			}
		}
		if expanded.OK && !parsed.OK {
			t.Errorf("it expands but does not parse:\n%s", frontdtest.Describe(parsed))
		}
	})
}
