// Package home finds, starts and claims this user's daemon for one build of frontd.
//
// Whoever holds the lock file owns the socket. A client that gets the lock
// listens on the socket itself and hands both to the daemon that it starts, so
// any number of clients start exactly one, and none has to wait for it.
package home

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"syscall"
)

// A Home is the place of one build's socket, lock and log.
type Home struct {
	Build      string
	executable string
	dir        string
	socket     string
}

// For returns the home of an executable's daemon in a folder, or in the default one if that is "". It creates nothing.
func For(dir, executable string) (*Home, error) {
	executable, err := exec.LookPath(executable)
	if err != nil {
		return nil, err
	}
	h := &Home{}
	if h.executable, err = filepath.Abs(executable); err != nil {
		return nil, err
	}
	if h.Build, err = BuildID(executable); err != nil {
		return nil, err
	}
	if dir = cmp.Or(dir, os.Getenv("FRONTD_HOME")); dir == "" {
		dir = defaultDir()
	}
	if h.dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}

	const maxSocketPath = 103 // on macOS; Linux allows 107
	if h.socket = filepath.Join(h.dir, "run", h.Build+".sock"); len(h.socket) > maxSocketPath {
		h.socket = filepath.Join(sharedTmp(), fmt.Sprintf("%.8x.sock", sha256.Sum256([]byte(h.socket))))
	}
	return h, nil
}

func defaultDir() string {
	if dir, err := os.UserCacheDir(); err == nil {
		return filepath.Join(dir, "frontd")
	}
	// Bazel gives its workers no HOME.
	if self, err := user.Current(); err == nil && self.HomeDir != "" {
		return filepath.Join(self.HomeDir, cacheFolder(), "frontd")
	}
	return sharedTmp()
}

// cacheFolder is where os.UserCacheDir looks under the home folder.
func cacheFolder() string {
	if runtime.GOOS == "darwin" {
		return "Library/Caches"
	}
	return ".cache"
}

// sharedTmp ignores TMPDIR, which differs between clients that have to meet.
func sharedTmp() string { return fmt.Sprintf("/tmp/frontd-%d", os.Getuid()) }

func (h *Home) lockPath() string { return h.socket + ".lock" }
func (h *Home) logPath() string  { return filepath.Join(h.dir, "daemon.log") }

// checkPrivate fails unless the socket's folder is this user's alone. Another user's socket could answer with anything.
func (h *Home) checkPrivate() error {
	dir := filepath.Dir(h.socket)
	info, err := os.Lstat(dir)
	if err != nil {
		return err
	}
	owner, ok := info.Sys().(*syscall.Stat_t)
	if !ok || !info.IsDir() || int(owner.Uid) != os.Getuid() || info.Mode().Perm()&0o077 != 0 {
		return fmt.Errorf("%s is not a folder that only this user can open", dir)
	}
	return nil
}

// Dial connects to the daemon if it is running.
func (h *Home) Dial(ctx context.Context) (net.Conn, error) {
	if err := h.checkPrivate(); err != nil {
		return nil, err
	}
	return new(net.Dialer).DialContext(ctx, "unix", h.socket)
}

// ErrRunning says that another process holds the lock.
var ErrRunning = errors.New("a daemon of this build is running already")

// lock takes the lock, which closing the file gives up.
func (h *Home) lock() (*os.File, error) {
	for _, dir := range []string{h.dir, filepath.Dir(h.socket)} {
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return nil, err
		}
	}
	if err := h.checkPrivate(); err != nil {
		return nil, err
	}
	f, err := os.OpenFile(h.lockPath(), os.O_RDWR|os.O_CREATE, 0o600)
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
	return nil, &fs.PathError{Op: "lock", Path: h.lockPath(), Err: err}
}

// A Claim is the right to be the daemon.
type Claim struct {
	Listener *net.UnixListener
	lock     *os.File
}

// Claim takes the lock and listens on the socket, in place of any that a dead daemon left.
func (h *Home) Claim() (*Claim, error) {
	lock, err := h.lock()
	if err != nil {
		return nil, err
	}
	claim := &Claim{lock: lock}
	if err = os.Remove(h.socket); err == nil || errors.Is(err, fs.ErrNotExist) {
		claim.Listener, err = net.ListenUnix("unix", &net.UnixAddr{Name: h.socket, Net: "unix"})
	}
	if err == nil {
		err = os.Chmod(h.socket, 0o600)
	}
	if err != nil {
		claim.Release()
		return nil, err
	}
	return claim, nil
}

// Release closes this process's hold on the socket and then on the lock.
func (c *Claim) Release() {
	if c.Listener != nil {
		c.Listener.Close()
	}
	c.lock.Close()
}
