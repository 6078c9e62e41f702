package disk

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/frontd/frontd/daemon/internal/cache"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const block = 4096

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func setAge(t *testing.T, path string, age time.Duration) {
	t.Helper()
	must(t, os.Chtimes(path, time.Time{}, time.Now().Add(-age)))
}

func TestTheBlobsUnusedForLongestMakeRoom(t *testing.T) {
	c := New(t.TempDir(), 10*block)
	for i := range byte(10) {
		must(t, c.Put(cache.Key{i}, []byte{i}))
		setAge(t, c.path(cache.Key{i}), time.Duration(100-i)*time.Hour)
	}
	if blob, err := c.Get(cache.Key{0}); err != nil || !bytes.Equal(blob, []byte{0}) {
		t.Fatalf("got %v and %v", blob, err)
	}
	must(t, c.Put(cache.Key{10}, []byte{10}))

	// One goes for the new blob, and one more to free a tenth.
	for i := range byte(11) {
		if got, want := exists(c.path(cache.Key{i})), i != 1 && i != 2; got != want {
			t.Errorf("blob %d exists: %v", i, got)
		}
	}
	var status frontdv1.CacheStatus
	c.Report(&status)
	if status.GetEntries() != 9 || status.GetBytes() != 9*block {
		t.Errorf("got %v", &status)
	}
}

func TestABlobOfOverHalfTheBoundIsNotKept(t *testing.T) {
	c := New(t.TempDir(), 10*block)
	must(t, c.Put(cache.Key{}, make([]byte, 5*block+1)))
	if blob, err := c.Get(cache.Key{}); blob != nil || err != nil {
		t.Errorf("got %d bytes and %v", len(blob), err)
	}
}

func TestTwoDaemonsKeepAFolderNearItsBound(t *testing.T) {
	const bound = 20
	dir := t.TempDir()
	daemons := []*Cache{New(dir, bound*block), New(dir, bound*block)}
	for i := range byte(100) {
		must(t, daemons[i%2].Put(cache.Key{i}, []byte{i}))
		// The other daemon may have written a tenth of the bound unseen, and the blob that took it past that.
		if files := len(daemons[0].list()); files > bound+bound/10+1 {
			t.Fatalf("there are %d files", files)
		}
	}
}

func TestASurveyRemovesOnlyAbandonedTemporaryFiles(t *testing.T) {
	c := New(t.TempDir(), 10*block)
	must(t, c.Put(cache.Key{}, []byte("blob")))
	path := c.path(cache.Key{})
	abandoned := path + temporaryMark + "1"
	ages := map[string]time.Duration{
		abandoned:                  time.Hour,
		path + temporaryMark + "2": time.Second,
		filepath.Join(filepath.Dir(path), "notes"+temporaryMark): time.Hour,
	}
	for path, age := range ages {
		must(t, os.WriteFile(path, []byte("text"), 0o600))
		setAge(t, path, age)
	}
	c.Survey()
	for path := range ages {
		if exists(path) == (path == abandoned) {
			t.Errorf("%s exists: %v", path, exists(path))
		}
	}
}
