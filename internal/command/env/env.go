// Package env defines what a command runs against: its streams, its files, the daemon and other programs.
//
// A command line is not always a process's own. It may be one of many actions in a Bazel worker, or run for
// another process. Whoever starts a command supplies an Env that suits, and the command uses nothing else:
// no os.Stdout, no os.Open and no exec.Cmd.Run. So it never needs to know how it was started.
package env

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os/exec"
	"path/filepath"
	"sync"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/sys/home"
	"github.com/frontd/frontd/internal/sys/outfile"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An Env is the surroundings of one run of a command line.
// Its parts may refuse what they cannot do, and a command then returns their error.
type Env struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Files          Files

	// Client makes the requests.
	Client *client.Client
	// FallbackCaches says that the client's fallback has a cache, which matters to an explanation.
	FallbackCaches bool
	// Explanations returns where to say what was reused, or nil for nowhere. Asked is whether the command line has --explain.
	Explanations func(asked bool) (io.Writer, error)

	// Programs returns the means to run a program. A command must ask before it runs anything that no limit
	// of a request bounds, be that another process or a jq expression.
	Programs func() (Programs, error)
	// Host, if it is set, is what a program would find, although Programs refuses to run one.
	Host Host

	// Daemon is the other half of this binary, and Executable is the binary's path.
	Daemon     Daemon
	Executable string

	warned *sync.Map // the warnings that Warn has printed, which copies of an Env share; may be nil
}

// A Daemon is the half of frontd that knows the languages.
type Daemon interface {
	Languages() []*frontdv1.Language
	InProcess() frontdv1.FrontdServiceClient
	Serve(context.Context, net.Listener, *frontdv1.DaemonOptions, ...func(context.Context, frontdv1.FrontdServiceClient)) error
}

// Files are the files that a command may read and write, by the paths of its command line.
type Files interface {
	// NewRequest returns an empty request that will read its sources from these files.
	NewRequest() *client.Request
	ReadFile(path string) ([]byte, error)
	// Write writes all of the files or none.
	Write(files ...outfile.File) error
}

// ReadAll is ReadFile for Files that have their own way to open a file.
func ReadAll(open func(path string) (fs.File, error), path string) ([]byte, error) {
	f, err := open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(f)
}

// Programs says how to run other programs, which use the real file system and not Files.
type Programs struct {
	// Dir is where they run and what their paths are relative to, or "" for the working directory.
	Dir string
	// SearchDir has a name with no slash looked for in Dir before PATH, since that is how Bazel names a tool at a workspace's root.
	SearchDir bool
	// Declared reports whether a program may read a file. It is nil if a program may read whatever it finds.
	Declared func(path string) bool
	// Run runs a command that exec.CommandContext made, and waits for it.
	Run func(*exec.Cmd) error
	// Exec replaces the process with a program, as syscall.Exec does. It is nil unless the process is the command's alone.
	Exec func(path string, args, environment []string) error
	// Interruptible returns a context that an interruption cancels, so that the command can clean up after a program.
	Interruptible func(context.Context) (context.Context, context.CancelFunc)
}

// Locate returns where a program's path is for this process. It does not clean it: "link/.." is not ".".
func (p Programs) Locate(path string) string {
	if p.Dir == "" || filepath.IsAbs(path) {
		return path
	}
	return p.Dir + "/" + path
}

// Version is frontd's version.
const Version = "0.1.0"

// PrintVersion prints the version and the identity of this build.
func (e *Env) PrintVersion() error {
	build, err := home.BuildID(e.Executable)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(e.Stdout, "frontd %s (build %s)\n", Version, build)
	return err
}
