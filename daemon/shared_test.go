package daemon_test

import (
	"context"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	repb "github.com/bazelbuild/remote-apis/build/bazel/remote/execution/v2"
	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/sys/endpoint"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/remotecache"
	"github.com/frontd/frontd/internal/testing/remoteexecutor"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// withLongTimeout waits for the cache as long as a busy test machine may need, unless the options say otherwise.
func withLongTimeout(remote *frontdv1.RemoteCacheOptions) *frontdv1.RemoteCacheOptions {
	if remote.GetTimeout() == nil {
		remote.Timeout = durationpb.New(time.Minute)
	}
	return remote
}

func serveSharing(t *testing.T, remote *frontdv1.RemoteCacheOptions) *server {
	return serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30, RemoteCache: withLongTimeout(remote)}, tablegen.New())
}

func TestASecondDaemonGetsHits(t *testing.T) {
	sizes := []int{0, 100, 3000, 200_000, 5 << 20}
	for name, cache := range map[string]*remotecache.Server{
		"no batch limit": {},
		"small batches":  {BatchBytes: 600, Instance: "farm/main"},
		"broken streams": {BatchBytes: 4096, BreakReads: true},
	} {
		t.Run(name, func(t *testing.T) {
			remote := &frontdv1.RemoteCacheOptions{Address: "grpc://" + cache.Start(t), Instance: cache.Instance}
			first := serveSharing(t, remote)
			first.wantFrom(computed, warned("def a;"))
			for i, size := range sizes {
				first.client.Remember(t.Context(), [32]byte{byte(i)}, noise(size))
			}
			first.stop()

			dir := t.TempDir()
			second := serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30, RemoteCache: remote, DiskCache: dir, DiskBytes: 1 << 30}, tablegen.New())
			second.wantFrom(fromShared, warned("def a;"))
			for i, size := range sizes {
				second.wantRecalled(byte(i), noise(size))
			}
			if shared := second.cache("shared"); shared.GetErrors() > 0 || cache.Calls("Read") == 0 || cache.Calls("BatchReadBlobs") == 0 {
				t.Errorf("got %v", shared)
			}
			second.stop()
			serveOnDisk(t, dir, 1<<30).wantFrom(fromDisk, warned("def a;"))
			if n := cache.Calls("UpdateActionResult"); n != 1+len(sizes) {
				t.Errorf("%d results were stored", n)
			}
		})
	}
}

// Bazel's reference server has no BatchReadBlobs.
func TestSharingThroughBazelsReferenceServer(t *testing.T) {
	t.Parallel()
	remote := &frontdv1.RemoteCacheOptions{Address: "grpc://" + remoteexecutor.Start(t)}
	sizes := []int{0, 100, 200_000, 5 << 20}
	computeAll := func(s *server, name string, firstKey int) {
		s.wantFrom(computed, warned("def "+name+";"))
		for i, size := range sizes {
			s.client.Remember(t.Context(), [32]byte{byte(firstKey + i)}, noise(size))
		}
	}
	wantAll := func(s *server, origin frontdv1.Origin, name string, firstKey int) {
		s.wantFrom(origin, warned("def "+name+";"))
		for i, size := range sizes {
			s.wantRecalled(byte(firstKey+i), noise(size))
		}
	}

	// These results reach the server only because they are hit on disk later.
	dir := t.TempDir()
	alone := serveOnDisk(t, dir, 1<<30)
	computeAll(alone, "old", 0)
	alone.stop()

	first := serveWith(t, &frontdv1.DaemonOptions{
		CacheBytes: 1 << 30, DiskCache: dir, DiskBytes: 1 << 30, RemoteCache: withLongTimeout(remote),
	}, tablegen.New())
	wantAll(first, fromDisk, "old", 0)
	computeAll(first, "new", 10)
	first.flush()
	frontdtest.WantMessage(t, first.cache("shared"), `name: "shared" misses: 1`)

	second := serveSharing(t, remote)
	wantAll(second, fromShared, "old", 0)
	wantAll(second, fromShared, "new", 10)
	frontdtest.WantMessage(t, second.cache("shared"), `name: "shared" hits: 10`)
}

func TestWarmRequestsMakeNoCalls(t *testing.T) {
	cache := &remotecache.Server{}
	s := serveSharing(t, &frontdv1.RemoteCacheOptions{Address: cache.Start(t)})
	s.wantFrom(computed, warned("def a;"))
	for range 20 {
		s.wantFrom(fromMemory, warned("def a;"))
	}
	s.flush()
	if lookups, updates := cache.Calls("GetActionResult"), cache.Calls("UpdateActionResult"); lookups != 1 || updates != 1 {
		t.Errorf("there were %d lookups and %d updates", lookups, updates)
	}
}

