package rtlil_test

import (
	"context"
	"encoding/json"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomrtlil"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func TestLayoutChangesNothing(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		text := randomrtlil.Module("m", rapid.Uint64().Draw(r, "seed"))
		space := rapid.SampledFrom([]string{" ", "\t", " \t "}).Draw(r, "space")
		newline := rapid.SampledFrom([]string{"\n", "\r\n", "\r", " \n\n\t", " # \xe9 \"\n"}).Draw(r, "newline")
		other := strings.NewReplacer(" ", space, "\n", newline).Replace(strings.TrimSuffix(text, "\n"))
		if got, want := emit(t, other, nil, expanded), emit(t, text, nil, expanded); got != want {
			r.Fatalf("got:\n%s\nwant:\n%s", got, want)
		}
	})
}

func TestExpandingTheWrittenFormChangesNothing(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		text := randomrtlil.Module("m", rapid.Uint64().Draw(r, "seed"))
		want := emit(t, text, nil, expanded)
		if got := emit(t, emit(t, text, nil, "rtlil"), nil, expanded); got != want || emit(t, want, nil, expanded) != want {
			r.Fatalf("got:\n%s\nwant:\n%s", got, want)
		}
	})
}

// A file is checked in segments, and one may start in the middle of a string.
func TestStringOverManyLines(t *testing.T) {
	text := emit(t, "attribute \\a \""+strings.Repeat("wire\n", 1<<19)+"\"\nmodule \\m\nend\n", nil, "rtlil")
	if strings.Count(text, `wire\n`) != 1<<19 || declared("module", text) != `\m` {
		t.Errorf("got %.100s", text)
	}
}

// FuzzRTLIL puts any bytes through every verb. A panic comes back as an error.
func FuzzRTLIL(f *testing.F) {
	for _, path := range frontdtest.Glob(f, testdata+"/*.il") {
		f.Add(frontdtest.ReadFile(f, path))
	}
	for _, c := range frontdtest.Cases(f, testdata+"/errors/*.il", "#") {
		f.Add(c.Text)
	}
	f.Add(compress(f, vendorCells))
	f.Add("module \\pad\nwire inout 1 \\p\nend\nmodule \\top\nwire \\w\ncell \\pad \\u\nconnect \\p \\w\nend\nend\n")
	for seed := range uint64(12) {
		f.Add(randomrtlil.Module("m", seed))
		f.Add(emit(f, randomrtlil.Module("m", seed), nil, expanded) + tower(2, 2, "cell \\m \\u\nend"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		limited := func(text string, options *pb.RtlilOptions) *client.Request {
			r := request(text, options)
			r.Limits = &pb.Limits{Width: 256, Records: 100, Steps: 1 << 20, OutputBytes: 1 << 24}
			return r
		}
		flat := limited(text, &pb.RtlilOptions{Flatten: true})
		for _, verb := range []func(context.Context, *client.Request, pb.Format) (*client.Result, error){inProcess().Parse, inProcess().Expand} {
			if _, err := verb(t.Context(), flat, pb.Format_FORMAT_JSON); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := inProcess().Query(t.Context(), flat, &pb.RtlilSelectors{Stats: true, Signal: "q"}, pb.Format_FORMAT_TEXT); err != nil {
			t.Fatal(err)
		}
		run(t, flat, "verilog")
		run(t, flat, "dot")
		if result := run(t, flat, "json"); result.OK && !json.Valid(result.Outputs[0].Bytes()) {
			t.Errorf("the JSON is not valid:\n%s", frontdtest.Output(result))
		}
		for _, result := range []*client.Result{run(t, limited(text, nil), "rtlil"), run(t, flat, expanded)} {
			if written := frontdtest.Output(result); result.OK && emit(t, written, nil, "rtlil") != written {
				t.Errorf("it does not read back the same:\n%s", written)
			}
		}
	})
}
