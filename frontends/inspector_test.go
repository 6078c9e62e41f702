package frontends_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/antlr"
	"github.com/frontd/frontd/frontends/ir"
	"github.com/frontd/frontd/frontends/rtlil"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func TestMain(m *testing.M) { frontdtest.Main(m) }

// A sample is a sound file, with the expansion that a question about any other text of its language draws on.
type sample struct {
	frontend  frontends.Frontend
	text      string
	expansion frontends.Expansion
}

func samples(t testing.TB) (all []sample) {
	t.Helper()
	add := func(frontend frontends.Frontend, paths ...string) {
		for _, path := range paths {
			s := sample{frontend: frontend, text: frontdtest.ReadFile(t, "../"+path)}
			if s.expansion, _ = frontend.Expand(t.Context(), s.unit(t, s.text)); s.expansion == nil {
				t.Fatalf("%s has errors", path)
			}
			all = append(all, s)
		}
	}
	add(tablegen.New(), "testdata/tablegen/language/records.td", "testdata/tablegen/language/operators.td", "bazel/examples/isa/Wren.td")
	add(rtlil.New(), "bazel/examples/blinky/counter.il")
	add(ir.New(), "bench/kernels/hash.bbae")
	add(antlr.New(), "runtime/antlr/example/calc.g")
	return all
}

func (s sample) unit(t rapid.TB, text string) *frontends.Unit {
	unit := &frontends.Unit{Inputs: 1, Options: proto.Clone(s.frontend.Language().Options)}
	if err := s.frontend.Configure(unit.Options, ""); err != nil {
		t.Fatal(err)
	}
	unit.Trees = []frontends.Tree{s.frontend.Parse([]byte(text), unit.Limits)}
	return unit
}

// askEverything puts each kind of question at an offset, and checks that the answers can be sent and that their spans are in order.
func (s sample) askEverything(t rapid.TB, text string, offset int) {
	unit := s.unit(t, text)
	names := frontends.Names{"file"}
	for kind := frontdv1.EditorQuestion_KIND_DEFINITION; kind <= frontdv1.EditorQuestion_KIND_SEARCH; kind++ {
		question := &frontdv1.EditorQuestion{Kind: kind, WithDefinitions: true}
		question.Line, question.Column = source.NewText(text).LineColumn(uint32(offset))
		inspection := &frontends.Inspection{Question: question, Unit: unit, Names: names, Expansion: s.expansion, ExpansionNames: names}
		answer, err := s.frontend.(frontends.Inspector).Inspect(context.Background(), inspection)
		if err == nil {
			_, err = proto.Marshal(answer)
		}
		if err != nil {
			t.Fatalf("%v: %v", question, err)
		}
		for _, span := range answer.GetSpans() {
			wantWithin(t, span, span)
		}
		wantNamesWithin(t, answer.GetSymbols())
	}
}

func wantNamesWithin(t rapid.TB, symbols []*frontdv1.EditorSymbol) {
	for _, symbol := range symbols {
		if symbol.GetName() == "" {
			t.Errorf("%v has no name", symbol)
		}
		wantWithin(t, symbol.GetNameSpan(), symbol.GetSpan())
		wantNamesWithin(t, symbol.GetChildren())
	}
}

func wantWithin(t rapid.TB, inner, outer *frontdv1.Span) {
	place := func(line, column uint32) uint64 { return uint64(line)<<32 | uint64(column) }
	places := []uint64{
		place(1, 1),
		place(outer.GetLine(), outer.GetColumn()), place(inner.GetLine(), inner.GetColumn()),
		place(inner.GetEndLine(), inner.GetEndColumn()), place(outer.GetEndLine(), outer.GetEndColumn()),
	}
	if !slices.IsSorted(places) {
		t.Errorf("%v is not within %v", inner, outer)
	}
}

func TestAnyQuestionAboutDamagedText(t *testing.T) {
	all := samples(t)
	rapid.Check(t, func(t *rapid.T) {
		for _, s := range all {
			offset := rapid.IntRange(0, len(s.text)).Draw(t, "offset")
			removed := rapid.SampledFrom([]int{0, 1, 5, 50, len(s.text)}).Draw(t, "removed")
			typed := rapid.SampledFrom(strings.Split(",{,},<,(,;,\",.,!,#, let , def ,/*,\xff", ",")).Draw(t, "typed")
			s.askEverything(t, s.text[:offset]+typed+s.text[min(offset+removed, len(s.text)):], offset+len(typed))
		}
	})
}

func FuzzInspect(f *testing.F) {
	all := samples(f)
	for i, s := range all {
		f.Add(uint8(i), s.text[:min(len(s.text), 1500)], uint16(700))
	}
	f.Fuzz(func(t *testing.T, which uint8, text string, offset uint16) {
		all[int(which)%len(all)].askEverything(t, text, int(offset)%(len(text)+1))
	})
}
