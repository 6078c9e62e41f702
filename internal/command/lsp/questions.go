package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/command/lsp/project"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/command/lsp/text"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A question is a request of the editor's, with the snapshot of the moment when it came.
type question struct {
	server *server
	*view
	params protocol.QuestionParams
	// document is the one that it is about, once prepare has been called.
	document *document
}

// An answerer returns a request's result, which is encoded as JSON.
type answerer func(*question, context.Context) (any, error)

// answererOf returns nil for a method that the server lacks.
func answererOf(method string) answerer {
	switch method {
	case "textDocument/definition":
		return (*question).definition
	case "textDocument/references":
		return (*question).references
	case "textDocument/hover":
		return (*question).hover
	case "textDocument/completion":
		return (*question).completion
	case "textDocument/signatureHelp":
		return (*question).signatureHelp
	case "textDocument/documentSymbol":
		return (*question).documentSymbols
	case "workspace/symbol":
		return (*question).workspaceSymbols
	}
	return nil
}

// findDocument returns the request's document, which need not be open.
func (q *question) findDocument() (*document, error) {
	uri := q.params.TextDocument.URI
	if d := q.documentAt(uri); d != nil {
		return d, nil
	}
	path, _ := uri.Path()
	if _, err := os.Stat(path); err != nil {
		return nil, protocol.Errorf(protocol.InvalidParams, "the document %q is neither open nor a file", uri)
	}
	saved := *q.file(path)
	saved.language = q.server.languageOf(path, "")
	return &saved, nil
}

// prepare finds the request's document, and returns the daemon's form of the question.
func (q *question) prepare(kind frontdv1.EditorQuestion_Kind) (*frontdv1.EditorQuestion, error) {
	d, err := q.findDocument()
	if err != nil {
		return nil, err
	}
	q.document = d
	asked := &frontdv1.EditorQuestion{
		Kind:            kind,
		File:            &frontdv1.Source{Path: strings.ToValidUTF8(d.path, "\uFFFD"), Digest: frontdv1.DigestOf([]byte(d.text.String()))},
		WithDefinitions: q.params.Context.IncludeDeclaration,
	}
	if kind == frontdv1.EditorQuestion_KIND_OUTLINE {
		return asked, nil
	}
	if q.params.Position == nil {
		return nil, protocol.Errorf(protocol.InvalidParams, "the request has no position")
	}
	asked.Line, asked.Column = d.text.LineColumn(d.text.Offset(*q.params.Position))
	return asked, nil
}

// ask puts a question about the request's document to that document's project.
func (q *question) ask(ctx context.Context, kind frontdv1.EditorQuestion_Kind) (*frontdv1.EditorAnswer, error) {
	asked, err := q.prepare(kind)
	if err != nil || q.document.language == "" {
		return nil, err
	}
	return q.askProject(ctx, q.server.projects.of(q.snapshot, q.document), asked)
}

// askProject makes up for a daemon that has never seen the files without errors, as when typing began before the first check ended.
func (q *question) askProject(ctx context.Context, p *project.Project, asked *frontdv1.EditorQuestion) (*frontdv1.EditorAnswer, error) {
	answer, err := q.askOnce(ctx, p, asked)
	if !answer.GetLacksExpansion() {
		return answer, err
	}
	for _, earlier := range q.earlierVersions() {
		result, err := q.server.inspect(ctx, inspection{snapshot: earlier, project: p, question: &frontdv1.EditorQuestion{}})
		if err == nil && result.OK {
			return q.askOnce(ctx, p, asked)
		}
	}
	return answer, nil
}

func (q *question) askOnce(ctx context.Context, p *project.Project, asked *frontdv1.EditorQuestion) (*frontdv1.EditorAnswer, error) {
	result, err := q.server.inspect(ctx, inspection{snapshot: q.snapshot, project: p, question: asked})
	if err != nil {
		return nil, err
	}
	if len(result.Diagnostics) > 0 { // the files are past a limit
		return nil, errors.New(result.Diagnostics[0].GetMessage())
	}
	answer := &frontdv1.EditorAnswer{}
	return answer, result.Decode(answer)
}

