// Package edit has the passes that change an expanded design just before it is written.
//
// The design is cached and shared, so a pass works on copies of its modules. A copy shares
// its slices with the original, and a pass replaces those that it changes.
package edit

import (
	"context"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Apply returns the design with the changes that the options ask for. If they ask for none, that is the design itself.
func Apply(ctx context.Context, d *netlist.Design, o *pb.RtlilBackendOptions) (*netlist.Design, error) {
	meter := source.NewMeter(ctx, d.Limits, source.MeterOptions{
		TooManySteps:  "changing the design takes too many steps",
		TooMuchMemory: "the changed design takes too much memory",
	})
	err := source.Catch(func() {
		if o.GetMakeBlackBoxes() {
			d = eachModule(d, makeBlackBox)
		}
		if o.GetDropUnusedBoxes() {
			d = withoutUnusedBoxes(d)
		}
		if o.GetDropScopeinfo() {
			d = eachModule(d, dropScopeInfo)
		}
		if o.GetCollectMemories() {
			d = eachModule(d, func(m *netlist.Module) { collectMemories(m, &meter) })
		}
		if len(o.GetAttributeRules()) > 0 {
			d = eachModule(d, newAttributeMap(o.GetAttributeRules(), &meter).module)
		}
	})
	return d, err
}

// eachModule returns a design in which each module, be it inlined or not, is a changed copy.
func eachModule(d *netlist.Design, change func(*netlist.Module)) *netlist.Design {
	copies := map[*netlist.Module]*netlist.Module{}
	changed := func(m *netlist.Module) *netlist.Module {
		if copies[m] == nil {
			copies[m] = new(*m)
			change(copies[m])
		}
		return copies[m]
	}
	result := *d
	result.Modules = nil
	for _, m := range d.Modules {
		scopes := slices.Clone(m.Scopes)
		for i := range scopes {
			scopes[i].Module = changed(scopes[i].Module)
			if parent := scopes[i].Parent; parent != nil {
				scopes[i].Parent = &scopes[parent.Index]
			}
		}
		changed(m).Scopes = scopes
		result.Modules = append(result.Modules, changed(m))
	}
	result.Top = copies[d.Top]
	return &result
}

func makeBlackBox(m *netlist.Module) {
	if len(m.Inlined) > 0 {
		source.Abort(&source.Diagnostic{Message: "a flattened module cannot be made a black box"})
	}
	box := netlist.Module{Name: m.Name, File: m.File, Text: m.Text, At: m.At, Parameters: m.Parameters}
	box.Attributes = m.Attributes.Without(`\whitebox`).With(`\blackbox`, logic.Int(1))
	for _, i := range m.Ports {
		box.AddWire(m.Wires[i])
	}
	box.OrderPorts()
	*m = box
}

func withoutUnusedBoxes(d *netlist.Design) *netlist.Design {
	if d.Top == nil {
		return d
	}
	under, _ := netlist.BottomUp([]*netlist.Module{d.Top})
	used := map[string]bool{}
	for _, m := range under {
		used[m.Name] = true
	}
	result := *d
	result.Modules = slices.DeleteFunc(slices.Clone(d.Modules), func(m *netlist.Module) bool { return !used[m.Name] })
	return &result
}

func dropScopeInfo(m *netlist.Module) {
	m.Cells = slices.DeleteFunc(slices.Clone(m.Cells), func(c netlist.Cell) bool { return c.Type == "$scopeinfo" })
}
