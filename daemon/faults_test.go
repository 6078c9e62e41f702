package daemon_test

import (
	"context"
	"fmt"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A gate holds up the expansion of each unit that defines a macro, until it opens or the work is cancelled.
type gate struct {
	open    chan struct{}
	waiting atomic.Int64
}

func serveGated(t *testing.T) (*server, *gate) {
	g := &gate{open: make(chan struct{})}
	return serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30}, hooked{tablegen.New(), func(ctx context.Context, unit *frontends.Unit) {
		if proto.Size(unit.Options) == 0 {
			return
		}
		g.waiting.Add(1)
		defer g.waiting.Add(-1)
		select {
		case <-g.open:
		case <-ctx.Done():
		}
	}}), g
}

// gated looks long by its size.
func gated(n int) *client.Request {
	request := frontdtest.Request(map[string]string{"main.td": "def held; //" + strings.Repeat("x", 600_000)}, "main.td")
	request.Options = &frontdv1.TableGenOptions{Defines: []string{fmt.Sprint("N", n)}}
	return request
}

func TestSmallRequestsPassAQueueOfLongOnes(t *testing.T) {
	s, g := serveGated(t)
	var long sync.WaitGroup
	for n := range 10 {
		long.Go(func() { s.wantDef(gated(n), "held") })
	}
	s.await("a queue", func() bool {
		l := s.status().GetLoad()
		return l.GetQueued()+l.GetRunning() == 10 && l.GetQueued() >= 7
	})
	for n := range 10 {
		s.wantFrom(computed, warned(fmt.Sprintf("def d%d;", n)))
	}
	close(g.open)
	long.Wait()
}

func TestTheWorkOfAClientThatVanishesIsCancelled(t *testing.T) {
	s, g := serveGated(t)
	vanish := func(n int, once func() bool) {
		socket, err := net.Dial("tcp", s.address)
		s.must(err)
		c := client.New(client.Options{Dial: func(context.Context) (net.Conn, error) { return socket, nil }})
		defer c.Close()
		failed := make(chan error)
		go func() {
			_, err := c.Compile(t.Context(), gated(n), "records")
			failed <- err
		}()
		s.await("the request", once)
		s.must(socket.Close())
		if <-failed == nil {
			t.Error("it got an answer")
		}
	}
	vanish(0, func() bool { return g.waiting.Load() == 1 })
	s.await("the cancellation", func() bool { return g.waiting.Load() == 0 && s.status().GetLoad().GetRunning() == 0 })

	// Work that another client wants goes on.
	var other sync.WaitGroup
	other.Go(func() { s.wantDef(gated(1), "held") })
	vanish(1, func() bool { return s.cache("outputs").GetHits() == 1 })
	s.await("one to be left", func() bool { return s.status().GetLoad().GetActive() == 1 })
	close(g.open)
	other.Wait()
	s.wantDef(gated(0), "held")
}

func TestAClientThatStallsIsDropped(t *testing.T) {
	t.Parallel()
	s := serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30, StallTimeout: durationpb.New(time.Second)}, tablegen.New())
	large := `def a { list<string> L = !listsplat("` + strings.Repeat("x", 996) + `", 30000); }`
	byDigest := compileRequest("")
	byDigest.Inputs[0] = &frontdv1.Source{Path: "main.td", Digest: frontdv1.DigestOf([]byte("def never_sent;"))}
	var streams []frontdv1.FrontdService_CompileClient
	// One sends no request, one does not answer a Need, and one does not read its output.
	for _, request := range []*frontdv1.Request{nil, byDigest, compileRequest(large)} {
		stream, err := s.raw.Compile(t.Context())
		s.must(err)
		if request != nil {
			s.must(stream.Send(request))
		}
		streams = append(streams, stream)
	}
	s.wantDef(frontdtest.Request(map[string]string{"main.td": "def a;"}, "main.td"), "a")
	s.await("all three to be dropped", func() bool {
		l := s.status().GetLoad()
		return l.GetFailed() == 3 && l.GetActive() == 0
	})
	for i, stream := range streams {
		var err error
		for err == nil {
			_, err = stream.Recv()
		}
		if status.Code(err) != codes.DeadlineExceeded {
			t.Errorf("client %d got %v", i, err)
		}
	}
	if got := s.records(frontdtest.Request(map[string]string{"main.td": large}, "main.td")); strings.Count(got, "x") != 996*30000 {
		t.Errorf("got %d bytes", len(got))
	}
}

