// Package place says where this user's daemon of one build lives.
//
// It is used before package unicode is initialised, so it must not import anything that needs strings, bytes or fmt.
package place

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"strconv"
	"syscall"
)

// MaxSocketPath is the longest path that a socket may have on macOS. Linux allows 107 bytes.
const MaxSocketPath = 103

// A Place is the folder for the log and the disk cache, and the socket, which is in that folder if it can be.
type Place struct{ Dir, Socket string }

// DefaultDir returns the folder that the environment names, or "".
func DefaultDir() string {
	if dir := os.Getenv("FRONTD_HOME"); dir != "" {
		return dir
	}
	if dir, err := os.UserCacheDir(); err == nil {
		return path.Join(dir, "frontd")
	}
	return ""
}

// In returns a build's place in a folder. It creates nothing.
func In(dir, build string) (Place, error) {
	dir = ExpandTilde(dir, os.Getenv("HOME"))
	if !path.IsAbs(dir) {
		working, err := os.Getwd()
		if err != nil {
			return Place{}, err
		}
		dir = path.Join(working, dir)
	}
	dir = path.Clean(dir)
	if belongsToAnotherUser(dir) {
		dir = substitute(dir)
	}
	socket := path.Join(dir, "run", build+".sock")
	if len(socket) > MaxSocketPath {
		socket = substitute(socket) + ".sock"
	}
	return Place{Dir: dir, Socket: socket}, nil
}

// ExpandTilde puts the user's home folder, if it is known, in place of the ~ of "~" or "~/rest".
func ExpandTilde(name, userHome string) string {
	hasTilde := name == "~" || len(name) >= 2 && name[:2] == "~/"
	if !hasTilde || userHome == "" {
		return name
	}
	return userHome + name[1:]
}

// Restricted returns the place of the daemon for clients that have certain restrictions, which it cannot lift.
// Only its socket differs.
func (p Place) Restricted(restrictions string) Place {
	return Place{Dir: p.Dir, Socket: p.RestrictedPrefix() + shortName([]byte(restrictions)) + ".sock"}
}

// RestrictedPrefix is how the paths of all those sockets begin.
func (p Place) RestrictedPrefix() string {
	const nameBytes = 16 // what shortName returns
	if len(p.Socket)+len("-")+nameBytes > MaxSocketPath {
		return substitute(p.Socket) + "-"
	}
	return p.Socket[:len(p.Socket)-len(".sock")] + "-"
}

// SharedTmp is this user's folder in /tmp. It ignores TMPDIR, which differs between clients that have to meet.
func SharedTmp() string { return "/tmp/frontd-" + strconv.Itoa(os.Getuid()) }

// substitute returns a short path of this user's own, for one that cannot be used.
func substitute(unusable string) string { return path.Join(SharedTmp(), shortName([]byte(unusable))) }

func ownerOf(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }

// belongsToAnotherUser reports whether a folder is another user's, or would be made inside one,
// as under sudo with HOME kept. Anyone may make a folder in one of root's.
func belongsToAnotherUser(dir string) bool {
	for at := dir; ; at = path.Dir(at) {
		if info, err := os.Stat(at); err == nil {
			return ownerOf(info) != os.Getuid() && (at == dir || ownerOf(info) != 0)
		}
		if at == path.Dir(at) {
			return false
		}
	}
}

// privateFolders lists the folders that must be this user's alone, each before any inside it.
func privateFolders(last string) []string {
	shared := SharedTmp() + "/"
	if len(last) > len(shared) && last[:len(shared)] == shared {
		return []string{SharedTmp(), last}
	}
	return []string{last}
}

// checkPrivate fails unless a folder is this user's alone. Another user's socket or cache could answer with anything.
func checkPrivate(dir string) error {
	info, err := os.Lstat(dir)
	if err == nil && (!info.IsDir() || ownerOf(info) != os.Getuid() || info.Mode().Perm()&0o077 != 0) {
		return errors.New(dir + " is not a folder that only this user can open")
	}
	return err
}

// CheckSocket fails unless only this user can have made the socket.
func (p Place) CheckSocket() error {
	for _, dir := range privateFolders(path.Dir(p.Socket)) {
		if err := checkPrivate(dir); err != nil {
			return err
		}
	}
	return nil
}

// MakeFolder makes a folder and any that are missing above it. Unlike os.MkdirAll, it does not let the umask lock this user out.
func MakeFolder(dir string) error {
	if info, err := os.Stat(dir); err == nil && info.IsDir() {
		return nil
	}
	dir = path.Clean(dir)
	if parent := path.Dir(dir); parent != dir {
		if err := MakeFolder(parent); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	if info, err := os.Stat(dir); err != nil || info.Mode().Perm()&0o700 == 0o700 {
		return err
	}
	return os.Chmod(dir, 0o700)
}

// MakePrivate makes a folder that is this user's alone, or checks that it is.
func MakePrivate(last string) error {
	for _, dir := range privateFolders(last) {
		if err := MakeFolder(dir); err != nil {
			return err
		}
		if err := checkPrivate(dir); err != nil {
			return err
		}
	}
	return nil
}
