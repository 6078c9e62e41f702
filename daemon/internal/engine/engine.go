// Package engine answers Parse, Expand, Compile, Query and Inspect requests for any front end.
//
// A request goes through these steps, each in a file of its own:
//
//   - job.go checks the request, and makes the parts of its keys that do not depend on files.
//   - gather.go gets the inputs and their includes from the client and parses them. The result is a unit.
//   - history.go notes the unit as the latest version of its inputs.
//   - fetch.go looks for the output in memory, on disk and in the shared cache.
//   - produce.go, if it is in none of them, expands the unit and emits the output.
//   - reply.go sends the output, and explain.go says how it came about.
//
// An editor's request takes inspect.go in the place of fetch.go.
//
// An engine that works in a client's own process takes the same steps with caches, a store and a queue that are nil.
package engine

import (
	"context"
	"errors"
	"io"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/queue"
	"github.com/frontd/frontd/daemon/internal/store"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An Engine is safe for concurrent use.
type Engine struct {
	frontends []frontends.Frontend
	build     string

	// All of these are nil in an engine that does not cache.
	Resources
	trees       *cache.Cache[*tree]
	checkpoints *cache.Cache[frontends.Checkpoint]
	expansions  *cache.Cache[*expansion]
	outputs     *cache.Cache[*store.Entry]
	tools       *cache.Cache[*store.Entry]
	hints       *cache.Cache[includeNames] // by the inputs' content, or by an include's name
	histories   *cache.Cache[history]      // by their paths

	historyMu sync.Mutex // for changing a history
}

// Resources are what a daemon's requests share.
type Resources struct {
	Budget *cache.Budget
	Store  *store.Store // nil if there is no cache beyond memory
	Queue  *queue.Queue
	Intake *queue.Intake
}

// Uncached returns an engine that remembers nothing.
func Uncached(languages []frontends.Frontend) *Engine { return &Engine{frontends: languages} }

// Cached returns an engine that keeps what it computes.
func Cached(languages []frontends.Frontend, build string, resources Resources) *Engine {
	budget := resources.Budget
	return &Engine{
		frontends: languages,
		build:     build,
		Resources: resources,
		// Memory that several caches hold counts towards the one that is made first.
		trees:       cache.New[*tree]("trees", budget),
		checkpoints: cache.New[frontends.Checkpoint]("checkpoints", budget),
		expansions:  cache.New[*expansion]("expansions", budget),
		outputs:     cache.New[*store.Entry]("outputs", budget),
		tools:       cache.New[*store.Entry]("tools", budget),
		hints:       cache.New[includeNames]("hints", budget),
		histories:   cache.New[history]("histories", budget),
	}
}

func (e *Engine) caches() bool { return e.trees != nil }

// Status reports on the caches of an engine that has them.
func (e *Engine) Status() []*frontdv1.CacheStatus {
	memory := []*frontdv1.CacheStatus{
		e.trees.Status(), e.checkpoints.Status(), e.expansions.Status(), e.outputs.Status(), e.tools.Status(),
	}
	return append(memory, e.Store.Status()...)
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
	Inspect Verb = "inspect"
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
	}
	if err != nil {
		return nil, err
	}
	if err := e.CheckBuild(request.GetBuild()); err != nil {
		return nil, err
	}
	j, err := e.newJob(verb, request)
	if err != nil {
		return nil, err
	}
	wantsExplanation := request.GetExplain() // read now, so that the request and its uploads need not stay alive
	u := newUnit(j, len(request.GetInputs()))
	out, err := e.answer(u, request, stream)
	if wrongInput, ok := errors.AsType[*source.Diagnostic](err); ok {
		out = &store.Entry{Diagnostics: []source.Diagnostic{*wrongInput}}
	} else if err != nil {
		return nil, err
	}

	explanation := u.explain()
	outcome := outcomeOf(out, u.path)
	outcome.Build = e.build
	if wantsExplanation {
		explanation.SharedCacheProblems = e.Store.SharedCacheProblems(stream.Context())
		outcome.Explanation = explanation
	}
	isNewInMemory := u.output != frontdv1.Origin_ORIGIN_MEMORY && u.output != frontdv1.Origin_ORIGIN_ANOTHER_REQUEST
	if isNewInMemory {
		sent := e.Queue.Sending(out.Size())
		defer sent()
	}
	return explanation, reply(stream, out, outcome)
}

func (e *Engine) answer(u *unit, request *frontdv1.Request, stream Stream) (*store.Entry, error) {
	defer func() { u.permit.Release() }() // gather sets the permit
	if err := e.gather(u, request, stream); err != nil {
		if u.verb == Inspect {
			e.dropAbandonedTrees(u)
		}
		return nil, err
	}
	u.previous = e.recordVersion(u)
	defer e.dropIfSuperseded(u)
	if u.verb == Inspect {
		return e.inspect(stream.Context(), u)
	}
	produce := func(ctx context.Context) (*store.Entry, error) { return e.produce(ctx, u) }
	return e.fetch(stream.Context(), e.outputs, u.outputKey(), &u.provenance, produce)
}
