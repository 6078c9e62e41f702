package env

import (
	"context"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"sync"
	"syscall"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/sys/outfile"
)

// Embedded is the value of FRONTD_DAEMON with which a Bazel worker is its own daemon, so that nothing outlives it.
// To any other command it means the same as off.
const Embedded = "embedded"

// Process returns the Env of the process's own command line.
func Process(daemon Daemon) *Env {
	executable, err := os.Executable()
	if err != nil { // as in a sandbox with no /proc
		executable = os.Args[0]
	}
	e := &Env{
		Stdin:        os.Stdin,
		Stdout:       os.Stdout,
		Stderr:       os.Stderr,
		Files:        processFiles{},
		Explanations: explainIfAsked,
		Programs:     func() (Programs, error) { return ProcessPrograms(), nil },
		Daemon:       daemon,
		Executable:   executable,
		warned:       new(sync.Map),
	}
	e.Client = client.New(e.ClientOptions(os.Getenv("FRONTD_DAEMON")))
	return e
}

// ClientOptions returns the options for a value of FRONTD_DAEMON. The client falls back on working in process.
func (e *Env) ClientOptions(daemon string) client.Options {
	if daemon == Embedded {
		daemon = client.Off
	}
	return client.Options{
		Daemon:     daemon,
		Executable: e.Executable,
		Fallback:   e.Daemon.InProcess(),
		Warn:       func(message string) { report.To(e.Stderr).Warn(message) },
	}
}

func explainIfAsked(asked bool) (io.Writer, error) {
	if !asked {
		return nil, nil
	}
	return os.Stderr, nil
}

// ProcessPrograms runs programs in the process's own group, so that they can use its terminal and Ctrl-C reaches them.
func ProcessPrograms() Programs {
	return Programs{
		Run:  (*exec.Cmd).Run,
		Exec: syscall.Exec,
		Interruptible: func(ctx context.Context) (context.Context, context.CancelFunc) {
			signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
			if !signal.Ignored(syscall.SIGHUP) { // nohup ignores it
				signals = append(signals, syscall.SIGHUP)
			}
			return signal.NotifyContext(ctx, signals...)
		},
	}
}

type processFiles struct{}

func (processFiles) NewRequest() *client.Request          { return &client.Request{} }
func (processFiles) ReadFile(path string) ([]byte, error) { return os.ReadFile(path) }
func (processFiles) Write(files ...outfile.File) error    { return outfile.WriteAtEnd(files...) }
