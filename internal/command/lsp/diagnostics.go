package lsp

import (
	"slices"
	"strings"

	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/internal/command/lsp/protocol"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// diagnosticsByFile is keyed by a file's real path.
type diagnosticsByFile map[string][]protocol.Diagnostic

func (all diagnosticsByFile) add(path string, d protocol.Diagnostic) {
	d.Source = "frontd"
	all[path] = append(all[path], d)
}

// failureDiagnostics shows why a project could not be checked, at the start of its open documents.
func failureDiagnostics(p *openProject, err error) diagnosticsByFile {
	all := diagnosticsByFile{}
	for _, path := range p.documents {
		all.add(path, protocol.Diagnostic{Severity: protocol.SeverityError, Message: "cannot check this file: " + status.Convert(err).Message()})
	}
	return all
}

// convertDiagnostics leaves out what is not an error in a file that is not open.
func convertDiagnostics(v *view, p *openProject, diagnostics []*frontdv1.Diagnostic) diagnosticsByFile {
	all := diagnosticsByFile{}
	for _, d := range diagnostics {
		isError := d.GetSeverity() == frontdv1.Severity_SEVERITY_ERROR
		if !isError && v.documentFor(d.GetPath()) == nil {
			continue
		}
		converted := v.convertDiagnostic(d)
		path := v.file(d.GetPath()).path
		all.add(path, converted)
		if !isError {
			continue
		}
		for i, note := range d.GetNotes() {
			if notePath := v.file(note.GetPath()).path; leadsToError(note) && v.documents[notePath] != nil {
				all.add(notePath, repeatAtNote(converted, v.locateDiagnostic(d), i))
			}
		}
		if d.GetLine() == 0 { // it is about the input as a whole, as a limit may be
			converted.Message = path + ": " + converted.Message
			for _, other := range p.documents {
				if other != path {
					all.add(other, converted)
				}
			}
		}
	}
	return all
}

// leadsToError reports whether a note is a step on the way to its error, such as "instantiated from here" or "included from here".
func leadsToError(note *frontdv1.Diagnostic) bool {
	return strings.HasSuffix(note.GetMessage(), " from here")
}

// repeatAtNote returns an error as it is shown at its ith note. Its own place becomes the first related one.
func repeatAtNote(d protocol.Diagnostic, own protocol.Location, i int) protocol.Diagnostic {
	notes := d.RelatedInformation
	d.Range = notes[i].Location.Range
	d.RelatedInformation = slices.Concat([]protocol.RelatedInformation{{Location: own, Message: "the error is here"}}, notes[:i], notes[i+1:])
	return d
}

func (v *view) convertDiagnostic(d *frontdv1.Diagnostic) protocol.Diagnostic {
	converted := protocol.Diagnostic{Range: v.locateDiagnostic(d).Range, Message: d.GetMessage()}
	switch d.GetSeverity() {
	case frontdv1.Severity_SEVERITY_ERROR:
		converted.Severity = protocol.SeverityError
	case frontdv1.Severity_SEVERITY_WARNING:
		converted.Severity = protocol.SeverityWarning
	default:
		converted.Severity = protocol.SeverityInformation
	}
	for _, note := range d.GetNotes() {
		related := protocol.RelatedInformation{Location: v.locateDiagnostic(note), Message: note.GetMessage()}
		converted.RelatedInformation = append(converted.RelatedInformation, related)
	}
	return converted
}

// locateDiagnostic returns the token that a diagnostic points at, or the start of the file if it has no line.
func (v *view) locateDiagnostic(d *frontdv1.Diagnostic) protocol.Location {
	file := v.file(d.GetPath())
	if d.GetLine() == 0 {
		return protocol.Location{URI: file.uri}
	}
	start := file.text.SourceOffset(d.GetLine(), d.GetColumn())
	return protocol.Location{
		URI:   file.uri,
		Range: protocol.Range{Start: file.text.Position(start), End: file.text.Position(file.text.TokenEnd(start))},
	}
}

// withoutRepeats keeps the first of the diagnostics that say the same at one place.
func withoutRepeats(all []protocol.Diagnostic) []protocol.Diagnostic {
	type identity struct {
		at      protocol.Range
		message string
	}
	seen := map[identity]bool{}
	return slices.DeleteFunc(all, func(d protocol.Diagnostic) bool {
		id := identity{at: d.Range, message: d.Message}
		repeats := seen[id]
		seen[id] = true
		return repeats
	})
}
