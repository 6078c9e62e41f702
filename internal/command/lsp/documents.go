package lsp

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"path/filepath"
	"slices"

	"github.com/frontd/frontd/internal/command/lsp/project"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/command/lsp/text"
)

// A document is one version of a file that the editor has open. It is immutable.
type document struct {
	uri      protocol.URI
	path     string // absolute, with no link in it
	language string // "" if it is in none, which still counts as an include
	version  int32
	text     *text.Text
	asOpened *text.Text
}

// unsavedFolder stands in for the folder of a document that is no file.
const unsavedFolder = "/frontd-unsaved"

func pathOf(uri protocol.URI) string {
	if path, isFile := uri.Path(); isFile {
		return project.RealPath(path)
	}
	return filepath.Join(unsavedFolder, url.PathEscape(string(uri)))
}

// languageOf goes by the extension, or else by what the editor calls the language.
func (s *server) languageOf(path, languageID string) (name string) {
	for _, language := range s.languages {
		if slices.Contains(language.GetExtensions(), filepath.Ext(path)) {
			return language.GetName()
		}
		if languageID == language.GetName() || slices.Contains(language.GetExtensions(), "."+languageID) {
			name = language.GetName()
		}
	}
	return name
}

// update makes a changed copy of the latest snapshot the latest, and has it checked.
func (s *server) update(change func(next *snapshot)) {
	next := *s.latest.Load()
	next.documents = map[string]*document{}
	maps.Copy(next.documents, s.latest.Load().documents)
	change(&next)
	s.latest.Store(&next)
	s.checker.wake()
}

func (s *server) didOpen(params protocol.DocumentParams) error {
	opened := params.TextDocument
	if opened.URI == "" {
		return errors.New("the document has no URI")
	}
	path := pathOf(opened.URI)
	content := text.New(opened.Text)
	s.update(func(next *snapshot) {
		next.generation++
		next.documents[path] = &document{
			uri:      opened.URI,
			path:     path,
			language: s.languageOf(path, opened.LanguageID),
			version:  opened.Version,
			text:     content,
			asOpened: content,
		}
	})
	return nil
}

func (s *server) didChange(params protocol.DocumentParams) error {
	before := s.latest.Load().documentAt(params.TextDocument.URI)
	if before == nil {
		return fmt.Errorf("%s is not open", params.TextDocument.URI)
	}
	after := *before
	after.version = params.TextDocument.Version
	for _, change := range params.ContentChanges {
		var ok bool
		if after.text, ok = after.text.Apply(change); !ok {
			return fmt.Errorf("a change to %s ends before it starts", after.uri)
		}
	}
	s.update(func(next *snapshot) { next.documents[after.path] = &after })
	return nil
}

func (s *server) didClose(params protocol.DocumentParams) error {
	if closed := s.latest.Load().documentAt(params.TextDocument.URI); closed != nil {
		s.update(func(next *snapshot) {
			next.generation++
			delete(next.documents, closed.path)
		})
	}
	return nil
}
