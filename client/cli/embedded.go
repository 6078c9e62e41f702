package cli

import (
	"context"

	"google.golang.org/grpc/test/bufconn"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/client/internal/home"
)

// embedded is the value of FRONTD_DAEMON with which a Bazel worker is its own daemon, so that nothing outlives it.
// To any other command it means the same as off.
const embedded = "embedded"

// embed starts a daemon in this process and connects to it. It has a disk cache only if it is given a folder.
func (inv *invocation) embed(ctx context.Context) (stop func() error, err error) {
	build, err := home.BuildID(inv.executable)
	if err != nil {
		return nil, err
	}
	options, err := newSettings().apply(inv.stderr, build)
	if err != nil {
		return nil, err
	}
	options.IdleTimeout = nil

	ctx, cancel := context.WithCancel(ctx)
	listener, stopped := bufconn.Listen(1<<20), make(chan error, 1)
	go func() { stopped <- inv.daemon.Serve(ctx, listener, options) }()
	inv.client = client.New(client.Options{Daemon: embedded, Dial: listener.DialContext, Fallback: inv.daemon.InProcess()})
	return func() error {
		inv.client.Close()
		cancel()
		return <-stopped
	}, nil
}
