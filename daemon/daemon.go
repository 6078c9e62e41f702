// Package daemon serves front ends over gRPC, and caches what they return by content hash.
//
// It never opens a path that a client names, never runs a program, and knows no language by name.
package daemon

import (
	"cmp"
	"context"
	"log/slog"
	"math"
	"net"
	"slices"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"

	"github.com/frontd/frontd/daemon/internal/engine"
	"github.com/frontd/frontd/daemon/internal/reflection"
	"github.com/frontd/frontd/frontends"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Daemon is a set of front ends, ready to be served or to be called in process.
type Daemon struct{ frontends []frontends.Frontend }

// New returns a daemon for the front ends.
func New(languages ...frontends.Frontend) *Daemon { return &Daemon{languages} }

// Languages describes the front ends.
func (d *Daemon) Languages() []*frontdv1.Language { return engine.Describe(d.frontends) }

// InProcess returns a client that does the work itself. It reads and writes no cache.
func (d *Daemon) InProcess() frontdv1.FrontdServiceClient {
	e := engine.Uncached(d.frontends)
	return inProcess{func(verb engine.Verb, stream engine.Stream) error {
		_, err := converse(e, verb, stream)
		return err
	}}
}

// Once the daemon is told to stop, the requests under way get drainTime to finish, and then their results flushTime to be stored.
const (
	drainTime = 30 * time.Second
	flushTime = 10 * time.Second
)

// An EmbeddedClient runs in the daemon's process. It calls Parse, Expand, Compile, Query and Recall with no connection in between.
// What it is given is a frontdv1.EditorServiceClient too.
// It should return once the listener is closed and its own requests are over, and must when its context is done.
type EmbeddedClient = func(context.Context, frontdv1.FrontdServiceClient)

// Guest is the earlier name of EmbeddedClient.
//
// Deprecated: Use EmbeddedClient.
type Guest = EmbeddedClient

// Serve answers requests until ctx is done, a client asks it to stop, or it has been idle for long enough.
func (d *Daemon) Serve(ctx context.Context, listener net.Listener, options *frontdv1.DaemonOptions, embedded ...EmbeddedClient) error {
	defer listener.Close() //nolint:errcheck // gRPC has closed it, unless the options were wrong
	authOptions, err := authentication(options)
	if err != nil {
		return err
	}
	resources, closeResources, err := openResources(options)
	if err != nil {
		return err
	}
	defer closeResources()

	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	s := &service{
		engine:    engine.Cached(d.frontends, options.GetBuild(), resources),
		languages: d.Languages(),
		options:   options,
		started:   time.Now(),
		usage:     newUsageLog(d.Languages()),
		idle:      newIdleTimer(options.GetIdleTimeout().AsDuration(), func() { stop(errIdle) }),
		stop:      stop,
	}
	if address := options.GetMetricsAddress(); address != "" {
		metrics, err := s.serveMetrics(address)
		if err != nil {
			return err
		}
		defer metrics.Close() //nolint:errcheck // nothing is lost with it
	}
	return s.serve(ctx, listener, authOptions, embedded)
}

// newServer returns a gRPC server with the service, health checks and reflection. Stopping is done once the daemon is to stop.
func (s *service) newServer(stopping context.Context, authOptions []grpc.ServerOption) (*grpc.Server, *health.Server) {
	const window = 4 << 20
	transportOptions := []grpc.ServerOption{
		grpc.MaxRecvMsgSize(math.MaxInt32), // uploads are bounded by the limit on source bytes
		grpc.StaticStreamWindowSize(window),
		grpc.StaticConnWindowSize(4 * window),
		grpc.WriteBufferSize(256 << 10),
	}
	stallTimeout := cmp.Or(s.options.GetStallTimeout().AsDuration(), defaultStallTimeout)
	server := grpc.NewServer(slices.Concat(authOptions, stallTimeouts(stallTimeout), drainOptions(stopping), transportOptions)...)
	frontdv1.RegisterFrontdServiceServer(server, s)
	frontdv1.RegisterEditorServiceServer(server, s)
	checks := health.NewServer()
	checks.SetServingStatus(frontdv1.FrontdService_ServiceDesc.ServiceName, healthpb.HealthCheckResponse_SERVING)
	healthpb.RegisterHealthServer(server, checks)
	reflection.Register(server)
	return server, checks
}

func (s *service) serve(ctx context.Context, listener net.Listener, authOptions []grpc.ServerOption, embedded []EmbeddedClient) error {
	server, checks := s.newServer(ctx, authOptions)
	slog.Info("serving", "address", listener.Addr().String(), "build", s.options.GetBuild())

	// Embedded clients get to finish their requests after ctx is done, as other clients do.
	embeddedCtx, cancelEmbedded := context.WithCancel(context.WithoutCancel(ctx))
	defer cancelEmbedded()
	var running sync.WaitGroup
	for _, client := range embedded {
		running.Go(func() { client(embeddedCtx, s.embedded()) })
	}
	abort := func() {
		cancelEmbedded()
		server.Stop()
	}

	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		abort()
		running.Wait()
		return err
	case <-ctx.Done():
	}
	slog.Info("stopping", "reason", context.Cause(ctx))
	checks.Shutdown()
	drainTimer := time.AfterFunc(drainTime, abort)
	defer drainTimer.Stop()
	server.GracefulStop()
	running.Wait()
	return nil
}
