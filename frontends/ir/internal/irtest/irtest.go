// Package irtest lets the tests of the IR's packages write functions as text.
package irtest

import (
	"bytes"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/text"
	"github.com/frontd/frontd/frontends/ir/internal/verify"
	"github.com/frontd/frontd/frontends/source"
)

// Lines turns each ";" into a line end, so that a short function fits on a line of a test.
func Lines(text string) string { return strings.ReplaceAll(text, ";", "\n") }

// Module verifies a module, in which ";" may end a line. Its functions are not optimised.
func Module(t testing.TB, module string) *ssa.Module {
	t.Helper()
	tree := syntax.Parse(Lines(module), source.Limits{})
	m := ssa.NewModule(tree, source.Limits{})
	if tree.Problems.Failed() || len(m.Functions) == 0 {
		t.Fatalf("the module has errors, or no function: %v", tree.Problems.List)
	}
	e := &ssa.Editor{Module: m}
	checker := verify.New(e)
	for _, id := range m.Functions {
		if problems, ok := checker.Function(id); !ok {
			t.Fatalf("%s has errors: %v", m.Name(id), problems)
		}
		m.Symbols[id].Body = e.Save()
	}
	return m
}

// Edit returns an editor that holds a module's first function.
func Edit(t testing.TB, module string) *ssa.Editor {
	t.Helper()
	m := Module(t, module)
	e := &ssa.Editor{Module: m}
	e.Load(m.Symbols[m.Functions[0]].Body)
	e.FindPreds(e.Blocks)
	return e
}

// WantBody checks that the function in an editor is well formed, and that it prints as want between its first and last lines.
// The function must be its module's first symbol.
func WantBody(t testing.TB, e *ssa.Editor, want string) {
	t.Helper()
	if err := e.Check(); err != nil {
		t.Fatal(err)
	}
	e.Module.Symbols[e.Symbol].Body = e.Save()
	chunks, err := text.Module(t.Context(), e.Module, nil)
	if err != nil {
		t.Fatal(err)
	}
	function, _, _ := strings.Cut(string(bytes.Join(chunks, nil)), "endfunc")
	_, body, _ := strings.Cut(function, "\n")
	WantLines(t, body, want)
}

// WantLines compares two texts without their indentation and blank lines. In want, ";" may end a line.
func WantLines(t testing.TB, got, want string) {
	t.Helper()
	if diff := cmp.Diff(trimmedLines(Lines(want)), trimmedLines(got)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func trimmedLines(text string) (lines []string) {
	for line := range strings.Lines(text) {
		if trimmed := strings.TrimSpace(line); trimmed != "" {
			lines = append(lines, trimmed)
		}
	}
	return lines
}
