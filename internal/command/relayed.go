package command

import (
	"context"
	"errors"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/argfile"
	_ "github.com/frontd/frontd/internal/command/relay/early" // a request may be over before Main begins
	"github.com/frontd/frontd/internal/command/relay/host"
	"github.com/frontd/frontd/internal/command/relay/within"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// errNotRelayed ends a relayed command that needs a process of its own.
var errNotRelayed = errors.New("the daemon does not run this command")

// hostRelays returns the daemon's guest that runs the commands of a listener's relays.
func (inv *invocation) hostRelays(listener *host.Listener, patience time.Duration) func(context.Context, frontdv1.FrontdServiceClient) {
	unconnected := client.New(client.Options{Daemon: client.Off})
	return func(ctx context.Context, service frontdv1.FrontdServiceClient) {
		listener.Serve(ctx, patience, func(ctx context.Context, caller *host.Caller) {
			own := &invocation{
				daemon: inv.daemon, client: unconnected, isRelayed: true,
				stdin: noStdin{}, stdout: caller.Stdout(), stderr: caller.Stderr(), open: caller.Open, writeFiles: caller.Write,
			}
			if status, done := own.runRelayed(within.Enter(ctx, &within.Daemon{Service: service, Expect: caller.Expect}), caller.Args); done {
				caller.Exit(status)
			}
		})
	}
}

// runRelayed sees a command through only if it comes to a result, right or wrong. The caller meets any other failure again, and words it.
func (inv *invocation) runRelayed(ctx context.Context, args []string) (status int, done bool) {
	args, err := argfile.Expand(args, inv.readFile)
	if err != nil {
		return 0, false
	}
	root := inv.shortcut(ctx, args)
	if root == nil {
		return 0, false
	}
	root.SetArgs(args)
	err = root.ExecuteContext(ctx)
	if exit, ok := errors.AsType[*exitError](err); ok {
		return exit.status, exit.err == nil
	}
	return 0, err == nil
}

// noStdin is a relayed command's standard input. What was read of the caller's could not be read again.
type noStdin struct{}

func (noStdin) Read([]byte) (int, error) { return 0, errNotRelayed }
