package lsp

// A check is a request for a project's diagnostics. It starts with the keystroke, with no wait for more typing,
// and the next keystroke cancels it. One goroutine starts the checks, takes their results and publishes them, so
// they need no lock. It is woken after each change, and compares the latest snapshot with the one that each project was
// last checked on. So a burst of edits is one check, and a result that an edit has overtaken is never shown.
//
// A file may be in several projects, as Target.td is. Its diagnostics are those of them all.

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

type checker struct {
	server   *server
	woken    chan struct{}
	finished chan *check

	checks map[string]*check       // the latest of each project, by its key
	shown  map[string]protocol.URI // the files that have diagnostics in the editor, by path
}

type check struct {
	project  *openProject
	snapshot *snapshot
	cancel   context.CancelFunc
	done     bool

	// read has the paths of the open documents that the project reads. Until the check is done, that is
	// what the one before it read, or nil for all of them.
	read map[string]bool

	// The check's own goroutine sets these before it finishes.
	newlyRead   map[string]bool
	diagnostics diagnosticsByFile
}

func newChecker(s *server) *checker {
	return &checker{
		server:   s,
		woken:    make(chan struct{}, 1),
		finished: make(chan *check),
		checks:   map[string]*check{},
		shown:    map[string]protocol.URI{},
	}
}

// wake says that there is a new snapshot.
func (c *checker) wake() {
	select {
	case c.woken <- struct{}{}:
	default: // it has yet to look at an earlier one, and will see this one
	}
}

func (c *checker) run(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-c.woken:
			c.startChecks(ctx)
		case finished := <-c.finished:
			c.finish(finished)
		}
	}
}

// isCurrent reports whether a check's result holds for a later snapshot.
func (k *check) isCurrent(snap *snapshot) bool {
	if snap.generation != k.snapshot.generation {
		return false
	}
	for path, d := range snap.documents {
		matters := k.read == nil || k.read[path] || slices.Contains(k.project.documents, path)
		if matters && d != k.snapshot.documents[path] {
			return false
		}
	}
	return true
}

func (c *checker) startChecks(ctx context.Context) {
	snap := c.server.latest.Load()
	projects := c.server.projects.all(snap)
	dropped := false
	for key, old := range c.checks {
		if projects[key] == nil {
			old.cancel()
			delete(c.checks, key)
			dropped = true
		}
	}
	for key, p := range projects {
		next := &check{project: p, snapshot: snap}
		switch old := c.checks[key]; {
		case old == nil:
			c.server.log(fmt.Sprintf("checking %s, with the include path %s", strings.Join(p.Inputs, ", "), strings.Join(p.IncludeDirs, ":")))
		case old.isCurrent(snap) && slices.Equal(old.project.documents, p.documents):
			continue
		default:
			old.cancel()
			next.read = old.read
		}
		c.checks[key] = next
		c.start(ctx, next)
	}
	if dropped {
		c.publish(snap, slices.Collect(maps.Keys(c.shown)))
	}
}

func (c *checker) start(ctx context.Context, k *check) {
	checkCtx, cancel := context.WithCancel(ctx)
	k.cancel = cancel
	c.server.running.Go(func() {
		defer cancel()
		if err := c.perform(checkCtx, k); err != nil {
			k.diagnostics = failureDiagnostics(k.project, err)
		}
		select {
		case c.finished <- k:
		case <-checkCtx.Done():
		}
	})
}

func (c *checker) perform(ctx context.Context, k *check) (err error) {
	defer parallel.Recover(&err)
	var mu sync.Mutex
	k.newlyRead = map[string]bool{}
	noteRead := func(d *document) {
		mu.Lock()
		defer mu.Unlock()
		k.newlyRead[d.path] = true
	}
	result, err := c.server.inspect(ctx, inspection{
		snapshot: k.snapshot, project: k.project.Project, question: &frontdv1.EditorQuestion{}, noteRead: noteRead,
	})
	if err != nil {
		return err
	}
	k.diagnostics = convertDiagnostics(k.snapshot.view(), k.project, result.Diagnostics)
	return nil
}

func (c *checker) finish(k *check) {
	if c.checks[k.project.Key()] != k {
		return
	}
	k.done = true
	k.read = k.newlyRead
	snap := c.server.latest.Load()
	if !k.isCurrent(snap) {
		c.wake()
		return
	}
	c.publish(snap, slices.Concat(k.project.documents, slices.Collect(maps.Keys(k.diagnostics)), slices.Collect(maps.Keys(c.shown))))
}

// publish sends the diagnostics of some files, but for those that a check under way is about to replace.
func (c *checker) publish(snap *snapshot, paths []string) {
	slices.Sort(paths)
	for _, path := range slices.Compact(paths) {
		diagnostics, ready := c.diagnosticsOf(snap, path)
		if !ready {
			continue
		}
		params := protocol.PublishDiagnosticsParams{URI: c.shown[path], Diagnostics: diagnostics}
		if d := snap.documents[path]; d != nil {
			params.URI = d.uri
			params.Version = &d.version
		} else if params.URI == "" {
			params.URI = snap.uriOf(path)
		}
		c.server.notify("textDocument/publishDiagnostics", params)
		delete(c.shown, path)
		if len(diagnostics) > 0 {
			c.shown[path] = params.URI
		}
	}
}

func (c *checker) diagnosticsOf(snap *snapshot, path string) (all []protocol.Diagnostic, ready bool) {
	all = []protocol.Diagnostic{} // the protocol has no null here
	for _, key := range slices.Sorted(maps.Keys(c.checks)) {
		k := c.checks[key]
		if k.done && k.isCurrent(snap) {
			all = append(all, k.diagnostics[path]...)
		} else if slices.Contains(k.project.documents, path) {
			return nil, false
		}
	}
	return withoutRepeats(all), true
}
