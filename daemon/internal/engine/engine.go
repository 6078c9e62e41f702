// Package engine answers Parse, Expand, Compile and Query requests for any front end.
package engine

import (
	"context"
	"errors"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An Engine is safe for concurrent use.
type Engine struct {
	frontends []frontends.Frontend
	build     string

	// All of these are nil in an engine that does not cache.
	trees      *cache.Cache[frontends.Tree]
	expansions *cache.Cache[*expansion]
	outputs    *cache.Cache[*output]
	hints      *cache.Cache[includeNames]
}

// Uncached returns an engine that remembers nothing.
func Uncached(languages []frontends.Frontend) *Engine { return &Engine{frontends: languages} }

// Cached returns an engine whose caches together hold at most maxBytes.
func Cached(languages []frontends.Frontend, build string, maxBytes int64) *Engine {
	percent := maxBytes / 100
	return &Engine{
		frontends:  languages,
		build:      build,
		trees:      cache.New[frontends.Tree]("trees", 15*percent),
		expansions: cache.New[*expansion]("expansions", 48*percent),
		outputs:    cache.New[*output]("outputs", 36*percent),
		hints:      cache.New[includeNames]("hints", percent),
	}
}

func (e *Engine) caches() bool { return e.trees != nil }

// Status reports on the three levels of cache, if there are any.
func (e *Engine) Status() []*frontdv1.CacheStatus {
	if !e.caches() {
		return nil
	}
	return []*frontdv1.CacheStatus{e.trees.Status(), e.expansions.Status(), e.outputs.Status()}
}

// A Verb is what a request asks for.
type Verb string

// The verbs.
const (
	Parse   Verb = "parse"
	Expand  Verb = "expand"
	Compile Verb = "compile"
	Query   Verb = "query"
)

// A Stream is the daemon's side of a conversation.
type Stream interface {
	Context() context.Context
	Recv() (*frontdv1.Request, error)
	Send(*frontdv1.Response) error
}

// Converse holds one conversation, as service.proto describes it.
func (e *Engine) Converse(verb Verb, stream Stream) error {
	request, err := stream.Recv()
	if err != nil {
		return invalid("no request came: %v", err)
	}
	j, err := e.newJob(verb, request)
	if err != nil {
		return err
	}
	u, err := e.gather(j, request, stream)
	var out *output
	if err == nil {
		out, err = e.outputs.Get(stream.Context(), u.outputKey(), func(ctx context.Context) (*output, error) { return e.produce(ctx, u) })
	}
	if refusal, ok := errors.AsType[*source.Diagnostic](err); ok {
		out = &output{diagnostics: []source.Diagnostic{*refusal}}
	} else if err != nil {
		return err
	}
	return reply(stream, out, u.path)
}
