package daemon_test

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func TestMain(m *testing.M) {
	slog.SetDefault(slog.New(slog.DiscardHandler))
	os.Exit(m.Run())
}

// A server is a daemon in the test's own process, on a loopback port.
type server struct {
	*testing.T
	address    string
	client     *client.Client // with no fallback
	connection *grpc.ClientConn
	raw        frontdv1.FrontdServiceClient
	exited     chan struct{}
}

func serve(t *testing.T) *server {
	return serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30}, tablegen.New())
}

func serveWith(t *testing.T, options *frontdv1.DaemonOptions, frontend frontends.Frontend) *server {
	s := &server{T: t, exited: make(chan struct{})}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	s.must(err)
	s.address = listener.Addr().String()
	s.connection, err = grpc.NewClient(listener.Addr().String(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	s.must(err)
	s.raw = frontdv1.NewFrontdServiceClient(s.connection)
	s.client = client.New(client.Options{Daemon: listener.Addr().String()})
	go func() {
		defer close(s.exited)
		if err := daemon.New(frontend).Serve(t.Context(), listener, options); err != nil {
			t.Error(err)
		}
	}()
	t.Cleanup(func() {
		s.must(errors.Join(s.client.Close(), s.connection.Close()))
		<-s.exited
	})
	return s
}

func (s *server) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

// stop returns once the daemon has stored all that it is going to.
func (s *server) stop() {
	s.Helper()
	s.must(s.client.Stop(s.Context()))
	<-s.exited
}

func (s *server) await(what string, done func() bool) {
	s.Helper()
	frontdtest.Await(s, what, done)
}

// flush waits until no entry is waiting to be written.
func (s *server) flush() {
	s.Helper()
	s.await("the writes", func() bool {
		return !slices.ContainsFunc(s.status().GetCaches(), func(c *frontdv1.CacheStatus) bool { return c.GetPendingWrites() > 0 })
	})
}

// captureLog returns a function that reads all that has been logged since. It is not for a parallel test.
func captureLog(t *testing.T) func() string {
	log, err := os.Create(t.TempDir() + "/log")
	if err != nil {
		t.Fatal(err)
	}
	before := slog.Default()
	slog.SetDefault(slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug})))
	t.Cleanup(func() {
		slog.SetDefault(before)
		log.Close()
	})
	return func() string { return frontdtest.ReadFile(t, log.Name()) }
}

// write puts pairs of a path and its content under a folder, and returns the folder.
func (s *server) write(dir string, pairs ...string) string {
	s.Helper()
	for i := 0; i < len(pairs); i += 2 {
		path := filepath.Join(dir, pairs[i])
		s.must(os.MkdirAll(filepath.Dir(path), 0o700))
		s.must(os.WriteFile(path, []byte(pairs[i+1]), 0o600))
	}
	return dir
}

func (s *server) compile(request *client.Request, emit string) *client.Result {
	s.Helper()
	result, err := s.client.Compile(s.Context(), request, emit)
	s.must(err)
	return result
}

func (s *server) records(request *client.Request) string {
	s.Helper()
	result := s.compile(request, "records")
	if !result.OK {
		s.Fatal(result.Diagnostics)
	}
	return string(result.Outputs[0].Bytes())
}

func (s *server) status() *frontdv1.StatusResponse {
	s.Helper()
	status, err := s.client.Status(s.Context())
	s.must(err)
	return status
}

func (s *server) cache(name string) *frontdv1.CacheStatus {
	s.Helper()
	for _, cache := range s.status().GetCaches() {
		if cache.GetName() == name {
			return cache
		}
	}
	s.Fatalf("there is no cache %q", name)
	return nil
}

// callOnce is what grpcurl does: it sends one Compile request, closes its side, and reads to the end.
func (s *server) callOnce(ctx context.Context, request *frontdv1.Request) (responses []*frontdv1.Response, err error) {
	stream, err := s.raw.Compile(ctx)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(stream.Send(request), stream.CloseSend()); err != nil {
		return nil, err
	}
	for {
		response, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return responses, nil
		} else if err != nil {
			return nil, err
		}
		responses = append(responses, response)
	}
}

func inline(path, content string) *frontdv1.Source {
	return &frontdv1.Source{Path: path, Content: []byte(content)}
}

func compileRequest(content string) *frontdv1.Request {
	return &frontdv1.Request{Inputs: []*frontdv1.Source{inline("main.td", content)}, Emit: "records"}
}
