// Package render runs a user's template over the records. docs/templates.md has the language.
//
// Package text/template has no hooks, so the parsed template is rewritten: each
// field access, each printed value and each block becomes a call of a function
// here. That is what gives records their fields and the run its limits.
package render

import (
	"errors"
	"io/fs"
	"strconv"
	"strings"
	"text/template"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// maxBytes bounds a template, because text/template's parser recurses without a limit.
const maxBytes = 1 << 20

// label is what text/template calls the template in its errors.
const label = "template"

type run struct {
	*view.View
	text *source.Text

	out   *view.Output
	names []string // of the outputs, in order; the first is ""
	files map[string]*view.Output

	depth     int64
	lastUnset string // the field that most recently turned out to be "?"
	defs      map[string]list
}

// Run returns the files that a template writes.
func Run(v *view.View, content []byte) ([]frontends.Output, error) {
	r := &run{View: v, text: source.NewText(source.Decode(content)), files: map[string]*view.Output{}, defs: map[string]list{}}
	if len(r.text.String()) > maxBytes {
		return nil, &source.Diagnostic{At: source.Position{File: source.Attached(0)}, Message: "the template is too large: the limit is 1 MiB"}
	}
	t, err := template.New(label).Funcs(r.functions()).Parse(r.text.String())
	if err != nil {
		return nil, r.diagnose(err)
	}
	for _, each := range t.Templates() {
		r.instrument(each.Tree)
	}
	r.switchTo("")
	if err := t.Funcs(r.hooks()).Execute(r, dict{"File": v.Files[0]}); err != nil {
		return nil, r.diagnose(err)
	}

	if len(r.names) > 1 {
		r.names = r.names[1:]
	}
	outputs := make([]frontends.Output, len(r.names))
	for i, name := range r.names {
		outputs[i] = frontends.Output{Name: name, Chunks: r.files[name].Chunks}
	}
	return outputs, nil
}

// Write takes the template's own text. Values go through print.
func (r *run) Write(text []byte) (int, error) {
	r.out.Put(string(text))
	return len(text), nil
}

func (r *run) switchTo(name string) {
	const bytesPerFile = 16 << 10 // so that there cannot be millions
	if r.files[name] == nil {
		r.Hold(bytesPerFile)
		r.names, r.files[name] = append(r.names, name), r.NewOutput()
	}
	r.out = r.files[name]
}

// file sends what follows to a named output.
func (r *run) file(name string) string {
	if !fs.ValidPath(name) || name == "." || strings.ContainsFunc(name, func(c rune) bool { return c < ' ' || c == '\\' }) {
		r.Fail(nil, "%q cannot name an output, which must be a plain path inside the output folder", name)
	}
	if len(r.names) == 1 {
		for _, chunk := range r.out.Chunks {
			if strings.TrimSpace(string(chunk)) != "" {
				r.Fail(nil, "there is text before the first {{file}}, and it belongs to no file")
			}
		}
	}
	r.switchTo(name)
	return ""
}

// A verdict is the fault of a record, which a template reports with fail.
type verdict struct{ *source.Diagnostic }

func (r *run) fail(parts ...any) string {
	var blamed *value.Record
	if len(parts) > 1 {
		if first, ok := parts[0].(record); ok {
			blamed, parts = first.Record, parts[1:]
		}
	}
	panic(verdict{r.Blame(blamed, "%s", r.concatenate(parts...))})
}

// diagnose turns an error of text/template into one that shows the template's line.
func (r *run) diagnose(err error) error {
	at, message := r.locate(err.Error())
	if v, ok := errors.AsType[verdict](err); ok && v.At.Line != 0 {
		v.Notes = append(v.Notes, source.Diagnostic{Severity: source.Note, At: at, Message: "the template fails here"})
		return v.Diagnostic
	} else if ok {
		return &source.Diagnostic{At: at, Message: v.Message}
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
		if line--; line == 0 {
			break
		}
		offset += len(each)
	}
	return r.position(offset), strings.ReplaceAll(message, label+":", "line ")
}

func (r *run) position(offset int) source.Position {
	return r.text.Position(source.Attached(0), uint32(min(offset, len(r.text.String()))))
}
