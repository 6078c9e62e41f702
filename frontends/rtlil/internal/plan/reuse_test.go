package plan

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

type cacheByName map[string][][]byte

func (c cacheByName) Get(m *netlist.Module) ([][]byte, bool) { return c[m.Name], c[m.Name] != nil }
func (c cacheByName) Put(m *netlist.Module, chunks [][]byte) { c[m.Name] = chunks }

func TestOnlyModulesThatTheCacheLacksArePrinted(t *testing.T) {
	// Each module's text is its name and a filler, so many times.
	output := func(cache Cache, filler string, limits *source.Limits) (string, error) {
		p := &Plan{}
		for i, count := range []int{300_000, 3, 5000} {
			m := &netlist.Module{Name: strconv.Itoa(i)}
			m.Scopes = []netlist.Scope{{Module: m}}
			p.Text("<")
			p.Once(m, func(w *Writer) { w.Put(m.Name) })
			p.Text(":")
			p.Each(m, func(*netlist.Scope) int { return count }, func(w *Writer, _ int) { w.Put(filler) })
			p.Text(">")
		}
		chunks, err := p.RunWith(t.Context(), limits, cache)
		return string(bytes.Join(chunks, nil)), err
	}
	cache := cacheByName{}
	if _, err := output(cache, "a", &source.Limits{}); err != nil {
		t.Fatal(err)
	}
	delete(cache, "2")
	want := "<0:" + strings.Repeat("a", 300_000) + "><1:bbb><2:" + strings.Repeat("b", 5000) + ">"
	if got, err := output(cache, "b", &source.Limits{}); got != want || err != nil {
		t.Errorf("got %d bytes that end in %q, and %v", len(got), got[max(0, len(got)-20):], err)
	}
	limits, err := source.NewLimits(&pb.Limits{OutputBytes: 100_000})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := output(cache, "b", &limits); err == nil {
		t.Error("what is in the cache does not count against the limit")
	}
}

func TestAppendNumber(t *testing.T) {
	for n := uint64(0); n <= math.MaxUint32; n += 1 + n/5000 {
		if got, want := string(AppendNumber([]byte("n"), uint32(n))), "n"+strconv.FormatUint(n, 10); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}
