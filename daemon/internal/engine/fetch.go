package engine

import (
	"context"
	"time"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/store"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Rough speeds in bytes a second, from which the queue guesses a job's length.
const (
	expandSpeed = 4 << 20   // of source
	emitSpeed   = 200 << 20 // of an expansion or a tree
	querySpeed  = 2 << 30   // likewise
	unpackSpeed = 50 << 20  // of a compressed entry
)

func timeFor(bytes, speed int64) time.Duration {
	return time.Duration(float64(bytes) / float64(speed) * float64(time.Second))
}

// inTurn runs work when the queue allows. It may run more than once, and the last run counts.
func (e *Engine) inTurn(ctx context.Context, a *account, expected time.Duration, work func(context.Context) error) error {
	waited, err := e.Queue.Do(ctx, a.started, expected, work)
	a.queued += waited
	return err
}

// fetch returns an output from memory, from the disk, from the shared cache or else from compute, and keeps it in those that lacked it.
func (e *Engine) fetch(ctx context.Context, memory *cache.Cache[*output], key cache.Key, a *account, compute func(context.Context) (*output, error)) (*output, error) {
	var stored frontdv1.Origin
	out, origin, err := memory.Get(ctx, key, func(ctx context.Context) (*output, error) {
		var entry *store.Entry
		entry, stored = e.Store.Get(ctx, key, func(bytes int, unpack func() error) error {
			return e.inTurn(ctx, a, timeFor(int64(bytes), unpackSpeed), func(context.Context) error { return unpack() })
		})
		if entry != nil {
			return &output{*entry}, nil
		}
		out, err := compute(ctx)
		if err == nil && ctx.Err() == nil { // or it may have been cut short
			e.Store.Put(key, &out.Entry, out.Size())
		}
		return out, err
	})
	if ctx.Err() != nil {
		return nil, ctx.Err() // the computation may go on for others, and write to the account
	}
	if a.output = origin; stored != frontdv1.Origin_ORIGIN_UNSPECIFIED {
		a.output = stored
	}
	if err == nil && a.output != frontdv1.Origin_ORIGIN_COMPUTED {
		a.saved += out.Cost
	}
	return out, err
}
