package daemon_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/testing/protocmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const (
	computed   = frontdv1.Origin_ORIGIN_COMPUTED
	fromMemory = frontdv1.Origin_ORIGIN_MEMORY
	fromDisk   = frontdv1.Origin_ORIGIN_DISK
	fromShared = frontdv1.Origin_ORIGIN_SHARED_CACHE
)

func serveOnDisk(t *testing.T, dir string, bytes int64) *server {
	return serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30, DiskCache: dir, DiskBytes: bytes}, tablegen.New())
}

// warned has a dependency, and a warning with a note and an excerpt in Latin-1.
func warned(text string) *client.Request {
	request := frontdtest.Request(map[string]string{"main.td": "include \"inc.td\"\n" + text, "inc.td": "class C<int unused>; // caf\xe9"}, "main.td")
	request.Explain = true
	return request
}

// wantFrom wants all that a request gets in process, and from this origin.
func (s *server) wantFrom(origin frontdv1.Origin, request *client.Request) {
	s.Helper()
	want, err := frontdtest.InProcess(tablegen.New()).Compile(s.Context(), request, "records")
	s.must(err)
	got := s.compile(request, "records")
	if got.Explanation.GetOutput() != origin {
		s.Errorf("the output is %v, not %v", got.Explanation.GetOutput(), origin)
	}
	if got.OK != want.OK || frontdtest.Output(got) != frontdtest.Output(want) || !cmp.Equal(got.Dependencies, want.Dependencies) ||
		!cmp.Equal(got.Diagnostics, want.Diagnostics, protocmp.Transform()) {
		s.Errorf("got %.300v, want %.300v", got, want)
	}
}

func (s *server) wantRecalled(key byte, want []byte) {
	s.Helper()
	if got, found := s.client.Recall(s.Context(), [32]byte{key}); found != (want != nil) || !bytes.Equal(got, want) {
		s.Errorf("result %d: %d bytes, found: %v", key, len(got), found)
	}
}

func TestResultsOutliveARestart(t *testing.T) {
	dir := t.TempDir()
	requests := []*client.Request{warned(`def a { list<string> L = !listsplat("repeated", 300000); }`), warned("def wrong : Missing;")}
	s := serveOnDisk(t, dir, 1<<30)
	for _, request := range requests {
		s.wantFrom(computed, request)
	}
	s.client.Remember(t.Context(), [32]byte{1}, []byte("from a tool"))
	s.stop()

	s = serveOnDisk(t, dir, 1<<30)
	for _, request := range requests {
		s.wantFrom(fromDisk, request)
	}
	s.wantRecalled(1, []byte("from a tool"))
	s.flush()
	if disk := s.cache("disk"); disk.GetHits() != 3 || disk.GetEntries() != 3 || disk.GetBytes() > 50_000 || s.cache("expansions").GetMisses() > 0 {
		t.Errorf("got %v", s.status())
	}

	other := serveWith(t, &frontdv1.DaemonOptions{Build: "other", CacheBytes: 1 << 30, DiskCache: dir, DiskBytes: 1 << 30}, tablegen.New())
	other.wantFrom(computed, requests[1])
	other.wantRecalled(1, nil)
}

func TestADamagedEntryIsAMissAndIsMended(t *testing.T) {
	elsewhere := t.TempDir()
	s := serveOnDisk(t, elsewhere, 1<<20)
	s.wantFrom(computed, warned("def another;"))
	s.stop()
	another := frontdtest.ReadFile(t, frontdtest.Glob(t, elsewhere+"/*/*")[0])

	dir := t.TempDir()
	request := warned("def a;")
	s = serveOnDisk(t, dir, 1<<20)
	s.wantFrom(computed, request)
	s.stop()
	path := frontdtest.Glob(t, dir+"/*/*")[0]
	whole := frontdtest.ReadFile(t, path)
	flipped := []byte(whole)
	flipped[len(whole)/2] ^= 1
	for _, damaged := range []string{"", whole[:10], whole[:len(whole)-1], whole + "\n", string(flipped), strings.Repeat("\x00", len(whole)), another} {
		frontdtest.WriteFile(t, path, damaged)
		s = serveOnDisk(t, dir, 1<<20)
		s.wantFrom(computed, request)
		if s.cache("disk").GetErrors() != 1 {
			t.Errorf("got %v", s.cache("disk"))
		}
		s.stop()
		s = serveOnDisk(t, dir, 1<<20)
		s.wantFrom(fromDisk, request)
		s.stop()
	}
}

func TestTheDiskCacheKeepsWhatWasUsedLastWithinItsBound(t *testing.T) {
	const bound = 1 << 20
	dir := t.TempDir()
	data := noise(100_000)
	// With no memory to speak of, every Recall goes to the disk.
	s := serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1000, DiskCache: dir, DiskBytes: bound}, tablegen.New())
	s.flush()
	abandoned := "00/" + strings.Repeat("0", 64) + ".tmp1"
	s.write(dir, "notes.txt", "the user's", "00/notes.txt", "the user's", abandoned, "half")
	for _, name := range []string{"notes.txt", "00/notes.txt", abandoned} {
		s.must(os.Chtimes(filepath.Join(dir, name), time.Time{}, time.Now().Add(-time.Hour)))
	}
	for key := range byte(30) {
		s.client.Remember(t.Context(), [32]byte{key}, data)
		s.flush()
		s.wantRecalled(0, data)
		var total int
		for _, path := range frontdtest.Glob(t, dir+"/*/*") {
			total += len(frontdtest.ReadFile(t, path))
		}
		if total > bound {
			t.Fatalf("there are %d bytes", total)
		}
	}
	s.wantRecalled(1, nil)
	s.wantRecalled(29, data)
	if _, err := os.Stat(filepath.Join(dir, abandoned)); err == nil || frontdtest.ReadFile(t, dir+"/notes.txt") != frontdtest.ReadFile(t, dir+"/00/notes.txt") {
		t.Error("the wrong files were removed")
	}
}
