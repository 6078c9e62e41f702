// Package backend prints an expansion, byte for byte as llvm-tblgen's backends do.
package backend

import (
	"bytes"
	"context"
	"slices"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/internal/parallel"
)

const (
	batchSize  = 128       // items that a goroutine takes at a time
	chunkBytes = 256 << 10 // a buffer of this size stays in the processor's cache
)

// An output gathers chunks that are printed on all cores.
type output struct {
	ctx    context.Context
	result *eval.Result
	chunks [][]byte
	size   atomic.Int64
}

func (o *output) put(text string) { o.chunks = append(o.chunks, []byte(text)) }

// An itemPrinter appends item i to its printer, and returns the record to blame if that passes a limit.
type itemPrinter func(i int) *value.Record

// each prints n items in order. Each goroutine calls setUp once, with a printer of its own.
func (o *output) each(n int, setUp func(*value.Printer) itemPrinter) error {
	limit := o.result.Limits().Max(source.OutputBytes)
	chunks := make([][][]byte, (n+batchSize-1)/batchSize)
	err := parallel.ForWorkers(o.ctx, len(chunks), func() func(int) error {
		p := o.result.NewPrinter(0)
		printItem := setUp(&p)
		return func(batch int) error {
			end := min(n, (batch+1)*batchSize)
			for i := batch * batchSize; i < end; i++ {
				start := len(p.Buf)
				p.MaxBytes = start + o.result.MaxRecordBytes()
				if r := printItem(i); p.Exceeded != 0 {
					return o.result.Unprintable(r, p.Exceeded)
				}
				if o.size.Add(int64(len(p.Buf)-start)) > limit {
					return o.result.Limits().OutputTooLarge()
				}
				if len(p.Buf) >= chunkBytes || i == end-1 {
					chunks[batch], p.Buf = append(chunks[batch], bytes.Clone(p.Buf)), p.Buf[:0]
				}
			}
			return nil
		}
	})
	o.chunks = append(o.chunks, slices.Concat(chunks...)...)
	return err
}
