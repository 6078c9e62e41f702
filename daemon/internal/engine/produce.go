package engine

import (
	"context"
	"iter"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/encode"
	"github.com/frontd/frontd/daemon/internal/store"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/sharing"
	"github.com/frontd/frontd/internal/spill"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An expansion is a front end's answer, which is cached whether it is a success or not.
type expansion struct {
	frontends.Expansion // nil if the input has errors
	diagnostics         []source.Diagnostic
	cost                time.Duration
	size                int64
	key                 cache.Key // of its unit
	names               frontends.Names
	buildUse
}

func (x *expansion) Size() int64           { return x.size }
func (x *expansion) Shared() sharing.Parts { return cache.SharedBy(x.Expansion) }

// produce computes the output that a unit asks for. Parse needs no expansion.
func (e *Engine) produce(ctx context.Context, u *unit) (out *store.Entry, err error) {
	var x *expansion
	if u.verb != Parse {
		x, err = e.expansion(ctx, u)
		if err != nil {
			return nil, err
		}
	}
	if !e.caches() && e.Queue == nil { // a queue may run a job twice
		u.spill = spill.From(ctx)
	}
	err = e.runQueued(ctx, &u.provenance, u.timeToEmit(x), func(ctx context.Context) (err error) {
		start := time.Now()
		out, err = u.emit(ctx, x)
		out.Cost += time.Since(start)
		return err
	})
	return out, err
}

func (u *unit) timeToEmit(x *expansion) time.Duration {
	switch {
	case u.format == frontdv1.Format_FORMAT_NONE:
		return 0
	case x == nil:
		return timeFor(u.Trees[0].Size(), emitSpeed)
	case u.verb == Query:
		return timeFor(x.size, querySpeed)
	}
	return timeFor(x.size, emitSpeed)
}

func (e *Engine) expansion(ctx context.Context, u *unit) (*expansion, error) {
	own := provenance{started: u.started} // the expansion may outlast the output that it was begun for
	x, origin, err := e.expansions.Get(ctx, u.key, func(ctx context.Context) (x *expansion, err error) {
		err = e.runQueued(ctx, &own, e.timeToExpand(u), func(ctx context.Context) error {
			x, own.notes = e.expand(ctx, u)
			return nil
		})
		return x, err
	})
	if err != nil {
		return nil, err
	}
	x.noteUse(u.verb)
	u.expansion = origin
	u.notes = own.notes
	u.queued += own.queued
	if origin != frontdv1.Origin_ORIGIN_COMPUTED {
		u.saved += x.cost
	}
	return x, nil
}

// timeToExpand goes by the size of the files, unless their last version was quicker than that.
func (e *Engine) timeToExpand(u *unit) time.Duration {
	expected := timeFor(u.sourceBytes, expandSpeed)
	if u.previous != nil {
		if x, cached := e.expansions.Peek(u.previous.key); cached {
			return min(expected, x.cost)
		}
	}
	return expected
}

func (e *Engine) expand(ctx context.Context, u *unit) (x *expansion, notes []source.Diagnostic) {
	own := u.Unit // a copy, so that a front end that keeps it does not keep the whole request alive
	m := &memo{checkpoints: e.checkpoints, scope: u.treeKey}
	if e.caches() {
		own.Memo = m
	}
	start := time.Now()
	x = &expansion{key: u.key, names: u.names}
	x.Expansion, x.diagnostics = u.frontend.Expand(ctx, &own)
	x.cost = time.Since(start)
	x.size = store.DiagnosticsSize(x.diagnostics)
	if x.Expansion != nil && e.caches() && ctx.Err() == nil {
		x.size += x.Expansion.Size()
	}
	return x, m.explained()
}

// emit makes the output of an expansion or, without one, of the input's tree. It returns an entry even with an error.
func (u *unit) emit(ctx context.Context, x *expansion) (out *store.Entry, err error) {
	if x == nil {
		return u.emitSyntax(ctx)
	}
	out = &store.Entry{Diagnostics: x.diagnostics, Cost: x.cost}
	if x.Expansion == nil {
		return out, nil
	}
	out.Dependencies = x.Dependencies()
	switch {
	case u.backend != "":
		out.Files, err = x.Emit(ctx, frontends.Emission{Backend: u.backend, Options: u.outputOptions, Names: u.names, Spill: u.spill})
	case u.verb == Query:
		err = u.query(ctx, x.Expansion.(frontends.Querier), out)
	default:
		err = u.encode(ctx, x.Expansion, out)
	}
	return out, err
}

func (u *unit) emitSyntax(ctx context.Context) (*store.Entry, error) {
	syntax, diagnostics := u.frontend.Syntax(ctx, &u.Unit)
	out := &store.Entry{Diagnostics: diagnostics}
	if syntax == nil {
		return out, nil
	}
	return out, u.encode(ctx, syntax, out)
}

// query puts the answer to the unit's query in out.
func (u *unit) query(ctx context.Context, querier frontends.Querier, out *store.Entry) error {
	answer, err := querier.Query(ctx, u.outputOptions, u.names)
	if err != nil {
		return err
	}
	if u.format != frontdv1.Format_FORMAT_TEXT {
		return u.encode(ctx, answer, out)
	}
	out.Files = []frontends.Output{{Chunks: [][]byte{answer.Text()}}}
	return nil
}

// encode puts a typed result in out, in the unit's format.
func (u *unit) encode(ctx context.Context, result frontends.Result, out *store.Entry) error {
	if u.format == frontdv1.Format_FORMAT_NONE {
		return nil
	}
	parts, err := partsOf(ctx, result, u.names)
	if err != nil {
		return err
	}
	var partType string
	noteType := func(yield func(proto.Message) bool) {
		for part := range parts {
			partType = string(proto.MessageName(part))
			if !yield(part) {
				return
			}
		}
	}
	chunks, err := encode.Parts(ctx, noteType, u.format, &u.limits)
	if u.format == frontdv1.Format_FORMAT_UNSPECIFIED {
		out.PartType = partType
		if len(chunks) == 0 {
			chunks = [][]byte{nil} // an empty message is still a result
		}
	}
	out.Files = []frontends.Output{{Chunks: chunks}}
	return err
}

// A partedResult can give its message in one or more parts, as encode.Parts takes them, so that all of it never exists at once.
type partedResult interface {
	MessageParts(names frontends.Names) (iter.Seq[proto.Message], error)
}

func partsOf(ctx context.Context, result frontends.Result, names frontends.Names) (iter.Seq[proto.Message], error) {
	if parted, ok := result.(partedResult); ok {
		return parted.MessageParts(names)
	}
	message, err := result.Message(ctx, names)
	return slices.Values([]proto.Message{message}), err
}
