// Package home finds, starts and claims this user's daemon for one build of frontd.
//
// A daemon's socket is named after its build, so a client only ever meets a daemon of its own build. Beside the
// socket is a lock file, which the daemon holds until it exits. A client that cannot connect starts a daemon:
//
//  1. It locks the socket's folder. If another process has done so, that one is starting a daemon, so the client just connects again.
//  2. If the socket still does not answer, it replaces the lock file and the socket with its own, and unlocks the folder.
//  3. It runs `frontd serve --inherit`, and passes it the descriptors of the lock and of the listening socket.
//
// So any number of clients start exactly one daemon. None has to wait for it, since the kernel queues connections
// from step 2 on. Nor does any wait for an earlier daemon that has lost its socket. That one sees that the files
// are no longer its own, leaves them alone and exits.
//
// The daemon sheds what it has inherited from the client (detach.go). If there is something that it may not shed,
// such as a hard limit, the client starts it on another socket, which is named after those restrictions.
// Only clients with the same ones look there, and only if the usual socket does not answer.
package home

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/frontd/frontd/internal/sys/place"
	"github.com/frontd/frontd/internal/sys/restriction"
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
	if h.Place, err = place.In(ExpandTilde(dir), h.Build); err != nil {
		return nil, err
	}
	return h, nil
}

// at returns the same home with another socket.
func (h *Home) at(socket string) *Home {
	other := *h
	other.Socket = socket
	return &other
}

// ExpandTilde puts the user's home folder in place of the ~ of "~" or "~/rest", even in a process that has no HOME.
func ExpandTilde(path string) string {
	if !strings.HasPrefix(path, "~") {
		return path
	}
	userHome := os.Getenv("HOME")
	if userHome == "" {
		if self, err := user.Current(); err == nil {
			userHome = self.HomeDir
		}
	}
	return place.ExpandTilde(path, userHome)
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
	// In a sticky folder such as /tmp, others cannot replace this user's files.
	if info, err := os.Stat(h.Dir); err == nil && info.IsDir() && info.Mode()&(0o002|fs.ModeSticky) == 0o002 {
		return fmt.Errorf("%s is a folder that any user can write to", h.Dir)
	}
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

// Dial connects to the usual daemon if it is running, or else to the one for this process's restrictions.
func (h *Home) Dial(ctx context.Context) (net.Conn, error) {
	socket, err := h.DialSocket(ctx)
	if err == nil {
		return socket, nil
	}
	restrictions := restriction.Describe()
	if restrictions == "" {
		return nil, err
	}
	return h.at(h.Restricted(restrictions).Socket).DialSocket(ctx)
}

// DialSocket connects to h.Socket and no other.
func (h *Home) DialSocket(ctx context.Context) (net.Conn, error) {
	if err := h.CheckSocket(); err != nil {
		return nil, err
	}
	return new(net.Dialer).DialContext(ctx, "unix", h.Socket)
}
