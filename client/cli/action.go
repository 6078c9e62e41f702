package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/client/internal/worker"
)

// actionCommand is how the Bazel rules run frontd: `frontd action @FILE` by
// itself, or `frontd action --persistent_worker`. FILE has one argument a line.
// Either may begin with --daemon=ADDRESS, which stands for FRONTD_DAEMON.
const actionCommand = "action"

func (inv *invocation) action(ctx context.Context, args []string) int {
	inv.isAction = true
	daemon := os.Getenv("FRONTD_DAEMON")
	if len(args) > 0 && strings.HasPrefix(args[0], "--daemon=") {
		daemon, args = strings.TrimPrefix(args[0], "--daemon="), args[1:]
	}
	if slices.Equal(args, []string{"--persistent_worker"}) {
		if err := inv.serveBazel(ctx, daemon); err != nil {
			return inv.exitStatus(&exitError{exitOther, err})
		}
		return 0
	}
	if len(args) != 1 || !strings.HasPrefix(args[0], "@") {
		return inv.exitStatus(usageError("%s takes @FILE or --persistent_worker", actionCommand))
	}
	lines, err := os.ReadFile(args[0][1:])
	if err != nil {
		return inv.exitStatus(usageError("%w", err))
	}
	// An action by itself must leave no process behind, so it uses only a daemon that it is told of.
	if daemon == "" || daemon == client.Auto {
		daemon = client.Off
	}
	inv.connect(daemon)
	args = strings.Split(strings.TrimSuffix(string(lines), "\n"), "\n")
	tuneHeap(daemon, args)
	return inv.run(ctx, args)
}

func (inv *invocation) serveBazel(ctx context.Context, daemon string) error {
	if daemon != embedded {
		inv.connect(daemon)
		return worker.Serve(ctx, inv.stdin, inv.stdout, inv.work)
	}
	stop, err := inv.embed(ctx)
	if err != nil {
		return err
	}
	return errors.Join(worker.Serve(ctx, inv.stdin, inv.stdout, inv.work), stop())
}

// work runs one action of a worker, which shares nothing with the others but the client.
func (inv *invocation) work(ctx context.Context, action *worker.Action, output io.Writer) int {
	own := *inv
	own.stdin, own.stdout, own.stderr = strings.NewReader(""), output, output
	own.dir, own.open = action.Dir, action.Open
	return own.run(ctx, action.Arguments)
}
