package compatibility

// This file evaluates a tree's .bzl and BUILD files without Bazel. Of Bazel's own functions it has rule, attr,
// provider and a few more, which keep their arguments. Every other name that Bazel provides, and all that is loaded
// from another repository, is a stub that allows any use. A rule's implementation is never run. Calling a rule or a
// stub with a name declares a target, which is how a test sees what a macro or a BUILD file does.

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
	"go.starlark.net/syntax"
)

// A workspace is one tree's Starlark files.
type workspace struct {
	root    string
	modules map[string]starlark.StringDict // by path
	targets map[string]target              // by name
	// defaultVisibility is what a BUILD file has given to package().
	defaultVisibility starlark.Value
}

type target struct {
	rule      *bazelRule // nil if it is not one of the tree's own
	arguments starlark.StringDict
}

func newWorkspace(root string) *workspace {
	return &workspace{root: root, modules: map[string]starlark.StringDict{}, targets: map[string]target{}}
}

// evaluate returns the globals of a file, whose path is relative to the root.
func (w *workspace) evaluate(file string) (starlark.StringDict, error) {
	if globals, ok := w.modules[file]; ok {
		return globals, nil
	}
	text, err := os.ReadFile(filepath.Join(w.root, file))
	if err != nil {
		return nil, err
	}
	predeclared := starlark.StringDict{}
	declare := func(name string) bool {
		if starlark.Universe.Has(name) {
			return false
		}
		predeclared[name] = stub{workspace: w, name: name}
		return true
	}
	parsed, program, err := starlark.SourceProgramOptions(&syntax.FileOptions{Set: true}, file, text, declare)
	if err != nil {
		return nil, err
	}
	load := func(_ *starlark.Thread, label string) (starlark.StringDict, error) {
		if strings.HasPrefix(label, "@") {
			return w.stubsFor(parsed), nil
		}
		return w.evaluate(pathOfLabel(label, path.Dir(file)))
	}
	globals, err := program.Init(&starlark.Thread{Load: load}, predeclared)
	if err != nil {
		return nil, err
	}
	w.modules[file] = globals
	return globals, nil
}

// pathOfLabel takes a label such as //a:b, or one such as :b in a package.
func pathOfLabel(label, from string) string {
	folder, name, _ := strings.Cut(label, ":")
	if folder == "" {
		folder = from
	}
	return path.Join(strings.TrimPrefix(folder, "//"), name)
}

// stubsFor has a stub for every name that a file loads.
func (w *workspace) stubsFor(file *syntax.File) starlark.StringDict {
	stubs := starlark.StringDict{}
	for _, statement := range file.Stmts {
		if load, ok := statement.(*syntax.LoadStmt); ok {
			for _, name := range load.From {
				stubs[name.Name] = stub{workspace: w, name: name.Name}
			}
		}
	}
	return stubs
}

func (w *workspace) declare(rule *bazelRule, arguments starlark.StringDict) {
	if name, ok := starlark.AsString(arguments["name"]); ok {
		w.targets[name] = target{rule: rule, arguments: arguments}
	}
}

func byName(keywords []starlark.Tuple) starlark.StringDict {
	arguments := starlark.StringDict{}
	for _, pair := range keywords {
		arguments[string(pair[0].(starlark.String))] = pair[1]
	}
	return arguments
}

// opaque has the methods that every Starlark value needs.
type opaque struct{}

func (opaque) String() string        { return "<opaque>" }
func (opaque) Type() string          { return "opaque" }
func (opaque) Freeze()               {}
func (opaque) Truth() starlark.Bool  { return true }
func (opaque) Hash() (uint32, error) { return 0, nil }

// A stub stands for something of Bazel's or of another repository's, under a name such as attr.label.
type stub struct {
	opaque
	workspace *workspace
	name      string
}

func (s stub) Name() string        { return s.name }
func (s stub) AttrNames() []string { return nil }

func (s stub) Attr(name string) (starlark.Value, error) {
	return stub{workspace: s.workspace, name: s.name + "." + name}, nil
}

// Binary allows such as `[...] + select(...)`.
func (s stub) Binary(syntax.Token, starlark.Value, starlark.Side) (starlark.Value, error) {
	return s, nil
}

func (s stub) CallInternal(_ *starlark.Thread, positional starlark.Tuple, keywords []starlark.Tuple) (starlark.Value, error) {
	arguments := byName(keywords)
	if kind, ok := strings.CutPrefix(s.name, "attr."); ok {
		return &attribute{kind: kind, options: arguments}, nil
	}
	switch s.name {
	case "rule":
		return s.workspace.newRule(arguments)
	case "provider":
		return &provider{fields: elements(arguments["fields"])}, nil
	case "package":
		s.workspace.defaultVisibility = arguments["default_visibility"]
		return starlark.None, nil
	case "Label":
		return positional[0], nil
	case "struct":
		return starlarkstruct.FromKeywords(starlarkstruct.Default, keywords), nil
	default:
		s.workspace.declare(nil, arguments)
		return s, nil
	}
}

// elements returns the strings in a list, or the keys of a dict. Anything else has none.
func elements(value starlark.Value) []string {
	iterable, ok := value.(starlark.Iterable)
	if !ok {
		return nil
	}
	var all []string
	for element := range starlark.Elements(iterable) {
		text, _ := starlark.AsString(element)
		all = append(all, text)
	}
	return all
}

type provider struct {
	opaque
	fields []string
}

// An attribute is a call such as attr.label(mandatory = True).
type attribute struct {
	opaque
	kind    string
	options starlark.StringDict
}

type bazelRule struct {
	opaque
	workspace  *workspace
	options    starlark.StringDict
	attributes map[string]*attribute // without the private ones
}

func (w *workspace) newRule(options starlark.StringDict) (*bazelRule, error) {
	rule := &bazelRule{workspace: w, options: options, attributes: map[string]*attribute{}}
	declared, ok := options["attrs"].(*starlark.Dict)
	if !ok {
		return rule, nil
	}
	for key, value := range declared.Entries() {
		name, _ := starlark.AsString(key)
		if strings.HasPrefix(name, "_") {
			continue
		}
		rule.attributes[name], ok = value.(*attribute)
		if !ok {
			return nil, fmt.Errorf("the attribute %s is not made by attr", name)
		}
	}
	return rule, nil
}

func (r *bazelRule) Name() string { return "rule" }

func (r *bazelRule) CallInternal(_ *starlark.Thread, _ starlark.Tuple, keywords []starlark.Tuple) (starlark.Value, error) {
	r.workspace.declare(r, byName(keywords))
	return starlark.None, nil
}
