// Package chunks prints a backend's output on all cores.
package chunks

import (
	"bytes"
	"context"
	"slices"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
)

// An Output gathers chunks in order, up to the limit on output bytes.
type Output struct {
	ctx    context.Context
	limits *source.Limits
	size   atomic.Int64

	Chunks [][]byte
}

// New returns an empty output.
func New(ctx context.Context, limits *source.Limits) *Output {
	return &Output{ctx: ctx, limits: limits}
}

// Put appends a short text.
func (o *Output) Put(text string) { o.Chunks = append(o.Chunks, []byte(text)) }

// A Printer appends item i to a buffer.
type Printer func(buf []byte, i int) ([]byte, error)

// Each appends n items in order. Each goroutine calls newPrinter once, and takes batchSize items at a time.
func (o *Output) Each(n, batchSize int, newPrinter func() Printer) error {
	const chunkBytes = 256 << 10 // a buffer of this size stays in the processor's cache
	limit := o.limits.Max(source.OutputBytes)
	batches := make([][][]byte, (n+batchSize-1)/batchSize)
	err := parallel.ForWorkers(o.ctx, len(batches), func() func(int) error {
		var buf []byte
		printItem := newPrinter()
		return func(batch int) (err error) {
			end := min(n, (batch+1)*batchSize)
			for i := batch * batchSize; i < end; i++ {
				buf, err = printItem(buf, i)
				if err != nil {
					return err
				}
				if len(buf) < chunkBytes && i < end-1 {
					continue
				}
				if o.size.Add(int64(len(buf))) > limit {
					return o.limits.OutputTooLarge()
				}
				batches[batch] = append(batches[batch], bytes.Clone(buf))
				buf = buf[:0]
			}
			return nil
		}
	})
	o.Chunks = append(o.Chunks, slices.Concat(batches...)...)
	return err
}
