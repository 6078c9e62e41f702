// Package backend prints an expansion, byte for byte as llvm-tblgen's backends do.
package backend

import (
	"bytes"
	"context"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/internal/parallel"
)

// batchSize is how many items make one chunk of output.
const batchSize = 128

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
	chunks := make([][]byte, (n+batchSize-1)/batchSize)
	err := parallel.ForWorkers(o.ctx, len(chunks), func() func(int) error {
		p := o.result.NewPrinter(0)
		printItem := setUp(&p)
		return func(batch int) error {
			p.Buf = p.Buf[:0]
			for i := batch * batchSize; i < min(n, (batch+1)*batchSize); i++ {
				start := len(p.Buf)
				p.MaxBytes = start + o.result.MaxRecordBytes()
				if r := printItem(i); p.Exceeded != 0 {
					return o.result.Unprintable(r, p.Exceeded)
				}
				if o.size.Add(int64(len(p.Buf)-start)) > limit {
					return o.result.Limits().OutputTooLarge()
				}
			}
			chunks[batch] = bytes.Clone(p.Buf)
			return nil
		}
	})
	o.chunks = append(o.chunks, chunks...)
	return err
}
