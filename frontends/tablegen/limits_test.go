package tablegen_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// doubling defines v0 to vN, each of which is made of the one before.
func doubling(first, step string, n int) string {
	text := "def op;\ndefvar v0 = " + first + ";\n"
	for i := range n {
		text += fmt.Sprintf("defvar v%d = %s;\n", i+1, strings.ReplaceAll(step, "@", fmt.Sprint("v", i)))
	}
	return text
}

func includeChain(n, copies int) files {
	f := files{"main.td": `include "0.td"`, fmt.Sprint(n, ".td"): ""}
	for i := range n {
		f[fmt.Sprint(i, ".td")] = strings.Repeat(fmt.Sprintf("include \"%d.td\"\n", i+1), copies)
	}
	return f
}

func TestLimits(t *testing.T) {
	single := func(text string) files { return files{"main.td": text} }
	const million = 1_000_000
	// Where the default takes seconds to reach, a case lowers it.
	cases := []struct {
		name   string
		files  files
		limits *frontdv1.Limits
		want   string
	}{
		{"large file", single("def a;  "), &frontdv1.Limits{SourceBytes: 7}, "--max-source-bytes"},
		{"include cycle", files{"main.td": `include "b.td"`, "b.td": `include "main.td"`}, nil, "include cycle"},
		{"cycle inside a list", files{"main.td": "defvar v = [\ninclude \"b.td\"\n];", "b.td": "1,\ninclude \"b.td\""}, nil, "include cycle"},
		{"deep includes", includeChain(300, 1), nil, "--max-include-depth"},
		{"doubling includes", includeChain(60, 2), &frontdv1.Limits{Steps: million}, "--max-steps"},
		{"nested lists", single("defvar v = " + strings.Repeat("[", million)), nil, "--max-nesting"},
		{"nested blocks", single(strings.Repeat("if 1 then ", million)), nil, "--max-nesting"},
		{"nested types", single("def a { " + strings.Repeat("list<", million)), nil, "--max-nesting"},
		{"nested regions", single(strings.Repeat("#ifndef A\n", million)), nil, "an #endif is missing"},
		{"long paste", single("defvar v = " + strings.Repeat(`"a" # `, million)), nil, "--max-nesting"},
		{"long access", single("class C { C c; } def a : C; defvar v = a" + strings.Repeat(".c", million)), nil, "--max-nesting"},
		{"class that derives from itself", single("class A; class B : A; class A : B;"), nil, "derive from itself"},
		{"endless recursion", single("class C<int n> { int x = C<!add(n, 1)>.x; } def a : C<0>;"), nil, "--max-recursion"},
		{"recursion in a default", single("class C<int n> { C c = C<n>; } def a : C<0>;"), nil, "--max-recursion"},
		{"wide bits", single("def a { bits<99999999999> b; }"), nil, "--max-width"},
		{"doubling bits", single(doubling("0b1", "{@, @}", 64)), nil, "--max-width"},
		{"huge foreach", single("foreach i = 0...9223372036854775807 in def;"), nil, "--max-elements"},
		{"huge bit range", single("defvar v = 1{0...99999999999};"), nil, "--max-elements"},
		{"huge slice", single("defvar v = [1][-9223372036854775808...9223372036854775807];"), nil, "--max-elements"},
		{"huge range", single("defvar v = !range(9223372036854775807);"), nil, "--max-elements"},
		{"huge splat", single("defvar v = !listsplat(0, 99999999999);"), nil, "--max-elements"},
		{"doubling list", single(doubling("[1]", "!listconcat(@, @)", 64)), nil, "--max-elements"},
		{"doubling string", single(doubling(`"ab"`, "!strconcat(@, @)", 64)), &frontdv1.Limits{MemoryBytes: 16 << 20}, "--max-memory-bytes"},
		{"doubling repr", single(doubling("(op)", "(op @, @)", 64) + "defvar s = !repr(v64);"), &frontdv1.Limits{MemoryBytes: 16 << 20}, "--max-memory-bytes"},
		{"doubling conversion", single(doubling("[1]", "[@, @]", 60) + "def a { " + strings.Repeat("list<", 61) + "bit" + strings.Repeat(">", 61) + " l = v60; }"), &frontdv1.Limits{Steps: million}, "--max-steps"},
		{"doubling output", single(doubling("(op)", "(op @, @)", 64) + "def a { dag d = v64; }"), nil, "--max-output-bytes"},
		{"repeated output", single(doubling("(op)", "(op @, @)", 22) + "foreach i = 0...9999 in def a # i { dag d = v22; }"), nil, "--max-output-bytes"},
		{"much output", single("foreach i = 0...999 in def a # i;"), &frontdv1.Limits{OutputBytes: 1000}, "the output is too large"},
		{"deep output", single("def op; def a { dag d = !foldl((op), !range(100000), d0, i, (op d0)); }"), nil, "--max-recursion"},
		{"many records", single("foreach i = 0...9999 in foreach j = 0...9999 in def;"), &frontdv1.Limits{Records: 10_000}, "--max-records"},
		{"many steps", single("foreach i = 0...999999 in foreach j = 0...999999 in if 0 then def;"), &frontdv1.Limits{Steps: 10 * million}, "--max-steps"},
		{"many errors", single(strings.Repeat("assert 0, \"no\";\n", 100)), &frontdv1.Limits{Errors: 3}, "--max-errors"},
		{"empty pattern", single(`defvar v = !subst("", "a", "b");`), nil, "empty string"},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			request := c.files.request()
			request.Limits = c.limits
			result := compile(t, request, "records")
			got := frontdtest.Describe(result)
			if result.OK || len(result.Outputs) > 0 || !strings.Contains(got, c.want) || !strings.Contains(got, ".td:") || len(got) > 2000 {
				t.Errorf("want a short refusal with %q, got:\n%.2000s", c.want, got)
			}
		})
	}
}

