package lsp

import (
	"path/filepath"

	"github.com/frontd/frontd/internal/charset"
	"github.com/frontd/frontd/internal/command/lsp/project"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/command/lsp/text"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A view turns the daemon's places into the editor's, for one goroutine. It reads each file that is not open once.
type view struct {
	*snapshot
	files map[string]*document // by the path in the daemon's result
}

func (s *snapshot) view() *view { return &view{snapshot: s, files: map[string]*document{}} }

// file returns the open document at a path, or else the file on disk as if it were one.
func (v *view) file(path string) *document {
	if v.files[path] == nil {
		realPath := project.RealPath(path)
		v.files[path] = v.documents[realPath]
		if v.files[path] == nil {
			content := charset.Decode(project.ReadFile(path))
			v.files[path] = &document{uri: v.uriOf(realPath), path: realPath, text: text.New(content)}
		}
	}
	return v.files[path]
}

// uriOf names a file through the links that the editor's own folders lead through, so that the editor knows it for one of theirs.
func (s *snapshot) uriOf(realPath string) protocol.URI {
	for _, folder := range s.folders {
		if below, err := filepath.Rel(project.RealPath(folder), realPath); err == nil && filepath.IsLocal(below) {
			return protocol.URIOf(filepath.Join(folder, below))
		}
	}
	return protocol.URIOf(realPath)
}

// locate converts one of an answer's spans.
func (v *view) locate(answer *frontdv1.EditorAnswer, span *frontdv1.Span) protocol.Location {
	d := v.file(answer.GetFiles()[span.GetFile()])
	return protocol.Location{URI: d.uri, Range: protocol.Range{
		Start: d.text.Position(d.text.SourceOffset(span.GetLine(), span.GetColumn())),
		End:   d.text.Position(d.text.SourceOffset(span.GetEndLine(), span.GetEndColumn())),
	}}
}
