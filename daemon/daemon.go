// Package daemon serves front ends over gRPC, and caches what they return by content hash.
//
// It never opens a path that a client names, never runs a program, and knows no language by name.
package daemon

import (
	"context"
	"log/slog"
	"math"
	"net"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/engine"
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
	return inProcess{engine.Uncached(d.frontends)}
}

// drainTime is how long the requests under way get to finish once the daemon is told to stop.
const drainTime = 30 * time.Second

// Serve answers requests until ctx is done, a client asks it to stop, or it has been idle for long enough.
func (d *Daemon) Serve(ctx context.Context, listener net.Listener, options *frontdv1.DaemonOptions) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	const window = 4 << 20
	server := grpc.NewServer(
		grpc.MaxRecvMsgSize(math.MaxInt32), // uploads are bounded by the limit on source bytes
		grpc.StaticStreamWindowSize(window),
		grpc.StaticConnWindowSize(4*window),
		grpc.WriteBufferSize(256<<10),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 5 * time.Second}),
	)
	frontdv1.RegisterFrontdServiceServer(server, &service{
		engine:    engine.Cached(d.frontends, options.GetBuild(), cache.NewBudget(options.GetCacheBytes())),
		ledger:    newLedger(d.Languages()),
		languages: d.Languages(),
		options:   options,
		started:   time.Now(),
		idle:      newIdleTimer(options.GetIdleTimeout().AsDuration(), func() { stop(errIdle) }),
		stop:      stop,
	})
	checks := health.NewServer()
	checks.SetServingStatus(frontdv1.FrontdService_ServiceDesc.ServiceName, healthpb.HealthCheckResponse_SERVING)
	healthpb.RegisterHealthServer(server, checks)
	reflection.Register(server)

	slog.Info("serving", "address", listener.Addr().String(), "build", options.GetBuild())
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		server.Stop()
		return err
	case <-ctx.Done():
	}
	slog.Info("stopping", "reason", context.Cause(ctx))
	checks.Shutdown()
	defer time.AfterFunc(drainTime, server.Stop).Stop()
	server.GracefulStop()
	return nil
}
