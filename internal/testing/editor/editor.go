// Package editor is an editor's end of the Language Server Protocol, for tests and benchmarks.
package editor

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/frontd/frontd/internal/command/lsp/protocol"
)

// An Editor is for one goroutine.
type Editor struct {
	stream   *protocol.Stream
	lastID   int
	versions map[string]int32 // of each open file

	arrived chan struct{} // has an element after each message
	mu      sync.Mutex    // guards the rest
	gone    error
	// These have what the server has sent.
	responses   map[string]protocol.Message
	diagnostics map[string]protocol.PublishDiagnosticsParams // the latest for each path
	shown       []string
}

// Connect talks to a server through its standard output and input.
func Connect(fromServer io.Reader, toServer io.Writer) *Editor {
	e := &Editor{
		stream:      protocol.NewStream(fromServer, toServer),
		versions:    map[string]int32{},
		arrived:     make(chan struct{}, 1),
		responses:   map[string]protocol.Message{},
		diagnostics: map[string]protocol.PublishDiagnosticsParams{},
	}
	go func() {
		for err := error(nil); err == nil; {
			var m protocol.Message
			m, err = e.stream.Read()
			e.mu.Lock()
			e.gone = err
			e.take(m)
			e.mu.Unlock()
			select {
			case e.arrived <- struct{}{}:
			default:
			}
		}
	}()
	return e
}

func (e *Editor) take(m protocol.Message) {
	switch m.Method {
	case "":
		e.responses[string(m.ID)] = m
	case "window/showMessage":
		e.shown = append(e.shown, string(m.Params))
	case "textDocument/publishDiagnostics":
		var published protocol.PublishDiagnosticsParams
		e.gone = json.Unmarshal(m.Params, &published)
		path, isFile := published.URI.Path()
		if !isFile {
			path = string(published.URI)
		}
		e.diagnostics[path] = published
	}
}

// await returns once a test of what has arrived holds. It gives up only after far longer than any machine needs.
func (e *Editor) await(holds func() bool) error {
	timeout := time.NewTimer(3 * time.Minute)
	defer timeout.Stop()
	for {
		e.mu.Lock()
		done := holds()
		gone := e.gone
		e.mu.Unlock()
		if done {
			return nil
		}
		if gone != nil {
			return gone
		}
		select {
		case <-e.arrived:
		case <-timeout.C:
			return errors.New("the server does not answer")
		}
	}
}

// Notify sends a notification.
func (e *Editor) Notify(method string, params any) error { return e.stream.Send(nil, method, params) }

// Start sends a request, and returns its ID.
func (e *Editor) Start(method string, params any) (json.RawMessage, error) {
	e.lastID++
	id := json.RawMessage(strconv.Itoa(e.lastID))
	return id, e.stream.Send(id, method, params)
}

// Wait decodes the response to a request into a result, which may be nil. A refusal is a *protocol.Error.
func (e *Editor) Wait(id json.RawMessage, result any) error {
	var response protocol.Message
	err := e.await(func() (found bool) {
		response, found = e.responses[string(id)]
		delete(e.responses, string(id))
		return found
	})
	switch {
	case err != nil:
		return err
	case response.Error != nil:
		return response.Error
	case result == nil:
		return nil
	}
	return json.Unmarshal(response.Result, result)
}

// Call makes a request, and waits as Wait does.
func (e *Editor) Call(method string, params, result any) error {
	id, err := e.Start(method, params)
	if err != nil {
		return err
	}
	return e.Wait(id, result)
}

// Initialize begins the session.
func (e *Editor) Initialize(params protocol.InitializeParams) error {
	if err := e.Call("initialize", params, nil); err != nil {
		return err
	}
	return e.Notify("initialized", struct{}{})
}

// Quit ends the session.
func (e *Editor) Quit() error {
	if err := e.Call("shutdown", nil, nil); err != nil {
		return err
	}
	return e.Notify("exit", nil)
}

// Document returns the protocol's name for a file.
func Document(path string) protocol.TextDocument {
	return protocol.TextDocument{URI: protocol.URIOf(path)}
}

func (e *Editor) nextVersion(path string) protocol.TextDocument {
	e.versions[path]++
	d := Document(path)
	d.Version = e.versions[path]
	return d
}

// Open opens a file with some text.
func (e *Editor) Open(path, text string) error {
	d := e.nextVersion(path)
	d.LanguageID = "plaintext"
	d.Text = text
	return e.Notify("textDocument/didOpen", protocol.DocumentParams{TextDocument: d})
}

// Change edits an open file.
func (e *Editor) Change(path string, changes ...protocol.ContentChange) error {
	return e.Notify("textDocument/didChange", protocol.DocumentParams{TextDocument: e.nextVersion(path), ContentChanges: changes})
}

// Diagnostics waits for those of the latest version of an open file.
func (e *Editor) Diagnostics(path string) ([]protocol.Diagnostic, error) {
	return e.AwaitDiagnostics(path, func(published protocol.PublishDiagnosticsParams) bool {
		return published.Version != nil && *published.Version == e.versions[path]
	})
}

// AwaitDiagnostics waits until the latest that were published for a file pass a test.
func (e *Editor) AwaitDiagnostics(path string, pass func(protocol.PublishDiagnosticsParams) bool) (latest []protocol.Diagnostic, err error) {
	err = e.await(func() bool {
		published, found := e.diagnostics[path]
		latest = published.Diagnostics
		return found && pass(published)
	})
	return latest, err
}

// Shown returns the parameters of each message that the server has shown so far.
func (e *Editor) Shown() []string {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.Clone(e.shown)
}
