package lsp_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/testing/editor"
)

func (s *session) wantCode(what string, err error, code protocol.Code) {
	s.t.Helper()
	if refusal, ok := errors.AsType[*protocol.Error](err); !ok || refusal.Code != code {
		s.t.Errorf("%s: got %v, want an error with the code %d", what, err, code)
	}
}

func TestLifecycle(t *testing.T) {
	s := connect(t, nil)
	s.wantCode("before initialize", s.Call("workspace/symbol", struct{}{}, nil), protocol.ServerNotInitialized)
	s.must(s.Initialize(protocol.InitializeParams{}))
	s.wantCode("a second initialize", s.Call("initialize", struct{}{}, nil), protocol.InvalidRequest)
	s.must(s.Call("shutdown", nil, nil))
	s.wantCode("after shutdown", s.Call("workspace/symbol", struct{}{}, nil), protocol.InvalidRequest)
	s.must(s.Notify("exit", nil))
	s.must(<-s.exited)

	s = start(t, nil)
	s.must(s.Notify("exit", nil))
	if <-s.exited == nil {
		t.Error("an exit with no shutdown is a success")
	}
}

func TestTheServerGoesOnAfterABadMessage(t *testing.T) {
	s := start(t, map[string]string{"a.td": "class A;\n"})
	frame := func(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }
	request := func(method, params string) string {
		return frame(`{"jsonrpc":"2.0","id":"x","method":"` + method + `","params":` + params + `}`)
	}
	document := `"textDocument":{"uri":"` + string(protocol.URIOf(s.path("a.td"))) + `"}`
	s.open("a.td")
	for _, c := range []struct {
		sent, id string
		code     protocol.Code
	}{
		{frame(`{"id":`), "null", protocol.ParseError},
		{frame(``), "null", protocol.ParseError},
		{frame(`[1]`), "null", protocol.InvalidRequest},
		{frame(`{"id":{},"method":"shutdown"}`), "null", protocol.InvalidRequest},
		{frame(`{"id":"x"}`), `"x"`, protocol.InvalidRequest},
		{frame(`{"id":"x","method":7}`), `"x"`, protocol.InvalidRequest},
		{"Content-Length: many\r\n\r\n{}", "null", protocol.ParseError},
		{"Content-Type: text\r\n\r\n{}", "null", protocol.ParseError},
		{request("textDocument/rename", "{}"), `"x"`, protocol.MethodNotFound},
		{request("textDocument/hover", "7"), `"x"`, protocol.InvalidParams},
		{request("textDocument/hover", "{"+document+"}"), `"x"`, protocol.InvalidParams},
		{request("textDocument/hover", "{"+document+`,"position":{"line":-1}}`), `"x"`, protocol.InvalidParams},
	} {
		_, err := io.WriteString(s.toServer, c.sent)
		s.must(err)
		s.wantCode(c.sent, s.Wait(json.RawMessage(c.id), nil), c.code)
	}
	s.must(s.Notify("textDocument/didChange", protocol.DocumentParams{TextDocument: editor.Document("/not/open.td")}))
	s.replace("a.td", ";", "")
	if got := s.diagnostics("a.td"); len(got) != 1 {
		t.Errorf("got %q", got)
	}
	if shown := s.Shown(); len(shown) != 1 || !strings.Contains(shown[0], "is not open") {
		t.Errorf("got %q", shown)
	}
}

func TestTheServerGoesOnAfterAFilePastALimit(t *testing.T) {
	s := start(t, map[string]string{"a.td": "class A; // " + strings.Repeat("long ", 40)}, "--max-source-bytes", "100")
	if got := s.open("a.td"); len(got) != 1 || !strings.Contains(got[0], "--max-source-bytes") {
		t.Errorf("got %q", got)
	}
	s.wantCode("a hover", s.Call("textDocument/hover", s.at("a.td", "A"), nil), protocol.RequestFailed)
	s.replace("a.td", strings.Repeat("long ", 40), "")
	s.want("once it is short", s.diagnostics("a.td"))
}

// endless takes hours to expand, and little memory.
const endless = "foreach x = 0...999999 in foreach y = 0...999999 in if 0 then def;\n"

func TestANewerEditCancelsAnOlderOne(t *testing.T) {
	s := start(t, map[string]string{"a.td": "class A;\n"}, "--max-steps", "1000000000000")
	s.open("a.td")
	s.replace("a.td", "class A;\n", endless)
	id, err := s.Start("textDocument/hover", s.at("a.td", "x ="))
	s.must(err)
	s.must(s.Notify("$/cancelRequest", protocol.CancelParams{ID: id}))
	s.wantCode("the hover", s.Wait(id, nil), protocol.RequestCancelled)
	s.replace("a.td", endless, "def a : A;\n")
	s.want("the last edit", s.diagnostics("a.td"), "a.td:1 A: there is no class 'A'")
}

func TestPositionsAreInUTF16WithAnyLineEnds(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		s := start(t, map[string]string{"é 1.td": "\uFEFFclass A;" + end + `def a { string s = "é😀"; A b = c; }` + end})
		s.open("é 1.td")
		got, err := s.Diagnostics(s.path("é 1.td"))
		s.must(err)
		want := protocol.Range{Start: protocol.Position{Line: 1, Character: 32}, End: protocol.Position{Line: 1, Character: 33}}
		if len(got) != 1 || got[0].Range != want {
			t.Errorf("with %q: got %v", end, got)
		}
		s.must(s.Change(s.path("é 1.td"), protocol.ContentChange{Range: &want, Text: "?"}))
		s.want("after the edit", s.diagnostics("é 1.td"))
	}
}

func TestADocumentNeedNotBeAFile(t *testing.T) {
	s := start(t, nil)
	untitled := protocol.TextDocument{URI: "untitled:Untitled-1", LanguageID: "tablegen", Text: "def a : A;"}
	s.must(s.Notify("textDocument/didOpen", protocol.DocumentParams{TextDocument: untitled}))
	got, err := s.AwaitDiagnostics(string(untitled.URI), func(protocol.PublishDiagnosticsParams) bool { return true })
	if err != nil || len(got) != 1 || got[0].Message != "there is no class 'A'" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAFileMayBeOpenedThroughALink(t *testing.T) {
	s := start(t, toy())
	s.must(os.Symlink("llvm/lib/Target/Toy", s.path("link")))
	s.want("at first", s.open("link/ToyInstructions.td"))
	s.replace("link/ToyInstructions.td", "ADDrr", "ADDxx")
	if got := s.diagnostics("link/ToyInstructions.td"); len(got) != 1 {
		t.Errorf("got %q", got)
	}
}
