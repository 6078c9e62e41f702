package engine

import (
	"context"
	"errors"
	"time"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/store"
	"github.com/frontd/frontd/frontends"
)

// toolKey puts a client's key in a space of its own, so that no client can plant a front end's output.
func (e *Engine) toolKey(key frontends.Key) cache.Key {
	return cache.Key{1}.With(e.build, string(key[:]))
}

var errNotRemembered = errors.New("nothing is remembered under the key")

// Recall returns the pieces that Remember was given, if any cache still has them.
func (e *Engine) Recall(ctx context.Context, key frontends.Key) (pieces [][]byte, found bool) {
	notRemembered := func(context.Context) (*store.Entry, error) { return nil, errNotRemembered }
	out, err := e.fetch(ctx, e.tools, e.toolKey(key), &provenance{started: time.Now()}, notRemembered)
	if err != nil {
		return nil, false
	}
	return out.Files[0].Chunks, true
}

// Remember keeps the result of a tool that a client ran.
func (e *Engine) Remember(key frontends.Key, pieces [][]byte) {
	out := &store.Entry{Files: []frontends.Output{{Chunks: pieces}}}
	e.Store.Put(e.toolKey(key), out)
	e.tools.Put(e.toolKey(key), out)
}
