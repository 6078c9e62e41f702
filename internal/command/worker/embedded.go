package worker

import (
	"context"
	"log/slog"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/grpc/test/bufconn"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/sys/home"
	"github.com/frontd/frontd/internal/sys/settings"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// connect returns the worker's client for a value of FRONTD_DAEMON, and a function that stops any daemon in this process.
func connect(ctx context.Context, process *env.Env, daemon string, s *settings.Settings) (c *client.Client, stop func() error, err error) {
	if daemon == env.Embedded {
		options, err := embeddedOptions(process, s)
		if err != nil {
			return nil, nil, err
		}
		embedded, err := startEmbedded(ctx, process.Daemon, options)
		if err != nil {
			return nil, nil, err
		}
		c = client.New(client.Options{Daemon: daemon, Dial: embedded.listener.DialContext, Fallback: embedded.verbs})
		return c, embedded.stop, nil
	}

	fallback := &queuedFallback{FrontdServiceClient: process.Daemon.InProcess()}
	fallback.start = func() (*embeddedDaemon, error) {
		options, err := embeddedOptions(process, s)
		if err != nil {
			return nil, err
		}
		// The caches beyond memory are meant for the daemon that is missing.
		options.DiskCache = ""
		options.RemoteCache = nil
		return startEmbedded(ctx, process.Daemon, options)
	}
	options := clientOptions(process, daemon)
	options.Fallback = fallback
	return client.New(options), fallback.stop, nil
}

// embeddedOptions has a disk cache only if the settings name a folder.
func embeddedOptions(process *env.Env, s *settings.Settings) (*frontdv1.DaemonOptions, error) {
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

// An embeddedDaemon runs in the worker's process.
type embeddedDaemon struct {
	listener *bufconn.Listener            // reaches the whole service, through gRPC
	verbs    frontdv1.FrontdServiceClient // reaches the four verbs directly
	stop     func() error
}

func startEmbedded(ctx context.Context, daemon env.Daemon, options *frontdv1.DaemonOptions) (*embeddedDaemon, error) {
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
		return &embeddedDaemon{listener: listener, verbs: verbs, stop: stop}, nil
	case err := <-stopped:
		cancel()
		return nil, err
	}
}

// A queuedFallback does the worker's requests while its daemon is off or out of reach. Bazel sends many at once,
// and the plain fallback would run them all together. So the first of them starts an embedded daemon, whose queue
// keeps them within the memory budget.
type queuedFallback struct {
	frontdv1.FrontdServiceClient // the plain fallback, for all but the four verbs

	start   func() (*embeddedDaemon, error)
	once    sync.Once
	running *embeddedDaemon // nil until the first request, or if it could not start
}

func (f *queuedFallback) verbs() frontdv1.FrontdServiceClient {
	f.once.Do(func() {
		var err error
		if f.running, err = f.start(); err != nil {
			slog.Warn("working with no queue", "error", err)
		}
	})
	if f.running == nil {
		return f.FrontdServiceClient
	}
	return f.running.verbs
}

// stop must come after the last request.
func (f *queuedFallback) stop() error {
	if f.running == nil {
		return nil
	}
	return f.running.stop()
}

type conversation = grpc.BidiStreamingClient[frontdv1.Request, frontdv1.Response]

func (f *queuedFallback) Parse(ctx context.Context, options ...grpc.CallOption) (conversation, error) {
	return f.verbs().Parse(ctx, options...)
}

func (f *queuedFallback) Expand(ctx context.Context, options ...grpc.CallOption) (conversation, error) {
	return f.verbs().Expand(ctx, options...)
}

func (f *queuedFallback) Compile(ctx context.Context, options ...grpc.CallOption) (conversation, error) {
	return f.verbs().Compile(ctx, options...)
}

func (f *queuedFallback) Query(ctx context.Context, options ...grpc.CallOption) (conversation, error) {
	return f.verbs().Query(ctx, options...)
}
