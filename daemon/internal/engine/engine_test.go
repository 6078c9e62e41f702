package engine

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A fakeClient answers the engine from a map of files, and notes what it is asked.
type fakeClient struct {
	ctx   context.Context
	files map[string]string
	next  *frontdv1.Request

	trips  []string // for each, "?NAME" for a lookup and "NAME" for an upload
	output string
}

func (c *fakeClient) Context() context.Context { return c.ctx }

func (c *fakeClient) Recv() (*frontdv1.Request, error) { return c.next, nil }

func (c *fakeClient) Send(response *frontdv1.Response) error {
	c.output += string(response.GetChunk().GetData())
	need := response.GetNeed()
	if need == nil {
		return nil
	}
	c.next = &frontdv1.Request{}
	var asked []string
	for _, digest := range need.GetContents() {
		for name, content := range c.files {
			if c.byDigest(name).GetDigest().GetHash() == digest.GetHash() {
				c.next.Uploads = append(c.next.Uploads, &frontdv1.Source{Content: []byte(content)})
				asked = append(asked, name)
			}
		}
	}
	for _, name := range need.GetIncludes() {
		c.next.Includes = append(c.next.Includes, &frontdv1.Include{Name: name, Source: c.byDigest(string(name))})
		asked = append(asked, "?"+string(name))
	}
	c.trips = append(c.trips, strings.Join(asked, " "))
	return nil
}

// byDigest returns nil if there is no such file.
func (c *fakeClient) byDigest(name string) *frontdv1.Source {
	content, found := c.files[name]
	if !found {
		return nil
	}
	return &frontdv1.Source{Path: name, Digest: frontdv1.DigestOf([]byte(content))}
}

func newEngine() *Engine {
	return Cached([]frontends.Frontend{tablegen.New()}, "build", Resources{Budget: cache.NewBudget(1 << 30)})
}

func compile(t *testing.T, e *Engine, files map[string]string, input string) (*fakeClient, *frontdv1.Explanation) {
	t.Helper()
	c := &fakeClient{ctx: t.Context(), files: files}
	c.next = &frontdv1.Request{Inputs: []*frontdv1.Source{c.byDigest(input)}, Emit: "records"}
	explanation, err := e.Converse(Compile, c)
	if err != nil {
		t.Fatal(err)
	}
	return c, explanation
}

func TestWhatGatheringAsksFor(t *testing.T) {
	e := newEngine()
	files := map[string]string{"main.td": `include "a.td"`, "new.td": `include "a.td" def n;`, "a.td": `include "b.td"`, "b.td": "def b;"}
	wantTrips := func(input string, want ...string) {
		t.Helper()
		c, _ := compile(t, e, files, input)
		if !slices.Equal(c.trips, want) || !strings.Contains(c.output, "def b {") {
			t.Errorf("%s: got %q, want %q; the output is %q", input, c.trips, want, c.output)
		}
	}
	wantTrips("main.td", "main.td", "?a.td", "a.td", "?b.td", "b.td")
	wantTrips("main.td", "?a.td ?b.td")
	wantTrips("new.td", "new.td", "?a.td ?b.td")
	files["b.td"] += " def c;"
	wantTrips("main.td", "?a.td ?b.td", "b.td")

	// Of the 12 files gathered, 5 had to be parsed.
	if trees := e.trees.Status(); trees.GetHits() != 7 || trees.GetMisses() != 5 {
		t.Errorf("got %v", trees)
	}
}

func TestAWrongHintIsNoPartOfTheKey(t *testing.T) {
	e := newEngine()
	files := map[string]string{"main.td": `include "a.td"`, "a.td": "def a;"}
	compile(t, e, files, "main.td")
	files["main.td"] = "def alone;"
	if c, _ := compile(t, e, files, "main.td"); !slices.Equal(c.trips, []string{"main.td ?a.td"}) {
		t.Errorf("got %q", c.trips)
	}
	files["a.td"] = "def edited;"
	if _, x := compile(t, e, files, "main.td"); x.GetOutput() != frontdv1.Origin_ORIGIN_MEMORY || x.GetFiles() != 1 {
		t.Errorf("got %v", x)
	}
}

func TestAHistoryKeepsThreeVersionsForEachSetOfOptions(t *testing.T) {
	var h history
	add := func(unit, options, output byte, wantKept, wantSuperseded string) {
		t.Helper()
		var superseded history
		h, superseded = h.with(&version{key: cache.Key{unit}, optionsKey: cache.Key{options}, outputs: []cache.Key{{output}}})
		if names(h) != wantKept || names(superseded) != wantSuperseded {
			t.Errorf("after %c, %q are kept and %q superseded", unit, names(h), names(superseded))
		}
	}
	add('a', 1, 1, "a", "")
	add('X', 2, 1, "Xa", "")
	add('b', 1, 1, "bXa", "")
	add('c', 1, 1, "cbXa", "")
	add('a', 1, 2, "acbX", "")
	add('a', 1, 1, "acbX", "")
	if got, want := h.latest().outputs, []cache.Key{{1}, {2}}; !slices.Equal(got, want) {
		t.Errorf("the outputs are %x", got)
	}
	add('d', 1, 1, "dacX", "b")
}

func names(h history) string {
	var firstBytes []byte
	for _, v := range h {
		firstBytes = append(firstBytes, v.key[0])
	}
	return string(firstBytes)
}

func TestWarningsAreCappedAndErrorsAreNot(t *testing.T) {
	warning := source.Diagnostic{Severity: source.Warning}
	lateError := source.Diagnostic{Severity: source.Error, Message: "late"}
	all := append(slices.Repeat([]source.Diagnostic{warning}, 6000), lateError)
	want := []source.Diagnostic{warning, {Severity: source.Note, Message: "further warnings and notes are left out"}, lateError}
	if diff := cmp.Diff(want, capWarnings(all)[4999:]); diff != "" {
		t.Error(diff)
	}
}

func TestOutputsAreSentInChunksOfAMebibyte(t *testing.T) {
	sizes := func(file frontends.Output) (all []int) {
		for _, response := range responses(file, "") {
			all = append(all, len(response.GetChunk().GetData()))
		}
		return all
	}
	if got := sizes(frontends.Output{Chunks: [][]byte{make([]byte, 1<<20+5), nil, {1}}}); !slices.Equal(got, []int{1 << 20, 5, 1}) {
		t.Errorf("got %v", got)
	}
	if got := sizes(frontends.Output{}); !slices.Equal(got, []int{0}) {
		t.Errorf("for an empty file, got %v", got)
	}
}
