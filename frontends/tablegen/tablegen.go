// Package tablegen is the front end for LLVM's TableGen. Its results are those of llvm-tblgen 22.
//
// The phases are packages under internal:
//
//  1. syntax parses each file by itself.
//  2. eval runs the statements. It builds its records from the data in package
//     value, and leaves late binding and the operators to package resolve.
//     In a daemon, catalog finds it a checkpoint whose statements it can replay.
//  3. The rest read the finished records, mostly through package view: backend,
//     searchable and render print them, query answers questions about them,
//     fingerprint digests them, and message converts them to protobuf.
package tablegen

import (
	"context"
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/catalog"
	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/message"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// New returns the front end.
func New() frontends.Frontend { return frontend{} }

type frontend struct{}

func (frontend) Language() frontends.Language {
	return frontends.Language{
		Name:           "tablegen",
		Extensions:     []string{".td"},
		Backends:       backends(),
		Text:           records,
		Options:        &frontdv1.TableGenOptions{},
		Selectors:      &frontdv1.TableGenSelectors{},
		BackendOptions: &frontdv1.TableGenBackendOptions{},
	}
}

func (frontend) Configure(options proto.Message, _ frontends.Backend) error {
	for _, macro := range options.(*frontdv1.TableGenOptions).GetDefines() {
		if !syntax.IsMacroName(macro) {
			return fmt.Errorf("-D %q is not a macro's name; TableGen's macros are identifiers and have no values", macro)
		}
	}
	return nil
}

type tree struct{ syntax *syntax.Tree }

func (t tree) Includes() []string  { return t.syntax.Includes }
func (t tree) SelfContained() bool { return !t.syntax.NeedsSplice }
func (t tree) Size() int64         { return t.syntax.Size() }

func (frontend) Parse(content []byte, limits source.Limits) frontends.Tree {
	return tree{syntax.Parse(source.Decode(content), &limits)}
}

func (frontend) Syntax(_ context.Context, unit *frontends.Unit) (frontends.Result, []source.Diagnostic) {
	root := input(unit).Root
	diagnostics := append(root.Diagnostics(source.Warning), root.Diagnostics(source.Error)...)
	if source.HasErrors(diagnostics) {
		return nil, diagnostics
	}
	return tree{root}, diagnostics
}

func (t tree) Message(_ context.Context, names frontends.Names) (proto.Message, error) {
	return message.Syntax(t.syntax, names), nil
}

func (frontend) Expand(ctx context.Context, unit *frontends.Unit) (frontends.Expansion, []source.Diagnostic) {
	result, diagnostics := evaluate(ctx, unit)
	if result == nil {
		return nil, diagnostics
	}
	return expansion{result}, diagnostics
}

func evaluate(ctx context.Context, unit *frontends.Unit) (*eval.Result, []source.Diagnostic) {
	in := input(unit)
	if unit.Memo == nil {
		return eval.Run(ctx, in)
	}
	trees := []*syntax.Tree{in.Root}
	if !in.Root.Spliced() {
		for _, t := range unit.Trees[1:] {
			trees = append(trees, t.(tree).syntax)
		}
	}
	return eval.Resume(ctx, in, catalog.For(ctx, unit, in.Macros, trees))
}

// input readies a unit for the evaluator, and splices it if one of its files does not parse by itself.
func input(unit *frontends.Unit) eval.Input {
	options := unit.Options.(*frontdv1.TableGenOptions)
	limits := unit.Limits // a copy, so that the result does not keep the unit
	in := eval.Input{
		Root:         unit.Trees[0].(tree).syntax,
		Macros:       options.GetDefines(),
		WarnOfUnused: !options.GetNoWarnOnUnusedTemplateArgs(),
		Limits:       &limits,
		Find: func(name string) (source.FileID, *syntax.Tree, error) {
			switch include := unit.Includes[name]; {
			case include.Found:
				return include.File, unit.Trees[include.File].(tree).syntax, nil
			case include.Problem != "":
				return 0, nil, fmt.Errorf("cannot read include file '%s': %s", name, include.Problem)
			}
			return 0, nil, fmt.Errorf("cannot find include file '%s'", name)
		},
	}
	if slices.ContainsFunc(unit.Trees, func(t frontends.Tree) bool { return !t.SelfContained() }) {
		in.Root = syntax.Splice(in.Root, in.Macros, in.Find, in.Limits)
	}
	return in
}

type expansion struct{ result *eval.Result }

func (x expansion) Dependencies() []string { return x.result.Includes }
func (x expansion) Size() int64            { return x.result.Size() }

func (x expansion) Message(_ context.Context, names frontends.Names) (proto.Message, error) {
	if err := x.result.CheckPrintable(); err != nil {
		return nil, err
	}
	return message.Records(x.result, names), nil
}