func TestRaisingALimit(t *testing.T) {
	nested := strings.Repeat("!not(", 3000) + "1" + strings.Repeat(")", 3000)
	request := files{"main.td": "defvar v = " + nested + "; def a { int x = v; }"}.request()
	if compile(t, request, "records").OK {
		t.Fatal("the default allows it")
	}
	request.Limits = &frontdv1.Limits{Nesting: 4000}
	if got := frontdtest.Output(compile(t, request, "records")); !strings.Contains(got, "int x = 1;") {
		t.Errorf("got %q", got)
	}
}

// If the evaluator ignored its context, this would never return.
func TestCancellingEndsEvaluation(t *testing.T) {
	limits, err := source.NewLimits(&frontdv1.Limits{Steps: 1 << 60})
	if err != nil {
		t.Fatal(err)
	}
	frontend := tablegen.New()
	tree := frontend.Parse([]byte("foreach i = 0...999999 in foreach j = 0...999999 in if 0 then def;"), limits)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	unit := &frontends.Unit{Trees: []frontends.Tree{tree}, Inputs: 1, Options: frontend.Language().Options, Limits: limits}
	if expansion, _ := frontend.Expand(ctx, unit); expansion != nil {
		t.Error("a cancelled run has a result")
	}
}

// A number that a user has given must mean the same in every release, although the default limit counts slow steps as several.
func TestAGivenStepLimitKeepsItsMeaning(t *testing.T) {
	const text = `foreach i = 0...999 in def d#i { bits<8> b = !and(i, 255); bit m = !match("a" # i, "b+c"); }`
	const needed = 36025
	c := frontdtest.InProcess(tablegen.New())
	for steps, want := range map[uint64]bool{needed: true, needed - 1: false} {
		request := frontdtest.Request(files{"main.td": text}, "main.td")
		request.Limits = &frontdv1.Limits{Steps: steps}
		result, err := c.Expand(t.Context(), request, frontdv1.Format_FORMAT_NONE)
		if err != nil {
			t.Fatal(err)
		}
		if result.OK != want {
			t.Errorf("with %d steps, OK is %v: %s", steps, result.OK, frontdtest.Describe(result))
		}
	}
}
