package home

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// InheritFlag makes `frontd serve` take over a client's Claim. Its value is the build that the client expects.
const InheritFlag = "inherit"

// The descriptors under which a daemon inherits its claim.
const (
	lockFD = 3 + iota
	listenerFD
)

// Start returns a connection to a daemon that this call or another has just started.
func (h *Home) Start(ctx context.Context) (socket net.Conn, err error) {
	// The wait is for a client between its lock and its listen, or a daemon that is on its way out.
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	err = poll(ctx, func() error {
		claim, err := h.Claim()
		if err == nil {
			err = h.spawn(claim)
		}
		if err != nil && !errors.Is(err, ErrRunning) {
			return err
		}
		if socket, err = h.Dial(ctx); err != nil {
			return ErrRunning
		}
		return nil
	})
	return socket, err
}

// AwaitExit returns once the daemon has given up its lock, or a new one has taken its place.
func (h *Home) AwaitExit(ctx context.Context) error {
	stopped, _ := os.Stat(h.Socket) // nil if the daemon has removed it already
	return poll(ctx, func() error {
		current, err := os.Stat(h.Socket)
		replaced := err == nil && (stopped == nil || !current.ModTime().Equal(stopped.ModTime()))
		if replaced {
			return nil
		}
		free, err := lock(h.Socket)
		if err != nil {
			return err
		}
		return free.Close()
	})
}

// poll calls try until it returns something other than ErrRunning.
func poll(ctx context.Context, try func() error) error {
	for {
		if err := try(); !errors.Is(err, ErrRunning) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(3 * time.Millisecond):
		}
	}
}

func (h *Home) spawn(claim *Claim) error {
	defer claim.Release()
	listener, err := claim.Listener.File()
	if err != nil {
		return err
	}
	defer listener.Close()
	log, err := h.openLog()
	if err != nil {
		return err
	}
	defer log.Close()

	daemon := exec.Command(h.executable, "serve", "--"+InheritFlag, h.Build)
	daemon.Dir = "/"
	daemon.Stdout = log
	daemon.Stderr = log
	daemon.ExtraFiles = []*os.File{claim.lock, listener}
	daemon.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if err := daemon.Start(); err != nil {
		return err
	}
	claim.Listener.SetUnlinkOnClose(false) // the socket is the daemon's now
	go daemon.Wait()                       //nolint:errcheck // only so that a long-lived client leaves no zombie
	return nil
}

// openLog appends to the log, and starts it afresh once it is large.
func (h *Home) openLog() (*os.File, error) {
	flags := os.O_WRONLY | os.O_CREATE | os.O_APPEND
	if info, err := os.Stat(h.logPath()); err == nil && info.Size() > 1<<20 {
		flags |= os.O_TRUNC
	}
	return os.OpenFile(h.logPath(), flags, 0o600)
}

// Inherit returns the claim that the starting client passed on.
func (h *Home) Inherit(expectedBuild string) (*Claim, error) {
	if expectedBuild != h.Build {
		return nil, fmt.Errorf("a client of build %s started build %s: the executable was replaced", expectedBuild, h.Build)
	}
	file := os.NewFile(listenerFD, "listener")
	defer file.Close()
	listener, err := net.FileListener(file)
	if err != nil {
		return nil, err
	}
	unix, ok := listener.(*net.UnixListener)
	if !ok {
		return nil, errors.New("the inherited socket is not a Unix one")
	}
	unix.SetUnlinkOnClose(true)
	return &Claim{Listener: unix, lock: os.NewFile(lockFD, "lock")}, nil
}
