package lsp

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/lsp/project"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
)

// initializeResult says what the server can do. A change of kind 2 is an incremental one.
const initializeResult = `{
	"serverInfo": {"name": "frontd", "version": "` + env.Version + `"},
	"capabilities": {
		"positionEncoding": "utf-16",
		"textDocumentSync": {"openClose": true, "change": 2, "save": {}},
		"definitionProvider": true,
		"referencesProvider": true,
		"hoverProvider": true,
		"completionProvider": {"triggerCharacters": ["!", ".", "\"", "/"]},
		"signatureHelpProvider": {"triggerCharacters": ["<", "(", ","]},
		"documentSymbolProvider": true,
		"workspaceSymbolProvider": true,
		"workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}}
	}
}`

func (s *server) initialize(m protocol.Message) (json.RawMessage, error) {
	params, err := decodeParams[protocol.InitializeParams](m)
	if err != nil {
		return nil, err
	}
	if merged, err := s.initial.with(params.InitializationOptions); err == nil {
		s.initial = merged
	} else {
		s.show(protocol.ErrorMessage, "ignoring the settings: "+err.Error())
	}
	folders := params.WorkspaceFolders
	if len(folders) == 0 {
		folders = []protocol.WorkspaceFolder{{URI: params.RootURI}}
	}
	s.capabilities = params.Capabilities
	s.phase = serving
	s.update(func(next *snapshot) {
		next.settings = s.initial
		next.folders = pathsOf(folders)
		next.noteNewLayout()
	})
	return json.RawMessage(initializeResult), nil
}

func pathsOf(folders []protocol.WorkspaceFolder) (paths []string) {
	for _, folder := range folders {
		if path, isFile := folder.URI.Path(); isFile {
			paths = append(paths, path)
		}
	}
	return paths
}

// watchFiles asks to be told when a source changes on disk, as it does with a new branch.
func (s *server) watchFiles() {
	if !s.capabilities.Workspace.DidChangeWatchedFiles.DynamicRegistration {
		return
	}
	var extensions []string
	for _, language := range s.languages {
		for _, extension := range language.GetExtensions() {
			extensions = append(extensions, strings.TrimPrefix(extension, "."))
		}
	}
	const registration = `{"registrations": [{
		"id": "sources",
		"method": "workspace/didChangeWatchedFiles",
		"registerOptions": {"watchers": [{"globPattern": "**/*.{%s}"}, {"globPattern": "**/%s"}]}
	}]}`
	params := fmt.Appendf(nil, registration, strings.Join(extensions, ","), project.CompileCommandsName)
	_ = s.stream.Send(json.RawMessage(`"watch"`), "client/registerCapability", json.RawMessage(params)) // as for notify
}

func (s *server) didChangeConfiguration(params protocol.DidChangeConfigurationParams) error {
	merged, err := s.initial.with(params.Settings)
	if err != nil {
		return err
	}
	s.update(func(next *snapshot) {
		next.settings = merged
		next.noteNewLayout()
	})
	return nil
}

func (s *server) didChangeWorkspaceFolders(params protocol.DidChangeWorkspaceFoldersParams) error {
	removed := pathsOf(params.Event.Removed)
	s.update(func(next *snapshot) {
		folders := slices.Concat(next.folders, pathsOf(params.Event.Added))
		next.folders = slices.DeleteFunc(folders, func(path string) bool { return slices.Contains(removed, path) })
		next.noteNewLayout()
	})
	return nil
}
