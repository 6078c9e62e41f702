package render

import (
	"errors"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A reportedError is one that the template itself reports, with fail.
type reportedError struct{ *source.Diagnostic }

func (r *run) fail(parts ...any) string {
	var subject *value.Record
	if len(parts) > 1 {
		if first, ok := parts[0].(record); ok {
			subject = first.Record
			parts = parts[1:]
		}
	}
	source.Abort(reportedError{r.ErrorAt(subject, "%s", r.concatenate(parts...))})
	return ""
}

// diagnose turns an error of text/template into one that shows the template's line.
// When a function aborts, text/template recovers, and returns an error that wraps the function's own.
func (r *run) diagnose(err error) error {
	at, message := r.locate(err.Error())
	if reported, ok := errors.AsType[reportedError](err); ok {
		if reported.At.Line == 0 {
			return &source.Diagnostic{At: at, Message: reported.Message}
		}
		reported.Notes = append(reported.Notes, source.Diagnostic{Severity: source.Note, At: at, Message: "the template fails here"})
		return reported.Diagnostic
	}
	if limit, ok := errors.AsType[*source.LimitError](err); ok {
		return &source.Diagnostic{At: at, Message: limit.Message}
	}
	d, ok := errors.AsType[*source.Diagnostic](err)
	if !ok {
		return &source.Diagnostic{At: at, Message: message}
	}
	located := &source.Diagnostic{At: at, Message: d.Message}
	if d.At.Line != 0 {
		located.Notes = append([]source.Diagnostic{{Severity: source.Note, At: d.At, Message: "the record is defined here"}}, d.Notes...)
	}
	return located
}

// locate takes "template: NAME:LINE:COLUMN: executing T at <NODE>: MESSAGE" apart. A syntax error has only the line and the message.
func (r *run) locate(text string) (at source.Position, message string) {
	place, message, _ := strings.Cut(strings.TrimPrefix(text, "template: "+label+":"), ": ")
	lineText, columnText, executing := strings.Cut(place, ":")
	line, err := strconv.Atoi(lineText)
	if err != nil {
		return source.Position{File: source.Attached(0)}, text
	}
	if executing {
		_, message, _ = strings.Cut(message, ">: ")
	}
	offset, _ := strconv.Atoi(columnText)
	for each := range strings.Lines(r.text.String()) {
		line--
		if line == 0 {
			break
		}
		offset += len(each)
	}
	return r.position(offset), strings.ReplaceAll(message, label+":", "line ")
}

func (r *run) position(offset int) source.Position {
	return r.text.Position(source.Attached(0), uint32(min(offset, len(r.text.String()))))
}