func TestAnOutageLosesNoResult(t *testing.T) {
	t.Parallel()
	var down atomic.Bool
	cache := &remotecache.Server{Before: failWhile(&down)}
	remote := &frontdv1.RemoteCacheOptions{Address: cache.Start(t)}
	s := serveSharing(t, remote)
	s.wantFrom(computed, warned("def before;"))
	s.client.Remember(t.Context(), [32]byte{1}, []byte("before"))
	s.flush()

	down.Store(true)
	cache.Clear()
	s.wantFrom(computed, warned("def during;"))
	s.client.Remember(t.Context(), [32]byte{2}, []byte("during"))
	s.flush()
	down.Store(false)
	s.await("what was made during the outage, with no further request", func() bool { return cache.Results() == 2 })

	s.wantFrom(fromMemory, warned("def before;"))
	s.wantRecalled(1, []byte("before"))
	s.await("what the cache lost, after a hit", func() bool { return cache.Results() == 4 })

	other := serveSharing(t, remote)
	other.wantFrom(fromShared, warned("def before;"))
	other.wantFrom(fromShared, warned("def during;"))
	other.wantRecalled(1, []byte("before"))
	other.wantRecalled(2, []byte("during"))
}

func failWhile(down *atomic.Bool) func(context.Context, string) error {
	return func(context.Context, string) error {
		if down.Load() {
			return status.Error(codes.Unavailable, "down")
		}
		return nil
	}
}

func TestRefusalsAreLoggedAndExplained(t *testing.T) {
	const secret = "k3y"
	refuse := func(code codes.Code, methods ...string) *remotecache.Server {
		return &remotecache.Server{Before: func(_ context.Context, method string) error {
			if slices.Contains(methods, method) {
				return status.Errorf(code, "not for '%s'", secret)
			}
			return nil
		}}
	}
	for want, cache := range map[string]*remotecache.Server{
		"refuses the credentials: Unauthenticated: not for '[redacted]'": refuse(codes.Unauthenticated, "GetCapabilities"),
		"refuses reads: PermissionDenied":                                refuse(codes.PermissionDenied, "GetActionResult"),
		"refuses writes: PermissionDenied":                               refuse(codes.PermissionDenied, "UpdateActionResult"),
		"refuses writes: ResourceExhausted":                              refuse(codes.ResourceExhausted, "BatchUpdateBlobs"),
		"bytes: InvalidArgument: not for":                                refuse(codes.InvalidArgument, "BatchUpdateBlobs"),
		"its capabilities do not allow updates":                          {UpdatesDisabled: true},
		"bytes: its capabilities allow 10":                               {MaxBlobBytes: 10},
		"does not take SHA-256 digests":                                  {DigestFunction: repb.DigestFunction_BLAKE3},
		"instance's name: InvalidArgument: there is no instance":         {Instance: "other"},
	} {
		t.Run(want, func(t *testing.T) {
			log := captureLog(t)
			s := serveSharing(t, &frontdv1.RemoteCacheOptions{Address: cache.Start(t), Headers: []string{"x-api-key=" + secret}})
			result := s.compile(warned("def a;"), "records")
			s.stop()
			explained := strings.Join(result.Explanation.GetSharedCacheProblems(), "\n")
			for _, text := range []string{explained, log()} {
				if !result.OK || !strings.Contains(text, want) || strings.Contains(text, secret) {
					t.Errorf("got:\n%s", text)
				}
			}
		})
	}
}

func TestAReadOnlyDaemonWritesNothing(t *testing.T) {
	cache := &remotecache.Server{}
	address := cache.Start(t)
	writer := serveSharing(t, &frontdv1.RemoteCacheOptions{Address: address})
	writer.wantFrom(computed, warned("def a;"))
	writer.stop()
	reader := serveSharing(t, &frontdv1.RemoteCacheOptions{Address: address, ReadOnly: true})
	reader.wantFrom(fromShared, warned("def a;"))
	reader.wantFrom(computed, warned("def b;"))
	reader.stop()
	if cache.Calls("FindMissingBlobs") != 1 || cache.Calls("UpdateActionResult") != 1 {
		t.Error("it wrote")
	}
}

func TestALostOrDamagedBlobIsAMiss(t *testing.T) {
	cache := &remotecache.Server{}
	remote := &frontdv1.RemoteCacheOptions{Address: cache.Start(t)}
	round := func(origin frontdv1.Origin, large []byte) {
		t.Helper()
		s := serveSharing(t, remote)
		s.wantFrom(origin, warned("def a;"))
		s.wantRecalled(1, large)
		s.client.Remember(t.Context(), [32]byte{1}, noise(2<<20))
		s.stop()
	}
	round(computed, nil)
	cache.Spoil(func([]byte) []byte { return nil })
	round(computed, nil)
	round(fromShared, noise(2<<20)) // they were stored again
	cache.Spoil(func(blob []byte) []byte { return append(blob, 0) })
	round(computed, nil)
}

