package backend

import (
	"context"

	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// Records is --print-records.
func Records(ctx context.Context, result *eval.Result) ([][]byte, error) {
	out := newOutput(ctx, result)
	classes := result.ClassesByName()
	defs := result.DefsByName()

	out.Put("------------- Classes -----------------\n")
	err := out.each(len(classes), func(p *value.Printer) itemPrinter {
		return func(i int) *value.Record {
			p.Put("class ")
			p.Record(&classes[i].Record, classes[i].Parameters)
			return &classes[i].Record
		}
	})
	if err != nil {
		return nil, err
	}

	out.Put("------------- Defs -----------------\n")
	err = out.each(len(defs), func(p *value.Printer) itemPrinter {
		return func(i int) *value.Record {
			p.Put("def ")
			p.Record(defs[i].Record, nil)
			return defs[i].Record
		}
	})
	return out.Chunks, err
}
