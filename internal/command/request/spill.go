package request

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/spill"
	"github.com/frontd/frontd/internal/sys/outfile"
)

// WriteResultOf performs a request and writes its outputs. A backend in this process may write a large one as it goes.
func (d Destination) WriteResultOf(ctx context.Context, e *env.Env, perform func(context.Context) (*client.Result, error)) error {
	file := &earlyFile{destination: d, files: e.Files}
	result, err := perform(spill.With(ctx, file.start))
	file.once.Do(func() {}) // a cancelled backend may still be running, and must not start the file now
	switch {
	case file.content != nil:
		return file.finish(result, err)
	case err != nil:
		return err
	}
	return d.Write(e, result.Outputs)
}

// An earlyFile is written from a pipe, like any other: beside its place, and moved in only once the pipe has ended well.
type earlyFile struct {
	destination Destination
	files       env.Files

	once    sync.Once
	content *io.PipeWriter // nil unless the file is started
	written chan error
}

// start is a spill.Offer. What has gone to a device or a pipe cannot be taken back, so those wait for the whole result.
func (f *earlyFile) start() (w io.Writer) {
	f.once.Do(func() {
		d := f.destination
		if d.Path == "-" || d.OnlyIfChanged || !outfile.Replaces(d.Path) {
			return
		}
		var reader *io.PipeReader
		reader, f.content = io.Pipe()
		f.written = make(chan error, 1)
		go func() {
			err := f.files.Write(outfile.File{Path: d.Path, Content: pipedContent{reader}})
			reader.CloseWithError(err)
			f.written <- err
		}()
		w = f.content
	})
	return w
}

var errRequestFailed = errors.New("the request has failed")

func (f *earlyFile) finish(result *client.Result, requestErr error) error {
	if requestErr != nil {
		_, writeErr := f.content.Write(nil) // this fails if the file has, and then that is the cause
		f.content.CloseWithError(errRequestFailed)
		closeErr := <-f.written
		return cmp.Or(writeErr, requestErr, closeErr)
	}
	for _, output := range result.Outputs {
		_, _ = output.WriteTo(f.content) // its error is the one that the file reports
	}
	f.content.Close()
	return <-f.written
}

type pipedContent struct{ from io.Reader }

func (c pipedContent) WriteTo(w io.Writer) (int64, error) {
	// The wrapper hides a file's own ReadFrom, which would use a far smaller buffer.
	return io.CopyBuffer(struct{ io.Writer }{w}, c.from, make([]byte, 256<<10))
}
