// Package worker is `frontd action`, which is how the Bazel rules run frontd.
//
// A rule puts a command line such as `tblgen a.td -o a.inc` in a file, one argument to a line. In a sandbox or on a
// remote machine, Bazel runs `frontd action @FILE` for it. With the worker strategy, Bazel instead starts one
// `frontd action --persistent_worker`, and writes each command line to its standard input as a WorkRequest,
// together with the paths of the action's inputs. The worker runs many requests at once, each in a goroutine, and
// answers each with a WorkResponse on its standard output. Its standard error is Bazel's worker log.
//
// An action must do the same under either strategy. So each request gets an Env of its own, whose files are those
// that a sandbox would show (sandbox.go) and whose programs end when the request does (group.go). The requests
// share only the client, and with it the daemon (embedded.go). The protocol itself is in protocol.go.
package worker

import (
	"context"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
)

// A Runner runs a command line against an Env.
type Runner func(ctx context.Context, e *env.Env, args []string) error

// Command returns a function that builds the command.
func Command(run Runner) func(*env.Env) *cobra.Command {
	return func(e *env.Env) *cobra.Command {
		return &cobra.Command{
			Use:    "action",
			Hidden: true,
			RunE: func(cmd *cobra.Command, args []string) error {
				if slices.Contains(args, "--"+workerFlag) {
					return runWorker(cmd.Context(), e, args, run)
				}
				return runOnce(cmd.Context(), e, args, run)
			},
		}
	}
}

// runOnce is `frontd action [--daemon=ADDRESS] @FILE`.
func runOnce(ctx context.Context, process *env.Env, args []string, run Runner) error {
	daemon := os.Getenv("FRONTD_DAEMON")
	if len(args) > 0 && strings.HasPrefix(args[0], "--daemon=") {
		daemon = strings.TrimPrefix(args[0], "--daemon=")
		args = args[1:]
	}
	if len(args) != 1 || !strings.HasPrefix(args[0], "@") {
		return exit.Usagef("action takes @FILE or --%s", workerFlag)
	}
	lines, err := process.Files.ReadFile(args[0][1:])
	if err != nil {
		return exit.Usagef("%w", err)
	}
	args = strings.Split(strings.TrimSuffix(string(lines), "\n"), "\n")

	// An action by itself must leave no process behind, so it uses only a daemon that it is told of.
	if daemon == "" || daemon == client.Auto {
		daemon = client.Off
	}
	e := *process
	e.Client = client.New(clientOptions(process, daemon))
	e.Programs = func() (env.Programs, error) {
		programs := env.ProcessPrograms()
		programs.SearchDir = true
		return programs, nil
	}
	env.TuneHeap(daemon, args)
	// The command line is reported here, so that a mistake in it keeps its own exit status.
	if status := exit.Report(e.Stderr, run(ctx, &e, args)); status != 0 {
		return &exit.Error{Status: status}
	}
	return nil
}

// clientOptions refuses a daemon of another build, since Bazel takes an action's outputs to depend on this executable alone.
func clientOptions(process *env.Env, daemon string) client.Options {
	options := process.ClientOptions(daemon)
	options.SameBuild = true
	return options
}
