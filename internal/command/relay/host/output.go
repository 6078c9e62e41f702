package host

import (
	"io"
	"slices"

	"github.com/frontd/frontd/internal/command/relay/wire"
	"github.com/frontd/frontd/internal/sys/outfile"
)

// A stream is a writer in the caller. It implements report.Remote.
type stream struct {
	caller   *Caller
	kind     wire.Kind
	terminal bool
}

func (s stream) Write(data []byte) (int, error) {
	for piece := range slices.Chunk(data, wire.MostBytes) {
		if err := s.caller.order(&wire.Order{Kind: s.kind, Data: piece}, s.kind == wire.Show); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

func (s stream) Terminal() (is bool, term, noColor string) {
	return s.terminal, s.caller.Term, s.caller.NoColor
}

// Stdout returns the caller's standard output.
func (c *Caller) Stdout() io.Writer { return stream{c, wire.Stdout, c.StdoutTerminal} }

// Stderr returns the caller's standard error. A terminal gets it at once, for the sake of progress.
func (c *Caller) Stderr() io.Writer {
	if c.StderrTerminal {
		return stream{c, wire.Show, true}
	}
	return stream{c, wire.Stderr, false}
}

// Write is outfile.Write in the caller, which reports its own failures.
func (c *Caller) Write(files ...outfile.File) error {
	for _, file := range files {
		err := c.order(&wire.Order{Kind: wire.Create, Path: file.Path, OnlyIfChanged: file.OnlyIfChanged, MakeFolder: file.MakeFolder}, later)
		if err == nil {
			_, err = file.Content.WriteTo(stream{caller: c, kind: wire.Fill})
		}
		if err != nil {
			return err
		}
	}
	return c.order(&wire.Order{Kind: wire.Commit}, later)
}
