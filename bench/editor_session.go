package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/command/lsp/text"
	"github.com/frontd/frontd/internal/testing/editor"
)

// An editorSession is a language server with one file open. Nothing is ever saved.
type editorSession struct {
	*editor.Editor
	path  string
	text  *text.Text
	close func() error
}

var errTooSlow = errors.New("the server was killed before it answered")

// openInEditor starts a server, and returns how long it took from opening the file to its diagnostics, which must be none.
// A server that takes longer than its patience is killed, and the error is errTooSlow.
func openInEditor(server command, path string, patience time.Duration) (*editorSession, time.Duration, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, 0, err
	}
	process := server.process()
	toServer, inErr := process.StdinPipe()
	fromServer, outErr := process.StdoutPipe()
	if err := errors.Join(inErr, outErr, process.Start()); err != nil {
		return nil, 0, err
	}
	s := &editorSession{Editor: editor.Connect(fromServer, toServer), path: path, text: text.New(string(content))}
	s.close = func() error { return errors.Join(s.Quit(), toServer.Close(), process.Wait()) }

	err = s.Initialize(protocol.InitializeParams{})
	start := time.Now()
	impatient := time.AfterFunc(patience, func() { _ = process.Process.Kill() }) // it fails only if the server has exited
	if err == nil {
		err = errors.Join(s.Open(path, s.text.String()), s.awaitErrors(false))
	}
	if !impatient.Stop() {
		err = errTooSlow
	}
	if err != nil {
		return nil, 0, errors.Join(err, s.close())
	}
	return s, time.Since(start), nil
}

// awaitErrors waits for the diagnostics of the latest edit, and checks whether there are errors among them.
func (s *editorSession) awaitErrors(wanted bool) error {
	diagnostics, err := s.Diagnostics(s.path)
	if err != nil {
		return err
	}
	for _, d := range diagnostics {
		if d.Severity == protocol.SeverityError && wanted {
			return nil
		}
		if d.Severity == protocol.SeverityError {
			return fmt.Errorf("%s:%d: %s", s.path, d.Range.Start.Line+1, d.Message)
		}
	}
	if wanted {
		return fmt.Errorf("an error in %s was not reported", s.path)
	}
	return nil
}

// after returns the offset just after the first place where the file has some text.
func (s *editorSession) after(context string) (int, error) {
	i := strings.Index(s.text.String(), context)
	if i < 0 {
		return 0, fmt.Errorf("%s does not have %q", s.path, context)
	}
	return i + len(context), nil
}

// replace puts some text in the place of some bytes at an offset.
func (s *editorSession) replace(offset, length int, typed string) error {
	change := protocol.ContentChange{Range: &protocol.Range{Start: s.text.Position(offset), End: s.text.Position(offset + length)}, Text: typed}
	s.text, _ = s.text.Apply(change) // the range is in order
	return s.Change(s.path, change)
}
