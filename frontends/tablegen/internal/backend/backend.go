// Package backend prints an expansion, byte for byte as llvm-tblgen's backends do.
package backend

import (
	"context"

	"github.com/frontd/frontd/frontends/internal/chunks"
	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

type output struct {
	*chunks.Output
	result *eval.Result
}

func newOutput(ctx context.Context, result *eval.Result) output {
	return output{Output: chunks.New(ctx, result.Limits()), result: result}
}

// An itemPrinter appends item i to its printer, and returns the record at which to report a limit.
type itemPrinter func(i int) *value.Record

// each prints n items in order. Each goroutine calls setUp once, with a printer of its own.
func (o output) each(n int, setUp func(*value.Printer) itemPrinter) error {
	const batchSize = 128
	return o.Each(n, batchSize, func() chunks.Printer {
		p := o.result.NewPrinter(0)
		printItem := setUp(&p)
		return func(buf []byte, i int) ([]byte, error) {
			p.Buf = buf
			p.MaxBytes = len(buf) + o.result.MaxRecordBytes()
			r := printItem(i)
			if p.Exceeded != 0 {
				return nil, o.result.Unprintable(r, p.Exceeded)
			}
			return p.Buf, nil
		}
	})
}
