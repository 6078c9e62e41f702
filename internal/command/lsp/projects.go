package lsp

import (
	"context"
	"io/fs"
	"sync"

	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/lsp/project"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// projects lets the checker and the requests share one finder.
type projects struct {
	mu     sync.Mutex
	finder project.Finder
	layout int // of the snapshot whose settings the finder has
}

// of returns the project that a document is checked in.
func (p *projects) of(snap *snapshot, d *document) *project.Project {
	p.mu.Lock()
	defer p.mu.Unlock()
	if snap.layout > p.layout {
		p.layout = snap.layout
		p.finder.Reset(snap.settings.forProjects(snap.folders))
	}
	unsaved := map[string]string{}
	for path, d := range snap.documents {
		unsaved[path] = d.text.String()
	}
	return p.finder.Find(d.language, d.path, unsaved)
}

// all returns each project that has an open document, by its key.
func (p *projects) all(snap *snapshot) map[string]*openProject {
	all := map[string]*openProject{}
	for _, d := range snap.sources() {
		found := p.of(snap, d)
		if all[found.Key()] == nil {
			all[found.Key()] = &openProject{Project: found}
		}
		all[found.Key()].documents = append(all[found.Key()].documents, d.path)
	}
	return all
}

// An openProject is a project with the paths of the open documents that are checked in it.
type openProject struct {
	*project.Project
	documents []string
}

// An inspection is one request to the daemon.
type inspection struct {
	snapshot *snapshot
	project  *project.Project
	question *frontdv1.EditorQuestion
	// noteRead, unless it is nil, is told of each open document that is read. It may be called concurrently.
	noteRead func(*document)
}

func (s *server) inspect(ctx context.Context, i inspection) (*client.Result, error) {
	options := proto.Clone(i.snapshot.settings.options[i.project.Language])
	if i.project.Options != nil {
		proto.Merge(options, i.project.Options)
	}
	request := &client.Request{
		Language:    i.project.Language,
		Inputs:      i.project.Inputs,
		IncludeDirs: i.project.IncludeDirs,
		Options:     options,
		Limits:      i.snapshot.settings.limits,
		Open: func(path string) (fs.File, error) {
			f, d, err := i.snapshot.open(path)
			if d != nil && i.noteRead != nil {
				i.noteRead(d)
			}
			return f, err
		},
	}
	i.question.Editor = s.editor
	result, err := s.daemon.Inspect(ctx, request, i.question)
	if err == nil && client.Misconfigured(result.InProcess) {
		s.fallbackWarning.Do(func() {
			s.show(protocol.WarningMessage, "working in process, since the daemon cannot be used: "+status.Convert(result.InProcess).Message())
		})
	}
	return result, err
}
