// Package ir is the front end for the BBAE IR, and its compiler for x86-64 and AArch64. It needs no LLVM.
//
// The phases are packages under internal, and each works on one function at a time:
//
//  1. syntax outlines the file, and reads statements when they are asked for.
//  2. verify checks them and builds the form that ssa defines, and opt improves that. Expand runs both on all cores.
//  3. lower takes out what machines lack. Then codegen, with regalloc and a back end, makes
//     the code that object puts in a file, or llvm prints the function for LLVM.
//  4. text prints or draws the module, query reports on it, or message converts it to protobuf.
package ir

import (
	"context"
	"errors"
	"fmt"
	"unicode/utf8"
	"unsafe"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/expand"
	"github.com/frontd/frontd/frontends/ir/internal/llvm"
	"github.com/frontd/frontd/frontends/ir/internal/message"
	"github.com/frontd/frontd/frontends/ir/internal/object"
	"github.com/frontd/frontd/frontends/ir/internal/query"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/text"
	"github.com/frontd/frontd/frontends/ir/internal/verify"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/sharing"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// New returns the front end.
func New() frontends.Frontend { return frontend{} }

type frontend struct{}

const (
	elfObject  frontends.Backend = "obj"
	assembly   frontends.Backend = "asm"
	llvmText   frontends.Backend = "llvm"
	drawing    frontends.Backend = "dot"
	asExpanded frontends.Backend = "expanded ir"
)

func (frontend) Language() frontends.Language {
	return frontends.Language{
		Name:           "ir",
		Extensions:     []string{".bbae"},
		Backends:       []frontends.Backend{elfObject, assembly, llvmText, drawing},
		Text:           asExpanded,
		Options:        &frontdv1.IrOptions{},
		Selectors:      &frontdv1.IrSelectors{},
		BackendOptions: &frontdv1.IrBackendOptions{},
	}
}

func (frontend) Configure(options proto.Message, backend frontends.Backend) error {
	o := options.(*frontdv1.IrOptions)
	if o.OptLevel == nil {
		o.OptLevel = proto.Uint64(1)
	} else if o.GetOptLevel() > 1 {
		return errors.New("the IR has -O0 and -O1; for more, give --emit llvm to clang")
	}
	machine, err := target.Named(o.GetTarget())
	o.Target = machine.String()
	o.DebugInfo = o.GetDebugInfo() && makesCode(backend)
	return err
}

// makesCode reports whether a backend's output is for the target's processor.
func makesCode(backend frontends.Backend) bool {
	return backend == elfObject || backend == assembly || backend == llvmText
}

type tree struct {
	syntax *syntax.Tree
	limits source.Limits
}

func (*tree) Includes() []string  { return nil }
func (*tree) SelfContained() bool { return true }
func (t *tree) Size() int64       { return t.syntax.Size() }

func (t *tree) Shared() sharing.Parts { return sharing.Parts{sharing.IDOf(t.syntax): t.Size()} }

func (t *tree) Message(ctx context.Context, names frontends.Names) (proto.Message, error) {
	return message.Syntax(ctx, t.syntax, names[0], &t.limits)
}

func (frontend) Parse(content []byte, limits source.Limits) frontends.Tree {
	// Nothing changes the content, so it needs a copy only if it may start with a byte-order mark.
	text := unsafe.String(unsafe.SliceData(content), len(content))
	if text != "" && text[0] >= utf8.RuneSelf {
		text = source.Decode(content)
	}
	return &tree{syntax: syntax.Parse(text, limits), limits: limits}
}

func (frontend) Syntax(_ context.Context, unit *frontends.Unit) (frontends.Result, []source.Diagnostic) {
	t := unit.Trees[0].(*tree)
	if errors := t.syntax.Check(); len(errors) > 0 {
		return nil, errors
	}
	return t, nil
}

func (frontend) Expand(ctx context.Context, unit *frontends.Unit) (frontends.Expansion, []source.Diagnostic) {
	o := unit.Options.(*frontdv1.IrOptions)
	machine, _ := target.Named(o.GetTarget()) // Configure has checked it
	options := expand.Options{Optimize: o.GetOptLevel() > 0, Target: machine, DebugInfo: o.GetDebugInfo(), Limits: unit.Limits}
	result, diagnostics := expand.Run(ctx, unit.Trees[0].(*tree).syntax, options)
	if result == nil {
		return nil, diagnostics
	}
	return expansion{result}, diagnostics
}

type expansion struct{ result *expand.Result }

func (expansion) Dependencies() []string { return nil }
func (x expansion) Size() int64          { return x.result.Bytes }

func (x expansion) Shared() sharing.Parts {
	return sharing.Parts{sharing.IDOf(x.result.Tree): x.result.Tree.Size()}
}

func (x expansion) Message(ctx context.Context, names frontends.Names) (proto.Message, error) {
	return message.Expansion(ctx, x.result.Module, names[0])
}

func (x expansion) Emit(ctx context.Context, e frontends.Emission) ([]frontends.Output, error) {
	m := x.result.Module
	options := e.Options.(*frontdv1.IrBackendOptions)
	file := dwarf.Source{File: e.Names[0], Folder: options.GetSourceDir()}
	function := options.GetFunction()
	if function != "" && e.Backend != drawing {
		return nil, &source.Diagnostic{Message: "--function goes only with --emit dot"}
	}
	if makesCode(e.Backend) {
		if err := verify.MachineCode(m); err != nil {
			return nil, err
		}
	}
	// The daemon runs no program, so for a module with assembly text the client assembles the object.
	out := frontends.Output{NeedsAssembler: e.Backend == elfObject && m.HasAssembly()}
	var err error
	switch {
	case e.Backend == assembly, out.NeedsAssembler:
		out.Chunks, err = object.Assembly(ctx, m, file)
	case e.Backend == elfObject:
		out.Chunks, err = object.ELF(ctx, m, file)
	case e.Backend == llvmText:
		out.Chunks, err = llvm.Module(ctx, m, file)
	case e.Backend == asExpanded:
		out.Chunks, err = text.Module(ctx, m, nil)
	case e.Backend == drawing:
		out.Chunks, err = x.draw(ctx, function)
	default:
		err = fmt.Errorf("the IR has no backend %q", e.Backend)
	}
	if err != nil {
		return nil, err
	}
	return []frontends.Output{out}, nil
}

func (x expansion) draw(ctx context.Context, function string) ([][]byte, error) {
	functions, err := query.Functions(x.result.Module, function)
	if err != nil {
		return nil, err
	}
	return text.Dot(ctx, x.result.Module, functions)
}

func (x expansion) Query(ctx context.Context, selectors proto.Message, _ frontends.Names) (frontends.Answer, error) {
	report, err := query.Run(ctx, x.result.Module, selectors.(*frontdv1.IrSelectors))
	return answer{report}, err
}

type answer struct{ report *frontdv1.IrReport }

func (a answer) Text() []byte { return query.Text(a.report) }

func (a answer) Message(context.Context, frontends.Names) (proto.Message, error) {
	return a.report, nil
}
