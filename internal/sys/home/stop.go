package home

import (
	"context"
	"os"
	"path/filepath"
	"strings"
)

// All returns a Home for each socket that a daemon of this build may have: the usual one, and any for restricted clients.
func (h *Home) All() []*Home {
	all := []*Home{h}
	folder, prefix := filepath.Split(h.RestrictedPrefix())
	entries, _ := os.ReadDir(folder) // with no folder, there are none
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) && strings.HasSuffix(entry.Name(), ".sock") {
			all = append(all, h.at(folder+entry.Name()))
		}
	}
	return all
}

// Stop calls a function that tells the daemon to exit, and returns once the daemon has given up its lock.
func (h *Home) Stop(ctx context.Context, tell func() error) error {
	// The lock is opened first, since a successor puts its own at the same path.
	lock, err := os.OpenFile(lockPath(h.Socket), os.O_RDWR, 0)
	if err != nil {
		return tell()
	}
	defer lock.Close()
	if err := tell(); err != nil {
		return err
	}
	return poll(ctx, func() error { return tryLock(lock) })
}
