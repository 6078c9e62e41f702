package engine

import (
	"context"
	"errors"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/frontends"
)

// toolKey puts a client's key in a space of its own, so that no client can plant a front end's output.
func (e *Engine) toolKey(key frontends.Key) cache.Key {
	return cache.Key{1}.With(e.build, string(key[:]))
}

var errNotRemembered = errors.New("nothing is remembered under the key")

// Recall returns the pieces that Remember was given, if any cache still has them.
func (e *Engine) Recall(ctx context.Context, key frontends.Key) (pieces [][]byte, found bool) {
	out, _, err := e.tools.Get(ctx, e.toolKey(key), func(context.Context) (*output, error) { return nil, errNotRemembered })
	if err != nil {
		return nil, false
	}
	return out.files[0].Chunks, true
}

// Remember keeps the result of a tool that a client ran.
func (e *Engine) Remember(key frontends.Key, pieces [][]byte) {
	e.tools.Put(e.toolKey(key), &output{files: []frontends.Output{{Chunks: pieces}}})
}
