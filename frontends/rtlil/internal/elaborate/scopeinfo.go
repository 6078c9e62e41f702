package elaborate

import (
	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// addScopeInfo gives a module a $scopeinfo cell for each inlined instance that has a public name.
// The cell keeps what inlining would lose: the attributes of the instance and of its module.
func addScopeInfo(m *netlist.Module) {
	const cellType = "$scopeinfo"
	parameters := netlist.Properties{{Name: `\TYPE`, Value: logic.Text("module")}}
	for i := range m.Inlined {
		c := &m.Inlined[i]
		if c.Name[0] != '\\' {
			continue
		}
		m.Cells = append(m.Cells, netlist.Cell{
			Name:       c.Name,
			Type:       cellType,
			Spec:       library.Lookup(cellType),
			Attributes: scopeAttributes(c),
			Parameters: parameters,
			At:         c.At,
		})
	}
}

func scopeAttributes(instance *netlist.Cell) netlist.Properties {
	var all netlist.Properties
	for _, a := range instance.Attributes {
		if a.Name != `\hdlname` {
			a.Name = `\cell_` + netlist.Plain(a.Name)
		}
		all = append(all, a)
	}
	for _, a := range instance.Module.Attributes {
		a.Name = `\module_` + netlist.Plain(a.Name)
		all = append(all, a)
	}
	return append(all, netlist.Property{Name: `\module`, Value: logic.Text(netlist.Plain(instance.Type))})
}
