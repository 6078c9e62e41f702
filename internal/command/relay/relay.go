// Package relay has this user's daemon run a command line for a process that has only just started.
//
// Initialising gRPC, protobuf and the rest of the binary takes longer than a warm request does. So on Linux, before
// any of that, package early sends the process's command line to the daemon's socket. This package is the daemon's
// end. It runs the command in the daemon's process, against an Env that stands for the calling process:
//
//	process                                   daemon
//	Command{tblgen a.td -o out}       ->
//	                                  <-      Open{a.td}
//	Opened, with a file descriptor    ->
//	                                  <-      Open{b.td, or else inc/b.td}
//	Opened, with a file descriptor    ->
//	                                  <-      Create{out}, Fill{...}, Commit, Exit{0}
//	writes out, and exits
//
// The process opens every input and writes every output, so the daemon still touches no path that a client names.
// Until Exit has come, the process writes nothing but a large file, whole. If the daemon hangs up or falls silent before
// that, the process goes on to initialise and runs the command itself. That is how the relay refuses what it cannot do: the
// Env returns an error for standard input, a pipe, an input with no room, an explanation or a program, and the daemon hangs up.
// A native tool's command line is relayed too, and is done if its result is remembered for these very sources.
//
// Package early runs too soon to import the table of commands. So the daemon lists the commands that it takes in a
// file beside its socket, and no other command so much as connects.
package relay

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"time"

	"google.golang.org/grpc"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	_ "github.com/frontd/frontd/internal/command/relay/early" // a binary that takes relays also makes them
	"github.com/frontd/frontd/internal/command/relay/wire"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Commands are what the daemon runs for other processes.
type Commands struct {
	Names []string
	// Run returns an error for a command line that it does not take.
	Run func(ctx context.Context, e *env.Env, args []string) error
}

// A Socket is the daemon's listener.
type Socket interface {
	net.Listener
	AcceptUnix() (*net.UnixConn, error)
	// RemoveOnClose names a file that goes with the socket.
	RemoveOnClose(path string)
}

// Serve runs the daemon on a socket that takes relays as well as gRPC.
func Serve(ctx context.Context, process *env.Env, socket Socket, options *frontdv1.DaemonOptions, commands Commands) error {
	list := wire.ListPath(socket.Addr().String())
	if err := os.WriteFile(list, wire.EncodeList(commands.Names), 0o600); err != nil {
		slog.Warn("no command will be relayed", "error", err)
	}
	socket.RemoveOnClose(list)

	shared := share(socket)
	room := newRoom(options.GetCacheBytes())
	stallTimeout := cmp.Or(options.GetStallTimeout().AsDuration(), time.Minute)
	return process.Daemon.Serve(ctx, shared, options, func(ctx context.Context, service frontdv1.FrontdServiceClient) {
		c := client.New(client.Options{Service: withoutAssembler{service}})
		shared.serveRelays(func(conn *net.UnixConn) {
			serveCaller(ctx, conn, stallTimeout, func(caller *caller) {
				caller.unexpected.room = room
				err := commands.Run(caller.ctx, caller.env(process.Daemon, c), caller.Args)
				if status, ok := statusOf(err); ok {
					caller.exit(status)
				}
			})
		})
	})
}

// statusOf has a status only for a command that came to a result, right or wrong.
// The calling process meets any other failure again by itself, and words it.
func statusOf(err error) (status int, ok bool) {
	if err == nil {
		return 0, true
	}
	if e, ok := errors.AsType[*exit.Error](err); ok && e.Err == nil {
		return e.Status, true
	}
	return 0, false
}

// errNeedsProcess ends a command that needs a process of its own.
var errNeedsProcess = errors.New("the daemon does not run this command")

// env has no Executable, since the caller's need not be where the daemon's was. A command that needs it fails.
func (c *caller) env(daemon env.Daemon, requests *client.Client) *env.Env {
	return &env.Env{
		Stdin:        noStdin{},
		Stdout:       c.stdout(),
		Stderr:       c.stderr(),
		Files:        c,
		Client:       requests,
		Explanations: noExplanations,
		Programs:     noPrograms,
		Host:         c,
		Daemon:       daemon,
	}
}

// noStdin refuses to read, because the caller could not read the same bytes again if it had to start over.
type noStdin struct{}

func (noStdin) Read([]byte) (int, error) { return 0, errNeedsProcess }

// noExplanations refuses, because a caller that had to start over would explain its second try.
func noExplanations(asked bool) (io.Writer, error) {
	if asked {
		return nil, errNeedsProcess
	}
	return nil, nil
}

// noPrograms refuses, because the daemon never runs a program.
func noPrograms() (env.Programs, error) { return env.Programs{}, errNeedsProcess }

// withoutAssembler fails a request whose result the client would pass to the system's assembler, which is a program too.
type withoutAssembler struct{ frontdv1.FrontdServiceClient }

func (s withoutAssembler) Compile(ctx context.Context, options ...grpc.CallOption) (frontdv1.FrontdService_CompileClient, error) {
	stream, err := s.FrontdServiceClient.Compile(ctx, options...)
	return streamWithoutAssembler{stream}, err
}

type streamWithoutAssembler struct {
	frontdv1.FrontdService_CompileClient
}

func (s streamWithoutAssembler) Recv() (*frontdv1.Response, error) {
	response, err := s.FrontdService_CompileClient.Recv()
	if response.GetOutcome().GetNeedsAssembler() {
		return nil, errNeedsProcess
	}
	return response, err
}
