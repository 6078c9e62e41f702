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

// CountOutput counts bytes against the limit on output.
func (v *View) CountOutput(bytes int) {
	v.outputBytes += int64(bytes)
	if v.outputBytes > v.Limits().Max(source.OutputBytes) {
		source.Abort(v.Limits().OutputTooLarge())
	}
}

// Put appends texts.
func (o *Output) Put(texts ...string) {
	const chunkBytes = 256 << 10
	for _, text := range texts {
		o.view.CountOutput(len(text))
		last := len(o.Chunks) - 1
		if last < 0 || len(o.Chunks[last]) >= chunkBytes {
			o.Chunks = append(o.Chunks, nil)
			last++
		}
		o.Chunks[last] = append(o.Chunks[last], text...)
	}
}

// Printf appends formatted text.
func (o *Output) Printf(format string, args ...any) { o.Put(fmt.Sprintf(format, args...)) }
