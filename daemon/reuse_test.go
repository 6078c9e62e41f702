package daemon_test

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"google.golang.org/protobuf/testing/protocmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// withoutCheckpoints is TableGen without its checkpoints, so that the caches hold only what the engine puts there.
func withoutCheckpoints(use func(frontends.Memo)) frontends.Frontend {
	return hooked{tablegen.New(), func(_ context.Context, unit *frontends.Unit) {
		use(unit.Memo)
		unit.Memo = nil
	}}
}

type checkpoint int64

func (c checkpoint) Size() int64 { return int64(c) }

func TestCheckpointsAreKeptByLimits(t *testing.T) {
	frontend := withoutCheckpoints(func(memo frontends.Memo) {
		if memo == nil {
			return
		}
		_, found := memo.Lookup(frontends.Key{1})
		memo.Explain(source.Diagnostic{Message: fmt.Sprint("found: ", found)})
		memo.Store(frontends.Key{1}, checkpoint(200<<20))
		memo.Store(frontends.Key{2}, checkpoint(1))
		memo.Forget(frontends.Key{2})
	})
	s := serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30}, frontend)
	request := func(text string, limits *frontdv1.Limits) *client.Request {
		r := frontdtest.Request(map[string]string{"main.td": text}, "main.td")
		r.Explain = true
		r.Limits = limits
		return r
	}
	for i, step := range []struct {
		limits *frontdv1.Limits
		want   string
	}{{nil, "found: false"}, {nil, "found: true"}, {&frontdv1.Limits{Errors: 1}, "found: false"}} {
		notes := s.compile(request(fmt.Sprintf("def d%d;", i), step.limits), "records").Explanation.GetNotes()
		if len(notes) != 1 || notes[0].GetMessage() != step.want || notes[0].GetPath() != "main.td" {
			t.Errorf("request %d: got %v", i, notes)
		}
	}
	if got := s.cache("checkpoints"); got.GetEntries() != 2 || got.GetBytes()>>20 != 400 || got.GetHits() != 1 || got.GetMisses() != 2 {
		t.Errorf("got %v", got)
	}
	result, err := frontdtest.InProcess(frontend).Compile(t.Context(), request("def a;", nil), "records")
	s.must(err)
	if len(result.Explanation.GetNotes()) > 0 {
		t.Error("there is a memo in process")
	}
}

func TestEditsDoNotGrowTheCaches(t *testing.T) {
	s := serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30}, withoutCheckpoints(func(frontends.Memo) {}))
	edit := func(n int) *client.Request {
		r := frontdtest.Request(map[string]string{"main.td": `include "a.td"`, "a.td": fmt.Sprintf("def d%d;", n)}, "main.td")
		r.Explain = true
		return r
	}
	// Other options make no edit.
	other := edit(0)
	other.Options = &frontdv1.TableGenOptions{Defines: []string{"A"}}
	s.wantDef(other, "d0")
	const edits = 500
	for n := range edits {
		s.wantDef(edit(n), fmt.Sprint("d", n))
		s.compile(edit(n), "json")
	}
	for name, want := range map[string]int64{"trees": 1 + 3 + 1, "expansions": 3 + 1, "outputs": 2*3 + 1} {
		if got := s.cache(name).GetEntries(); got != want {
			t.Errorf("there are %d %s, not %d", got, name, want)
		}
	}
	for _, kept := range []*client.Request{other, edit(edits - 3)} {
		if x := s.compile(kept, "records").Explanation; x.GetOutput() != frontdv1.Origin_ORIGIN_MEMORY || len(x.GetParsed()) > 0 {
			t.Errorf("got %v", x)
		}
	}
}

func TestAnEditThatIsOvertakenIsNotKept(t *testing.T) {
	held := make(chan bool, 1)
	release := make(chan bool)
	held <- true
	s := serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30}, withoutCheckpoints(func(frontends.Memo) {
		if len(held) > 0 && <-held {
			<-release
		}
	}))
	edit := func(name string) {
		s.wantDef(frontdtest.Request(map[string]string{"main.td": "def " + name + ";"}, "main.td"), name)
	}
	var slow sync.WaitGroup
	slow.Go(func() { edit("slow") })
	s.await("the first request", func() bool { return len(held) == 0 })
	for _, name := range []string{"a", "b", "c"} {
		edit(name)
	}
	close(release)
	slow.Wait()
	for _, name := range []string{"trees", "expansions", "outputs"} {
		if got := s.cache(name).GetEntries(); got != 3 {
			t.Errorf("there are %d %s", got, name)
		}
	}
}

