package reapi

import (
	"bytes"
	"context"
	"io"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/internal/testing/remotecache"
	"github.com/frontd/frontd/internal/testing/remoteexecutor"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// longTimeout is more than a busy test machine needs.
const longTimeout = time.Minute

func connect(t *testing.T, address string, timeout time.Duration) *Cache {
	t.Helper()
	c, err := New(&frontdv1.RemoteCacheOptions{Address: address, Timeout: durationpb.New(timeout)}, "test")
	must(t, err)
	t.Cleanup(func() { must(t, c.Close()) })
	return c
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func content(size int) []byte { return bytes.Repeat([]byte("0123456"), size)[:size] }

func wantBlob(t *testing.T, c *Cache, key cache.Key, want []byte) {
	t.Helper()
	if got, err := c.Get(t.Context(), key); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %d bytes and %v, want %d bytes", len(got), err, len(want))
	}
}

func TestUnimplementedBatchCallsAreTriedOnceAndAreNoFailure(t *testing.T) {
	server := &remotecache.Server{Before: func(_ context.Context, method string) error {
		if strings.HasPrefix(method, "Batch") {
			return status.Error(codes.Unimplemented, "no batches")
		}
		return nil
	}}
	c := connect(t, server.Start(t), longTimeout)
	for i, size := range []int{3 << 20, 1, 1000} {
		key := cache.Key{byte(i)}
		must(t, c.Put(t.Context(), key, content(size), time.Second))
		wantBlob(t, c, key, content(size))
	}
	if reads, updates := server.Calls("BatchReadBlobs"), server.Calls("BatchUpdateBlobs"); reads != 1 || updates != 1 {
		t.Errorf("there were %d batch reads and %d batch updates", reads, updates)
	}
	if problems := c.Problems(); len(problems) > 0 {
		t.Errorf("got %q", problems)
	}
}

// throttle forwards connections to a test's server, and passes on its answers at about a mebibyte a second.
func throttle(t *testing.T, address string) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { must(t, listener.Close()) })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go forwardSlowly(client, address)
		}
	}()
	return listener.Addr().String()
}

// forwardSlowly returns when either side hangs up.
func forwardSlowly(client net.Conn, address string) {
	defer client.Close() //nolint:errcheck // a failure shows at the client
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	go func() {
		_, _ = io.Copy(server, client)
		_ = server.Close()
	}()
	for err == nil {
		_, err = io.CopyN(client, server, 32<<10)
		time.Sleep(30 * time.Millisecond)
	}
}

func TestADownloadMayOutlastTheTimeoutButNotItsCost(t *testing.T) {
	t.Parallel()
	for name, start := range map[string]func(testing.TB) string{
		"the mock":                 func(t testing.TB) string { return (&remotecache.Server{}).Start(t) },
		"Bazel's reference server": remoteexecutor.Start,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const timeout = 2 * time.Second
			address := start(t)
			blob := content(5 << 20) // it takes over twice the timeout
			cheap := cache.Key{1}
			costly := cache.Key{2}
			direct := connect(t, address, longTimeout)
			must(t, direct.Put(t.Context(), cheap, blob, time.Millisecond))
			must(t, direct.Put(t.Context(), costly, blob, time.Hour))
			wantBlob(t, direct, cheap, blob)

			slow := connect(t, throttle(t, address), timeout)
			if data, err := slow.Get(t.Context(), cheap); data != nil || KindOf(err) != TooSlow {
				t.Errorf("got %d bytes and %v", len(data), err)
			}
			wantBlob(t, slow, costly, blob) // after an outage, this would not be tried
			if problems := slow.Problems(); len(problems) != 1 || !strings.Contains(problems[0], "given up") {
				t.Errorf("got %q", problems)
			}
		})
	}
}

