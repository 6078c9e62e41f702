// Package rtlil is the front end for Yosys's RTLIL. It needs no Yosys.
//
// The phases are packages under internal:
//
//  1. syntax checks each file by itself.
//  2. elaborate builds the netlist and checks it against the cell library, links
//     the hierarchy, has lower turn processes into cells and lint look for
//     trouble, and flattens.
//  3. backend and verilog print the design, query answers questions about it, or
//     message converts it to protobuf.
package rtlil

import (
	"context"
	"fmt"
	"maps"
	"unsafe"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/rtlil/internal/backend"
	"github.com/frontd/frontd/frontends/rtlil/internal/elaborate"
	"github.com/frontd/frontd/frontends/rtlil/internal/message"
	"github.com/frontd/frontd/frontends/rtlil/internal/plan"
	"github.com/frontd/frontd/frontends/rtlil/internal/query"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/frontends/rtlil/internal/verilog"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/sharing"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// New returns the front end.
func New() frontends.Frontend { return frontend{} }

type frontend struct{}

const (
	asWritten   frontends.Backend = "rtlil"
	asExpanded  frontends.Backend = "expanded rtlil"
	jsonNetlist frontends.Backend = "json"
	verilogText frontends.Backend = "verilog"
	drawing     frontends.Backend = "dot"
)

func (frontend) Language() frontends.Language {
	return frontends.Language{
		Name:       "rtlil",
		Extensions: []string{".il", ".rtlil"},
		Backends:   []frontends.Backend{asWritten, jsonNetlist, verilogText, drawing},
		Text:       asExpanded,
		Options:    &frontdv1.RtlilOptions{},
		Selectors:  &frontdv1.RtlilSelectors{},
		ManyInputs: true,
	}
}

func (frontend) Configure(options proto.Message, kind frontends.Backend) error {
	o := options.(*frontdv1.RtlilOptions)
	o.KeepProcesses = kind == asWritten && !o.GetFlatten()
	return nil
}

type tree struct{ syntax *syntax.Tree }

func (tree) Includes() []string  { return nil }
func (tree) SelfContained() bool { return true }
func (t tree) Size() int64       { return t.syntax.Size() }

// Shared lists the text, which is all that an expansion keeps of a tree.
func (t tree) Shared() sharing.Parts {
	return sharing.Parts{sharing.IDOf(t.syntax.Text): int64(len(t.syntax.Text.String()))}
}

func (t tree) Message(_ context.Context, names frontends.Names) (proto.Message, error) {
	return message.Syntax(t.syntax, names), nil
}

func (frontend) Parse(content []byte, limits source.Limits) frontends.Tree {
	// The tree shares the content's memory. Copying a large netlist would take as long as parsing it, and nothing changes the content.
	text := unsafe.String(unsafe.SliceData(content), len(content))
	return tree{syntax.Parse(text, limits)}
}

func (frontend) Syntax(_ context.Context, unit *frontends.Unit) (frontends.Result, []source.Diagnostic) {
	t := unit.Trees[0].(tree)
	if errors := t.syntax.Errors(0); len(errors) > 0 {
		return nil, errors
	}
	return t, nil
}

func (frontend) Expand(ctx context.Context, unit *frontends.Unit) (frontends.Expansion, []source.Diagnostic) {
	var trees []*syntax.Tree
	for _, t := range unit.Trees {
		trees = append(trees, t.(tree).syntax)
	}
	o := unit.Options.(*frontdv1.RtlilOptions)
	limits := unit.Limits // a copy, so that the result does not keep the unit
	options := elaborate.Options{Top: o.GetTop(), Flatten: o.GetFlatten(), KeepProcesses: o.GetKeepProcesses()}
	result, diagnostics := elaborate.Run(ctx, trees, options, &limits)
	if result == nil {
		return nil, diagnostics
	}
	texts := sharing.Parts{}
	for _, t := range unit.Trees {
		maps.Copy(texts, t.(tree).Shared())
	}
	return expansion{result: result, texts: texts}, diagnostics
}

type expansion struct {
	result *elaborate.Result
	texts  sharing.Parts
}

func (expansion) Dependencies() []string  { return nil }
func (x expansion) Size() int64           { return x.result.Size() }
func (x expansion) Shared() sharing.Parts { return x.texts }

func (x expansion) Message(ctx context.Context, names frontends.Names) (proto.Message, error) {
	return message.Design(ctx, x.result.Design, names)
}

func (x expansion) Emit(ctx context.Context, e frontends.Emission) ([]frontends.Output, error) {
	var p *plan.Plan
	design := x.result.Design
	switch e.Backend {
	case asWritten, asExpanded:
		p = backend.RTLIL(design)
	case jsonNetlist:
		p = backend.JSON(design)
	case verilogText:
		p = verilog.Plan(design)
	case drawing:
		p = backend.Dot(design)
	default:
		return nil, fmt.Errorf("RTLIL has no backend %q", e.Backend)
	}
	chunks, err := p.Run(ctx, x.result.Limits)
	if err != nil {
		return nil, err
	}
	return []frontends.Output{{Chunks: chunks}}, nil
}

func (x expansion) Query(_ context.Context, selectors proto.Message, _ frontends.Names) (frontends.Answer, error) {
	report, err := query.Run(x.result.Design, selectors.(*frontdv1.RtlilSelectors))
	return answer{report}, err
}

type answer struct{ report *frontdv1.RtlilReport }

func (a answer) Message(context.Context, frontends.Names) (proto.Message, error) {
	return a.report, nil
}
func (a answer) Text() []byte { return query.Text(a.report) }
