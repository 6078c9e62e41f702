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
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
)

// A Home is the place of one build's socket and lock, and of the log and the disk cache.
type Home struct {
	Build      string
	executable string
	dir        string
	socket     string
}

const maxSocketPath = 103 // on macOS; Linux allows 107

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
	if isAnothers(h.dir) {
		h.dir = standIn(h.dir)
	}
	if h.socket = filepath.Join(h.dir, "run", h.Build+".sock"); len(h.socket) > maxSocketPath {
		h.socket = standIn(h.socket) + ".sock"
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

// standIn returns a short path of this user's own, for one that cannot be used.
func standIn(path string) string {
	return filepath.Join(sharedTmp(), fmt.Sprintf("%.8x", sha256.Sum256([]byte(path))))
}

func (h *Home) logPath() string { return filepath.Join(h.dir, "daemon.log") }

func ownerOf(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }

// isAnothers reports whether a folder is another user's, or would be made inside one, as under sudo with HOME kept.
// Anyone may make a folder in one of root's.
func isAnothers(dir string) bool {
	for path := dir; ; path = filepath.Dir(path) {
		if info, err := os.Stat(path); err == nil {
			return ownerOf(info) != os.Getuid() && (path == dir || ownerOf(info) != 0)
		} else if path == filepath.Dir(path) {
			return false
		}
	}
}

// folders lists those that must be this user's alone, each before any inside it.
func folders(last string) []string {
	if strings.HasPrefix(last, sharedTmp()+"/") {
		return []string{sharedTmp(), last}
	}
	return []string{last}
}

// checkPrivate fails unless a folder is this user's alone. Another user's socket or cache could answer with anything.
func checkPrivate(dir string) error {
	info, err := os.Lstat(dir)
	if err == nil && (!info.IsDir() || ownerOf(info) != os.Getuid() || info.Mode().Perm()&0o077 != 0) {
		return fmt.Errorf("%s is not a folder that only this user can open", dir)
	}
	return err
}

func makePrivate(last string) error {
	for _, dir := range folders(last) {
		if err := cmp.Or(os.MkdirAll(dir, 0o700), checkPrivate(dir)); err != nil {
			return err
		}
	}
	return nil
}

// create makes the folders for the log and the socket.
func (h *Home) create() error {
	return cmp.Or(makePrivate(filepath.Join(h.dir, "run")), makePrivate(filepath.Dir(h.socket)))
}

// CacheDir makes the folder of the disk cache, which the daemons of all builds share.
func (h *Home) CacheDir() (string, error) {
	dir := filepath.Join(h.dir, "cache")
	if err := makePrivate(dir); err != nil {
		return "", err
	}
	return dir, nil
}

// Dial connects to the daemon if it is running.
func (h *Home) Dial(ctx context.Context) (net.Conn, error) {
	for _, dir := range folders(filepath.Dir(h.socket)) {
		if err := checkPrivate(dir); err != nil {
			return nil, err
		}
	}
	return new(net.Dialer).DialContext(ctx, "unix", h.socket)
}
