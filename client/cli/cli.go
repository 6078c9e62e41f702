// Package cli is frontd's command line.
package cli

import (
	"context"
	"net"

	"github.com/frontd/frontd/internal/command"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Daemon is the half of frontd that knows the languages. *daemon.Daemon is one.
type Daemon interface {
	Languages() []*frontdv1.Language
	InProcess() frontdv1.FrontdServiceClient
	Serve(context.Context, net.Listener, *frontdv1.DaemonOptions, ...func(context.Context, frontdv1.FrontdServiceClient)) error
}

// Main runs the command in os.Args and returns its exit status.
func Main(daemon Daemon) int {
	return command.Main(daemon)
}
