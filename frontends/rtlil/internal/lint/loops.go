package lint

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A combinational loop is a cycle in a graph whose edges lead from each net to the nets that it follows
// at once. If every output bit of a cell had an edge to every input bit, a wide cell would have
// quadratically many. So each cell has a vertex of its own, which stands between its outputs and its inputs.

// A vertex is a net or, from len(nets) on, a cell.
type vertex int32

// endOfVisit goes on the stack below a vertex's inputs, and so comes off it when they are all finished.
const endOfVisit vertex = -1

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
		stack = append(stack, vertex(start))
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			switch {
			case v == endOfVisit:
				visits[path[len(path)-1]] = finished
				path = path[:len(path)-1]
			case visits[v] == unvisited:
				visits[v] = onPath
				path = append(path, v)
				stack = append(stack, endOfVisit)
				stack = l.appendInputs(stack, v)
			case visits[v] == onPath:
				l.Spend(len(path) / 8)
				if !l.warnOfLoop(path[slices.Index(path, v):]) {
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
	const maxNames = 6
	var names []string
	var first netlist.Bit
	for _, v := range slices.Backward(loop) {
		if int(v) >= len(l.nets) {
			continue
		}
		if len(names) == maxNames {
			names = append(names, "...")
			break
		}
		if len(names) == 0 {
			first = netlist.Bit(v)
		}
		names = append(names, l.m.BitName(netlist.Bit(v)))
	}
	if !l.firstWarning(first) {
		return true
	}
	at := l.m.Cells[l.drivers[first].cell].At
	return l.Warn(at, "there is a combinational loop through %s", strings.Join(names, ", "))
}
