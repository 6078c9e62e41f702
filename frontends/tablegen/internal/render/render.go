// Package render runs a user's template over the records. docs/templates.md has the language.
//
// Package text/template has no hooks, so the parsed template is rewritten: each
// field access, each printed value and each block becomes a call of a function
// here. That is what gives records their fields and the run its limits. For example,
//
//	{{range defs "Op"}}{{.Size}}{{end}}
//
// runs as this, where _step counts the work of each turn of the loop:
//
//	{{range defs "Op" | _range}}{{_step 4}}{{(_member . "Size") | _print}}{{end}}
//
// A template is dynamically typed, so its values are of type any here. value.go lists them.
package render

import (
	"io/fs"
	"strings"
	"text/template"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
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

	depth     int64           // of the templates that have called one another
	lastUnset string          // the field that most recently turned out to be "?"
	defs      map[string]list // the results of listed
}

// Run returns the files that a template writes.
func Run(v *view.View, content []byte) ([]frontends.Output, error) {
	r := &run{
		View:  v,
		text:  source.NewText(source.Decode(content)),
		files: map[string]*view.Output{},
		defs:  map[string]list{},
	}
	if len(r.text.String()) > maxBytes {
		wholeFile := source.Position{File: source.Attached(0)}
		return nil, &source.Diagnostic{At: wholeFile, Message: "the template is too large: the limit is 1 MiB"}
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
		r.names = r.names[1:] // the template named its files, so the unnamed output is blank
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
		r.Charge(bytesPerFile)
		r.names = append(r.names, name)
		r.files[name] = r.NewOutput()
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
