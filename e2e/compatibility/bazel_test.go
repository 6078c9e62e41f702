package compatibility

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.starlark.net/starlark"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// TestBazelNames compares all that users can load: the .bzl files of the package //bazel.
func TestBazelNames(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release *version) {
		released := newWorkspace(release.root(t))
		current := newWorkspace(today.root(t))
		for _, match := range frontdtest.Glob(t, filepath.Join(release.root(t), "bazel/*.bzl")) {
			file := path.Join("bazel", filepath.Base(match))
			was, err := released.evaluate(file)
			must(t, err)
			now, err := current.evaluate(file)
			must(t, err)
			for _, name := range was.Keys() {
				if !strings.HasPrefix(name, "_") {
					t.Run(name, func(t *testing.T) { compareName(t, current, was[name], now[name]) })
				}
			}
		}
	})
}

func compareName(t *testing.T, current *workspace, was, now starlark.Value) {
	if now == nil {
		t.Fatal("it is gone")
	}
	switch was := was.(type) {
	case *bazelRule:
		compareRule(t, current, was, now)
	case *starlark.Function:
		macro, ok := now.(*starlark.Function)
		if !ok {
			t.Fatal("it is no longer a macro")
		}
		compareMacro(t, was, macro)
	case *provider:
		still, ok := now.(*provider)
		if !ok {
			t.Fatal("it is no longer a provider")
		}
		wantAll(t, "the field", was.fields, still.fields)
	default:
		t.Fatalf("this test cannot compare a %s", was.Type())
	}
}

func wantAll(t *testing.T, what string, was, now []string) {
	t.Helper()
	for _, element := range was {
		if !slices.Contains(now, element) {
			t.Errorf("%s %q is gone", what, element)
		}
	}
}

// exampleName is the name of the target that the tests declare.
const exampleName = "example"

// compareRule calls what has the rule's name today, as a BUILD file would, since it may now be a macro around rules.
func compareRule(t *testing.T, current *workspace, was *bazelRule, now starlark.Value) {
	// The shortest call that the release took must still do.
	for _, declared := range instantiate(t, current, now, was, (*attribute).isMandatory) {
		for name, a := range declared.rule.attributes {
			if a.isMandatory() && !declared.has(name) {
				t.Errorf("%s has become mandatory", name)
			}
		}
	}

	// In the longest, each attribute must be a parameter of the macro or reach a rule, and each rule that it reaches must have it.
	targets := instantiate(t, current, now, was, func(*attribute) bool { return true })
	var parameters []string
	if macro, ok := now.(*starlark.Function); ok {
		parameters = namedParameters(macro)
	}
	for name, a := range was.attributes {
		taken := slices.Contains(parameters, name)
		for _, declared := range targets {
			if !declared.has(name) {
				continue
			}
			still, ok := declared.rule.attributes[name]
			if !ok {
				taken = false
				break
			}
			taken = true
			compareAttribute(t, name, a, still)
		}
		if !taken {
			t.Errorf("the attribute %s is gone", name)
		}
	}

	if named := current.targets[exampleName].rule; named != nil && named.isTest() != was.isTest() {
		t.Error("it has changed in whether it is a test")
	}
}

// instantiate calls a rule or a macro with some of a released rule's attributes.
// It returns those of the declared targets whose rules are frontd's own.
func instantiate(t *testing.T, w *workspace, callable starlark.Value, was *bazelRule, include func(*attribute) bool) []target {
	t.Helper()
	keywords := []starlark.Tuple{{starlark.String("name"), starlark.String(exampleName)}}
	for name, a := range was.attributes {
		if include(a) {
			keywords = append(keywords, starlark.Tuple{starlark.String(name), a.example()})
		}
	}
	clear(w.targets)
	_, err := starlark.Call(&starlark.Thread{}, callable, nil, keywords)
	must(t, err)
	if _, ok := w.targets[exampleName]; !ok {
		t.Fatal("it makes no target of the name that it is given")
	}
	var own []target
	for _, declared := range w.targets {
		if declared.rule != nil {
			own = append(own, declared)
		}
	}
	return own
}

func (r *bazelRule) isTest() bool {
	return isTrue(r.options["test"])
}

func (declared target) has(attribute string) bool {
	return declared.arguments.Has(attribute) && declared.arguments[attribute] != starlark.None
}

func isTrue(value starlark.Value) bool {
	return value != nil && bool(value.Truth())
}

func (a *attribute) isMandatory() bool {
	return isTrue(a.options["mandatory"])
}

