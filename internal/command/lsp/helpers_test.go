package lsp_test

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends/antlr"
	"github.com/frontd/frontd/frontends/ir"
	"github.com/frontd/frontd/frontends/rtlil"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/lsp"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/command/lsp/text"
	"github.com/frontd/frontd/internal/testing/editor"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// A session is an editor with a server that works in process, and a folder of files. Its methods name files relative to that.
type session struct {
	*editor.Editor
	t        *testing.T
	root     string
	buffers  map[string]*text.Text
	toServer io.WriteCloser
	exited   chan error
}

// connect starts a server that is not initialized yet.
func connect(t *testing.T, files map[string]string, args ...string) *session {
	t.Helper()
	t.Setenv("FRONTD_DAEMON", client.Off)
	s := &session{t: t, root: filepath.Join(t.TempDir(), "a café"), buffers: map[string]*text.Text{}, exited: make(chan error, 1)}
	for name, content := range files {
		s.write(name, content)
	}
	serverIn, toServer := io.Pipe()
	fromServer, serverOut := io.Pipe()
	e := env.Process(daemon.New(tablegen.New(), rtlil.New(), ir.New(), antlr.New()))
	e.Stdin = serverIn
	e.Stdout = serverOut
	e.Stderr = io.Discard
	command := lsp.Command(e)
	command.SilenceErrors = true
	command.SilenceUsage = true
	command.SetArgs(append([]string{}, args...))
	go func() {
		s.exited <- command.Execute()
		close(s.exited)
		serverOut.Close()
	}()
	t.Cleanup(func() {
		toServer.Close()
		if err := <-s.exited; err != nil {
			t.Log("the server ended with:", err)
		}
	})
	s.toServer = toServer
	s.Editor = editor.Connect(fromServer, toServer)
	return s
}

// start starts a server for an editor that can do all that the server asks about.
func start(t *testing.T, files map[string]string, args ...string) *session {
	t.Helper()
	s := connect(t, files, args...)
	params := protocol.InitializeParams{RootURI: protocol.URIOf(s.root)}
	params.Capabilities.TextDocument.DocumentSymbol.Hierarchical = true
	params.Capabilities.TextDocument.Hover.ContentFormat = []protocol.MarkupKind{protocol.Markdown}
	params.Capabilities.TextDocument.SignatureHelp.SignatureInformation.ParameterInformation.LabelOffsetSupport = true
	s.must(s.Initialize(params))
	return s
}

