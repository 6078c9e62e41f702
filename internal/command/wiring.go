package command

// This is the only file that imports the relay. Without it, frontd would do all the same things, more slowly.

import (
	"context"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/relay"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// serveOwnSocket runs the daemon on this user's own socket, where it also runs the requests that other processes relay.
func serveOwnSocket(ctx context.Context, e *env.Env, socket relay.Socket, options *frontdv1.DaemonOptions) error {
	commands := relay.Commands{Run: runRequest}
	for _, c := range table() {
		if c.makesRequest() || c.kind == launcher {
			commands.Names = append(commands.Names, c.name)
		}
	}
	return relay.Serve(ctx, e, socket, options, commands)
}
