package verilog

// This file finds the cells that can be written where their result is read, so that a block says `if (n == 4'h3) q <= q + a;`
// and not `if (_0w9) q <= _0w12;`. The result must be a temporary that is read once.
//
// Verilog sizes an expression by its surroundings, so there are two kinds. A truth, such as a comparison, is one
// bit wherever it stands. Any other expression can only be the whole right side of an assignment.

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/always"
	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A reading is the place where a wire is read.
type reading struct {
	count int
	// mayInline says that the place can hold an expression.
	mayInline bool
	// isWholeValue says that the bits are all of an assignment's right side.
	isWholeValue bool
	bits         netlist.Signal
	cell         int // the reader's index plus 1, or 0 if that is no cell
}

// readings has one for the first bit of each temporary that a cell with an expression drives.
type readings struct {
	m       *netlist.Module
	byFirst map[netlist.Bit]*reading
}

func hasExpression(c *netlist.Cell) bool {
	return c.Spec != nil && expressions[c.Type] != "" && len(c.Port(`\A`)) > 0 && !strings.HasSuffix(c.Type, "floor")
}

// resultOf returns the temporary that is all of a cell's output, or nil.
func resultOf(m *netlist.Module, c *netlist.Cell) *netlist.Wire {
	y := c.Port(`\Y`)
	if !hasExpression(c) || len(y) == 0 || c.Type == "$tribuf" || c.Type[1] == '_' || c.Attributes.Get(`\keep`).True() {
		return nil
	}
	if chunk, rest := m.LastChunk(y); len(rest) == 0 && chunk.IsWhole() && always.IsTemporary(chunk.Wire) {
		return chunk.Wire
	}
	return nil
}

func inlinableCells(m *netlist.Module, layout *always.Layout) map[netlist.Bit]cell {
	r := readings{m: m, byFirst: map[netlist.Bit]*reading{}}
	for i := range m.Cells {
		if wire := resultOf(m, &m.Cells[i]); wire != nil {
			r.byFirst[wire.First] = &reading{count: -1} // the cell's own output is counted too
		}
	}
	r.noteModule(layout)

	const maxOperators = 6 // in one expression
	operators := map[int]int{}
	inlined := map[netlist.Bit]cell{}
	for i := range m.Cells {
		c := &m.Cells[i]
		wire := resultOf(m, c)
		if wire == nil {
			continue
		}
		read := r.byFirst[wire.First]
		if read.count == 0 { // nothing reads it, so it is written nowhere
			inlined[wire.First] = cell{Cell: c, index: i}
		}
		if read.count != 1 || !read.mayInline || !isTruth(c) && !fitsAssignment(c, read) {
			continue
		}
		// A cell goes only into a later one, so its size is known and there is no loop.
		if reader := read.cell - 1; reader >= 0 {
			if reader <= i || operators[reader]+operators[i]+1 >= maxOperators {
				continue
			}
			operators[reader] += operators[i] + 1
		}
		inlined[wire.First] = cell{Cell: c, index: i}
	}
	return inlined
}

// isTruth reports whether a cell's expression is one unsigned bit, or that with zeros before it, whatever its surroundings.
func isTruth(c *netlist.Cell) bool {
	if len(c.Port(`\Y`)) != 1 {
		return false
	}
	switch c.Type {
	case "$lt", "$le", "$eq", "$ne", "$eqx", "$nex", "$ge", "$gt":
		return true
	case "$not", "$and", "$or", "$xor":
		return len(c.Port(`\A`)) == 1 && len(c.Port(`\B`)) <= 1 && !c.Flag(`\A_SIGNED`)
	}
	return strings.HasPrefix(c.Type, "$logic_") || strings.HasPrefix(c.Type, "$reduce_")
}

// fitsAssignment reports whether a cell's expression gives the bits that are read, when it is assigned to just so many.
func fitsAssignment(c *netlist.Cell, read *reading) bool {
	y := c.Port(`\Y`)
	if !read.isWholeValue || read.bits[0] != y[0] {
		return false
	}
	switch c.Type {
	case "$add", "$sub", "$mul", "$neg": // a low bit does not depend on those above it
		return len(read.bits) >= max(len(c.Port(`\A`)), len(c.Port(`\B`))) || len(read.bits) == len(y)
	}
	return len(read.bits) == len(y)
}

