package lsp

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/frontd/frontd/internal/command/lsp/project"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
)

// A snapshot is all that the editor has said up to some moment. It is immutable.
type snapshot struct {
	documents map[string]*document // by path
	settings  *settings
	folders   []string // as the editor spells them

	// generation counts the changes, other than edits, after which every project is checked again.
	generation int
	// layout counts those of them after which the projects are searched for again too.
	layout int
}

func (s *snapshot) noteNewLayout() {
	s.generation++
	s.layout++
}

// earlierVersions returns the snapshot with the files as they are saved, and with them as they were opened.
func (s *snapshot) earlierVersions() []*snapshot {
	saved := *s
	saved.documents = nil
	opened := *s
	opened.documents = map[string]*document{}
	for path, d := range s.documents {
		opened.documents[path] = &document{path: path, text: d.asOpened}
	}
	return []*snapshot{&saved, &opened}
}

// documentAt returns the open document with a URI, however that is escaped, or nil.
func (s *snapshot) documentAt(uri protocol.URI) *document {
	for _, d := range s.documents {
		if d.uri == uri {
			return d
		}
	}
	return s.documents[pathOf(uri)]
}

// documentFor returns the open document that a path leads to, or nil.
func (s *snapshot) documentFor(path string) *document {
	if d := s.documents[path]; d != nil {
		return d
	}
	for _, d := range s.documents {
		if filepath.Base(d.path) == filepath.Base(path) { // this spares most paths the system calls
			return s.documents[project.RealPath(path)]
		}
	}
	return nil
}

// sources returns the open documents that are in a language, in the order of their paths.
func (s *snapshot) sources() (all []*document) {
	for _, path := range slices.Sorted(maps.Keys(s.documents)) {
		if d := s.documents[path]; d.language != "" {
			all = append(all, d)
		}
	}
	return all
}

// open is the file system with the unsaved text laid over it. It also returns the document that it opened, if it was one.
func (s *snapshot) open(path string) (fs.File, *document, error) {
	if !filepath.IsAbs(path) { // the folder that the editor was started in is not the build's
		return nil, nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
	}
	if d := s.documentFor(path); d != nil {
		return buffer{Reader: strings.NewReader(d.text.String()), name: filepath.Base(path)}, d, nil
	}
	f, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	return f, nil, err
}

// A buffer is a document's text as a file. It is its own fs.FileInfo.
type buffer struct {
	*strings.Reader
	name string
}

func (b buffer) Stat() (fs.FileInfo, error) { return b, nil }
func (b buffer) Name() string               { return b.name }
func (buffer) Close() error                 { return nil }
func (buffer) Mode() fs.FileMode            { return 0o444 }
func (buffer) ModTime() time.Time           { return time.Time{} }
func (buffer) IsDir() bool                  { return false }
func (buffer) Sys() any                     { return nil }
