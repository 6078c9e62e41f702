// Package within tells package client that a request is made within the daemon, on behalf of a relay.
package within

import (
	"context"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Daemon is what such a request has in the place of a connection.
type Daemon struct {
	Service frontdv1.FrontdServiceClient
	// Expect says which paths are about to be opened, so that one round trip fetches them all.
	// It takes up to wire.MostSearches lists, each of which will be tried until a path opens.
	Expect func(searches [][]string)
}

type key struct{}

// Enter returns a context for requests within the daemon.
func Enter(ctx context.Context, d *Daemon) context.Context { return context.WithValue(ctx, key{}, d) }

// From returns nil for an ordinary request.
func From(ctx context.Context) *Daemon {
	d, _ := ctx.Value(key{}).(*Daemon)
	return d
}
