package render_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/evaltest"
	"github.com/frontd/frontd/frontends/tablegen/internal/render"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// run returns what a template writes for two defs, or its error.
func run(t *testing.T, template string) (text string, err error) {
	t.Helper()
	v := evaltest.View(t, `class Op<int n> { int Size = n; bits<2> rd; bits<4> Inst = { 1, rd, 0 }; }
def sub : Op<4>;
def add : Op<2>;`)
	err = view.Run(func() error {
		outputs, err := render.Run(v, []byte(template))
		for _, output := range outputs {
			text += string(bytes.Join(output.Chunks, nil))
		}
		return err
	})
	return text, err
}

func TestOutput(t *testing.T) {
	for template, want := range map[string]string{
		`{{range defs "Op"}}{{.}}={{.Size}} {{end}}`:                                  "add=2 sub=4 ",
		`{{defsInOrder "Op"}} {{defsInOrder "Op" | sortBy "Size"}}`:                   "[sub, add] [add, sub]",
		`{{range (def "add").Inst.Runs}}{{.Operand}} {{.Width}} {{.Position}}{{end}}`: "rd 2 1",
		`{{printf "%04b %s" (def "add").Inst.Mask (def "add")}}`:                      "1001 add",
		`{{$l := append (list 1) 2}}{{append $l 3}}{{append $l 4}}{{$l}}`:             "[1, 2, 3][1, 2, 4][1, 2]",
		`{{snake "HTTPServer2Go"}} {{quoteC "??/"}}`:                                  `http_server2_go "?\?/"`,
	} {
		if got, err := run(t, template); err != nil || got != want {
			t.Errorf("%s gives %q and %v, not %q", template, got, err, want)
		}
	}
}

// These errors each pass through text/template, and the last two through package fmt too.
func TestAnAbortBecomesADiagnostic(t *testing.T) {
	for template, want := range map[string]string{
		"\n{{div 1 0}}":               "2:3: division by zero",
		"{{fail (def `add`) `odd`}}":  "3:5: odd",
		"\n{{repeat 2000000000 `x`}}": "2:3: the output takes too much memory: the limit is 1073741824 (--max-memory-bytes)",
		"{{printf `%d` `a`}}":         "1:3: expected an int, found a value of kind string",
		"{{printf `%d %d` list `a`}}": "1:3: expected an int, found a value of kind list",
	} {
		_, err := run(t, template)
		if d, ok := errors.AsType[*source.Diagnostic](err); !ok || d.Error() != want {
			t.Errorf("%q gives %v, not %s", template, err, want)
		}
	}
}
