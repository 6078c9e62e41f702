package home

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"syscall"

	"github.com/frontd/frontd/internal/sys/place"
)

// ErrRunning says that another process holds the lock.
var ErrRunning = errors.New("a daemon is running already")

// lock takes a socket's lock, which closing the file gives up.
func lock(socket string) (*os.File, error) {
	f, err := os.OpenFile(socket+".lock", os.O_RDWR|os.O_CREATE|syscall.O_NOFOLLOW, 0o600)
	if err != nil {
		return nil, err
	}
	if err = syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err == nil {
		return f, nil
	}
	f.Close()
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return nil, ErrRunning
	}
	return nil, &fs.PathError{Op: "lock", Path: f.Name(), Err: err}
}

// A Claim is the right to be the daemon.
type Claim struct {
	Listener *net.UnixListener
	lock     *os.File
}

// Claim claims the home's own socket.
func (h *Home) Claim() (*Claim, error) {
	if err := h.create(); err != nil {
		return nil, err
	}
	// The folder keeps others out until the mode is set.
	return claim(h.Socket, 0o600)
}

// ClaimAt claims a socket in any folder. It changes the umask for a moment, so nothing else may be making files.
func ClaimAt(socket string, mode fs.FileMode) (*Claim, error) {
	if len(socket) > place.MaxSocketPath {
		return nil, fmt.Errorf("the path %s has %d bytes, and a socket's may have %d", socket, len(socket), place.MaxSocketPath)
	}
	if info, err := os.Lstat(socket); err == nil && info.Mode().Type() != fs.ModeSocket {
		return nil, fmt.Errorf("%s exists and is not a socket", socket)
	}
	if live, err := net.Dial("unix", socket); err == nil {
		_ = live.Close() // nothing was sent
		return nil, fmt.Errorf("%w at %s", ErrRunning, socket)
	}
	umask := syscall.Umask(0o177)
	defer syscall.Umask(umask)
	return claim(socket, mode)
}

// claim takes the lock and listens on the socket, in place of any that a dead daemon left.
func claim(socket string, mode fs.FileMode) (*Claim, error) {
	held, err := lock(socket)
	if err != nil {
		return nil, err
	}
	c := &Claim{lock: held}
	if err := c.listen(socket, mode); err != nil {
		c.Release()
		return nil, err
	}
	return c, nil
}

func (c *Claim) listen(socket string, mode fs.FileMode) error {
	err := os.Remove(socket)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	c.Listener, err = net.ListenUnix("unix", &net.UnixAddr{Name: socket, Net: "unix"})
	if err != nil {
		return err
	}
	return os.Chmod(socket, mode)
}

// Release closes this process's hold on the socket and then on the lock.
func (c *Claim) Release() {
	if c.Listener != nil {
		c.Listener.Close()
	}
	c.lock.Close()
}
