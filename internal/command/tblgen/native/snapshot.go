package native

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/sys/stamp"
)

// A snapshot holds files as they were before the tool started. The keys are made from it and the records
// are expanded from it, so if it is still true when the tool ends, frontd and the tool have read the same.
type snapshot struct {
	host env.Host
	// locate is nil if the tool will not run. The files are then not watched, and their data is not kept.
	locate func(string) string
	taken  time.Time

	mu       sync.Mutex
	room     int64 // for more content, in bytes
	contents map[string]*content
	stamps   map[string][]stamp.Stamp // of every path that was looked at, whether or not there is such a file
}

// A content is what came of reading a path.
type content struct {
	data     []byte
	digest   [sha256.Size]byte
	includes []string // the names that it may include
	info     fs.FileInfo
	err      error
}

func newSnapshot(host env.Host, room int64) *snapshot {
	return &snapshot{
		host:     host,
		taken:    time.Now(),
		room:     room,
		contents: map[string]*content{},
		stamps:   map[string][]stamp.Stamp{},
	}
}

// stampsAt changes when a file is written or replaced, even with the same content, or when a file in a folder is.
// It only ever casts doubt on a run: no result's key has a stamp in it.
func stampsAt(path string) []stamp.Stamp {
	stamps := []stamp.Stamp{stamp.Of(path)}
	if stamps[0].IsDir() {
		entries, _ := os.ReadDir(path) // a folder that cannot be read looks empty both times
		for _, entry := range entries {
			stamps = append(stamps, stamp.Of(path+"/"+entry.Name()))
		}
	}
	return stamps
}

func (s *snapshot) read(path string) *content {
	s.mu.Lock()
	defer s.mu.Unlock()
	if c := s.contents[path]; c != nil {
		return c
	}
	buffer := new(bytes.Buffer)
	if s.locate != nil {
		s.stamps[path] = stampsAt(s.locate(path))
	} else {
		buffer = spareBuffers.Get().(*bytes.Buffer)
		defer spareBuffers.Put(buffer)
	}
	c := s.load(path, s.room, buffer)
	c.includes = includedNames(c.data)
	s.room -= int64(len(c.data))
	if s.locate == nil {
		c.data = nil
	}
	s.contents[path] = c
	return c
}

// readFirsts reads the first file of each search that can be read. It asks the host for many at a time.
func (s *snapshot) readFirsts(searches [][]string) {
	const batch = 100
	for some := range slices.Chunk(slices.DeleteFunc(slices.Clone(searches), s.hasSearched), batch) {
		s.host.Prefetch(some)
		for _, paths := range some {
			for _, path := range paths {
				if s.read(path).err == nil {
					break
				}
			}
		}
	}
}

func (s *snapshot) hasSearched(paths []string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, path := range paths {
		c := s.contents[path]
		if c == nil || c.err == nil {
			return c != nil
		}
	}
	return true
}

// spareBuffers are for data that is not kept. Finding room for it would take longer than hashing it.
var spareBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

var errTooLarge = errors.New("it is too large for frontd to read")

// isUnknown reports whether a tool may be able to read what frontd would not.
func (c *content) isUnknown() bool {
	return errors.Is(c.err, env.ErrSpecialFile) || errors.Is(c.err, errTooLarge)
}

func (s *snapshot) load(path string, maxBytes int64, data *bytes.Buffer) *content {
	f, err := s.host.Open(path)
	if err != nil {
		return &content{err: err}
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return &content{err: err}
	}
	if info.Size() > maxBytes {
		return &content{err: &fs.PathError{Op: "read", Path: path, Err: errTooLarge}}
	}
	data.Reset()
	data.Grow(int(info.Size()) + bytes.MinRead)
	if _, err := data.ReadFrom(f); err != nil {
		return &content{err: err}
	}
	return &content{data: data.Bytes(), digest: sha256.Sum256(data.Bytes()), info: info}
}

// describe returns what a key should say of a path: its content's digest, if it has any.
func (s *snapshot) describe(path string) string {
	c := s.read(path)
	if c.err != nil {
		return ""
	}
	return string(c.digest[:])
}

// open is a client.Request's Open.
func (s *snapshot) open(path string) (fs.File, error) {
	c := s.read(path)
	if c.err != nil {
		return nil, c.err
	}
	return openContent{Reader: bytes.NewReader(c.data), info: c.info}, nil
}

type openContent struct {
	io.Reader
	info fs.FileInfo
}

func (f openContent) Stat() (fs.FileInfo, error) { return f.info, nil }
func (openContent) Close() error                 { return nil }

// verify fails unless every file has been as the snapshot has it all along.
func (s *snapshot) verify() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for path, before := range s.stamps {
		same := slices.Equal(stampsAt(s.locate(path)), before)
		if same && !before[0].IsSettled(s.taken) {
			old := s.contents[path]
			same = s.load(path, int64(len(old.data)), new(bytes.Buffer)).digest == old.digest
		}
		if !same {
			return fmt.Errorf("%s changed while the tool ran", path)
		}
	}
	return nil
}
