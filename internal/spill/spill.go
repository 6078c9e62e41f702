// Package spill lets a command that works in its own process have a large output written while it is printed.
//
// A result normally reaches the command whole. With no cache to keep it for, that only costs memory, and a flat
// netlist can be a thousand times as large as its source. The command and an in-process engine share
// nothing but messages and a context, so the offer to take the output early travels in the context.
package spill

import (
	"context"
	"io"
)

// An Offer starts the output's file, and returns the writer for it, or nil if it cannot. It may be called once.
// The file appears only if the request succeeds, and then ends with whatever the result still has.
type Offer = func() io.Writer

type key struct{}

// With returns a context for one request, which carries an offer.
func With(ctx context.Context, offer Offer) context.Context {
	return context.WithValue(ctx, key{}, offer)
}

// From returns a context's offer, or nil.
func From(ctx context.Context) Offer {
	offer, _ := ctx.Value(key{}).(Offer)
	return offer
}