func (a *attribute) example() starlark.Value {
	switch {
	case a.kind == "bool":
		return starlark.True
	case a.kind == "int":
		return starlark.MakeInt(1)
	case strings.HasSuffix(a.kind, "_list"):
		return starlark.NewList([]starlark.Value{starlark.String("value")})
	case strings.HasSuffix(a.kind, "_dict"):
		return starlark.NewDict(0)
	default:
		return starlark.String("value")
	}
}

// defaultValue is "" for each kind's own default, whether or not it is spelled out.
func (a *attribute) defaultValue() string {
	if !isTrue(a.options["default"]) {
		return ""
	}
	return a.options["default"].String()
}

// allowedFiles is True, a list of extensions, or nil.
func (a *attribute) allowedFiles() starlark.Value {
	if isTrue(a.options["allow_single_file"]) {
		return a.options["allow_single_file"]
	}
	return a.options["allow_files"]
}

func compareAttribute(t *testing.T, name string, was, now *attribute) {
	t.Helper()
	if was.kind != now.kind {
		t.Errorf("%s was a %s, and is a %s", name, was.kind, now.kind)
	}
	if was.defaultValue() != now.defaultValue() {
		t.Errorf("the default of %s was %q, and is %q", name, was.defaultValue(), now.defaultValue())
	}
	if now.options["allow_empty"] == starlark.False && was.options["allow_empty"] != starlark.False {
		t.Errorf("%s may no longer be empty", name)
	}
	for _, restriction := range []string{"values", "providers", "allow_single_file", "executable"} {
		if isTrue(now.options[restriction]) && !isTrue(was.options[restriction]) {
			t.Errorf("%s is newly restricted by %s", name, restriction)
		}
	}
	if isTrue(now.options["values"]) {
		wantAll(t, name+"'s value", elements(was.options["values"]), elements(now.options["values"]))
	}
	if now.allowedFiles() != starlark.True {
		if was.allowedFiles() == starlark.True {
			t.Errorf("%s no longer takes every file", name)
		}
		wantAll(t, name+"'s extension", elements(was.allowedFiles()), elements(now.allowedFiles()))
	}
}

// namedParameters leaves out *args and **kwargs, which come last.
func namedParameters(macro *starlark.Function) []string {
	count := macro.NumParams()
	if macro.HasVarargs() {
		count--
	}
	if macro.HasKwargs() {
		count--
	}
	var names []string
	for i := range count {
		name, _ := macro.Param(i)
		names = append(names, name)
	}
	return names
}

// compareMacro wants the old parameters in their places, since a caller may give them by position.
func compareMacro(t *testing.T, was, now *starlark.Function) {
	old := namedParameters(was)
	current := namedParameters(now)
	if len(current) < len(old) || !slices.Equal(old, current[:len(old)]) {
		t.Fatalf("its parameters were %q, and are %q", old, current)
	}
	for i, name := range current {
		var oldDefault starlark.Value
		if i < len(old) {
			oldDefault = was.ParamDefault(i)
		}
		newDefault := now.ParamDefault(i)
		wasMandatory := i < len(old) && oldDefault == nil
		if newDefault == nil && !wasMandatory {
			t.Errorf("%s has become mandatory", name)
		}
		if oldDefault != nil && newDefault != nil && oldDefault.String() != newDefault.String() {
			t.Errorf("the default of %s was %s, and is %s", name, oldDefault, newDefault)
		}
	}
	if was.HasKwargs() && !now.HasKwargs() {
		t.Error("it no longer takes **kwargs")
	}
}

// TestBazelLabels compares the public targets, such as //bazel:daemon and //:frontd.
func TestBazelLabels(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release *version) {
		for _, file := range []string{"BUILD.bazel", "bazel/BUILD.bazel"} {
			was := publicTargets(t, release, file)
			if len(was) == 0 {
				t.Errorf("the release's %s was not understood: it has no public targets", file)
			}
			wantAll(t, file+"'s public target", was, publicTargets(t, today, file))
		}
	})
}

func publicTargets(t *testing.T, v *version, buildFile string) []string {
	w := newWorkspace(v.root(t))
	_, err := w.evaluate(buildFile)
	must(t, err)
	var names []string
	for name, declared := range w.targets {
		visibility := declared.arguments["visibility"]
		if visibility == nil {
			visibility = w.defaultVisibility
		}
		if slices.Contains(elements(visibility), "//visibility:public") {
			names = append(names, name)
		}
	}
	return names
}