// askAll puts a question to each open project that may have the request's document, or to them all if it has none.
// It fails only if none of them answers.
func (q *question) askAll(ctx context.Context, asked *frontdv1.EditorQuestion) (answers []*frontdv1.EditorAnswer, err error) {
	var failures []error
	projects := q.server.projects.all(q.snapshot)
	if d := q.document; d != nil {
		maps.DeleteFunc(projects, func(_ string, p *openProject) bool { return !p.Files[d.path] })
		own := q.server.projects.of(q.snapshot, d)
		projects[own.Key()] = &openProject{Project: own}
	}
	for _, key := range slices.Sorted(maps.Keys(projects)) {
		if answer, err := q.askProject(ctx, projects[key].Project, asked); err == nil {
			answers = append(answers, answer)
		} else {
			failures = append(failures, err)
		}
	}
	if len(answers) == 0 && len(failures) > 0 {
		return nil, failures[0]
	}
	return answers, nil
}

func (q *question) definition(ctx context.Context) (any, error) {
	answer, err := q.ask(ctx, frontdv1.EditorQuestion_KIND_DEFINITION)
	return q.locations(answer), err
}

func (q *question) references(ctx context.Context) (any, error) {
	asked, err := q.prepare(frontdv1.EditorQuestion_KIND_REFERENCES)
	if err != nil || q.document.language == "" {
		return nil, err
	}
	answers, err := q.askAll(ctx, asked)
	return q.locations(answers...), err
}

// locations lists the answers' spans, each once.
func (q *question) locations(answers ...*frontdv1.EditorAnswer) []protocol.Location {
	all := []protocol.Location{}
	seen := map[protocol.Location]bool{}
	for _, answer := range answers {
		for _, span := range answer.GetSpans() {
			if at := q.locate(answer, span); !seen[at] {
				seen[at] = true
				all = append(all, at)
			}
		}
	}
	return all
}

func (q *question) hover(ctx context.Context) (any, error) {
	answer, err := q.ask(ctx, frontdv1.EditorQuestion_KIND_HOVER)
	hover := answer.GetHover()
	if hover == nil {
		return nil, err
	}
	contents := plainText(hover.GetParagraphs())
	if slices.Contains(q.server.capabilities.TextDocument.Hover.ContentFormat, protocol.Markdown) {
		contents = markdown(hover.GetParagraphs(), q.document.language)
	}
	return protocol.Hover{Contents: contents, Range: q.locate(answer, hover.GetSpan()).Range}, nil
}

func (q *question) signatureHelp(ctx context.Context) (any, error) {
	answer, err := q.ask(ctx, frontdv1.EditorQuestion_KIND_SIGNATURE)
	signature := answer.GetSignature()
	if signature == nil {
		return nil, err
	}
	info := protocol.SignatureInformation{
		Label:         signature.GetOpening(),
		Documentation: signature.GetComment(),
		Parameters:    []protocol.ParameterInformation{},
	}
	takesOffsets := q.server.capabilities.TextDocument.SignatureHelp.SignatureInformation.ParameterInformation.LabelOffsetSupport
	for i, parameter := range signature.GetParameters() {
		if i > 0 {
			info.Label += ", "
		}
		label, _ := json.Marshal(parameter) // a string can always be encoded
		if takesOffsets {
			start := text.Units(info.Label)
			label = fmt.Appendf(nil, "[%d,%d]", start, start+text.Units(parameter))
		}
		info.Label += parameter
		info.Parameters = append(info.Parameters, protocol.ParameterInformation{Label: label})
	}
	info.Label += signature.GetClosing()
	return protocol.SignatureHelp{Signatures: []protocol.SignatureInformation{info}, ActiveParameter: signature.GetActive()}, nil
}