func (s *session) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *session) want(what string, got []string, want ...string) {
	s.t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		s.t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func (s *session) path(name string) string { return filepath.Join(s.root, name) }

// write saves a file, with the folder in the place of each $ROOT.
func (s *session) write(name, content string) {
	s.t.Helper()
	s.must(os.MkdirAll(filepath.Dir(s.path(name)), 0o777))
	frontdtest.WriteFile(s.t, s.path(name), strings.ReplaceAll(content, "$ROOT", s.root))
}

func (s *session) text(name string) *text.Text {
	if s.buffers[name] != nil {
		return s.buffers[name]
	}
	return text.New(frontdtest.ReadFile(s.t, s.path(name)))
}

// open opens a file, and returns its diagnostics.
func (s *session) open(name string) []string {
	s.t.Helper()
	s.buffers[name] = s.text(name)
	s.must(s.Open(s.path(name), s.buffers[name].String()))
	return s.diagnostics(name)
}

func (s *session) close(name string) {
	s.t.Helper()
	delete(s.buffers, name)
	s.must(s.Notify("textDocument/didClose", protocol.DocumentParams{TextDocument: editor.Document(s.path(name))}))
}

// offsetOf finds the first place where a file has some text, or the "‸" within that text.
func (s *session) offsetOf(name, context string) int {
	s.t.Helper()
	i := strings.Index(s.text(name).String(), strings.Replace(context, "‸", "", 1))
	if i < 0 {
		s.t.Fatalf("%s has no %q", name, context)
	}
	return i + max(strings.Index(context, "‸"), 0)
}

// replace edits the first place where an open file has some text.
func (s *session) replace(name, before, after string) {
	s.t.Helper()
	start := s.offsetOf(name, before)
	buffer := s.buffers[name]
	change := protocol.ContentChange{Range: &protocol.Range{Start: buffer.Position(start), End: buffer.Position(start + len(before))}, Text: after}
	s.buffers[name] = text.New(strings.Replace(buffer.String(), before, after, 1))
	s.must(s.Change(s.path(name), change))
}

// describe returns FILE:LINE and the text of a location.
func (s *session) describe(at protocol.Location) string {
	path, _ := at.URI.Path()
	name := strings.TrimPrefix(path, s.root+"/")
	t := s.text(name)
	return fmt.Sprintf("%s:%d %s", name, at.Range.Start.Line+1, t.String()[t.Offset(at.Range.Start):t.Offset(at.Range.End)])
}

func (s *session) describeDiagnostics(name string, diagnostics []protocol.Diagnostic) (lines []string) {
	for _, d := range diagnostics {
		line := s.describe(protocol.Location{URI: protocol.URIOf(s.path(name)), Range: d.Range}) + ": " + d.Message
		for _, related := range d.RelatedInformation {
			line += " [" + s.describe(related.Location) + ": " + related.Message + "]"
		}
		lines = append(lines, line)
	}
	return lines
}

// diagnostics waits for those of the latest version of an open file.
func (s *session) diagnostics(name string) []string {
	s.t.Helper()
	diagnostics, err := s.Diagnostics(s.path(name))
	s.must(err)
	return s.describeDiagnostics(name, diagnostics)
}

// awaitCount waits until a file has some number of diagnostics, after a change that did not give it a new version.
func (s *session) awaitCount(name string, count int) []string {
	s.t.Helper()
	hasCount := func(published protocol.PublishDiagnosticsParams) bool { return len(published.Diagnostics) == count }
	diagnostics, err := s.AwaitDiagnostics(s.path(name), hasCount)
	s.must(err)
	return s.describeDiagnostics(name, diagnostics)
}

func (s *session) at(name, context string) protocol.QuestionParams {
	s.t.Helper()
	position := s.text(name).Position(s.offsetOf(name, context))
	return protocol.QuestionParams{TextDocument: editor.Document(s.path(name)), Position: &position}
}

func (s *session) configure(settings string) {
	s.t.Helper()
	s.must(s.Notify("workspace/didChangeConfiguration", protocol.DidChangeConfigurationParams{Settings: json.RawMessage(settings)}))
}

func (s *session) locations(method string, params protocol.QuestionParams) (described []string) {
	s.t.Helper()
	var locations []protocol.Location
	s.must(s.Call(method, params, &locations))
	for _, at := range locations {
		described = append(described, s.describe(at))
	}
	return described
}

func (s *session) definition(name, context string) []string {
	s.t.Helper()
	return s.locations("textDocument/definition", s.at(name, context))
}

// references leaves out the definitions.
func (s *session) references(name, context string) []string {
	s.t.Helper()
	return s.locations("textDocument/references", s.at(name, context))
}

// wantHover checks that a hover has some pieces of text, in their order. Any run of blanks counts as one space.
func (s *session) wantHover(name, context string, pieces ...string) {
	s.t.Helper()
	var hover protocol.Hover
	s.must(s.Call("textDocument/hover", s.at(name, context), &hover))
	rest := strings.Join(strings.Fields(hover.Contents.Value), " ")
	for _, piece := range pieces {
		var found bool
		if _, rest, found = strings.Cut(rest, piece); !found {
			s.t.Errorf("the hover at %q lacks %q:\n%s", context, piece, hover.Contents.Value)
			return
		}
	}
}

// outline lists a file's symbols, with a dot between each and its parent.
func (s *session) outline(name string) (names []string) {
	s.t.Helper()
	var symbols []protocol.DocumentSymbol
	s.must(s.Call("textDocument/documentSymbol", protocol.QuestionParams{TextDocument: editor.Document(s.path(name))}, &symbols))
	var add func(prefix string, symbols []protocol.DocumentSymbol)
	add = func(prefix string, symbols []protocol.DocumentSymbol) {
		for _, symbol := range symbols {
			offset := s.text(name).Offset
			if offset(symbol.SelectionRange.Start) < offset(symbol.Range.Start) || offset(symbol.SelectionRange.End) > offset(symbol.Range.End) {
				s.t.Errorf("the name of %v is outside it", symbol)
			}
			names = append(names, prefix+symbol.Name)
			add(prefix+symbol.Name+".", symbol.Children)
		}
	}
	add("", symbols)
	return names
}

func (s *session) search(query string) (described []string) {
	s.t.Helper()
	var symbols []protocol.SymbolInformation
	s.must(s.Call("workspace/symbol", protocol.QuestionParams{Query: query}, &symbols))
	for _, symbol := range symbols {
		described = append(described, symbol.Name+" at "+s.describe(symbol.Location))
	}
	return described
}
