package engine

import (
	"context"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/encode"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An expansion is a front end's answer, which is cached whether it is a success or not.
type expansion struct {
	frontends.Expansion // nil if the input has errors
	diagnostics         []source.Diagnostic
	cost                time.Duration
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
	cost         time.Duration // of its expansion and of itself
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

// output returns the unit's output from wherever it is nearest.
func (e *Engine) output(ctx context.Context, u *unit) (*output, error) {
	out, origin, err := e.outputs.Get(ctx, u.outputKey(), func(ctx context.Context) (*output, error) { return e.produce(ctx, u) })
	if ctx.Err() != nil {
		return nil, ctx.Err() // the computation may go on for others, and write to the account
	}
	if u.output = origin; err == nil && origin != frontdv1.Origin_ORIGIN_COMPUTED {
		u.saved += out.cost
	}
	return out, err
}

func (e *Engine) produce(ctx context.Context, u *unit) (*output, error) {
	var x *expansion
	if u.verb != Parse {
		var err error
		if x, err = e.expansion(ctx, u); err != nil {
			return nil, err
		}
	}
	start := time.Now()
	out, err := u.emit(ctx, x)
	out.cost += time.Since(start)
	return out, err
}

func (e *Engine) expansion(ctx context.Context, u *unit) (*expansion, error) {
	m := &memo{checkpoints: e.checkpoints, scope: u.treeKey}
	x, origin, err := e.expansions.Get(ctx, u.key, func(ctx context.Context) (*expansion, error) {
		own := u.Unit // a front end that keeps it does not keep the request
		if e.caches() {
			own.Memo = m
		}
		start := time.Now()
		result, diagnostics := u.frontend.Expand(ctx, &own)
		return &expansion{result, diagnostics, time.Since(start)}, nil
	})
	if u.expansion, u.notes = origin, m.explained(); err == nil && origin != frontdv1.Origin_ORIGIN_COMPUTED {
		u.saved += x.cost
	}
	return x, err
}

// emit makes the output of an expansion or, without one, of the input's tree.
func (u *unit) emit(ctx context.Context, x *expansion) (out *output, err error) {
	if x == nil {
		tree, diagnostics := u.frontend.Syntax(ctx, &u.Unit)
		if out = (&output{diagnostics: diagnostics}); tree == nil {
			return out, nil
		}
		return out, out.encode(ctx, tree, u)
	}
	if out = (&output{diagnostics: x.diagnostics, cost: x.cost}); x.Expansion == nil {
		return out, nil
	}
	out.dependencies = x.Dependencies()
	switch {
	case u.backend != "":
		out.files, err = x.Emit(ctx, frontends.Emission{Backend: u.backend, Options: u.question, Names: u.names})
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
	o.files = []frontends.Output{{Chunks: [][]byte{answer.Text()}}}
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
		o.partType = string(proto.MessageName(message))
		if len(chunks) == 0 {
			chunks = [][]byte{nil} // an empty message is still a result
		}
	}
	o.files = []frontends.Output{{Chunks: chunks}}
	return err
}
