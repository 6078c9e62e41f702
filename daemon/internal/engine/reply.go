package engine

import (
	"slices"
	"strings"

	"google.golang.org/protobuf/types/known/anypb"

	"github.com/frontd/frontd/daemon/internal/encode"
	"github.com/frontd/frontd/daemon/internal/store"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// outcomeOf describes an output, with its diagnostics under this client's paths.
func outcomeOf(out *store.Entry, path func(source.FileID) string) *frontdv1.Outcome {
	outcome := &frontdv1.Outcome{
		Ok:             !source.HasErrors(out.Diagnostics),
		Diagnostics:    diagnostics(capWarnings(out.Diagnostics), path),
		NeedsAssembler: len(out.Files) == 1 && out.Files[0].NeedsAssembler,
	}
	for _, name := range out.Dependencies {
		outcome.Dependencies = append(outcome.Dependencies, []byte(name))
	}
	return outcome
}

func reply(stream Stream, out *store.Entry, outcome *frontdv1.Outcome) error {
	for _, file := range out.Files {
		for _, response := range responses(file, out.PartType) {
			if err := stream.Send(response); err != nil {
				return err
			}
		}
	}
	return stream.Send(&frontdv1.Response{Kind: &frontdv1.Response_Outcome{Outcome: outcome}})
}

func responses(file frontends.Output, partType string) []*frontdv1.Response {
	var all []*frontdv1.Response
	addChunk := func(data []byte) {
		chunk := &frontdv1.Chunk{Output: file.Name, Data: data}
		all = append(all, &frontdv1.Response{Kind: &frontdv1.Response_Chunk{Chunk: chunk}})
	}
	for _, chunk := range file.Chunks {
		if partType != "" {
			part := &anypb.Any{TypeUrl: "type.googleapis.com/" + partType, Value: chunk}
			all = append(all, &frontdv1.Response{Kind: &frontdv1.Response_Part{Part: part}})
			continue
		}
		for data := range slices.Chunk(chunk, encode.ChunkBytes) {
			addChunk(data)
		}
	}
	if len(all) == 0 && partType == "" {
		addChunk(nil)
	}
	return all
}

// capWarnings leaves out the warnings and notes past a number that nobody reads. Errors have a limit of their own.
func capWarnings(all []source.Diagnostic) []source.Diagnostic {
	const maxShown = 5000
	var kept []source.Diagnostic
	for i, d := range all {
		if i == maxShown {
			kept = append(kept, source.Diagnostic{Severity: source.Note, Message: "further warnings and notes are left out"})
		}
		if i < maxShown || d.Severity == source.Error {
			kept = append(kept, d)
		}
	}
	return kept
}

var severities = [...]frontdv1.Severity{
	source.Error:   frontdv1.Severity_SEVERITY_ERROR,
	source.Warning: frontdv1.Severity_SEVERITY_WARNING,
	source.Note:    frontdv1.Severity_SEVERITY_NOTE,
}

func diagnostics(all []source.Diagnostic, path func(source.FileID) string) []*frontdv1.Diagnostic {
	var converted []*frontdv1.Diagnostic
	for _, d := range all {
		converted = append(converted, &frontdv1.Diagnostic{
			Severity: severities[d.Severity],
			Message:  strings.ToValidUTF8(d.Message, "\uFFFD"),
			Path:     path(d.At.File),
			Line:     d.At.Line,
			Column:   d.At.Column,
			Excerpt:  []byte(d.At.Excerpt),
			Caret:    d.At.Caret,
			Notes:    diagnostics(d.Notes, path),
		})
	}
	return converted
}
