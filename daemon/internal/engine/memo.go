package engine

import (
	"sync"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
)

// A memo is one expansion's view of the checkpoints.
type memo struct {
	checkpoints *cache.Cache[frontends.Checkpoint]
	scope       cache.Key // the build, the language and the limits

	mu    sync.Mutex
	notes []source.Diagnostic
}

func (m *memo) key(key frontends.Key) cache.Key { return m.scope.With(string(key[:])) }

func (m *memo) Lookup(key frontends.Key) (frontends.Checkpoint, bool) {
	checkpoint, found := m.checkpoints.Peek(m.key(key))
	if found {
		m.checkpoints.CountHit()
	} else {
		m.checkpoints.CountMiss()
	}
	return checkpoint, found
}

func (m *memo) Store(key frontends.Key, checkpoint frontends.Checkpoint) {
	m.checkpoints.Put(m.key(key), checkpoint)
}

func (m *memo) Forget(key frontends.Key) { m.checkpoints.Forget(m.key(key)) }

func (m *memo) Explain(note source.Diagnostic) {
	const maxNotes = 50
	m.mu.Lock()
	defer m.mu.Unlock()
	note.Severity = source.Note
	if len(m.notes) < maxNotes {
		m.notes = append(m.notes, note)
	}
}

func (m *memo) explained() []source.Diagnostic {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.notes
}
