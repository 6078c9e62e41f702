package verilog

import (
	"slices"
	"strconv"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// instance writes an instance of a module, or of a cell that has no Verilog form.
func (w writer) instance(c cell) {
	parameters := c.Parameters
	isByPosition := func(p netlist.Property) bool { return positionOf(p.Name) > 0 }
	useDefparam := w.options.Yosys.GetDefparam() && !slices.ContainsFunc(parameters, isByPosition)
	w.attributes("  ", c.Attributes)
	w.Put("  ")
	w.identifier(c.Type)
	if len(parameters) > 0 && !useDefparam {
		w.Put(" #(")
		w.list(len(parameters), func(i int) string { return parameters[i].Name }, func(i int) { w.parameter(parameters[i].Value) })
		w.Put(")")
	}
	w.Put(" ")
	w.objectName(c.Name, "c", c.index)
	w.Put(" (")
	w.connections(c)
	w.Put(");\n")
	if useDefparam {
		w.defparams(c)
	}
}

func (w writer) connections(c cell) {
	ports := c.Ports
	isLeftOut := func(p netlist.Port) bool {
		return len(p.Signal) == 0 && positionOf(p.Name) == 0 && w.options.Yosys == nil
	}
	if slices.ContainsFunc(ports, isLeftOut) {
		ports = slices.DeleteFunc(slices.Clone(ports), isLeftOut)
	}
	name := func(i int) string {
		if hasPublicTwin(c.Cell, ports[i].Name) {
			return yieldingName(ports[i].Name)
		}
		return ports[i].Name
	}
	value := func(i int) {
		if len(ports[i].Signal) > 0 {
			w.signal(ports[i].Signal)
		}
	}
	if c.Module != nil { // linking has named the ports, and one of them may really be $1
		w.namedList(len(ports), name, value)
	} else {
		w.list(len(ports), name, value)
	}
}

// hasPublicTwin reports whether an instance's module has the port \$x beside its port $x.
func hasPublicTwin(c *netlist.Cell, port string) bool {
	if port[0] != '$' {
		return false
	}
	twin := `\` + port
	if c.Module != nil {
		return slices.ContainsFunc(c.Module.Ports, func(i int32) bool { return c.Module.Wires[i].Name == twin })
	}
	return slices.ContainsFunc(c.Ports, func(p netlist.Port) bool { return p.Name == twin })
}

// positionOf reads a name such as $1, which stands for the first port or parameter. It returns 0 for any other.
func positionOf(name string) int {
	if name[0] != '$' {
		return 0
	}
	n, _ := strconv.ParseUint(name[1:], 10, 16) // 0 if it is no number
	return int(n)
}

// list writes ports or parameters by position if all of them are given so, and otherwise by name.
func (w writer) list(count int, name func(int) string, value func(int)) {
	var byPosition []int // each item's index plus 1, or 0 for a gap
	for i := range count {
		position := positionOf(name(i))
		if position == 0 {
			w.namedList(count, name, value)
			return
		}
		byPosition = append(byPosition, make([]int, max(position-len(byPosition), 0))...)
		byPosition[position-1] = i + 1
	}
	for position, item := range byPosition {
		if position > 0 {
			w.Put(", ")
		}
		if item > 0 {
			value(item - 1)
		}
	}
}

func (w writer) namedList(count int, name func(int) string, value func(int)) {
	for i := range count {
		if i > 0 {
			w.Put(",")
		}
		w.Put("\n    .")
		w.identifier(name(i))
		w.Put("(")
		value(i)
		w.Put(")")
	}
	if count > 0 {
		w.Put("\n  ")
	}
}

func (w writer) defparams(c cell) {
	for _, p := range c.Parameters {
		w.Put("  defparam ")
		w.objectName(c.Name, "c", c.index)
		w.Put(".")
		w.identifier(p.Name)
		w.Put(" = ")
		w.parameter(p.Value)
		w.Put(";\n")
	}
}
