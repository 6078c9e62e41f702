package view

import (
	"fmt"

	"github.com/frontd/frontd/frontends/source"
)

// An Output gathers a file in chunks. All the outputs of a view share the limit on output bytes.
type Output struct {
	view   *View
	Chunks [][]byte
}

// NewOutput returns an empty output.
func (v *View) NewOutput() *Output { return &Output{view: v} }

// Produce counts bytes against the limit on output.
func (v *View) Produce(bytes int) {
	if v.produced += int64(bytes); v.produced > v.Limits().Max(source.OutputBytes) {
		panic(v.Limits().OutputTooLarge())
	}
}

// Put appends texts.
func (o *Output) Put(texts ...string) {
	const chunkBytes = 256 << 10
	for _, text := range texts {
		o.view.Produce(len(text))
		last := len(o.Chunks) - 1
		if last < 0 || len(o.Chunks[last]) >= chunkBytes {
			o.Chunks, last = append(o.Chunks, nil), last+1
		}
		o.Chunks[last] = append(o.Chunks[last], text...)
	}
}

// Printf appends formatted text.
func (o *Output) Printf(format string, args ...any) { o.Put(fmt.Sprintf(format, args...)) }
