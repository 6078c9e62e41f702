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
//     fingerprint digests them, reach finds those that a native backend can read,
//     and message converts them to protobuf.
package tablegen

import (
	"context"
	"fmt"
	"iter"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/catalog"
	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/message"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/internal/parallel"
	"github.com/frontd/frontd/internal/sharing"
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

func (frontend) Expand(ctx context.Context, unit *frontends.Unit) (frontends.Expansion, []source.Diagnostic) {
	result, diagnostics := evaluate(ctx, unit)
	if result == nil {
		return nil, diagnostics
	}
	return expansion{result: result, indexer: &indexer{memo: unit.Memo}}, diagnostics
}

func evaluate(ctx context.Context, unit *frontends.Unit) (*eval.Result, []source.Diagnostic) {
	in := input(unit)
	if unit.Memo == nil {
		return evaluateWhileParsing(ctx, unit, in)
	}
	var trees []*syntax.Tree
	if parseAll(ctx, unit) {
		in = spliced(in)
		trees = append(trees, in.Root)
	} else {
		for file := range unit.Trees {
			trees = append(trees, treeOf(unit, source.FileID(file)).syntax())
		}
	}
	return eval.Resume(ctx, in, catalog.For(ctx, unit, in.Macros, trees))
}

// evaluateWhileParsing parses the files on one core while it evaluates them on another. That works
// if each file parses by itself, as nearly all do. If one does not, it starts again with a spliced tree.
func evaluateWhileParsing(ctx context.Context, unit *frontends.Unit, in eval.Input) (*eval.Result, []source.Diagnostic) {
	if in.Root.NeedsSplice {
		return eval.Run(ctx, spliced(in))
	}
	attempt, cancelAttempt := context.WithCancel(ctx)
	defer cancelAttempt()
	parserPanic := make(chan error, 1)
	go func() {
		var err error
		defer func() { parserPanic <- err }()
		defer parallel.Recover(&err)
		if needsSplice := parseAll(ctx, unit); needsSplice {
			cancelAttempt()
		}
	}()
	result, diagnostics := eval.Run(attempt, in)
	if err := <-parserPanic; err != nil {
		panic(err) // a bug, which the daemon can recover from only on this goroutine
	}
	if attempt.Err() != nil && ctx.Err() == nil {
		return eval.Run(ctx, spliced(in))
	}
	return result, diagnostics
}

// spliced is for a unit in which some file does not parse by itself.
func spliced(in eval.Input) eval.Input {
	in.Root = syntax.Splice(in.Root, in.Macros, in.Find, in.Limits)
	return in
}

// input readies a unit for the evaluator.
func input(unit *frontends.Unit) eval.Input {
	options := unit.Options.(*frontdv1.TableGenOptions)
	limits := unit.Limits // a copy, so that the result does not keep the unit
	return eval.Input{
		Root:         treeOf(unit, 0).syntax(),
		Macros:       options.GetDefines(),
		WarnOfUnused: !options.GetNoWarnOnUnusedTemplateArgs(),
		Limits:       &limits,
		Find: func(name string) (source.FileID, *syntax.Tree, error) {
			switch include := unit.Includes[name]; {
			case include.Found:
				return include.File, treeOf(unit, include.File).syntax(), nil
			case include.Problem != "":
				return 0, nil, fmt.Errorf("cannot read include file '%s': %s", name, include.Problem)
			}
			return 0, nil, fmt.Errorf("cannot find include file '%s'", name)
		},
	}
}

type expansion struct {
	result  *eval.Result
	indexer *indexer
}

func (x expansion) Dependencies() []string { return x.result.Includes }
func (x expansion) Size() int64            { return x.result.Size() }
func (x expansion) Shared() sharing.Parts  { return x.result.Shared() }

func (x expansion) Message(_ context.Context, names frontends.Names) (proto.Message, error) {
	if err := x.result.CheckPrintable(); err != nil {
		return nil, err
	}
	return message.Records(x.result, names), nil
}

// MessageParts gives the daemon the same message a few thousand records at a time.
func (x expansion) MessageParts(names frontends.Names) (iter.Seq[proto.Message], error) {
	if err := x.result.CheckPrintable(); err != nil {
		return nil, err
	}
	return message.RecordParts(x.result, names), nil
}
