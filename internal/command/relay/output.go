package relay

import (
	"io"
	"math"
	"slices"

	"github.com/frontd/frontd/internal/command/relay/wire"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/sys/outfile"
)

var _ report.Stream = stream{}

// A stream is a writer in the caller.
type stream struct {
	caller     *caller
	kind       wire.Kind
	isTerminal bool
}

func (s stream) Write(data []byte) (int, error) {
	for piece := range slices.Chunk(data, wire.MaxBytes) {
		if err := s.caller.send(&wire.Order{Kind: s.kind, Data: piece}); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

func (s stream) Device() report.Device {
	return report.Device{IsTerminal: s.isTerminal, Term: s.caller.Getenv("TERM"), NoColor: s.caller.Getenv("NO_COLOR")}
}

func (c *caller) stdout() io.Writer {
	return stream{caller: c, kind: wire.Stdout, isTerminal: c.StdoutTerminal}
}

// stderr is shown at once on a terminal, for the sake of the progress line.
func (c *caller) stderr() io.Writer {
	if c.StderrTerminal {
		return stream{caller: c, kind: wire.Show, isTerminal: true}
	}
	return stream{caller: c, kind: wire.Stderr}
}

// Write has the caller call outfile.WriteAtEnd, and report any failure of that itself.
func (c *caller) Write(files ...outfile.File) error {
	isFirst := !c.hasFiles
	c.hasFiles = true
	if isFirst && len(files) == 1 {
		if length, worthIt := streamLength(files[0]); worthIt {
			return c.stream(files[0], length)
		}
	}
	for _, file := range files {
		create := &wire.Order{Kind: wire.Create, Path: file.Path, OnlyIfChanged: file.OnlyIfChanged, MakeFolder: file.MakeFolder}
		if err := c.send(create); err != nil {
			return err
		}
		if _, err := file.Content.WriteTo(stream{caller: c, kind: wire.Fill}); err != nil {
			return err
		}
	}
	return c.send(&wire.Order{Kind: wire.Commit})
}

// streamLength returns the length of a file that is large enough for a Stream order to pay, and not too large for one.
func streamLength(file outfile.File) (length int, worthIt bool) {
	const least = 1 << 20
	if file.OnlyIfChanged {
		return 0, false
	}
	length, known := file.Length()
	return length, known && least <= length && length <= math.MaxInt32
}

func (c *caller) stream(file outfile.File, length int) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	order := &wire.Order{Kind: wire.Stream, Path: file.Path, MakeFolder: file.MakeFolder, Length: length}
	_, _ = c.orders.Write(order.AppendHead(nil)) // the writer keeps its first error
	_, err := file.Content.WriteTo(c.orders)
	if err != nil {
		c.hangUp()
	}
	return err
}
