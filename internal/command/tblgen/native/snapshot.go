package native

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
)

// A snapshot holds files as they were before the tool started. The records are
// expanded from it, so if it is still true when the tool ends, both read the same.
type snapshot struct {
	locate func(string) string

	mu      sync.Mutex
	sources map[string]*source
	stamps  map[string]string // of every path that was looked at, whether or not there is such a file
	sealed  bool              // the tool may have started
	late    []string          // the paths that were first looked at after that
}

type source struct {
	content []byte
	info    fs.FileInfo
	err     error
}

func newSnapshot(locate func(string) string) *snapshot {
	return &snapshot{locate: locate, sources: map[string]*source{}, stamps: map[string]string{}}
}

// stamp changes when a file is written or replaced, even with the same content, or when a file in a folder is.
// It only ever casts doubt on a run: no key has one in it.
func stamp(path string) string {
	describe := func(path string) string {
		info, err := os.Stat(path)
		if err != nil {
			return ""
		}
		return fmt.Sprint(info.Sys().(*syscall.Stat_t).Ino, info.Size(), info.ModTime().UnixNano(), ";")
	}
	all := []string{describe(path)}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		entries, _ := os.ReadDir(path) // a folder that cannot be read looks empty both times
		for _, entry := range entries {
			all = append(all, describe(path+"/"+entry.Name()))
		}
	}
	return strings.Join(all, "")
}

// watch notes a file's stamp. It must come before the file is read.
func (s *snapshot) watch(path string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, known := s.stamps[path]; known {
		return
	}
	s.stamps[path] = stamp(s.locate(path))
	if s.sealed {
		s.late = append(s.late, path)
	}
}

var errIrregular = errors.New("it is not a regular file of a size that frontd reads")

func readRegular(path string) *source {
	const maxBytes = 1 << 30
	info, err := os.Stat(path)
	if err != nil {
		return &source{err: err}
	}
	if !info.Mode().IsRegular() || info.Size() > maxBytes {
		return &source{err: &fs.PathError{Op: "read", Path: path, Err: errIrregular}}
	}
	content, err := os.ReadFile(path)
	return &source{content: content, info: info, err: err}
}

func (s *snapshot) read(path string) *source {
	s.watch(path)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.sources[path] == nil {
		s.sources[path] = readRegular(s.locate(path))
	}
	return s.sources[path]
}

// describe returns what a key should say of a path: its content's digest, if it has any.
func (s *snapshot) describe(path string) string {
	f := s.read(path)
	if f.err != nil {
		return ""
	}
	digest := key{}.with(string(f.content))
	return string(digest[:])
}

// open is a client.Request's Open.
func (s *snapshot) open(path string) (fs.File, error) {
	f := s.read(path)
	if f.err != nil {
		return nil, f.err
	}
	return openSource{Reader: bytes.NewReader(f.content), info: f.info}, nil
}

type openSource struct {
	io.Reader
	info fs.FileInfo
}

func (f openSource) Stat() (fs.FileInfo, error) { return f.info, nil }
func (openSource) Close() error                 { return nil }

// preload reads an input and all that it seems to include, which takes far less time than to parse them, and seals the snapshot.
func (s *snapshot) preload(input string, includeDirs []string) {
	seen := map[string]bool{}
	for queue := []*source{s.read(input)}; len(queue) > 0; queue = queue[1:] {
		for _, name := range includedNames(queue[0].content) {
			if seen[name] {
				continue
			}
			seen[name] = true
			if f := s.readInclude(name, includeDirs); f != nil {
				queue = append(queue, f)
			}
		}
	}
	s.sealed = true
}

// readInclude tries the same paths as the client will. It returns nil if none can be read.
func (s *snapshot) readInclude(name string, includeDirs []string) *source {
	for _, dir := range append([]string{""}, includeDirs...) {
		if dir != "" && !strings.HasSuffix(dir, "/") && !strings.HasPrefix(name, "/") {
			dir += "/"
		}
		if f := s.read(dir + name); f.err == nil {
			return f
		}
	}
	return nil
}

// includedNames returns each quoted name that follows the word "include".
func includedNames(text []byte) (names []string) {
	const longest = 4096
	for {
		_, rest, found := bytes.Cut(text, []byte("include"))
		if !found {
			return names
		}
		text = bytes.TrimLeft(rest, " \t\r\n")
		next := string(text[:min(len(text), longest)])
		if quoted, err := strconv.QuotedPrefix(next); err == nil && quoted[0] == '"' {
			name, _ := strconv.Unquote(quoted)
			names = append(names, name)
		}
	}
}

// verify fails unless every file has been as the snapshot has it all along.
func (s *snapshot) verify(sources []string) error {
	for _, path := range s.late {
		if slices.Contains(sources, path) {
			return fmt.Errorf("%s was not read until the tool had started", path)
		}
	}
	for path, before := range s.stamps {
		if stamp(s.locate(path)) != before || s.contentDiffers(path) {
			return fmt.Errorf("%s changed while the tool ran", path)
		}
	}
	return nil
}

// contentDiffers reads a file again, because two writes within one tick of the clock leave the same stamp.
func (s *snapshot) contentDiffers(path string) bool {
	before := s.sources[path]
	if before == nil {
		return false
	}
	now := readRegular(s.locate(path))
	return !bytes.Equal(before.content, now.content)
}
