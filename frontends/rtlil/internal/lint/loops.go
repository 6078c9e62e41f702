package lint

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A vertex is a net or, from len(nets) on, the inputs of a cell that all its outputs follow.
// A negative one on the stack marks the end of ^vertex's visit.
type vertex int32

type visit uint8

const (
	unvisited visit = iota
	onPath
	finished
)

// findLoops searches from each net back through the logic that it follows at once. It has its own stack, since logic can be deep.
func (l *linter) findLoops() {
	visits := make([]visit, len(l.nets)+len(l.m.Cells))
	var stack, path []vertex
	for start := range l.nets {
		for stack = append(stack, vertex(start)); len(stack) > 0; {
			v := stack[len(stack)-1]
			switch stack = stack[:len(stack)-1]; {
			case v < 0:
				visits[^v], path = finished, path[:len(path)-1]
			case visits[v] == unvisited:
				visits[v], path = onPath, append(path, v)
				stack = l.appendInputs(append(stack, ^v), v)
			case visits[v] == onPath:
				if l.Spend(len(path) / 8); !l.warnOfLoop(path[slices.Index(path, v):]) {
					return
				}
			}
		}
	}
}

func timingOf(c *netlist.Cell) library.Timing {
	switch {
	case c.Spec == nil:
		return library.Opaque
	case c.Spec.Timing == library.Opaque && strings.HasPrefix(c.Type, "$memrd") && !c.Flag(`\CLK_ENABLE`):
		return library.Combinational
	}
	return c.Spec.Timing
}

func isData(port *netlist.Port) bool { return port.Name == `\A` || port.Name == `\B` }

func (l *linter) appendInputs(stack []vertex, v vertex) []vertex {
	if cell := int(v) - len(l.nets); cell >= 0 {
		c := &l.m.Cells[cell]
		for i := range c.Ports {
			if port := &c.Ports[i]; port.Direction == logic.Input && (timingOf(c) == library.Combinational || !isData(port)) {
				for _, b := range port.Signal {
					stack = append(stack, vertex(l.nets[b]))
				}
			}
		}
		return stack
	}

	d := l.drivers[v]
	if d.kind != byCell || timingOf(&l.m.Cells[d.cell]) == library.Opaque {
		return stack
	}
	if c := &l.m.Cells[d.cell]; timingOf(c) == library.Bitwise {
		width := len(c.Port(`\Y`))
		for i := range c.Ports {
			if port := &c.Ports[i]; isData(port) && int(d.offset) < len(port.Signal) {
				// Only a $pmux has more than a word in a port.
				for j := int(d.offset); j < len(port.Signal) && (j < width || c.Type == "$pmux"); j += width {
					stack = append(stack, vertex(l.nets[port.Signal[j]]))
				}
			}
		}
	}
	return append(stack, vertex(len(l.nets)+int(d.cell)))
}

// warnOfLoop reports whether there is room for more warnings.
func (l *linter) warnOfLoop(loop []vertex) bool {
	const mostNames = 6
	var names []string
	var first netlist.Bit
	for _, v := range slices.Backward(loop) {
		if int(v) >= len(l.nets) {
			continue
		}
		if len(names) == mostNames {
			names = append(names, "...")
			break
		}
		if names = append(names, l.m.BitName(netlist.Bit(v))); len(names) == 1 {
			first = netlist.Bit(v)
		}
	}
	return !l.once(first) || l.Warn(l.m.Cells[l.drivers[first].cell].At, "there is a combinational loop through %s", strings.Join(names, ", "))
}
