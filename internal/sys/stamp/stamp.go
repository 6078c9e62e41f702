// Package stamp tells whether a file has changed, without reading it.
//
// It is used before package unicode is initialised, so it must not import anything that needs strings, bytes or fmt.
package stamp

import (
	"syscall"
	"time"
)

// A Stamp is what the system says of the file that a path leads to. Its Mode is 0 if there is none.
type Stamp struct {
	Mode, Device, Inode, Size uint64
	// Modified and Changed are in nanoseconds. A program can set the first, but only the system sets the second.
	Modified, Changed uint64
	// IsLink says that the path itself is a symbolic link.
	IsLink bool
}

// Of returns a path's stamp.
func Of(path string) Stamp {
	var info syscall.Stat_t
	if syscall.Lstat(path, &info) != nil {
		return Stamp{}
	}
	isLink := info.Mode&syscall.S_IFMT == syscall.S_IFLNK
	if isLink && syscall.Stat(path, &info) != nil {
		return Stamp{IsLink: true}
	}
	modified, changed := times(&info)
	return Stamp{
		Mode:     uint64(info.Mode),
		Device:   uint64(info.Dev), //nolint:unconvert // its type differs between systems
		Inode:    info.Ino,
		Size:     uint64(info.Size),
		Modified: uint64(modified.Nano()),
		Changed:  uint64(changed.Nano()),
		IsLink:   isLink,
	}
}

// Exists reports whether the path leads to anything.
func (s Stamp) Exists() bool { return s.Mode != 0 }

// IsDir reports whether it leads to a folder.
func (s Stamp) IsDir() bool { return s.Mode&syscall.S_IFMT == syscall.S_IFDIR }

// IsRegular reports whether it leads to a regular file.
func (s Stamp) IsRegular() bool { return s.Mode&syscall.S_IFMT == syscall.S_IFREG }

// IsProgram reports whether it leads to a regular file that someone may execute.
func (s Stamp) IsProgram() bool { return s.IsRegular() && s.Mode&0o111 != 0 }

// coarsestTick is the longest that any file system's clock stands still.
const coarsestTick = 2 * time.Second

// IsSettled reports whether any write after a moment is sure to give the file another stamp.
// That is not so for a file that changed just before, since two writes within one tick have the same time.
func (s Stamp) IsSettled(moment time.Time) bool {
	return int64(s.Changed) < moment.Add(-coarsestTick).UnixNano()
}
