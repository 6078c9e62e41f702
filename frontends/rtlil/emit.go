package rtlil

import (
	"context"
	"fmt"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/rtlil/internal/backend"
	"github.com/frontd/frontd/frontends/rtlil/internal/edit"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/plan"
	"github.com/frontd/frontd/frontends/rtlil/internal/stat"
	"github.com/frontd/frontd/frontends/rtlil/internal/verilog"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (x expansion) Emit(ctx context.Context, e frontends.Emission) ([]frontends.Output, error) {
	options, _ := e.Options.(*frontdv1.RtlilBackendOptions) // there are none for the text of an expansion
	design, err := edit.Apply(ctx, x.result.Design, options)
	if err != nil {
		return nil, err
	}
	p, err := x.plan(ctx, design, e.Backend, options)
	if err != nil {
		return nil, err
	}
	chunks, err := x.print(ctx, p, e)
	if err != nil {
		return nil, err
	}
	return []frontends.Output{{Chunks: chunks}}, nil
}

func (x expansion) plan(ctx context.Context, d *netlist.Design, kind frontends.Backend, o *frontdv1.RtlilBackendOptions) (*plan.Plan, error) {
	switch kind {
	case asWritten, asExpanded:
		return backend.RTLIL(d), nil
	case jsonNetlist:
		return backend.JSON(d, o.GetJsonNumbers()), refuseProcesses(d, "JSON")
	case verilogText:
		if err := refuseProcesses(d, "Verilog"); err != nil && x.result.Options.KeepProcesses {
			return nil, err
		}
		return verilog.Plan(ctx, d, verilog.Options{Yosys: o.GetVerilog(), Inline: x.result.Options.KeepSwitches})
	case drawing:
		return backend.Dot(d), refuseProcesses(d, "a drawing")
	case statistics:
		text, err := stat.Report(d, o.GetStat())
		p := &plan.Plan{}
		p.Text(string(text))
		return p, err
	}
	return nil, fmt.Errorf("RTLIL has no backend %q", kind)
}

// refuseProcesses returns an error at the first process. Only a request that names its passes can leave one for such an output.
func refuseProcesses(d *netlist.Design, output string) error {
	for _, m := range d.Modules {
		for i := range m.Scopes {
			if s := &m.Scopes[i]; len(s.Processes) > 0 {
				diagnostic := s.Describe(source.Error, s.Processes[0].Root.At, "%s has no form for this process; run proc first", output)
				return &diagnostic
			}
		}
	}
	return nil
}
