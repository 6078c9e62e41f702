package always

// A combinational block must not need what it assigns itself. It could read a value that a later statement
// overrides, and a simulator does not run a block again for a change that the block made, even one that comes
// back through a cell. So each target gets a level: 0 if it needs no other target of its process, and otherwise
// one more than the highest that it needs. Each level becomes a block. Most processes have just one.
//
// The levels come from a depth-first search of what depends on what, through connections and combinational
// cells. A loop is cut where the search meets it, since it has no right order.

import (
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A bitSource is what a bit follows at once, outside the processes: another bit, or a bit of a cell's output.
type bitSource struct {
	connected    bit
	cell, offset int32 // the cell's index plus 1, or 0
}

func (a *arranger) findSources() {
	a.sources = make([]bitSource, a.m.BitCount())
	for i, c := range a.m.Connections {
		for j, b := range c.Target {
			if !a.TakenConnections[i] {
				a.sources[b].connected = c.Source[j]
			}
		}
	}
	for i := range a.m.Cells {
		c := &a.m.Cells[i]
		for _, port := range c.Ports {
			if port.Direction == logic.Output && isCombinational(c) {
				for offset, b := range port.Signal {
					a.sources[b] = bitSource{cell: int32(i + 1), offset: int32(offset)}
				}
			}
		}
	}
}

func isCombinational(c *netlist.Cell) bool {
	if strings.HasPrefix(c.Type, "$memrd") {
		return !c.Flag(`\CLK_ENABLE`)
	}
	return c.Spec != nil && c.Spec.Timing != library.Opaque
}

// A node is something that has a level.
type node struct {
	kind  nodeKind
	index uint32
}

type nodeKind uint8

const (
	bitNode    nodeKind = iota
	cellNode            // all of a cell's inputs
	switchNode          // all that decides which case of a switch runs
)

// A leveller works out the levels of one process.
type leveller struct {
	*arranger
	// needs has what each of the process's switches and combinational targets depends on.
	needs    map[node][]node
	switches uint32
	// connections has the targets that will be connections. They need no block, and so no level of their own.
	connections map[bit]bool
	levels      map[node]int
}

func (a *arranger) newLeveller(root *netlist.Case, connections []netlist.Assignment) *leveller {
	l := &leveller{arranger: a, needs: map[node][]node{}, connections: map[bit]bool{}, levels: map[node]int{}}
	l.noteCase(root, nil)
	l.noteCase(&netlist.Case{Assignments: connections}, nil)
	for _, c := range connections {
		for _, b := range c.Target {
			l.connections[b] = true
		}
	}
	return l
}

func appendBits(nodes []node, bits ...bit) []node {
	for _, b := range bits {
		if !b.IsConstant() {
			nodes = append(nodes, node{kind: bitNode, index: uint32(b)})
		}
	}
	return nodes
}

// noteCase fills in needs. Around has the switch that the case is in, if there is one.
func (l *leveller) noteCase(c *netlist.Case, around []node) {
	for _, assignment := range c.Assignments {
		for i, b := range assignment.Target {
			if l.registerOf[b] != nil {
				continue
			}
			target := node{kind: bitNode, index: uint32(b)}
			l.needs[target] = appendBits(append(l.needs[target], around...), assignment.Source[i])
		}
	}
	for _, s := range c.Switches {
		own := []node{{kind: switchNode, index: l.switches}}
		l.switches++
		needs := append(appendBits(nil, s.Signal...), around...)
		for i := range s.Cases {
			for _, pattern := range s.Cases[i].Patterns {
				needs = appendBits(needs, pattern...)
			}
			l.noteCase(&s.Cases[i], own)
		}
		l.needs[own[0]] = needs
	}
}

func (l *leveller) needsOf(n node) []node {
	if needs, isOwn := l.needs[n]; isOwn {
		return needs
	}
	if n.kind == cellNode {
		var needs []node
		for _, port := range l.m.Cells[n.index].Ports {
			if port.Direction == logic.Input {
				needs = appendBits(needs, port.Signal...)
			}
		}
		return needs
	}
	source := l.sources[n.index]
	if source.cell == 0 {
		return appendBits(nil, source.connected)
	}
	c := &l.m.Cells[source.cell-1]
	if c.Spec.Timing != library.Bitwise || c.Type == "$pmux" {
		return []node{{kind: cellNode, index: uint32(source.cell - 1)}}
	}
	var needs []node
	for _, port := range c.Ports {
		if port.Direction == logic.Input && len(port.Signal) > 0 {
			needs = appendBits(needs, port.Signal[min(int(source.offset), len(port.Signal)-1)])
		}
	}
	return needs
}

// levelAfter returns the lowest level for something that needs a node.
func (l *leveller) levelAfter(n node) int {
	if _, isOwn := l.needs[n]; isOwn && n.kind == bitNode && !l.connections[bit(n.index)] {
		return l.levels[n] + 1
	}
	return l.levels[n]
}

// levelOf keeps a stack of its own, since a chain of cells can be very long.
func (l *leveller) levelOf(target bit) int {
	type frame struct {
		node
		needs []node
		level int
	}
	const underWay = -1
	var stack []frame
	enter := func(n node) {
		l.levels[n] = underWay
		stack = append(stack, frame{node: n, needs: l.needsOf(n)})
	}
	start := node{kind: bitNode, index: uint32(target)}
	if _, seen := l.levels[start]; !seen {
		enter(start)
	}
	for len(stack) > 0 {
		l.meter.Spend(4)
		top := &stack[len(stack)-1]
		if len(top.needs) == 0 {
			l.levels[top.node] = top.level
			stack = stack[:len(stack)-1]
		} else if _, seen := l.levels[top.needs[0]]; !seen {
			enter(top.needs[0])
		} else {
			top.level = max(top.level, l.levelAfter(top.needs[0]))
			top.needs = top.needs[1:]
		}
	}
	return l.levels[start]
}
