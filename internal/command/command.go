// Package command is frontd's command line: one table of commands, each of which runs against an env.Env.
//
// The general commands are in this package. Each one that stands in for another tool has a package below it.
//
// Building every command, with every language's flags, takes longer than a warm request does. So a command line
// that is plainly a request, such as `expand a.td`, first gets its own command alone, with the flags of its files'
// languages. Only the help, a mistake or another command builds them all.
package command

import (
	"context"
	"errors"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/internal/command/argfile"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/extension"
	"github.com/frontd/frontd/internal/sys/progname"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Main runs the command in os.Args and returns its exit status.
func Main(daemon env.Daemon) int {
	// The highest --max-recursion takes half of Go's default, with the frames that default.pgo's inlining makes.
	debug.SetMaxStack(2e9)

	ctx := context.Background()
	e := env.Process(daemon)
	args := progname.Arguments(os.Args)
	c, found := lookUp(args)
	if c.kind != wrapper {
		env.TuneHeap(os.Getenv("FRONTD_DAEMON"), args)
	}
	if found && c.wraps() {
		return exit.Report(e.Stderr, c.runWrapper(ctx, e, args))
	}
	return exit.Report(e.Stderr, run(ctx, e, args))
}

// run runs any command line.
func run(ctx context.Context, e *env.Env, args []string) error {
	args, err := argfile.Expand(args, e.Files.ReadFile)
	if err != nil {
		return err
	}
	// An error with no status is from before the command began. With all the commands and flags, it is worded better.
	if err := runAlone(ctx, e, args); err == nil || exit.HasStatus(err) {
		return err
	}
	root := fullRoot(e)
	if len(args) > 0 && strings.HasPrefix(args[0], cobra.ShellCompRequestCmd) {
		registerCompletions(root)
	}
	root.SetArgs(args)
	return root.ExecuteContext(ctx)
}

// runRequest runs a command line only if it is plainly a request, or a launcher's.
func runRequest(ctx context.Context, e *env.Env, args []string) error {
	if c, _ := lookUp(args); c.kind == launcher {
		return c.runWrapper(ctx, e, args)
	}
	args, err := argfile.Expand(args, e.Files.ReadFile)
	if err != nil {
		return err
	}
	return runAlone(ctx, e, args)
}

var errNotARequest = errors.New("the command line is not plainly a request")

// runAlone builds and runs a request's own command, and no other. The arguments have no @FILE left.
func runAlone(ctx context.Context, e *env.Env, args []string) error {
	c, found := lookUp(args)
	if !found || !c.makesRequest() || len(args) < 2 || slices.ContainsFunc(args, asksForHelp) {
		return errNotARequest
	}
	go e.Client.Prepare(ctx)
	if c.kind == verb && !slices.ContainsFunc(args, namesLanguage) {
		narrow := *e
		narrow.Daemon = narrowedDaemon{Daemon: e.Daemon, args: args}
		e = &narrow
	}
	root := emptyRoot(e)
	root.CompletionOptions.DisableDefaultCmd = true
	root.AddCommand(c.command(e))
	root.SetArgs(args)
	return root.ExecuteContext(ctx)
}

func asksForHelp(arg string) bool   { return arg == "-h" || strings.HasSuffix(arg, "-help") }
func namesLanguage(arg string) bool { return strings.HasPrefix(arg, "--lang") }

// A narrowedDaemon has only the languages whose extensions are among some arguments.
type narrowedDaemon struct {
	env.Daemon
	args []string
}

func (n narrowedDaemon) Languages() []*frontdv1.Language {
	return slices.DeleteFunc(n.Daemon.Languages(), func(language *frontdv1.Language) bool {
		for _, arg := range n.args {
			if extension.IsOneOf(arg, language.GetExtensions()) {
				return false
			}
		}
		return true
	})
}
