// Package command is frontd's command line.
package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/argfile"
	"github.com/frontd/frontd/internal/sys/outfile"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const version = "0.1.0"

// A Daemon is the half of frontd that knows the languages. *daemon.Daemon is one.
type Daemon interface {
	Languages() []*frontdv1.Language
	InProcess() frontdv1.FrontdServiceClient
	Serve(context.Context, net.Listener, *frontdv1.DaemonOptions, ...func(context.Context, frontdv1.FrontdServiceClient)) error
}

// Main runs the command in os.Args and returns its exit status.
func Main(daemon Daemon) int {
	debug.SetMaxStack(2e9) // the highest --max-recursion takes half of Go's default, with the frames that default.pgo's inlining makes
	executable, err := os.Executable()
	if err != nil { // as in a sandbox with no /proc
		executable = os.Args[0]
	}
	inv := &invocation{daemon: daemon, executable: executable, stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, writeFiles: outfile.Write}
	if len(os.Args) > 1 && os.Args[1] == actionCommand {
		return inv.action(context.Background(), os.Args[2:])
	}
	inv.connect(os.Getenv("FRONTD_DAEMON"))
	tuneHeap(os.Getenv("FRONTD_DAEMON"), os.Args[1:])
	return inv.run(context.Background(), os.Args[1:])
}

// An invocation is one run of the command line: the process's own, one action of a Bazel worker, or one that a relay sent to the daemon.
type invocation struct {
	daemon     Daemon
	executable string
	isAction   bool // of a build, whose outputs must depend on this executable alone
	isRelayed  bool // and so runs in the daemon, which must not wait for a program or for a person's jq
	completes  bool // a word for a shell
	client     *client.Client

	stdin          io.Reader
	stdout, stderr io.Writer
	writeFiles     func(...outfile.File) error
	dir            string                             // if set, what its paths are relative to
	open           func(path string) (fs.File, error) // if set, how it may read
	shows          func(path string) bool             // if set, what it may read
	log            io.Writer                          // if set, gets what --explain would say
}

// connect sets the client up for a value of FRONTD_DAEMON.
func (inv *invocation) connect(daemon string) {
	if daemon == embedded {
		daemon = client.Off
	}
	inv.client = client.New(client.Options{Daemon: daemon, Executable: inv.executable, SameBuild: inv.isAction, Fallback: inv.daemon.InProcess()})
}

// outputPath returns where a path on the command line is for this process.
func (inv *invocation) outputPath(path string) string {
	if inv.dir == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(inv.dir, path)
}

func (inv *invocation) readFile(path string) ([]byte, error) {
	if inv.open == nil {
		return os.ReadFile(path)
	}
	f, err := inv.open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(f)
}

// The exit statuses other than 0.
const (
	exitInput = 1 // the input is wrong or past a limit
	exitUsage = 2
	exitOther = 3
)

// An exitError ends a command with a status. A nil err has been reported already.
type exitError struct {
	status int
	err    error
}

func (e *exitError) Error() string { return fmt.Sprintf("exit status %d: %v", e.status, e.err) }

func usageError(format string, args ...any) error {
	return &exitError{exitUsage, fmt.Errorf(format, args...)}
}

// classified gives the status exitOther to the errors of a command that have none, which leaves those of cobra to mean exitUsage.
func classified(run func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		err := run(cmd, args)
		if _, hasStatus := errors.AsType[*exitError](err); hasStatus || err == nil {
			return err
		}
		if s, ok := status.FromError(err); ok && s.Code() == codes.InvalidArgument {
			return usageError("%s", s.Message())
		} else if ok {
			err = errors.New(s.Message())
		}
		return &exitError{exitOther, err}
	}
}

func (inv *invocation) run(ctx context.Context, args []string) int {
	args, err := argfile.Expand(args, inv.readFile)
	if err == nil {
		err = inv.execute(ctx, args)
	}
	return inv.exitStatus(err)
}

func (inv *invocation) exitStatus(err error) int {
	if err == nil {
		return 0
	}
	exit, ok := errors.AsType[*exitError](err)
	if !ok {
		exit = &exitError{exitUsage, err}
	}
	if exit.err != nil {
		fmt.Fprintf(inv.stderr, "frontd: error: %v\n", exit.err)
	}
	return exit.status
}

func (inv *invocation) bareRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "frontd",
		Short: "Parse, expand and compile compiler and hardware languages through a caching daemon",
		Long: `frontd parses, expands and compiles compiler and hardware languages through a caching daemon.

"-" is standard input, and @FILE stands for the arguments in FILE.

Exit status: 0 done, 1 the input is wrong or past a limit, 2 the command line is wrong, 3 anything else.

Environment:
  FRONTD_DAEMON       auto (the default), off, or an address such as unix:PATH or grpcs://HOST:PORT
  FRONTD_HOME         the folder for the daemon's socket, log and disk cache
  FRONTD_TOKEN_FILE   the file with the token for a daemon at an address
  FRONTD_TLS_CA, FRONTD_TLS_CERT, FRONTD_TLS_KEY
                      PEM files: who vouches for that daemon, and this client's certificate and key`,
		Version:       version,
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.PrintErr(cmd.UsageString())
			return &exitError{status: exitUsage}
		},
	}
	root.SetIn(inv.stdin)
	root.SetOut(inv.stdout)
	root.SetErr(inv.stderr)
	return root
}

func (inv *invocation) rootCommand() *cobra.Command {
	root := inv.bareRoot()
	root.AddCommand(
		inv.parseCommand(), inv.expandCommand(), inv.compileCommand(), inv.queryCommand(), inv.tblgenCommand(), inv.antlrCommand(),
		inv.serveCommand(), inv.statusCommand(), inv.stopCommand(), inv.versionCommand(),
	)
	return root
}
