package antlr_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/antlr"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomantlr"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// expand calls the front end with nothing around it that would recover a panic.
func expand(ctx context.Context, content []byte, limits *frontdv1.Limits) (frontends.Expansion, []source.Diagnostic) {
	unit := &frontends.Unit{Inputs: 1, Options: &frontdv1.AntlrOptions{}}
	unit.Limits, _ = source.NewLimits(limits)
	unit.Trees = []frontends.Tree{antlr.New().Parse(content, unit.Limits)}
	return antlr.New().Expand(ctx, unit)
}

// runAllPhases puts any bytes through every phase, each of which must give a result or blame the input.
func runAllPhases(ctx context.Context, content []byte) error {
	x, diagnostics := expand(ctx, content, &frontdv1.Limits{Steps: 1e6, MemoryBytes: 1e7})
	if (x == nil) != source.HasErrors(diagnostics) {
		return errors.New("there must be either a result or an error")
	}
	if x == nil {
		return nil
	}
	names := frontends.Names{"g.g"}
	encodable := func(r frontends.Result, err error) error {
		var m proto.Message
		if err == nil {
			m, err = r.Message(ctx, names)
		}
		if err == nil {
			_, err = proto.Marshal(m)
		}
		return err
	}
	all := []error{encodable(x, nil)}
	for _, backend := range append(antlr.New().Language().Backends, antlr.New().Language().Text) {
		_, err := x.Emit(ctx, frontends.Emission{Backend: backend, Options: &frontdv1.AntlrBackendOptions{Trace: true}, Names: names})
		all = append(all, err)
	}
	input := &frontdv1.Source{Content: []byte("abca = 1; \xe9")}
	for _, s := range []*frontdv1.AntlrSelectors{{}, {Parse: input}, {Parse: input, Rule: "r0"}, {Parse: input, Rule: "program"}} {
		all = append(all, encodable(x.(frontends.Querier).Query(ctx, s, names)))
	}
	for _, err := range all {
		if _, blames := errors.AsType[*source.Diagnostic](err); err != nil && !blames {
			return err
		}
	}
	return nil
}

func samples(t testing.TB) (texts []string) {
	for _, path := range append(frontdtest.Glob(t, testdata+"*/features/*.g"), "../../runtime/antlr/example/calc.g") {
		texts = append(texts, frontdtest.ReadFile(t, path))
	}
	return append(texts, randomantlr.Grammar(0, randomantlr.Options{}), randomantlr.Grammar(1, randomantlr.Options{}))
}

func FuzzAntlr(f *testing.F) {
	for _, text := range samples(f) {
		f.Add([]byte(text))
	}
	for _, c := range frontdtest.Cases(f, testdata+"errors/*.g", "//") {
		f.Add([]byte(c.Text))
	}
	f.Fuzz(func(t *testing.T, content []byte) { must(t, runAllPhases(t.Context(), content)) })
}

func TestDamagedGrammars(t *testing.T) {
	texts := samples(t)
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			words := strings.SplitAfter(rapid.SampledFrom(texts).Draw(t, "text"), " ")
			at := rapid.IntRange(0, len(words)-1)
			words[at.Draw(t, "to")] = rapid.SampledFrom([]string{"", "\xff", words[at.Draw(t, "from")]}).Draw(t, "word")
			if err := runAllPhases(t.Context(), []byte(strings.Join(words, ""))); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func outputs(t testing.TB, result *client.Result) map[string]string {
	t.Helper()
	if !result.OK || len(result.Outputs) == 0 {
		t.Fatal(frontdtest.Describe(result))
	}
	all := map[string]string{}
	for _, output := range result.Outputs {
		all[output.Name] = string(output.Bytes())
	}
	return all
}

func TestExpandedTextMeansTheSame(t *testing.T) {
	for seed := range uint64(50) {
		text := randomantlr.Grammar(seed, randomantlr.Options{})
		expanded, err := frontd.Expand(t.Context(), grammarRequest(text), frontdv1.Format_FORMAT_TEXT)
		must(t, err)
		want := outputs(t, compile(t, grammarRequest(text), ""))
		got := outputs(t, compile(t, grammarRequest(frontdtest.Output(expanded)), ""))
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("seed %d:\n%s", seed, diff)
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	inUTF16 := func(text string, order binary.ByteOrder) string {
		var out bytes.Buffer
		must(t, binary.Write(&out, order, utf16.Encode([]rune("\ufeff"+text))))
		return out.String()
	}
	for _, text := range samples(t) {
		text = "// A comment ends at any line end.\n" + text
		want := outputs(t, compile(t, grammarRequest(text), ""))
		for name, variant := range map[string]string{
			"CRLF":             strings.ReplaceAll(text, "\n", "\r\n"),
			"CR":               strings.ReplaceAll(text, "\n", "\r"),
			"BOM":              "\ufeff" + text,
			"no final newline": strings.TrimSpace(text),
			"UTF-16LE":         inUTF16(text, binary.LittleEndian),
			"UTF-16BE":         inUTF16(text, binary.BigEndian),
			"Latin-1":          text + "// caf\xe9",
		} {
			if diff := cmp.Diff(want, outputs(t, compile(t, grammarRequest(variant), ""))); diff != "" {
				t.Errorf("%s:\n%s", name, diff)
			}
		}
	}
}