func TestInliningEndsWithATimeout(t *testing.T) {
	var timesOut atomic.Bool
	server := &remotecache.Server{Inline: true, Before: func(context.Context, string) error {
		if timesOut.Load() {
			return status.Error(codes.DeadlineExceeded, "too slow")
		}
		return nil
	}}
	c := connect(t, server.Start(t), longTimeout)
	must(t, c.Put(t.Context(), cache.Key{}, content(500_000), time.Second))
	wantBlob(t, c, cache.Key{}, content(500_000))

	timesOut.Store(true)
	if _, err := c.Get(t.Context(), cache.Key{}); KindOf(err) != Outage {
		t.Errorf("got %v", err)
	}
	timesOut.Store(false)
	c.reads.endOutagePause()
	wantBlob(t, c, cache.Key{}, content(500_000))
	if streams := server.Calls("Read"); streams != 1 || c.Recoveries() != 1 || len(c.Problems()) > 0 {
		t.Errorf("there were %d streams and %d recoveries, and the problems are %q", streams, c.Recoveries(), c.Problems())
	}
}

func TestPutIfMissingLoadsOnlyWhatTheCacheLacks(t *testing.T) {
	server := &remotecache.Server{}
	c := connect(t, server.Start(t), longTimeout)
	loads := 0
	wantLoads := func(want int) {
		t.Helper()
		load := func() []byte {
			loads++
			return content(100)
		}
		must(t, c.PutIfMissing(t.Context(), cache.Key{}, load, 0))
		if loads != want {
			t.Errorf("there were %d loads, want %d", loads, want)
		}
		wantBlob(t, c, cache.Key{}, content(100))
	}
	wantLoads(1)
	wantLoads(1)
	server.Spoil(func([]byte) []byte { return nil }) // the result stays, and its blob is evicted
	wantLoads(2)
}

func TestARefusedEntryDoesNotHoldUpOthers(t *testing.T) {
	c := connect(t, (&remotecache.Server{MaxBlobBytes: 1000}).Start(t), longTimeout)
	if err := c.Put(t.Context(), cache.Key{1}, content(1001), 0); KindOf(err) != EntryRefused {
		t.Errorf("got %v", err)
	}
	must(t, c.Put(t.Context(), cache.Key{2}, content(1000), 0))
	if problems := c.Problems(); len(problems) != 1 || !strings.Contains(problems[0], "1001 bytes") {
		t.Errorf("got %q", problems)
	}
}

func TestARefusalOfWritesLastsUntilAWriteSucceeds(t *testing.T) {
	var refuses atomic.Bool
	server := &remotecache.Server{Before: func(_ context.Context, method string) error {
		if refuses.Load() && method == "UpdateActionResult" {
			return status.Error(codes.PermissionDenied, "no")
		}
		return nil
	}}
	c := connect(t, server.Start(t), longTimeout)
	present := cache.Key{1}
	must(t, c.Put(t.Context(), present, content(10), 0))
	refuses.Store(true)
	if err := c.Put(t.Context(), cache.Key{2}, content(10), 0); KindOf(err) != Refused {
		t.Errorf("got %v", err)
	}
	wantBlob(t, c, present, content(10))

	c.writes.until = time.Time{} // the pause is over
	must(t, c.PutIfMissing(t.Context(), present, nil, 0))
	if len(c.Problems()) != 1 {
		t.Errorf("after a lookup, got %q", c.Problems())
	}
	refuses.Store(false)
	must(t, c.Put(t.Context(), cache.Key{2}, content(10), 0))
	if len(c.Problems()) != 0 {
		t.Errorf("after a write, got %q", c.Problems())
	}
}

func TestRedact(t *testing.T) {
	headers := metadata.Pairs("authorization", "Basic c2VjcmV0", "x-key", "c2VjcmV0LW1vcmU", "x-team", "a", toolHeader, "frontd")
	for message, want := range map[string]string{
		"token=c2VjcmV0x":     "token=[redacted]x",
		"c2VjcmV0LW1vcmU?":    "[redacted]?",
		"a has a bad name, a": "[redacted] has [redacted] bad name, [redacted]",
		"frontd is unknown":   "frontd is unknown",
	} {
		if got := redact(message, headers); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAWrongHeaderIsNotQuoted(t *testing.T) {
	for _, line := range []string{"secret", "=secret", "two words=secret", "name=s\u00e9cret"} {
		_, err := headers(&frontdv1.RemoteCacheOptions{Headers: []string{"a=b", line}}, "test")
		if err == nil || err.Error() != "header 2 is not NAME=VALUE in printable ASCII" {
			t.Errorf("%q: got %v", line, err)
		}
	}
}
