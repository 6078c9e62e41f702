package home

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/frontd/frontd/internal/sys/place"
)

// ErrRunning says that another process has the socket, or is claiming it.
var ErrRunning = errors.New("a daemon is running already")

// ErrSocketLost says that no client can reach the daemon any more.
var ErrSocketLost = errors.New("the daemon's socket was removed or replaced")

func lockPath(socket string) string { return socket + ".lock" }

// tryLock takes a file's lock, which closing the file gives up.
func tryLock(f *os.File) error {
	err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return ErrRunning
	}
	if err != nil {
		return &fs.PathError{Op: "lock", Path: f.Name(), Err: err}
	}
	return nil
}

// A Claim is the right to be the daemon, and the listener on its socket.
type Claim struct {
	*net.UnixListener
	path       string
	socket     fs.FileInfo // nil if the file at the path is not for this process to remove
	lock       *os.File
	companions []string
	closed     atomic.Bool
}

// Claim claims the home's own socket.
func (h *Home) Claim() (*Claim, error) {
	if err := h.create(); err != nil {
		return nil, err
	}
	folder, err := os.Open(filepath.Dir(h.Socket))
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	if err := tryLock(folder); err != nil {
		return nil, err
	}
	if isListening(h.Socket) {
		return nil, ErrRunning
	}
	// Whoever still holds the old lock has no socket, and is on its way out. There is no need to wait for it.
	if err := removeIfPresent(lockPath(h.Socket)); err != nil {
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
	if isListening(socket) {
		return nil, fmt.Errorf("%w at %s", ErrRunning, socket)
	}
	umask := syscall.Umask(0o177)
	defer syscall.Umask(umask)
	return claim(socket, mode)
}

func isListening(socket string) bool {
	live, err := net.Dial("unix", socket)
	if err != nil {
		return errors.Is(err, syscall.EAGAIN) // its queue of connections is full
	}
	_ = live.Close() // nothing was sent
	return true
}

func removeIfPresent(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// openPrivate opens or makes a file that this user can open again, whatever the umask is.
func openPrivate(path string, flags int) (*os.File, error) {
	f, err := os.OpenFile(path, flags|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	if info, err := f.Stat(); err == nil && info.Mode().Perm()&0o600 != 0o600 {
		_ = f.Chmod(0o600) // it is open, which will do for now
	}
	return f, nil
}

// claim takes the lock and listens on the socket, in place of any that a dead daemon left.
func claim(socket string, mode fs.FileMode) (*Claim, error) {
	lock, err := openPrivate(lockPath(socket), os.O_RDWR|syscall.O_NOFOLLOW)
	if err != nil {
		return nil, err
	}
	c := &Claim{path: socket, lock: lock}
	if err := c.lockAndListen(mode); err != nil {
		c.Release()
		return nil, err
	}
	return c, nil
}

func (c *Claim) lockAndListen(mode fs.FileMode) (err error) {
	if err := tryLock(c.lock); err != nil {
		return err
	}
	if err := removeIfPresent(c.path); err != nil {
		return err
	}
	c.UnixListener, err = net.ListenUnix("unix", &net.UnixAddr{Name: c.path, Net: "unix"})
	if err != nil {
		return err
	}
	c.SetUnlinkOnClose(false) // it would remove whatever has the path by then
	if c.socket, err = os.Lstat(c.path); err != nil {
		return err
	}
	return os.Chmod(c.path, mode)
}

// isAt reports whether a path still leads to a file. Both of a claim's files are open, so no other can reuse their inodes.
func isAt(file fs.FileInfo, path string) bool {
	current, err := os.Lstat(path)
	return err == nil && os.SameFile(file, current)
}

func (c *Claim) hasSocket() bool { return isAt(c.socket, c.path) }

func (c *Claim) hasLock() bool {
	held, err := c.lock.Stat()
	return err == nil && isAt(held, lockPath(c.path))
}

// Watch returns a context that is cancelled with ErrSocketLost soon after the socket is removed or replaced.
func (c *Claim) Watch(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		for c.hasSocket() {
			select {
			case <-ctx.Done():
				return
			case <-time.After(time.Second):
			}
		}
		if !c.closed.Load() { // Close removes the socket too
			cancel(ErrSocketLost)
		}
	}()
	return ctx, func() { cancel(nil) }
}

// RemoveOnClose names a file that goes with the socket. Close removes it, unless another daemon has taken over.
func (c *Claim) RemoveOnClose(path string) { c.companions = append(c.companions, path) }

// Close removes the files that are still this daemon's, and stops listening.
// The order matters: for as long as the socket answers, no successor starts and makes files of the same names.
func (c *Claim) Close() error {
	if c.UnixListener == nil || c.closed.Swap(true) {
		return nil
	}
	if c.hasLock() {
		for _, path := range c.companions {
			_ = os.Remove(path) // the next daemon replaces what is left
		}
	}
	if c.hasSocket() {
		_ = os.Remove(c.path) // likewise
	}
	return c.UnixListener.Close()
}

// Release closes the claim, and then gives up this process's hold on the lock.
func (c *Claim) Release() {
	_ = c.Close() // nothing is lost with a listener
	c.lock.Close()
}
