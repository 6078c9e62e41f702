package tablegen_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/internal/testing/randomtablegen"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// gather makes a unit as the daemon does. Read returns false for a file that is missing.
func gather(top string, read func(name string) (string, bool)) (unit *frontends.Unit, names frontends.Names, texts []string) {
	unit = &frontends.Unit{Inputs: 1, Options: &frontdv1.TableGenOptions{}, Includes: map[string]frontends.Include{}}
	for waiting := []string{top}; len(waiting) > 0; waiting = waiting[1:] {
		text, found := read(waiting[0])
		if !found || unit.Includes[waiting[0]].Found {
			continue
		}
		tree := tablegen.New().Parse([]byte(text), unit.Limits)
		unit.Includes[waiting[0]] = frontends.Include{Found: true, File: source.FileID(len(names))}
		unit.Trees = append(unit.Trees, tree)
		names = append(names, waiting[0])
		texts = append(texts, text)
		waiting = append(waiting, tree.Includes()...)
	}
	return unit, names, texts
}

// The errors that are found without a splice must be real, however the text is cut into files and regions.
func TestQuickSyntaxErrorsFailAWholeRun(t *testing.T) {
	found := 0
	rapid.Check(t, func(rt *rapid.T) {
		generate := rapid.SampledFrom([]func(uint64) []string{randomtablegen.Program, randomtablegen.Damaged}).Draw(rt, "generator")
		tokens := generate(rapid.Uint64Range(0, 1000).Draw(rt, "seed"))
		start := rapid.IntRange(0, len(tokens)).Draw(rt, "start")
		end := rapid.IntRange(start, len(tokens)).Draw(rt, "end")
		before, middle, after := strings.Join(tokens[:start], " "), strings.Join(tokens[start:end], " "), strings.Join(tokens[end:], " ")
		for _, texts := range []files{
			{"main.td": `include "a.td"`, "a.td": before + " " + middle + " " + after},
			{"main.td": before + ` include "a.td" ` + after, "a.td": middle},
			{"main.td": `include "a.td" include "b.td"`, "a.td": before, "b.td": middle + " " + after},
			{"main.td": "include \"a.td\"\n#ifndef A\n(\n#endif\n" + before + " " + middle + " " + after, "a.td": "#define A\n"},
		} {
			unit, _, _ := gather("main.td", func(name string) (string, bool) { return texts[name], true })
			quick := tablegen.New().(frontends.SyntaxChecker).SyntaxErrors(t.Context(), unit)
			if len(quick) == 0 {
				continue
			}
			found++
			if x, _ := tablegen.New().Expand(t.Context(), unit); x != nil {
				rt.Fatalf("%v is no error of %q", quick[0], texts)
			}
		}
	})
	if found == 0 {
		t.Error("no error was found")
	}
}

// wantEveryNameDefined asks for the definition of the names in a unit's files that pass a test.
func wantEveryNameDefined(t *testing.T, input reference.TableGenInput, isChosen func(name string) bool) {
	t.Helper()
	unit, names, texts := gather(input.Path, func(name string) (string, bool) {
		for _, dir := range append([]string{"/"}, input.IncludeDirs...) {
			if content, err := os.ReadFile(filepath.Join(dir, name)); err == nil {
				return string(content), true
			}
		}
		return "", false
	})
	x, diagnostics := tablegen.New().Expand(t.Context(), unit)
	if x == nil {
		t.Fatal(diagnostics)
	}
	asked, several := 0, 0
	for file, text := range texts {
		if !isChosen(names[file]) {
			continue
		}
		index := syntax.Parse(text, &unit.Limits).Index(&unit.Limits)
		for id, node := range index.Nodes {
			if !mustBeDefined(index, syntax.NodeID(id)) {
				continue
			}
			question := &frontdv1.EditorQuestion{Kind: frontdv1.EditorQuestion_KIND_DEFINITION}
			question.Line, question.Column = index.Text.LineColumn(node.Start)
			inspection := &frontends.Inspection{Question: question, File: source.FileID(file), Unit: unit, Names: names, Expansion: x, ExpansionNames: names}
			answer, err := tablegen.New().(frontends.Inspector).Inspect(t.Context(), inspection)
			if err != nil || len(answer.GetSpans()) == 0 {
				t.Errorf("%s:%d:%d: %s has no definition (%v)", names[file], question.GetLine(), question.GetColumn(), index.TextOf(syntax.NodeID(id)), err)
			}
			asked++
			if len(answer.GetSpans()) > 1 && index.Nodes[index.Parent(syntax.NodeID(id))].Kind == syntax.Access {
				several++
			}
		}
	}
	if asked == 0 {
		t.Error("there is no name")
	}
	t.Logf("%d names, of which %d beside a dot have several definitions", asked, several)
}

// mustBeDefined leaves out NAME, and what may be only text to paste.
func mustBeDefined(index *syntax.Index, id syntax.NodeID) bool {
	isName := slices.Contains([]syntax.Kind{syntax.Identifier, syntax.Instance, syntax.NamedType, syntax.Binding, syntax.Include}, index.Nodes[id].Kind)
	return isName && index.TextOf(id) != "NAME" && index.Nodes[index.Parent(id)].Kind != syntax.Paste
}

func TestEveryNameInADialectHasADefinition(t *testing.T) {
	reference.Tool(t, reference.MLIRTblgen, "libmlir-22-dev")
	input := reference.TableGenInput{
		Path:        filepath.Join(reference.DebianInclude, "mlir/Dialect/Arith/IR/ArithOps.td"),
		IncludeDirs: []string{reference.DebianInclude},
	}
	wantEveryNameDefined(t, input, func(string) bool { return true })
}

func TestEveryNameInLLVMsInstructionsHasADefinition(t *testing.T) {
	root := os.Getenv(reference.LLVMVariable)
	if root == "" {
		t.Skip("set " + reference.LLVMVariable)
	}
	for target, prefix := range map[string]string{"X86": "X86InstrSSE", "AMDGPU": "VOP", "RISCV": "RISCVInstrInfoV"} {
		wantEveryNameDefined(t, reference.Target(root, target), func(name string) bool { return strings.HasPrefix(name, prefix) })
	}
}
