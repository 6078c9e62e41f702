// Package rtlil is the front end for Yosys's RTLIL. It needs no Yosys.
//
// The phases are packages under internal:
//
//  1. syntax checks each file by itself.
//  2. elaborate builds the netlist and checks it against the cell library, links
//     the hierarchy, has lower turn processes into cells and lint look for
//     trouble, and flattens.
//  3. edit makes the last changes that a Yosys script asks for, and backend, verilog
//     or stat prints the design. Or query answers questions about it, or message
//     converts it to protobuf.
package rtlil

import (
	"context"
	"errors"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/rtlil/internal/message"
	"github.com/frontd/frontd/frontends/rtlil/internal/query"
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
	statistics  frontends.Backend = "stat"
)

func (frontend) Language() frontends.Language {
	return frontends.Language{
		Name:           "rtlil",
		Extensions:     []string{".il", ".rtlil", ".il.gz", ".rtlil.gz"},
		Backends:       []frontends.Backend{asWritten, jsonNetlist, verilogText, drawing, statistics},
		Text:           asExpanded,
		Options:        &frontdv1.RtlilOptions{},
		Selectors:      &frontdv1.RtlilSelectors{},
		BackendOptions: &frontdv1.RtlilBackendOptions{},
		ManyInputs:     true,
	}
}

func (frontend) Configure(options proto.Message, kind frontends.Backend) error {
	o := options.(*frontdv1.RtlilOptions)
	if o.GetAlwaysBlocks() && kind != verilogText {
		return errors.New("--always-blocks is only for --emit verilog")
	}
	o.KeepProcesses = kind == asWritten && !o.GetFlatten() && o.GetPasses() == nil
	return nil
}

func (x expansion) Message(ctx context.Context, names frontends.Names) (proto.Message, error) {
	return message.Design(ctx, x.result.Design, names)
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
