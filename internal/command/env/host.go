package env

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/frontd/frontd/internal/sys/outfile"
	"github.com/frontd/frontd/internal/sys/stamp"
)

// A Host is the machine as another program would find it. It is enough to
// tell that the program would do as it did before, and to do that in its place.
type Host interface {
	Getenv(name string) string
	// Getwd returns the working folder with no symbolic link in it, or "" if that cannot be told.
	Getwd() string
	Stamps(paths []string) []stamp.Stamp
	// Prefetch and Open are as in a client.Request. Open opens only a regular file.
	Prefetch(searches [][]string)
	Open(path string) (fs.File, error)
	// Write writes all of the files or none.
	Write(files ...outfile.File) error
}

// ErrSpecialFile is the error for opening a pipe or a device, which a program may well be able to read.
var ErrSpecialFile = errors.New("it is a pipe or a device")

// Host returns the machine as these programs find it.
func (p Programs) Host() Host { return localHost{p} }

type localHost struct{ Programs }

func (localHost) Getenv(name string) string { return os.Getenv(name) }

func (h localHost) Getwd() string {
	dir, err := filepath.Abs(h.Locate("."))
	if err != nil {
		return ""
	}
	resolved, _ := filepath.EvalSymlinks(dir) // "" on failure
	return resolved
}

func (h localHost) Stamps(paths []string) []stamp.Stamp {
	stamps := make([]stamp.Stamp, len(paths))
	for i, path := range paths {
		stamps[i] = stamp.Of(h.Locate(path))
	}
	return stamps
}

func (localHost) Prefetch([][]string) {}

func (h localHost) Open(path string) (fs.File, error) {
	// It looks before it opens, since a pipe's writer would notice.
	info, err := os.Stat(h.Locate(path))
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, &fs.PathError{Op: "open", Path: path, Err: syscall.EISDIR}
	case !info.Mode().IsRegular():
		return nil, &fs.PathError{Op: "open", Path: path, Err: ErrSpecialFile}
	}
	return os.Open(h.Locate(path))
}

func (h localHost) Write(files ...outfile.File) error {
	located := slices.Clone(files)
	for i, file := range files {
		located[i].Path = h.Locate(file.Path)
	}
	return outfile.Write(located...)
}
