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

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/rtlil/internal/backend"
	"github.com/frontd/frontd/frontends/rtlil/internal/elaborate"
	"github.com/frontd/frontd/frontends/rtlil/internal/message"
	"github.com/frontd/frontd/frontends/rtlil/internal/plan"
	"github.com/frontd/frontd/frontends/rtlil/internal/query"
	"github.com/frontd/frontd/frontends/rtlil/internal/verilog"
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
		Extensions: []string{".il", ".rtlil", ".il.gz", ".rtlil.gz"},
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

// elaborateOptions says how far a request's design is taken.
func elaborateOptions(o *frontdv1.RtlilOptions) elaborate.Options {
	return elaborate.Options{
		Top:           o.GetTop(),
		Flatten:       o.GetFlatten(),
		ScopeInfo:     o.GetScopeinfo(),
		Strict:        o.GetStrict(),
		KeepProcesses: o.GetKeepProcesses(),
		SkipLinking:   o.GetKeepProcesses() && o.GetTop() == "",
	}
}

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