func (r readings) note(s netlist.Signal, place reading) {
	width := len(s)
	for len(s) > 0 {
		var chunk netlist.Chunk
		chunk, s = r.m.LastChunk(s)
		if chunk.Wire == nil || r.byFirst[chunk.Wire.First] == nil {
			continue
		}
		read := r.byFirst[chunk.Wire.First]
		read.count++
		if place.mayInline {
			read.mayInline = true
			read.isWholeValue = place.isWholeValue && len(chunk.Bits) == width
			read.bits = chunk.Bits
			read.cell = place.cell
		}
	}
}

func (r readings) noteAssignment(a *netlist.Assignment) {
	r.note(a.Target, reading{})
	isPlain := !slices.ContainsFunc(a.Target, netlist.Bit.IsConstant)
	r.note(a.Source, reading{mayInline: isPlain, isWholeValue: r.isOneChunk(a.Target)})
}

// isOneChunk reports whether an assignment to a signal stays one statement, whatever the options.
func (r readings) isOneChunk(s netlist.Signal) bool {
	if len(s) == 0 {
		return false
	}
	_, rest := r.m.LastChunk(s)
	return len(rest) == 0
}

func (r readings) noteModule(layout *always.Layout) {
	for i := range r.m.Cells {
		c := &r.m.Cells[i]
		for _, port := range c.Ports {
			switch {
			case port.Direction == logic.Input && hasExpression(c) && keepsItsWidth(c, port):
				r.note(port.Signal, reading{mayInline: true, cell: i + 1})
			case port.Name == `\D` && isWordRegister(c):
				r.note(port.Signal, reading{mayInline: true, isWholeValue: true})
			default:
				r.note(port.Signal, reading{})
			}
		}
	}
	for _, c := range r.m.Inlined {
		for _, port := range c.Ports {
			r.note(port.Signal, reading{})
		}
	}
	for i := range r.m.Connections {
		r.noteAssignment(&r.m.Connections[i])
	}
	for _, p := range layout.Processes {
		for i := range p.Connections {
			r.noteAssignment(&p.Connections[i])
		}
		for i := range p.Blocks {
			always.EachAssignment(&p.Blocks[i].Body, r.noteAssignment)
			always.EachSwitch(&p.Blocks[i].Body, r.noteSwitch)
		}
	}
}

// keepsItsWidth reports whether a truth at a cell's port stays one bit wide. Linters warn of an operator that is extended.
func keepsItsWidth(c *netlist.Cell, port netlist.Port) bool {
	isConcatenated := len(port.Signal) > 1
	hasOnlyBits := len(c.Port(`\A`)) == 1 && len(c.Port(`\B`)) <= 1 && len(c.Port(`\Y`)) == 1
	return isConcatenated || hasOnlyBits || c.Type == "$mux" && port.Name == `\S` || strings.HasPrefix(c.Type, "$logic_")
}

func (r readings) noteSwitch(s *netlist.Switch) {
	r.note(s.Signal, reading{mayInline: true})
	for _, c := range s.Cases {
		for _, pattern := range c.Patterns {
			r.note(pattern, reading{})
		}
	}
}

// isWordRegister reports whether a cell is a flip-flop whose bits are all assigned in one statement.
func isWordRegister(c *netlist.Cell) bool {
	if c.Spec == nil || c.Spec.Register == nil {
		return false
	}
	controls := &c.Spec.Register.Controls
	return controls[library.Clock].Port != "" && controls[library.Set].Port == ""
}

// inlinedAt returns the cell that is written in the place of a chunk of the writer's scope.
func (w writer) inlinedAt(chunk netlist.Chunk) (c cell, ok bool) {
	if chunk.Wire == nil || len(w.inlined) == 0 {
		return c, false
	}
	c, ok = w.inlined[chunk.Wire.First]
	return c, ok
}

// value writes a signal that stands by itself, so that an expression needs no parentheses.
func (w writer) value(s netlist.Signal) {
	if len(s) > 0 && len(w.inlined) > 0 {
		chunk, rest := w.Scope.LastChunk(s)
		if c, ok := w.inlinedAt(chunk); ok && len(rest) == 0 {
			w.expression(c)
			return
		}
	}
	w.input(s)
}
