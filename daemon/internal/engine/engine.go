// Package engine answers Parse, Expand, Compile and Query requests for any front end.
package engine

import (
	"context"
	"errors"
	"io"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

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
	trees       *cache.Cache[*tree]
	checkpoints *cache.Cache[frontends.Checkpoint]
	expansions  *cache.Cache[*expansion]
	outputs     *cache.Cache[*output]
	tools       *cache.Cache[*output]
	hints       *cache.Cache[includeNames] // by the inputs' content
	histories   *cache.Cache[history]      // by their paths

	recording sync.Mutex // for changing a history
}

// Uncached returns an engine that remembers nothing.
func Uncached(languages []frontends.Frontend) *Engine { return &Engine{frontends: languages} }

// Cached returns an engine whose caches share a budget.
func Cached(languages []frontends.Frontend, build string, budget *cache.Budget) *Engine {
	return &Engine{
		frontends:   languages,
		build:       build,
		trees:       cache.New[*tree]("trees", budget),
		checkpoints: cache.New[frontends.Checkpoint]("checkpoints", budget),
		expansions:  cache.New[*expansion]("expansions", budget),
		outputs:     cache.New[*output]("outputs", budget),
		tools:       cache.New[*output]("tools", budget),
		hints:       cache.New[includeNames]("hints", budget),
		histories:   cache.New[history]("histories", budget),
	}
}

func (e *Engine) caches() bool { return e.trees != nil }

// Status reports on the caches of an engine that has them.
func (e *Engine) Status() []*frontdv1.CacheStatus {
	return []*frontdv1.CacheStatus{e.trees.Status(), e.checkpoints.Status(), e.expansions.Status(), e.outputs.Status(), e.tools.Status()}
}

// CheckBuild refuses a client that wants another build's results. One that names no build takes any.
func (e *Engine) CheckBuild(wanted string) error {
	if wanted != "" && wanted != e.build {
		return status.Errorf(codes.FailedPrecondition, "the daemon is of build %s, not %s", e.build, wanted)
	}
	return nil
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

// Converse holds one conversation, as service.proto describes it. The explanation is nil unless it came to an outcome.
func (e *Engine) Converse(verb Verb, stream Stream) (*frontdv1.Explanation, error) {
	request, err := stream.Recv()
	if errors.Is(err, io.EOF) {
		return nil, invalid("no request came")
	} else if err != nil {
		return nil, err
	}
	if err := e.CheckBuild(request.GetBuild()); err != nil {
		return nil, err
	}
	j, err := e.newJob(verb, request)
	if err != nil {
		return nil, err
	}
	explain := request.GetExplain()
	var (
		out      *output
		previous *version
	)
	u, err := e.gather(j, request, stream)
	if err == nil {
		previous = e.record(u)
		out, err = e.output(stream.Context(), u)
	}
	if refusal, ok := errors.AsType[*source.Diagnostic](err); ok {
		out = &output{diagnostics: []source.Diagnostic{*refusal}}
	} else if err != nil {
		return nil, err
	}
	explanation, outcome := u.explain(previous), out.outcome(u.path)
	if outcome.Build = e.build; explain {
		outcome.Explanation = explanation
	}
	return explanation, reply(stream, out, outcome)
}
