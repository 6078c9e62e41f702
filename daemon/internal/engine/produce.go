package engine

import (
	"context"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/encode"
	"github.com/frontd/frontd/daemon/internal/store"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An expansion is a front end's answer, which is cached whether it is a success or not.
type expansion struct {
	frontends.Expansion // nil if the input has errors
	diagnostics         []source.Diagnostic
	cost                time.Duration
	size                int64
}

func (x *expansion) Size() int64 { return x.size }

type output struct{ store.Entry }

func (o *output) Size() int64 {
	size := diagnosticsSize(o.Diagnostics) + includeNames(o.Dependencies).Size()
	for _, file := range o.Files {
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

func (e *Engine) produce(ctx context.Context, u *unit) (out *output, err error) {
	var x *expansion
	if u.verb != Parse {
		if x, err = e.expansion(ctx, u); err != nil {
			return nil, err
		}
	}
	err = e.inTurn(ctx, &u.account, u.timeToEmit(x), func(ctx context.Context) (err error) {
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
	own := account{started: u.started} // the expansion may outlast the output that it was begun for
	x, origin, err := e.expansions.Get(ctx, u.key, func(ctx context.Context) (x *expansion, err error) {
		err = e.inTurn(ctx, &own, e.timeToExpand(u), func(ctx context.Context) error {
			x, own.notes = e.expand(ctx, u)
			return nil
		})
		return x, err
	})
	if err != nil {
		return nil, err
	}
	if u.expansion, u.notes, u.queued = origin, own.notes, u.queued+own.queued; origin != frontdv1.Origin_ORIGIN_COMPUTED {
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
	own := u.Unit // a front end that keeps it does not keep the request
	m := &memo{checkpoints: e.checkpoints, scope: u.treeKey}
	if e.caches() {
		own.Memo = m
	}
	start := time.Now()
	x = &expansion{}
	x.Expansion, x.diagnostics = u.frontend.Expand(ctx, &own)
	if x.cost, x.size = time.Since(start), diagnosticsSize(x.diagnostics); x.Expansion != nil && e.caches() && ctx.Err() == nil {
		x.size += x.Expansion.Size()
	}
	return x, m.explained()
}

// emit makes the output of an expansion or, without one, of the input's tree.
func (u *unit) emit(ctx context.Context, x *expansion) (out *output, err error) {
	if x == nil {
		tree, diagnostics := u.frontend.Syntax(ctx, &u.Unit)
		if out = (&output{store.Entry{Diagnostics: diagnostics}}); tree == nil {
			return out, nil
		}
		return out, out.encode(ctx, tree, u)
	}
	if out = (&output{store.Entry{Diagnostics: x.diagnostics, Cost: x.cost}}); x.Expansion == nil {
		return out, nil
	}
	out.Dependencies = x.Dependencies()
	switch {
	case u.backend != "":
		out.Files, err = x.Emit(ctx, frontends.Emission{Backend: u.backend, Options: u.question, Names: u.names})
	case u.verb == Query:
		err = out.answer(ctx, x.Expansion.(frontends.Querier), u)
	default:
		err = out.encode(ctx, x, u)
	}
	return out, err
}

func (o *output) answer(ctx context.Context, querier frontends.Querier, u *unit) error {
	answer, err := querier.Query(ctx, u.question, u.names)
	if err != nil {
		return err
	}
	if u.format != frontdv1.Format_FORMAT_TEXT {
		return o.encode(ctx, answer, u)
	}
	o.Files = []frontends.Output{{Chunks: [][]byte{answer.Text()}}}
	return nil
}

func (o *output) encode(ctx context.Context, result frontends.Result, u *unit) error {
	if u.format == frontdv1.Format_FORMAT_NONE {
		return nil
	}
	message, err := result.Message(ctx, u.names)
	if err != nil {
		return err
	}
	chunks, err := encode.Message(ctx, message, u.format, &u.limits)
	if u.format == frontdv1.Format_FORMAT_UNSPECIFIED {
		o.PartType = string(proto.MessageName(message))
		if len(chunks) == 0 {
			chunks = [][]byte{nil} // an empty message is still a result
		}
	}
	o.Files = []frontends.Output{{Chunks: chunks}}
	return err
}
