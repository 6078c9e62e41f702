// Package query answers questions about a design.
package query

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/message"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func shown(name string) string { return message.Text(netlist.Plain(name)) }

func refuse(format string, args ...any) error {
	return &source.Diagnostic{Message: fmt.Sprintf(format, args...)}
}

// Run returns what the selectors ask for.
func Run(d *netlist.Design, selectors *pb.RtlilSelectors) (*pb.RtlilReport, error) {
	report := &pb.RtlilReport{}
	subject := d.Top
	modules := d.Modules
	if d.Top != nil {
		report.Top = shown(d.Top.Name)
	}
	if name := selectors.GetModule(); name != "" {
		i := slices.IndexFunc(d.Modules, func(m *netlist.Module) bool { return netlist.MatchesName(name, m.Name) })
		if i < 0 {
			return nil, refuse("the design has no module %s", name)
		}
		subject = d.Modules[i]
		modules = d.Modules[i : i+1]
	}
	needsSubject := selectors.GetPorts() || selectors.GetSignal() != ""
	if needsSubject && subject == nil {
		return nil, refuse("the design has no single top; name a module with --module")
	}

	everything := !needsSubject && !selectors.GetHierarchy() && !selectors.GetStats()
	if everything || selectors.GetHierarchy() {
		for _, m := range modules {
			report.Hierarchy = append(report.Hierarchy, instancesOf(m))
		}
	}
	if everything || selectors.GetStats() {
		counts := counter{}
		for _, m := range modules {
			report.Statistics = append(report.Statistics, counts.flat(m))
		}
		if subject != nil {
			report.Total = counts.total(subject)
		}
	}
	if selectors.GetPorts() {
		for _, i := range subject.Ports {
			w := &subject.Wires[i]
			report.Ports = append(report.Ports, &pb.RtlilReport_Port{
				Name: shown(w.Name), Direction: w.Direction.String(), Width: w.Width, Signed: w.Signed,
			})
		}
	}
	var err error
	if selectors.GetSignal() != "" {
		report.Signal, err = trace(subject, selectors.GetSignal())
	}
	return report, err
}

func instancesOf(m *netlist.Module) *pb.RtlilReport_Module {
	out := &pb.RtlilReport_Module{Name: shown(m.Name), BlackBox: m.IsBlackBox()}
	var namer netlist.Namer
	for i := range m.Scopes {
		for j := range m.Scopes[i].Cells {
			if c := &m.Scopes[i].Cells[j]; c.IsInstance() {
				name := namer.Name(&m.Scopes[i], c.Name)
				instance := &pb.RtlilReport_Instance{Name: shown(name), Module: shown(c.Type), Undeclared: c.Module == nil}
				out.Instances = append(out.Instances, instance)
			}
		}
	}
	return out
}
