package protocol

// The types have the specification's names, and only the fields that frontd uses.

import "encoding/json"

// A Position counts lines and UTF-16 code units, both from 0.
type Position struct {
	Line      uint32 `json:"line"`
	Character uint32 `json:"character"`
}

// A Range does not include its end.
type Range struct {
	Start Position `json:"start"`
	End   Position `json:"end"`
}

// A Location is a range in a document.
type Location struct {
	URI   URI   `json:"uri"`
	Range Range `json:"range"`
}

// InitializeParams are those of "initialize".
type InitializeParams struct {
	RootURI               URI                `json:"rootUri,omitempty"`
	WorkspaceFolders      []WorkspaceFolder  `json:"workspaceFolders,omitempty"`
	Capabilities          ClientCapabilities `json:"capabilities"`
	InitializationOptions json.RawMessage    `json:"initializationOptions,omitempty"`
}

// A WorkspaceFolder is a folder that the editor has open.
type WorkspaceFolder struct {
	URI URI `json:"uri"`
}

// ClientCapabilities say what the editor can do.
type ClientCapabilities struct {
	TextDocument struct {
		Hover struct {
			ContentFormat []MarkupKind `json:"contentFormat"`
		} `json:"hover"`
		SignatureHelp struct {
			SignatureInformation struct {
				ParameterInformation struct {
					LabelOffsetSupport bool `json:"labelOffsetSupport"`
				} `json:"parameterInformation"`
			} `json:"signatureInformation"`
		} `json:"signatureHelp"`
		DocumentSymbol struct {
			Hierarchical bool `json:"hierarchicalDocumentSymbolSupport"`
		} `json:"documentSymbol"`
	} `json:"textDocument"`
	Workspace struct {
		DidChangeWatchedFiles struct {
			DynamicRegistration bool `json:"dynamicRegistration"`
		} `json:"didChangeWatchedFiles"`
	} `json:"workspace"`
}

// DidChangeConfigurationParams are those of "workspace/didChangeConfiguration".
type DidChangeConfigurationParams struct {
	Settings json.RawMessage `json:"settings"`
}

// DidChangeWorkspaceFoldersParams are those of "workspace/didChangeWorkspaceFolders".
type DidChangeWorkspaceFoldersParams struct {
	Event struct {
		Added   []WorkspaceFolder `json:"added"`
		Removed []WorkspaceFolder `json:"removed"`
	} `json:"event"`
}

// CancelParams are those of "$/cancelRequest".
type CancelParams struct {
	ID json.RawMessage `json:"id"`
}

// ShowMessageParams are those of "window/showMessage" and "window/logMessage".
type ShowMessageParams struct {
	Type    MessageType `json:"type"`
	Message string      `json:"message"`
}

// A MessageType says how grave a message is.
type MessageType int

// The types.
const (
	ErrorMessage MessageType = iota + 1
	WarningMessage
	InfoMessage
)

// A TextDocument names a document. It has a version in a change, and all its fields when it is opened.
type TextDocument struct {
	URI        URI    `json:"uri"`
	Version    int32  `json:"version,omitempty"`
	LanguageID string `json:"languageId,omitempty"`
	Text       string `json:"text,omitempty"`
}

// DocumentParams are those of the notifications about a document.
type DocumentParams struct {
	TextDocument   TextDocument    `json:"textDocument"`
	ContentChanges []ContentChange `json:"contentChanges,omitempty"`
}

// A ContentChange replaces a range, or with none the whole text.
type ContentChange struct {
	Range *Range `json:"range,omitempty"`
	Text  string `json:"text"`
}

// QuestionParams are those of the requests for definitions, references, hovers, completions, signatures and symbols.
type QuestionParams struct {
	TextDocument TextDocument `json:"textDocument"`
	Position     *Position    `json:"position,omitempty"`
	Context      struct {
		IncludeDeclaration bool `json:"includeDeclaration"`
	} `json:"context"`
	Query string `json:"query"`
}

// PublishDiagnosticsParams are those of "textDocument/publishDiagnostics".
type PublishDiagnosticsParams struct {
	URI         URI          `json:"uri"`
	Version     *int32       `json:"version,omitempty"`
	Diagnostics []Diagnostic `json:"diagnostics"`
}