func TestPassingFailuresAreRetried(t *testing.T) {
	const delay = 300 * time.Millisecond
	later, err := status.New(codes.FailedPrecondition, "not yet").WithDetails(&errdetails.RetryInfo{RetryDelay: durationpb.New(delay)})
	if err != nil {
		t.Fatal(err)
	}
	cache := &remotecache.Server{}
	var askedToWait atomic.Int64
	cache.Before = func(_ context.Context, method string) error {
		switch n := cache.Calls(method); {
		case n == 1 && method == "GetActionResult":
			askedToWait.Store(time.Now().UnixNano())
			return later.Err()
		case n == 2 && method == "GetActionResult" && time.Since(time.Unix(0, askedToWait.Load())) < delay:
			t.Error("the retry came too soon")
		case n == 1 && method != "GetCapabilities":
			return status.Error(codes.Unavailable, "for a moment")
		}
		return nil
	}
	remote := &frontdv1.RemoteCacheOptions{Address: cache.Start(t)}
	for _, origin := range []frontdv1.Origin{computed, fromShared} {
		s := serveSharing(t, remote)
		s.wantFrom(origin, warned("def a;"))
		s.flush()
		if s.cache("shared").GetErrors() > 0 {
			t.Errorf("got %v", s.cache("shared"))
		}
	}
}

func TestASlowOrDeadCacheFailsNothing(t *testing.T) {
	hanging := &remotecache.Server{Before: func(ctx context.Context, _ string) error {
		<-ctx.Done()
		return ctx.Err()
	}}
	refusing := &remotecache.Server{Before: func(context.Context, string) error { return status.Error(codes.PermissionDenied, "no") }}
	mute, err := net.Listen("tcp", "127.0.0.1:0") // it never accepts
	if err != nil {
		t.Fatal(err)
	}
	defer mute.Close() //nolint:errcheck // nothing was sent
	for _, address := range []string{hanging.Start(t), refusing.Start(t), mute.Addr().String(), "unix:" + t.TempDir() + "/none"} {
		s := serveSharing(t, &frontdv1.RemoteCacheOptions{Address: address, Timeout: durationpb.New(20 * time.Millisecond)})
		const requests = 20
		for i := range requests {
			s.wantFrom(computed, warned("def d"+strings.Repeat("x", i)+";"))
		}
		if shared := s.cache("shared"); shared.GetMisses() != requests || shared.GetErrors() < requests {
			t.Errorf("%s: got %v", address, shared)
		}
	}
	// After a failure, requests do not each wait for the cache. That would be 80 calls, to read and to write.
	if n := hanging.Calls("GetCapabilities") + refusing.Calls("GetCapabilities"); n > 30 {
		t.Errorf("there were %d calls", n)
	}
}

func TestACacheThatComesBackIsUsedAgain(t *testing.T) {
	t.Parallel()
	var down atomic.Bool
	cache := &remotecache.Server{Before: failWhile(&down)}
	remote := &frontdv1.RemoteCacheOptions{Address: cache.Start(t)}
	first := serveSharing(t, remote)
	second := serveSharing(t, remote)
	first.client.Remember(t.Context(), [32]byte{1}, []byte("kept"))
	first.stop()
	down.Store(true)
	second.wantRecalled(1, nil)
	down.Store(false)
	second.await("a hit", func() bool {
		_, found := second.client.Recall(t.Context(), [32]byte{1})
		return found
	})
}

func TestSharedCacheWithTLSAndHeaders(t *testing.T) {
	const secret = "s3cr3t-of-the-farm"
	serverFiles, clientFiles := certificates(t)
	credentials, err := endpoint.ServerTLS(serverFiles)
	if err != nil {
		t.Fatal(err)
	}
	cache := &remotecache.Server{Before: func(ctx context.Context, _ string) error {
		headers, _ := metadata.FromIncomingContext(ctx)
		if got := strings.Join(append(headers.Get("x-team"), headers.Get("authorization")...), ","); got != "a=b,Bearer "+secret {
			return status.Errorf(codes.Unauthenticated, "%s is not known", got)
		}
		return nil
	}}
	address := "grpcs://" + cache.Start(t, grpc.Creds(credentials))
	file := (&server{T: t}).write(t.TempDir(), "headers", "\r\nAuthorization = Bearer "+secret+"\r\n") + "/headers"
	log := captureLog(t)
	for _, step := range []struct {
		team   string
		origin frontdv1.Origin
	}{{"a=b", computed}, {"a=b", fromShared}, {"other", computed}} {
		s := serveSharing(t, &frontdv1.RemoteCacheOptions{Address: address, Tls: clientFiles, Headers: []string{"x-team=" + step.team}, HeaderFile: file})
		s.wantFrom(step.origin, warned("def a;"))
		s.stop()
	}
	if !strings.Contains(log(), "is not known") || strings.Contains(log(), secret) {
		t.Errorf("the log has:\n%s", log())
	}
}