func TestExplanations(t *testing.T) {
	s := serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30}, withoutCheckpoints(func(frontends.Memo) {}))
	dir := t.TempDir()
	t.Chdir(dir)
	request := &client.Request{Inputs: []string{"main.td"}, IncludeDirs: []string{"first", "second"}, Explain: true}
	want := func(emit, text string) {
		t.Helper()
		ignored := protocmp.IgnoreFields(&frontdv1.Explanation{}, "verb", "language", "inputs", "elapsed", "queued", "saved")
		frontdtest.WantMessage(t, s.compile(request, emit).Explanation, text, ignored)
	}
	const computed = " expansion: ORIGIN_COMPUTED output: ORIGIN_COMPUTED "
	s.write(dir, "main.td", `include "a.td"`, "second/a.td", "def a;", "second/b.td", "def b;")
	want("records", `files: 2 parsed: ["main.td", "second/a.td"]`+computed)
	want("records", `files: 2 seen_before: true output: ORIGIN_MEMORY`)
	want("json", `files: 2 seen_before: true expansion: ORIGIN_MEMORY output: ORIGIN_COMPUTED changes {kind: KIND_OUTPUT subject: "json"}`)
	s.write(dir, "second/a.td", `include "b.td"`)
	want("json", `files: 3 parsed: ["second/a.td", "second/b.td"] seen_before: true`+computed+
		`changes {kind: KIND_FILE_EDITED subject: "second/a.td"} changes {kind: KIND_FILE_ADDED subject: "second/b.td"}`)
	s.write(dir, "first/a.td", "def shadowing;")
	want("json", `files: 2 parsed: "first/a.td" seen_before: true`+computed+`changes {kind: KIND_FILE_ADDED subject: "first/a.td"}
		changes {kind: KIND_FILE_REMOVED subject: "second/a.td"} changes {kind: KIND_FILE_REMOVED subject: "second/b.td"}`)
	request.Options = &frontdv1.TableGenOptions{Defines: []string{"A"}}
	request.Limits = &frontdv1.Limits{Errors: 1}
	want("json", `files: 2 parsed: ["main.td", "first/a.td"] seen_before: true`+computed+
		`changes {kind: KIND_OPTION subject: "-D"} changes {kind: KIND_OPTION subject: "--max-errors"}`)

	status := s.status()
	usage := status.GetUsage()[0]
	frontdtest.WantMessage(t, usage, `language: "tablegen" requests: 6 files: 13 files_parsed: 7 expansions {computed: 4 memory: 1} outputs {computed: 5 memory: 1}`,
		protocmp.IgnoreFields(usage, "elapsed", "queued", "saved", "latency"))
	if usage.GetSaved().AsDuration() <= 0 || len(status.GetRecent()) != 6 || status.GetRecent()[5].GetSeenBefore() {
		t.Errorf("got %v", status)
	}
}

// noise returns bytes that do not compress.
func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it never fails
	return data
}

func TestToolResults(t *testing.T) {
	s := serve(t)
	for i, data := range [][]byte{{}, []byte("small"), noise(5<<20 + 1)} {
		key := [32]byte{byte(i)}
		if _, found := s.client.Recall(t.Context(), key); found {
			t.Errorf("result %d is there before it is stored", i)
		}
		s.client.Remember(t.Context(), key, data)
		if got, found := s.client.Recall(t.Context(), key); !found || !bytes.Equal(got, data) {
			t.Errorf("result %d: %d bytes, found: %v", i, len(got), found)
		}
	}

	stream, err := s.raw.Remember(t.Context())
	s.must(err)
	short := [32]byte{9}
	s.must(stream.Send(&frontdv1.RememberRequest{Key: short[:], SizeBytes: 2, Data: []byte("a")}))
	_, err = stream.CloseAndRecv()
	if _, found := s.client.Recall(t.Context(), short); err == nil || found {
		t.Errorf("half a result: %v, found: %v", err, found)
	}

	for _, address := range []string{client.Off, "unix:" + t.TempDir() + "/none"} {
		c := client.New(client.Options{Daemon: address, Fallback: daemon.New().InProcess()})
		c.Remember(t.Context(), short, []byte("a"))
		if _, found := c.Recall(t.Context(), short); found {
			t.Errorf("%s remembers", address)
		}
		s.must(c.Close())
	}
}
