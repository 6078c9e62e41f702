package home

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"time"

	"github.com/frontd/frontd/internal/sys/progname"
	"github.com/frontd/frontd/internal/sys/restriction"
)

// InheritFlag makes `frontd serve` take over a client's Claim. Its value is the build that the client expects.
const InheritFlag = "inherit"

// The descriptors under which a daemon inherits its claim.
const (
	lockFD = 3 + iota
	listenerFD
)

// An UnusableError says why no daemon can live in a home.
type UnusableError struct{ Cause error }

// Error is all that tells the cause. There is no Unwrap, since a PathError would pass for an unreadable input.
func (e *UnusableError) Error() string { return "FRONTD_HOME: " + e.Cause.Error() }

// Launch is what a client tells the daemon that it starts.
type Launch struct {
	// Variables, each NAME=VALUE, replace those of the client's environment.
	Variables []string
	// UsesCacheDir says that the daemon will keep its disk cache in the home.
	UsesCacheDir bool
}

// Start returns a connection to a daemon that this call or another has just started.
func (h *Home) Start(ctx context.Context, launch Launch) (socket net.Conn, err error) {
	target := h
	if restrictions := restriction.Describe(); restrictions != "" && !restriction.CanLift() {
		target = h.at(h.Restricted(restrictions).Socket)
	}
	// The wait is only for another client that is between its lock and its listen.
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	retries := 5
	err = poll(ctx, func() error {
		err := target.spawn(launch)
		if retries > 0 && mayComeFromDeletion(err) {
			retries--
			return ErrRunning
		}
		if err != nil && !errors.Is(err, ErrRunning) {
			return err
		}
		// On a busy machine the time may be up by now, and connecting does not wait.
		if socket, err = target.DialSocket(context.WithoutCancel(ctx)); err != nil {
			return ErrRunning
		}
		return nil
	})
	return socket, err
}

// mayComeFromDeletion reports whether an error is one that a client meets if the home is deleted during its claim.
// Its files then vanish, or another client makes them in a new folder, which the lock on the old one does not cover.
func mayComeFromDeletion(err error) bool {
	unusable, ok := errors.AsType[*UnusableError](err)
	if !ok {
		return false
	}
	cause := unusable.Cause
	return errors.Is(cause, fs.ErrNotExist) || errors.Is(cause, fs.ErrExist) || errors.Is(cause, syscall.EADDRINUSE)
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

func (h *Home) spawn(launch Launch) error {
	claim, err := h.Claim()
	if errors.Is(err, ErrRunning) {
		return err
	}
	if err != nil {
		return &UnusableError{Cause: err}
	}
	defer claim.Release()
	if launch.UsesCacheDir {
		if _, err := h.CacheDir(); err != nil {
			return &UnusableError{Cause: err}
		}
	}
	log, err := h.openLog()
	if err != nil {
		return &UnusableError{Cause: err}
	}
	defer log.Close()
	listener, err := claim.File()
	if err != nil {
		return err
	}
	defer listener.Close()

	daemon := exec.Command(h.executable, "serve", "--"+InheritFlag, h.Build)
	daemon.Args[0] = progname.Own
	daemon.Dir = "/"
	daemon.Env = slices.Concat(os.Environ(), launch.Variables, []string{"FRONTD_HOME=" + h.Dir})
	daemon.Stdout = log
	daemon.Stderr = log
	daemon.ExtraFiles = []*os.File{claim.lock, listener}
	daemon.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if err := daemon.Start(); err != nil {
		return err
	}
	claim.socket = nil // it is the daemon's now
	go daemon.Wait()   //nolint:errcheck // only so that a long-lived client leaves no zombie
	return nil
}

// openLog appends to the log, and starts it afresh once it is large.
func (h *Home) openLog() (*os.File, error) {
	flags := os.O_WRONLY | os.O_APPEND
	if info, err := os.Stat(h.logPath()); err == nil && info.Size() > 1<<20 {
		flags |= os.O_TRUNC
	}
	return openPrivate(h.logPath(), flags)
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
	c := &Claim{UnixListener: unix, path: unix.Addr().String(), lock: os.NewFile(lockFD, "lock")}
	// A successor replaces the lock before the socket. So if the lock is still this one afterwards, so was the socket.
	if socket, err := os.Lstat(c.path); err == nil && c.hasLock() {
		c.socket = socket
	}
	return c, nil
}
