package store

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/disk"
	"github.com/frontd/frontd/daemon/internal/reapi"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/internal/testing/remotecache"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// key is the one key that these tests use.
var key = cache.Key{1}

// A testStore is closed when its test ends.
type testStore struct {
	*Store
	t *testing.T
}

// open leaves out the disk if dir is empty, and the shared cache if address is.
func open(t *testing.T, dir, address string, timeout time.Duration) testStore {
	t.Helper()
	var local *disk.Cache
	if dir != "" {
		local = disk.New(dir, 1<<30)
	}
	var shared *reapi.Cache
	if address != "" {
		var err error
		shared, err = reapi.New(&frontdv1.RemoteCacheOptions{Address: address, Timeout: durationpb.New(timeout)}, "test")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = shared.Close() })
	}
	s, err := New(local, shared, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close(t.Context()) })
	return testStore{Store: s, t: t}
}

func (s testStore) await(what string, done func() bool) {
	s.t.Helper()
	for start := time.Now(); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			s.t.Fatalf("still waiting for %s", what)
		}
	}
}

func (s testStore) flush() {
	s.t.Helper()
	s.await("the writes", func() bool {
		var pending int64
		for _, status := range s.Status() {
			pending += status.GetPendingWrites()
		}
		return pending == 0
	})
}

func (s testStore) want(want *Entry, wantOrigin frontdv1.Origin) {
	s.t.Helper()
	now := func(_ int, decompress func() error) error { return decompress() }
	if got, origin := s.Get(s.t.Context(), key, now); origin != wantOrigin || !cmp.Equal(got, want) {
		s.t.Errorf("got %.100v from %v, want it from %v", got, origin, wantOrigin)
	}
}

// entryOf returns an entry that does not compress.
func entryOf(size int) *Entry {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it never fails
	return &Entry{Files: []frontends.Output{{Chunks: [][]byte{data}}}, Cost: time.Millisecond}
}

func TestASharedHitIsCopiedToTheDiskAndNotSentBack(t *testing.T) {
	server := &remotecache.Server{}
	address := server.Start(t)
	first := open(t, "", address, time.Minute)
	first.Put(key, entryOf(100))
	first.flush()

	second := open(t, t.TempDir(), address, time.Minute)
	second.want(entryOf(100), frontdv1.Origin_ORIGIN_SHARED_CACHE)
	second.flush()
	second.want(entryOf(100), frontdv1.Origin_ORIGIN_DISK)
	second.flush()
	if lookups, updates := server.Calls("GetActionResult"), server.Calls("UpdateActionResult"); lookups != 1 || updates != 1 {
		t.Errorf("there were %d lookups and %d updates", lookups, updates)
	}
}

func TestALocalHitIsCheckedOnceInAnInterval(t *testing.T) {
	server := &remotecache.Server{}
	s := open(t, "", server.Start(t), time.Minute)
	e := entryOf(100)
	defer runtime.KeepAlive(e) // as the cache in memory does, since the publisher holds only a weak pointer
	hitAndWant := func(wantLookups, wantUpdates int) {
		t.Helper()
		for range 10 {
			s.Publish(key, e)
		}
		s.flush()
		if lookups, updates := server.Calls("GetActionResult"), server.Calls("UpdateActionResult"); lookups != wantLookups || updates != wantUpdates {
			t.Errorf("there were %d lookups and %d updates, want %d and %d", lookups, updates, wantLookups, wantUpdates)
		}
	}
	letIntervalPass := func() { s.publisher.checks[key] = check{at: time.Now().Add(-recheckInterval)} }

	hitAndWant(1, 1)
	hitAndWant(1, 1)
	letIntervalPass()
	hitAndWant(2, 1)
	server.Clear()
	letIntervalPass()
	hitAndWant(3, 2)
}

func TestAPostponedEntryComesFromTheDiskOnceMemoryHasLostIt(t *testing.T) {
	t.Parallel()
	var down atomic.Bool
	server := &remotecache.Server{Before: func(context.Context, string) error {
		if down.Load() {
			return status.Error(codes.Unavailable, "down")
		}
		return nil
	}}
	address := server.Start(t)
	s := open(t, t.TempDir(), address, time.Minute)
	down.Store(true)
	e := entryOf(100)
	inMemory := weak.Make(e)
	s.Put(key, e)
	s.await("the entry to be collected", func() bool {
		runtime.GC()
		return inMemory.Value() == nil
	})
	s.flush()
	down.Store(false)
	s.await("the upload", func() bool { return server.Results() == 1 })
	open(t, "", address, time.Minute).want(entryOf(100), frontdv1.Origin_ORIGIN_SHARED_CACHE)
}

func TestASlowDownloadIsNoErrorAndIsNotSentBack(t *testing.T) {
	t.Parallel()
	server := &remotecache.Server{ReadPause: time.Hour}
	address := server.Start(t)
	first := open(t, "", address, time.Minute)
	first.Put(key, entryOf(200_000))
	first.flush()

	second := open(t, "", address, 2*time.Second)
	second.want(nil, frontdv1.Origin_ORIGIN_UNSPECIFIED)
	second.Put(key, entryOf(200_000))
	second.flush()
	if status, updates := second.Status()[0], server.Calls("UpdateActionResult"); status.GetErrors() != 0 || status.GetMisses() != 1 || updates != 1 {
		t.Errorf("after %d updates, got %v", updates, status)
	}
}

func TestAFullBacklogTakesOnlySmallTasks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBacklog(1, 1<<20)
		ran := 0
		task := func(context.Context) {
			time.Sleep(time.Second)
			ran++
		}
		got := []bool{b.add(5<<20, task), b.add(smallTaskBytes+1, task), b.add(smallTaskBytes, task)}
		b.close(t.Context())
		got = append(got, b.add(0, task))
		if want := []bool{true, false, true, false}; !cmp.Equal(got, want) || ran != 2 || b.pending() != 0 {
			t.Errorf("got %v, want %v; %d ran and %d are pending", got, want, ran, b.pending())
		}
	})
}
