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
//
// That graph is large, and most modules have no loop. So a first search goes from cell to cell, and
// the second, from bit to bit, enters only the cells from which the first has come to a cycle.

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
	suspects := l.cellsNearCycles()
	if !slices.Contains(suspects, true) {
		return
	}
	l.findOffsets(suspects)
	visits := make([]visit, len(l.nets)+len(l.m.Cells))
	for net, d := range l.drivers {
		if d.cell() < 0 || !suspects[d.cell()] {
			visits[net] = finished
		}
	}
	var stack, path []vertex
	for start := range l.nets {
		if visits[start] == unvisited {
			stack = append(stack, vertex(start))
		}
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

// cellsNearCycles reports for each cell whether going back from it, from cell to cell, can lead to a cycle.
//
// It strikes out each cell all of whose inputs come from cells that are struck out, until there is no other.
func (l *linter) cellsNearCycles() []bool {
	cells := l.m.Cells
	follows := make([]bool, len(cells)) // whether its outputs follow its inputs at once
	for i := range cells {
		follows[i] = timingOf(&cells[i]) != library.Opaque
	}
	// The edges from a cell to those that read it are a linked list. Edge 0 stands for none.
	type edge struct{ reader, next int32 }
	edges := make([]edge, 1, 1+2*len(cells))
	firstEdge := make([]int32, len(cells))
	waitsFor := make([]int32, len(cells))
	var struckOut []int32
	for i := range cells {
		if follows[i] {
			l.eachDrivingCell(&cells[i], func(from int) {
				if follows[from] {
					edges = append(edges, edge{reader: int32(i), next: firstEdge[from]})
					firstEdge[from] = int32(len(edges) - 1)
					waitsFor[i]++
				}
			})
		}
		if waitsFor[i] == 0 {
			struckOut = append(struckOut, int32(i))
		}
	}
	left := follows
	for len(struckOut) > 0 {
		i := struckOut[len(struckOut)-1]
		struckOut = struckOut[:len(struckOut)-1]
		left[i] = false
		for e := firstEdge[i]; e != 0; e = edges[e].next {
			reader := edges[e].reader
			waitsFor[reader]--
			if waitsFor[reader] == 0 {
				struckOut = append(struckOut, reader)
			}
		}
	}
	return left
}

// eachDrivingCell visits the cells that drive a cell's inputs, once for each run of bits.
func (l *linter) eachDrivingCell(c *netlist.Cell, visit func(cell int)) {
	last := undriven
	for i := range c.Ports {
		if c.Ports[i].Direction != logic.Input {
			continue
		}
		for _, b := range c.Ports[i].Signal {
			if d := l.drivers[l.nets[b]]; d != last && d >= firstCell {
				last = d
				visit(d.cell())
			}
		}
	}
}

func (l *linter) findOffsets(suspects []bool) {
	l.offsets = make([]int32, len(l.nets))
	for i, isSuspect := range suspects {
		if !isSuspect {
			continue
		}
		for offset, b := range slices.Backward(l.m.Cells[i].Port(`\Y`)) {
			if net := l.nets[b]; l.drivers[net].cell() == i {
				l.offsets[net] = int32(offset)
			}
		}
	}
}

func timingOf(c *netlist.Cell) library.Timing {
	switch {
	case c.Spec == nil:
		return library.Opaque
	case c.Spec.IsMemory && strings.HasPrefix(c.Type, "$memrd") && !c.Flag(`\CLK_ENABLE`):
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

	cell := l.drivers[v].cell()
	offset := int(l.offsets[v])
	if c := &l.m.Cells[cell]; timingOf(c) == library.Bitwise {
		width := len(c.Port(`\Y`))
		for i := range c.Ports {
			if port := &c.Ports[i]; isData(port) && offset < len(port.Signal) {
				// Only a $pmux has more than a word in a port.
				for j := offset; j < len(port.Signal) && (j < width || c.Type == "$pmux"); j += width {
					stack = append(stack, vertex(l.nets[port.Signal[j]]))
				}
			}
		}
	}
	return append(stack, vertex(len(l.nets)+cell))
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
	at := l.m.Cells[l.drivers[first].cell()].At
	return l.Warn(at, "there is a combinational loop through %s", strings.Join(names, ", "))
}