func TestAWrongUploadHarmsNoOther(t *testing.T) {
	s := serve(t)
	stream, err := s.raw.Compile(t.Context())
	s.must(err)
	honest := frontdv1.DigestOf([]byte("def honest;"))
	s.must(stream.Send(&frontdv1.Request{Emit: "records", Inputs: []*frontdv1.Source{{Path: "main.td", Digest: honest}}}))
	_, err = stream.Recv()
	s.must(err)
	s.must(stream.Send(&frontdv1.Request{Uploads: []*frontdv1.Source{{Digest: honest, Content: []byte("def forged;")}}}))
	if _, err := stream.Recv(); status.Code(err) != codes.InvalidArgument {
		t.Errorf("got %v", err)
	}
	s.wantDef(frontdtest.Request(map[string]string{"main.td": "def honest;"}, "main.td"), "honest")
}

// faulty is TableGen with a panic in one phase, for the first request that gets there.
type faulty struct {
	frontends.Frontend
	phase string
	spent *atomic.Bool
}

func (f faulty) pass(phase string) {
	if phase == f.phase && !f.spent.Swap(true) {
		panic("planted")
	}
}

func (f faulty) Configure(options proto.Message, backend frontends.Backend) error {
	f.pass("configure")
	return f.Frontend.Configure(options, backend)
}

func (f faulty) Parse(content []byte, limits source.Limits) frontends.Tree {
	f.pass("parse")
	return f.Frontend.Parse(content, limits)
}

func (f faulty) Expand(ctx context.Context, unit *frontends.Unit) (frontends.Expansion, []source.Diagnostic) {
	f.pass("expand")
	x, diagnostics := f.Frontend.Expand(ctx, unit)
	return faultyExpansion{x, f}, diagnostics
}

type faultyExpansion struct {
	frontends.Expansion
	faulty faulty
}

func (x faultyExpansion) Size() int64 {
	x.faulty.pass("size")
	return x.Expansion.Size()
}

func (x faultyExpansion) Emit(ctx context.Context, e frontends.Emission) ([]frontends.Output, error) {
	x.faulty.pass("emit")
	return x.Expansion.Emit(ctx, e)
}

func TestAPanicFailsOnlyItsRequest(t *testing.T) {
	for _, phase := range []string{"configure", "parse", "expand", "size", "emit"} {
		options := &frontdv1.DaemonOptions{CacheBytes: 1 << 30, DiskCache: t.TempDir(), DiskBytes: 1 << 20}
		s := serveWith(t, options, faulty{tablegen.New(), phase, &atomic.Bool{}})
		if _, err := s.client.Compile(t.Context(), warned("def a;"), "records"); status.Code(err) != codes.Internal || !strings.Contains(err.Error(), "planted") {
			t.Errorf("%s: got %v", phase, err)
		}
		s.wantFrom(computed, warned("def a;"))
		if s.status().GetLoad().GetRunning() != 0 {
			t.Errorf("%s: a place in the queue is lost", phase)
		}
		s.stop()
	}
}

func TestStoppingFinishesRunningAndQueuedRequests(t *testing.T) {
	s, g := serveGated(t)
	var requests sync.WaitGroup
	for n := range 5 {
		requests.Go(func() { s.wantDef(gated(n), "held") })
	}
	s.await("the requests", func() bool {
		l := s.status().GetLoad()
		return l.GetQueued()+l.GetRunning() == 5
	})
	s.must(s.client.Stop(t.Context()))
	s.await("new requests to be refused", func() bool {
		_, err := s.raw.Status(t.Context(), &frontdv1.StatusRequest{})
		return err != nil
	})
	close(g.open)
	requests.Wait()
	<-s.exited
}
