// Package home finds, starts and claims this user's daemon for one build of frontd.
//
// A daemon's socket is named after its build, so a client only ever meets a daemon of its own build. Beside the
// socket is a lock file, and whoever holds the lock owns the socket. A client that cannot connect starts a daemon:
//
//  1. It takes the lock. If another process has it, that one is starting a daemon, so the client just connects again.
//  2. It removes any socket that a dead daemon left, and listens on a new one.
//  3. It runs `frontd serve --inherit`, and passes it the descriptors of the lock and of the listening socket.
//
// So any number of clients start exactly one daemon. None has to wait for it, since the kernel queues connections
// from step 2 on. And a socket whose lock is free is known to be stale, because a lock ends with its process.
package home

import (
	"cmp"
	"context"
	"net"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"

	"github.com/frontd/frontd/internal/sys/place"
)

// A Home is the place of one build's socket and lock, and of the log and the disk cache.
type Home struct {
	place.Place
	Build      string
	executable string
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
	dir = cmp.Or(dir, place.DefaultDir())
	if dir == "" {
		dir = dirWithoutHome()
	}
	if h.Place, err = place.In(dir, h.Build); err != nil {
		return nil, err
	}
	return h, nil
}

// dirWithoutHome is for a process that has no HOME, such as a Bazel worker.
func dirWithoutHome() string {
	if self, err := user.Current(); err == nil && self.HomeDir != "" {
		return filepath.Join(self.HomeDir, cacheFolder(), "frontd")
	}
	return place.SharedTmp()
}

// cacheFolder is where os.UserCacheDir looks under the home folder.
func cacheFolder() string {
	if runtime.GOOS == "darwin" {
		return "Library/Caches"
	}
	return ".cache"
}

func (h *Home) logPath() string { return filepath.Join(h.Dir, "daemon.log") }

// create makes the folders for the log and the socket.
func (h *Home) create() error {
	if err := place.MakePrivate(filepath.Join(h.Dir, "run")); err != nil {
		return err
	}
	return place.MakePrivate(filepath.Dir(h.Socket))
}

// CacheDir makes the folder of the disk cache, which the daemons of all builds share.
func (h *Home) CacheDir() (string, error) {
	dir := filepath.Join(h.Dir, "cache")
	if err := place.MakePrivate(dir); err != nil {
		return "", err
	}
	return dir, nil
}

// Dial connects to the daemon if it is running.
func (h *Home) Dial(ctx context.Context) (net.Conn, error) {
	if err := h.CheckSocket(); err != nil {
		return nil, err
	}
	return new(net.Dialer).DialContext(ctx, "unix", h.Socket)
}
