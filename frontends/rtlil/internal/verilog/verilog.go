// Package verilog prints a design as Verilog-2005. Its processes must have no sync rules.
//
// A combinational cell becomes an assignment, mostly from a template in cells.go. Flip-flops, latches, memories
// and processes become always blocks. What they all need to know of their module, such as which wires are regs, is
// worked out first (body.go). After that no item depends on how another is written, so all can be printed in parallel.
//
// A module that is inlined several times is printed once, with holes for the names' prefixes (stamp.go).
package verilog

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/plan"
	"github.com/frontd/frontd/frontends/source"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Options say how the Verilog is written.
type Options struct {
	// Yosys is set for the Verilog that Yosys's write_verilog stands for, and has that command's options.
	Yosys *pb.RtlilBackendOptions_Verilog
	// Inline writes a small expression in the one place that reads its result.
	Inline bool
}

// A Printer plans the Verilog of a design's modules.
type Printer struct {
	ctx     context.Context
	limits  *source.Limits
	options Options
	// overrides lists the parameters that instances set, which a box has to declare.
	overrides func() map[string][]string
}

// NewPrinter returns a printer for a design.
func NewPrinter(ctx context.Context, d *netlist.Design, options Options) (*Printer, error) {
	if prefix := options.Yosys.GetRenameprefix(); prefix != "" && !isSimple(prefix+"_") {
		return nil, &source.Diagnostic{Message: fmt.Sprintf("the prefix %q cannot start a name in Verilog", prefix)}
	}
	overrides := sync.OnceValue(func() map[string][]string { return boxOverrides(d) })
	return &Printer{ctx: ctx, limits: d.Limits, options: options, overrides: overrides}, nil
}

// Plan plans the Verilog of a whole design.
func Plan(ctx context.Context, d *netlist.Design, options Options) (*plan.Plan, error) {
	printer, err := NewPrinter(ctx, d, options)
	if err != nil {
		return nil, err
	}
	p := &plan.Plan{}
	if options.Inline {
		// Verilator warns of a reset that one domain takes with its clock and another without, but only if it stands in a clocked block.
		// In Yosys's Verilog it never does, and a build that has warnings as errors must not stop for the difference.
		p.Text("// verilator lint_off SYNCASYNCNET\n")
	}
	for _, m := range d.Modules {
		printer.Module(p, m)
	}
	return p, nil
}

// Module adds one module to a plan, and leaves the work to the plan's run. The text depends on the module, on what is
// inlined in it, and on the names of its instances' ports. That of a box also depends on the parameters that its instances set.
func (pr *Printer) Module(p *plan.Plan, m *netlist.Module) {
	if !pr.writes(m) {
		return
	}
	isGuarded := m.IsBox() && pr.options.Yosys == nil
	if isGuarded {
		p.Text("`ifndef FRONTD_NO_BLACKBOXES\n")
	}
	shared := pr.newModule(m)
	p.Once(m, func(w *plan.Writer) { shared.writer(w).header() })
	p.Each(m, shared.itemCount, shared.item)
	p.Text("endmodule\n")
	if isGuarded {
		p.Text("`endif\n")
	}
}

// writes reports whether a module is in the output. The cells that come with Yosys never are, since it has the models for them too.
func (pr *Printer) writes(m *netlist.Module) bool {
	if pr.options.Yosys != nil {
		return m.IsBox() == pr.options.Yosys.GetBlackboxes()
	}
	origin := m.Attributes.Get(`\src`).Text
	isFromYosys := strings.Contains(origin, "share/yosys/") || strings.Contains(origin, "/cells_sim.v")
	return !m.IsBox() || !isFromYosys
}

func boxOverrides(d *netlist.Design) map[string][]string {
	overrides := map[string][]string{}
	seen := map[*netlist.Module]bool{}
	for _, m := range d.Modules {
		for i := range m.Scopes {
			if seen[m.Scopes[i].Module] {
				continue
			}
			seen[m.Scopes[i].Module] = true
			for _, c := range m.Scopes[i].Cells {
				for _, p := range c.Parameters {
					if c.Spec == nil && p.Name[0] == '\\' && !slices.Contains(overrides[c.Type], p.Name) {
						overrides[c.Type] = append(overrides[c.Type], p.Name)
					}
				}
			}
		}
	}
	return overrides
}
