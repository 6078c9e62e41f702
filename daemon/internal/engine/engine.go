// Package engine answers Parse, Expand and Compile requests for any front end.
package engine

import (
	"context"
	"errors"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/encode"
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
	return reply(stream, out, u.paths)
}

// An expansion is a front end's answer, which is cached whether it is a success or not.
type expansion struct {
	frontends.Expansion // nil if the input has errors
	diagnostics         []source.Diagnostic
}

func (x *expansion) Size() int64 {
	if x.Expansion == nil {
		return diagnosticsSize(x.diagnostics)
	}
	return diagnosticsSize(x.diagnostics) + x.Expansion.Size()
}

// An output is all that a client is told. It is whole by itself, so that a hit needs no expansion.
type output struct {
	files        []frontends.Output
	partType     string // if set, the one file's chunks are parts of a typed result
	diagnostics  []source.Diagnostic
	dependencies includeNames
}

func (o *output) Size() int64 {
	size := diagnosticsSize(o.diagnostics) + o.dependencies.Size()
	for _, file := range o.files {
		for _, chunk := range file.Chunks {
			size += int64(cap(chunk))
		}
	}
	return size
}

func diagnosticsSize(diagnostics []source.Diagnostic) (size int64) {
	const overhead = 96
	for _, d := range diagnostics {
		size += int64(overhead+len(d.Message)+len(d.At.Excerpt)) + diagnosticsSize(d.Notes)
	}
	return size
}

func (e *Engine) produce(ctx context.Context, u *unit) (*output, error) {
	if u.verb == Parse {
		tree, diagnostics := u.frontend.Syntax(ctx, &u.Unit, u.names)
		out := &output{diagnostics: diagnostics}
		if tree == nil || u.format == frontdv1.Format_FORMAT_NONE {
			return out, nil
		}
		return out, out.encode(ctx, tree, u.job)
	}

	x, err := e.expansions.Get(ctx, u.key, func(ctx context.Context) (*expansion, error) {
		result, diagnostics := u.frontend.Expand(ctx, &u.Unit)
		return &expansion{result, diagnostics}, nil
	})
	if err != nil {
		return nil, err
	}
	out := &output{diagnostics: x.diagnostics}
	if x.Expansion == nil {
		return out, nil
	}
	out.dependencies = x.Dependencies()
	switch {
	case u.backend != "":
		out.files, err = x.Emit(ctx, u.backend, u.names)
	case u.format != frontdv1.Format_FORMAT_NONE:
		var message proto.Message
		if message, err = x.Message(ctx, u.names); err == nil {
			err = out.encode(ctx, message, u.job)
		}
	}
	return out, err
}

func (o *output) encode(ctx context.Context, message proto.Message, j *job) error {
	chunks, err := encode.Message(ctx, message, j.format, &j.limits)
	o.files = []frontends.Output{{Chunks: chunks}}
	if j.format == frontdv1.Format_FORMAT_UNSPECIFIED {
		o.partType = string(proto.MessageName(message))
	}
	return err
}
