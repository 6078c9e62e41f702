// Package elaborate turns syntax trees into a checked design. Run has four phases:
//
//  1. It builds each module from its statements, and checks the internal cells against the library.
//  2. It links each instance to its module, and chooses the top.
//  3. It has lower turn the processes into cells, and lint look for trouble.
//  4. It flattens, if it is asked to.
//
// Each phase works on the modules in parallel, with a netlist.Job for each, and
// reports in the modules' order. A phase with errors is the last.
// In a daemon, a module that an earlier run has finished skips the first three (reuse.go).
package elaborate

import (
	"math"
	"unsafe"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
)

// A builder reads one module's statements, and checks all that concerns that module alone.
type builder struct {
	*netlist.Job
	*syntax.Reader
	m             *netlist.Module // or a part of the one that names is for
	names         *nameTable
	declaredWires int
	pending       netlist.Properties // the attributes of the next object
	// checkedParameters has lists that earlier cells had, which later ones share.
	checkedParameters map[parameterText]netlist.Properties

	bits       slab[netlist.Bit]
	properties slab[netlist.Property]
	ports      slab[netlist.Port]
	// These are for processes.
	assignments listStack[netlist.Assignment]
	switches    listStack[netlist.Switch]
	cases       listStack[netlist.Case]
	patterns    listStack[netlist.Signal]
	// Scratch space.
	stack      netlist.Signal
	starts     []int
	parameters netlist.Properties
	cellPorts  []netlist.Port
}

// build fills in the job's module from its text, which is the tree's or a copy.
func build(job *netlist.Job, tree *syntax.Tree, text string, extent *syntax.Extent) {
	m := job.Module
	counts := &extent.Counts
	b := &builder{Job: job, Reader: tree.ReadText(text, 0), m: m}
	b.attributes()
	m.Name = b.Name
	m.At = b.Start
	m.Attributes = b.takeAttributes()
	wireBytes := int(counts[syntax.Wire]) * int(unsafe.Sizeof(netlist.Wire{}))
	cellBytes := int(counts[syntax.Cell]) * int(unsafe.Sizeof(netlist.Cell{}))
	connectionBytes := int(counts[syntax.Connect]) * int(unsafe.Sizeof(netlist.Assignment{}))
	b.Charge(int(unsafe.Sizeof(*m)) + wireBytes + cellBytes + connectionBytes)
	m.Wires = make([]netlist.Wire, 0, counts[syntax.Wire])
	m.Cells = make([]netlist.Cell, 0, counts[syntax.Cell])
	m.Connections = make([]netlist.Assignment, 0, counts[syntax.Connect])
	b.names = newNameTable(m, extent)

	b.Next()
	if tree.IsSkimmed() && len(extent.Parts) > 1 {
		b.statements(extent.Parts[0].Start)
		b.buildParts(tree, text, extent)
	} else {
		b.statements(math.MaxUint32)
	}
	m.Parameters = distinct(m.Parameters)
	m.OrderPorts()
	b.checkMemories()
}

// statements reads from the current one up to an offset, or to the module's end.
func (b *builder) statements(end uint32) {
	m := b.m
	for ; b.Start < end && b.attributes() != syntax.End; b.Next() {
		if b.Keyword != syntax.Wire {
			b.declareWires()
		}
		switch b.Keyword {
		case syntax.Parameter:
			m.Parameters = append(m.Parameters, netlist.Property{Name: b.Name, Value: b.Value})
		case syntax.Wire:
			b.Charge(8 * int(b.Width))
			m.DeclareWire(netlist.Wire{
				Name: b.Name, Attributes: b.takeAttributes(), At: b.Start,
				Width: b.Width, Offset: b.Offset, Port: b.Port, Direction: b.Direction, Upto: b.Upto, Signed: b.Signed,
			})
		case syntax.Memory:
			m.Memories = append(m.Memories, netlist.Memory{
				Name: b.Name, Attributes: b.takeAttributes(), At: b.Start, Width: b.Width, Size: b.Size, Offset: b.Offset,
			})
			b.declare(syntax.Memory, len(m.Memories)-1)
		case syntax.Cell:
			b.cell()
		case syntax.Process:
			b.process()
		case syntax.Connect:
			m.Connections = b.appendAssignment(m.Connections)
		}
	}
	b.declareWires()
}

// declareWires enters the names of a run of wires together, which is quicker.
func (b *builder) declareWires() {
	if b.declaredWires == len(b.m.Wires) {
		return
	}
	b.m.NumberBits(b.declaredWires)
	b.names.declare(b.Job, syntax.Wire, b.declaredWires, len(b.m.Wires))
	b.declaredWires = len(b.m.Wires)
}

// attributes reads any attributes, and returns the keyword after them.
func (b *builder) attributes() syntax.Keyword {
	for ; b.Keyword == syntax.Attribute; b.Next() {
		b.pending = append(b.pending, netlist.Property{Name: b.Name, Value: b.Value})
	}
	return b.Keyword
}

func (b *builder) takeAttributes() netlist.Properties {
	attributes := b.properties.keep(b.Job, distinct(b.pending))
	b.pending = b.pending[:0]
	return attributes
}

// distinct keeps, in place, the last of the properties with each name.
func distinct(all netlist.Properties) netlist.Properties {
	const short = 16 // such a list is quicker to search than to put in a map
	if len(all) <= short && !hasRepeats(all) {
		return all
	}
	last := make(map[string]int, len(all))
	for i, p := range all {
		last[p.Name] = i
	}
	kept := all[:0]
	for i, p := range all {
		if last[p.Name] == i {
			kept = append(kept, p)
		}
	}
	return kept
}

func hasRepeats(all netlist.Properties) bool {
	for i := range all {
		for j := range i {
			if all[i].Name == all[j].Name {
				return true
			}
		}
	}
	return false
}

// declare enters the name of an object in one of the module's lists. That of an object in a part has to wait.
func (b *builder) declare(keyword syntax.Keyword, index int) {
	if b.m == b.names.module {
		b.names.declare(b.Job, keyword, index, index+1)
	}
}

// appendAssignment adds the current connect, assign or update.
func (b *builder) appendAssignment(to []netlist.Assignment) []netlist.Assignment {
	target, targetOK := b.signal(0)
	from, sourceOK := b.signal(1)
	if !targetOK || !sourceOK {
		return to
	}
	if len(target) != len(from) {
		b.Error(b.Start, "the two sides of this %v differ in width: %d and %d", b.Keyword, len(target), len(from))
		return to
	}
	return append(to, netlist.Assignment{Target: target, Source: from, At: b.Start})
}
