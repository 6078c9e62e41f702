// Package embedded runs a daemon inside a process that makes many requests, such as a Bazel worker or a language server.
package embedded

import (
	"context"
	"log/slog"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/grpc/test/bufconn"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/sys/home"
	"github.com/frontd/frontd/internal/sys/settings"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Options returns an embedded daemon's options. It has a disk cache only if the settings name a folder.
func Options(process *env.Env, s *settings.Settings) (*frontdv1.DaemonOptions, error) {
	build, err := home.BuildID(process.Executable)
	if err != nil {
		return nil, err
	}
	options, err := s.Apply(process.Stderr, env.Version, build)
	if err != nil {
		return nil, exit.Usagef("%w", err)
	}
	options.IdleTimeout = nil
	return options, nil
}

// A Daemon runs in this process.
type Daemon struct {
	// Listener reaches the whole service, through gRPC.
	Listener *bufconn.Listener
	// Verbs reaches the verbs directly.
	Verbs frontdv1.FrontdServiceClient
	Stop  func() error
}

// Start returns once the daemon serves.
func Start(ctx context.Context, daemon env.Daemon, options *frontdv1.DaemonOptions) (*Daemon, error) {
	ctx, cancel := context.WithCancel(ctx)
	listener := bufconn.Listen(1 << 20)
	started := make(chan frontdv1.FrontdServiceClient, 1)
	stopped := make(chan error, 1)
	go func() {
		stopped <- daemon.Serve(ctx, listener, options, func(_ context.Context, verbs frontdv1.FrontdServiceClient) {
			started <- verbs
			<-ctx.Done()
		})
	}()
	stop := func() error {
		cancel()
		return <-stopped
	}
	select {
	case verbs := <-started:
		return &Daemon{Listener: listener, Verbs: verbs, Stop: stop}, nil
	case err := <-stopped:
		cancel()
		return nil, err
	}
}

// A Fallback does a client's requests while its daemon is off or out of reach. The plain fallback would run them
// all together, and remember nothing. So the first of them starts an embedded daemon, which has caches, and whose
// queue keeps them within the memory budget.
type Fallback struct {
	frontdv1.FrontdServiceClient // the plain fallback, for all but the verbs

	start   func() (*Daemon, error)
	once    sync.Once
	running *Daemon // nil until the first request, or if it could not start
}

// NewFallback starts nothing yet.
func NewFallback(ctx context.Context, process *env.Env, s *settings.Settings) *Fallback {
	start := func() (*Daemon, error) {
		options, err := Options(process, s)
		if err != nil {
			return nil, err
		}
		// The caches beyond memory are meant for the daemon that is missing.
		options.DiskCache = ""
		options.RemoteCache = nil
		return Start(ctx, process.Daemon, options)
	}
	return &Fallback{FrontdServiceClient: process.Daemon.InProcess(), start: start}
}

func (f *Fallback) verbs() frontdv1.FrontdServiceClient {
	f.once.Do(func() {
		var err error
		if f.running, err = f.start(); err != nil {
			slog.Warn("working with no queue", "error", err)
		}
	})
	if f.running == nil {
		return f.FrontdServiceClient
	}
	return f.running.Verbs
}

// Close must come after the last request.
func (f *Fallback) Close() error {
	if f.running == nil {
		return nil
	}
	return f.running.Stop()
}

// A Conversation is the client's end of one request.
type Conversation = grpc.BidiStreamingClient[frontdv1.Request, frontdv1.Response]

// Parse implements frontdv1.FrontdServiceClient.
func (f *Fallback) Parse(ctx context.Context, options ...grpc.CallOption) (Conversation, error) {
	return f.verbs().Parse(ctx, options...)
}

// Expand implements frontdv1.FrontdServiceClient.
func (f *Fallback) Expand(ctx context.Context, options ...grpc.CallOption) (Conversation, error) {
	return f.verbs().Expand(ctx, options...)
}

// Compile implements frontdv1.FrontdServiceClient.
func (f *Fallback) Compile(ctx context.Context, options ...grpc.CallOption) (Conversation, error) {
	return f.verbs().Compile(ctx, options...)
}

// Query implements frontdv1.FrontdServiceClient.
func (f *Fallback) Query(ctx context.Context, options ...grpc.CallOption) (Conversation, error) {
	return f.verbs().Query(ctx, options...)
}

// Inspect implements frontdv1.EditorServiceClient, as both of the daemon's own clients do.
func (f *Fallback) Inspect(ctx context.Context, options ...grpc.CallOption) (Conversation, error) {
	return f.verbs().(frontdv1.EditorServiceClient).Inspect(ctx, options...)
}
