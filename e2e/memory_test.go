package e2e

import (
	"context"
	"fmt"
	"net"
	"runtime"
	"strings"
	"testing"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends/antlr"
	"github.com/frontd/frontd/frontends/ir"
	"github.com/frontd/frontd/frontends/rtlil"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// repeatNumbered repeats a text, with each @ replaced by the number of the copy.
func repeatNumbered(count int, text string) string {
	var all strings.Builder
	for i := range count {
		all.WriteString(strings.ReplaceAll(text, "@", fmt.Sprint(i)))
	}
	return all.String()
}

func cacheNamed(status *frontdv1.StatusResponse, name string) *frontdv1.CacheStatus {
	for _, cache := range status.GetCaches() {
		if cache.GetName() == name {
			return cache
		}
	}
	return nil
}

// Each expansion holds about 20 MiB, nearly all of it in the store that they share.
func TestExpansionsThatShareAStoreAllStay(t *testing.T) {
	dir := shortDir(t)
	p := serve(t, dir, "--cache-bytes", "128MiB")
	common := "class C<int n> { list<int> l = !range(n, !add(n, 1000)); }\n" + repeatNumbered(5000, "def d@ : C<@>;\n")
	frontdtest.WriteFile(t, dir+"/common.td", common)
	const units = 10
	for i := range units {
		top := fmt.Sprintf("%s/top%d.td", dir, i)
		frontdtest.WriteFile(t, top, fmt.Sprintf("include \"common.td\"\ndef extra%d;\n", i))
		request := &client.Request{Inputs: []string{top}, IncludeDirs: []string{dir}}
		_, err := p.client.Expand(t.Context(), request, frontdv1.Format_FORMAT_NONE)
		must(t, err)
	}
	if kept := cacheNamed(p.status(), "expansions").GetEntries(); kept != units {
		t.Errorf("%d of %d expansions are cached", kept, units)
	}
}

// serveHere runs a daemon in the test's own process, whose live heap the test can measure.
func serveHere(t *testing.T) *client.Client {
	socket := shortDir(t) + "/d.sock"
	listener, err := net.Listen("unix", socket)
	must(t, err)
	ctx, stop := context.WithCancel(t.Context())
	exited := make(chan error)
	d := daemon.New(tablegen.New(), rtlil.New(), ir.New(), antlr.New())
	go func() { exited <- d.Serve(ctx, listener, &frontdv1.DaemonOptions{CacheBytes: 1 << 30}) }()
	c := client.New(client.Options{Daemon: "unix:" + socket})
	t.Cleanup(func() {
		c.Close()
		stop()
		must(t, <-exited)
	})
	return c
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // a sync.Pool takes two collections to empty
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// Each request fills other caches than the one before, which must grow by about as much as the live heap does.
func TestStatusFollowsTheLiveHeap(t *testing.T) {
	const process = `wire width 8 \q@
wire width 8 \d@
process $p@
assign \d@ \q@
switch \c
case 1'1
assign \d@ \a
end
sync posedge \c
update \q@ \d@
end
`
	inputs := map[string]string{
		"a.td":   "class C<int n> { int a = n; list<int> l = [n, 1]; }\n" + repeatNumbered(20_000, "def d@ : C<@> { string s = \"s@\"; }\n"),
		"a.il":   "module \\m\nwire width 8 input 1 \\a\nwire input 2 \\c\n" + repeatNumbered(25_000, process) + "end\n",
		"a.bbae": repeatNumbered(10_000, "func f@ returns i64\narg p i64\nx = load i64 p\ny = add x @i64\nstore p y\nreturn y\nendfunc\n"),
		"a.g":    "class P extends Parser;\n" + repeatNumbered(2000, "r@ : A (B C | D s@)* E { f(); } | F (G)? H ;\ns@ : I J | K ;\n"),
	}
	for name, text := range inputs {
		t.Run(name, func(t *testing.T) {
			c := serveHere(t)
			request := &client.Request{Inputs: []string{t.TempDir() + "/" + name}}
			frontdtest.WriteFile(t, request.Inputs[0], text)
			measure := func(caches []string) (counted, live int64) {
				status, err := c.Status(t.Context())
				must(t, err)
				for _, name := range caches {
					counted += cacheNamed(status, name).GetBytes()
				}
				return counted, liveHeap()
			}
			type call func(context.Context, *client.Request, frontdv1.Format) (*client.Result, error)
			check := func(ask call, format frontdv1.Format, caches ...string) {
				countedBefore, liveBefore := measure(caches)
				result, err := ask(t.Context(), request, format)
				must(t, err)
				if !result.OK {
					t.Fatal(result.Diagnostics)
				}
				counted, live := measure(caches)
				ratio := float64(counted-countedBefore) / float64(live-liveBefore)
				t.Logf("%v: %.2f of %d KiB", caches, ratio, (live-liveBefore)>>10)
				if ratio < 0.75 || ratio > 1.25 {
					t.Errorf("%v grew by %.2f times as much as the live heap", caches, ratio)
				}
			}
			check(c.Parse, frontdv1.Format_FORMAT_NONE, "trees")
			check(c.Expand, frontdv1.Format_FORMAT_NONE, "checkpoints", "expansions")
			check(c.Expand, frontdv1.Format_FORMAT_JSON, "outputs")
		})
	}
}
