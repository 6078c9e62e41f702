// Package evaltest evaluates short inputs for the tests of the TableGen packages.
package evaltest

import (
	"bytes"
	"testing"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// Input returns the input for a file that has no includes, with the default limits.
func Input(text string) eval.Input {
	limits := &source.Limits{}
	return eval.Input{Root: syntax.Parse(text, limits), Limits: limits}
}

// View evaluates a file, which must have no errors, and returns a view of its records. The file is called main.td.
func View(t testing.TB, text string) *view.View {
	t.Helper()
	in := Input(text)
	if in.Root.NeedsSplice {
		t.Fatalf("there is a syntax error in %q", text)
	}
	result, diagnostics := eval.Run(t.Context(), in)
	if result == nil {
		t.Fatalf("%q has errors: %v", text, diagnostics)
	}
	return view.New(t.Context(), result, []string{"main.td"})
}

// Print returns what a backend writes for a file.
func Print(t testing.TB, text string, backend func(*view.View, *view.Output)) (string, error) {
	t.Helper()
	v := View(t, text)
	out := v.NewOutput()
	err := view.Run(func() error {
		backend(v, out)
		return nil
	})
	return string(bytes.Join(out.Chunks, nil)), err
}
