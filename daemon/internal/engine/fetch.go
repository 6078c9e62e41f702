package engine

import (
	"cmp"
	"context"
	"time"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/store"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Rough speeds in bytes a second, from which the queue guesses a job's length.
const (
	expandSpeed     = 4 << 20   // of source
	emitSpeed       = 200 << 20 // of an expansion or a tree
	querySpeed      = 2 << 30   // likewise
	decompressSpeed = 50 << 20  // of a compressed entry
)

func timeFor(bytes, speed int64) time.Duration {
	return time.Duration(float64(bytes) / float64(speed) * float64(time.Second))
}

// runQueued runs work when the queue allows. It may run more than once, and the last run counts.
func (e *Engine) runQueued(ctx context.Context, p *provenance, expected time.Duration, work func(context.Context) error) error {
	waited, err := e.Queue.Do(ctx, p.started, expected, work)
	p.queued += waited
	return err
}

type computeFunc = func(context.Context) (*store.Entry, error)

// fetch returns an output from memory, from the disk, from the shared cache or else from compute, and keeps it in those that lacked it.
func (e *Engine) fetch(ctx context.Context, memory *cache.Cache[*store.Entry], key cache.Key, p *provenance, compute computeFunc) (*store.Entry, error) {
	var storeOrigin frontdv1.Origin
	out, origin, err := memory.Get(ctx, key, func(ctx context.Context) (out *store.Entry, err error) {
		out, storeOrigin = e.Store.Get(ctx, key, e.scheduler(ctx, p))
		if out != nil {
			return out, nil
		}
		out, err = compute(ctx)
		if err == nil && ctx.Err() == nil { // or it may have been cut short
			e.Store.Put(key, out)
		}
		return out, err
	})
	if ctx.Err() != nil {
		return nil, ctx.Err() // the computation may go on for others, and write to p and storeOrigin
	}
	p.output = cmp.Or(storeOrigin, origin)
	if err != nil {
		return nil, err
	}
	if p.output != frontdv1.Origin_ORIGIN_COMPUTED {
		p.saved += out.Cost
	}
	if p.output == frontdv1.Origin_ORIGIN_MEMORY {
		e.Store.Publish(key, out)
	}
	return out, nil
}

// scheduler puts the decompression of a stored entry in the queue, since it takes time and memory as a computation does.
func (e *Engine) scheduler(ctx context.Context, p *provenance) store.Scheduler {
	return func(bytes int, decompress func() error) error {
		expected := timeFor(int64(bytes), decompressSpeed)
		return e.runQueued(ctx, p, expected, func(context.Context) error { return decompress() })
	}
}
