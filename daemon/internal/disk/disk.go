// Package disk keeps blobs in a folder of bounded size, which several daemons may share.
//
// There is no index to go wrong: a blob is a file named by its key, and its modification time says when it was last used.
// The folder's size is learnt by a survey, which lists it and removes the files that have gone unused for longest. Between
// surveys a daemon adds up only its own writes, so it surveys again whenever it has written a tenth of the bound.
package disk

import (
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/frontd/frontd/daemon/internal/cache"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Cache is safe for concurrent use.
type Cache struct {
	dir      string
	maxBytes int64

	entries, bytes atomic.Int64 // as last surveyed, with what this process has written since

	mu              sync.Mutex // for writing
	surveyed        bool
	unsurveyedBytes int64 // bytes written since the last survey
}

// New returns the cache in a folder, which it makes when it first writes.
func New(dir string, maxBytes int64) *Cache { return &Cache{dir: dir, maxBytes: maxBytes} }

func (c *Cache) path(key cache.Key) string {
	name := hex.EncodeToString(key[:])
	return filepath.Join(c.dir, name[:2], name)
}

// Get returns nil for a blob that is not there.
func (c *Cache) Get(key cache.Key) ([]byte, error) {
	blob, err := os.ReadFile(c.path(key))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	_ = os.Chtimes(c.path(key), time.Time{}, time.Now()) // a read-only disk still serves
	return blob, nil
}

// onDisk is the space that a file takes.
func onDisk(size int64) int64 {
	const block = 4096
	return (size + block - 1) / block * block
}

const (
	temporaryMark = ".tmp"
	// A temporary file of this age was left by a daemon that died.
	abandonedAge = 10 * time.Minute
)

// Put stores a blob whole or not at all, unless it would take over half the cache.
// It does not wait for the disk, so after a power cut the reader's checksum has to tell.
func (c *Cache) Put(key cache.Key, blob []byte) error {
	size := onDisk(int64(len(blob)))
	if size > c.maxBytes/2 {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	// Other daemons' writes show only in a survey, so each can overshoot by a tenth at most.
	if !c.surveyed || c.bytes.Load()+size > c.maxBytes || c.unsurveyedBytes > c.maxBytes/10 {
		c.survey(size)
	}
	if err := writeWhole(c.path(key), blob); err != nil {
		return err
	}
	c.entries.Add(1)
	c.bytes.Add(size)
	c.unsurveyedBytes += size
	return nil
}

// writeWhole writes a temporary file and renames it, so that no reader sees half of it.
func writeWhole(path string, blob []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	f, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+temporaryMark)
	if err != nil {
		return err
	}
	_, err = f.Write(blob)
	err = errors.Join(err, f.Close())
	if err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		os.Remove(f.Name())
	}
	return err
}

// Survey measures the folder, and trims it to the bound.
func (c *Cache) Survey() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.survey(0)
}

type file struct {
	path  string
	bytes int64
	used  time.Time
}

// survey leaves room for so many more bytes. When it has to remove files it frees a tenth more, so that surveys are rare.
func (c *Cache) survey(room int64) {
	files := c.list()
	var total int64
	for _, f := range files {
		total += f.bytes
	}
	entries := len(files)
	if total+room > c.maxBytes {
		slices.SortFunc(files, func(a, b file) int { return a.used.Compare(b.used) })
		for _, f := range files {
			if total+room <= c.maxBytes-c.maxBytes/10 {
				break
			}
			if os.Remove(f.path) == nil {
				total -= f.bytes
				entries--
			}
		}
	}
	c.entries.Store(int64(entries))
	c.bytes.Store(total)
	c.surveyed = true
	c.unsurveyedBytes = 0
}

// list returns the files that have a blob's name, and so never one of the user's. It removes those that a dead daemon left half written.
func (c *Cache) list() (files []file) {
	folders, _ := os.ReadDir(c.dir) // what cannot be read cannot be served either
	for _, folder := range folders {
		if len(folder.Name()) != 2 {
			continue
		}
		entries, _ := os.ReadDir(filepath.Join(c.dir, folder.Name()))
		for _, entry := range entries {
			name, _, temporary := strings.Cut(entry.Name(), temporaryMark)
			key, _ := hex.DecodeString(name)
			info, err := entry.Info()
			if err != nil || len(key) != len(cache.Key{}) {
				continue
			}
			path := filepath.Join(c.dir, folder.Name(), entry.Name())
			abandoned := temporary && time.Since(info.ModTime()) > abandonedAge
			if abandoned && os.Remove(path) == nil {
				continue
			}
			files = append(files, file{path: path, bytes: onDisk(info.Size()), used: info.ModTime()})
		}
	}
	return files
}

// Report fills in the sizes of a status.
func (c *Cache) Report(status *frontdv1.CacheStatus) {
	status.Entries = c.entries.Load()
	status.Bytes = c.bytes.Load()
	status.MaxBytes = c.maxBytes
}