// A Diagnostic is an error, a warning or a note.
type Diagnostic struct {
	Range              Range                `json:"range"`
	Severity           Severity             `json:"severity"`
	Source             string               `json:"source"`
	Message            string               `json:"message"`
	RelatedInformation []RelatedInformation `json:"relatedInformation,omitempty"`
}

// A Severity says how grave a diagnostic is.
type Severity int

// The severities.
const (
	SeverityError Severity = iota + 1
	SeverityWarning
	SeverityInformation
)

// RelatedInformation is another place that bears on a diagnostic.
type RelatedInformation struct {
	Location Location `json:"location"`
	Message  string   `json:"message"`
}

// A MarkupKind is a format of text.
type MarkupKind string

// The formats.
const (
	PlainText MarkupKind = "plaintext"
	Markdown  MarkupKind = "markdown"
)

// A Hover says what a name means.
type Hover struct {
	Contents MarkupContent `json:"contents"`
	Range    Range         `json:"range"`
}

// MarkupContent is text with its format.
type MarkupContent struct {
	Kind  MarkupKind `json:"kind"`
	Value string     `json:"value"`
}

// A CompletionList has what may be written at a place.
type CompletionList struct {
	IsIncomplete bool             `json:"isIncomplete"`
	Items        []CompletionItem `json:"items"`
}

// A CompletionItem is one of those.
type CompletionItem struct {
	Label    string             `json:"label"`
	Kind     CompletionItemKind `json:"kind,omitempty"`
	Detail   string             `json:"detail,omitempty"`
	SortText string             `json:"sortText"`
	TextEdit TextEdit           `json:"textEdit"`
}

// A TextEdit replaces a range.
type TextEdit struct {
	Range   Range  `json:"range"`
	NewText string `json:"newText"`
}

// A CompletionItemKind chooses an item's icon.
type CompletionItemKind int

// The kinds of item.
const (
	ItemFunction  CompletionItemKind = 3
	ItemField     CompletionItemKind = 5
	ItemVariable  CompletionItemKind = 6
	ItemClass     CompletionItemKind = 7
	ItemInterface CompletionItemKind = 8
	ItemModule    CompletionItemKind = 9
	ItemValue     CompletionItemKind = 12
	ItemKeyword   CompletionItemKind = 14
	ItemFile      CompletionItemKind = 17
	ItemFolder    CompletionItemKind = 19
	ItemConstant  CompletionItemKind = 21
	ItemOperator  CompletionItemKind = 24
)

// SignatureHelp describes the arguments that are being written.
type SignatureHelp struct {
	Signatures      []SignatureInformation `json:"signatures"`
	ActiveSignature uint32                 `json:"activeSignature"`
	ActiveParameter uint32                 `json:"activeParameter"`
}

// SignatureInformation is one signature.
type SignatureInformation struct {
	Label         string                 `json:"label"`
	Documentation string                 `json:"documentation,omitempty"`
	Parameters    []ParameterInformation `json:"parameters"`
}

// ParameterInformation is one parameter. Its label is a string, or the two offsets of that in the signature's label.
type ParameterInformation struct {
	Label json.RawMessage `json:"label"`
}

// A DocumentSymbol is a definition, with those inside it.
type DocumentSymbol struct {
	Name           string           `json:"name"`
	Detail         string           `json:"detail,omitempty"`
	Kind           SymbolKind       `json:"kind"`
	Range          Range            `json:"range"`
	SelectionRange Range            `json:"selectionRange"`
	Children       []DocumentSymbol `json:"children,omitempty"`
}

// SymbolInformation is a definition in a flat list.
type SymbolInformation struct {
	Name          string     `json:"name"`
	Kind          SymbolKind `json:"kind"`
	Location      Location   `json:"location"`
	ContainerName string     `json:"containerName,omitempty"`
}

// A SymbolKind chooses a symbol's icon.
type SymbolKind int

// The kinds of symbol. All are in the protocol's first version, which every editor knows.
const (
	SymbolModule    SymbolKind = 2
	SymbolNamespace SymbolKind = 3
	SymbolClass     SymbolKind = 5
	SymbolField     SymbolKind = 8
	SymbolInterface SymbolKind = 11
	SymbolFunction  SymbolKind = 12
	SymbolVariable  SymbolKind = 13
	SymbolConstant  SymbolKind = 14
)
