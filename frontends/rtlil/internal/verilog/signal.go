package verilog

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

func (w writer) indices(left, right int) {
	w.Put("[")
	w.Int(left)
	w.Put(":")
	w.Int(right)
	w.Put("]")
}

func (w writer) signal(signal netlist.Signal) { w.signalIn(w.Scope, signal) }

// signalIn writes a signal of a scope.
func (w writer) signalIn(s *netlist.Scope, signal netlist.Signal) {
	w.concatenation(s, signal, func(c netlist.Chunk) { w.chunk(s, c) })
}

// input writes a signal that is only read, so a bit that it repeats, as a sign extension does, can be a replication.
func (w writer) input(signal netlist.Signal) {
	const leastCopies = 3
	separator := "{"
	unwritten := len(signal)
	for end := len(signal); end > 0; {
		start := end - 1
		for start > 0 && signal[start-1] == signal[start] {
			start--
		}
		if end-start >= leastCopies && !signal[start].IsConstant() {
			separator = w.chunks(separator, signal[end:unwritten])
			w.Put(separator, "{")
			w.Int(end - start)
			w.Put("{")
			w.signal(signal[start : start+1])
			w.Put("}}")
			separator = ", "
			unwritten = start
		}
		end = start
	}
	if unwritten == len(signal) {
		w.signal(signal)
		return
	}
	w.chunks(separator, signal[:unwritten])
	w.Put("}")
}

// chunks writes those of a signal as items of a list, and returns the separator for the next item.
func (w writer) chunks(separator string, signal netlist.Signal) string {
	for len(signal) > 0 {
		var chunk netlist.Chunk
		chunk, signal = w.Scope.LastChunk(signal)
		w.Put(separator)
		w.chunk(w.Scope, chunk)
		separator = ", "
	}
	return separator
}

// target writes a signal that a block assigns to.
func (w writer) target(signal netlist.Signal) {
	w.concatenation(w.Scope, signal, func(c netlist.Chunk) {
		w.regName(c.Wire)
		w.selection(c)
	})
}

// concatenation writes the chunks of a signal, in braces if there are several. A signal with no bits counts as 0.
func (w writer) concatenation(s *netlist.Scope, signal netlist.Signal, write func(netlist.Chunk)) {
	if len(signal) == 0 {
		w.Put("1'b0")
		return
	}
	chunk, rest := s.LastChunk(signal)
	if len(rest) == 0 {
		write(chunk)
		return
	}
	w.Put("{")
	write(chunk)
	for len(rest) > 0 {
		chunk, rest = s.LastChunk(rest)
		w.Put(", ")
		write(chunk)
	}
	w.Put("}")
}

func (w writer) chunk(s *netlist.Scope, c netlist.Chunk) {
	if c.Wire == nil {
		w.constant(c.Bits.Constant(), 0, len(c.Bits))
		return
	}
	if inner, ok := w.inlinedAt(c); ok && s == w.Scope {
		w.Put("(")
		w.expression(inner)
		w.Put(")")
		return
	}
	w.wireName(s, c.Wire)
	w.selection(c)
}

// selection writes which bits of its wire a chunk is, unless it is all of them.
func (w writer) selection(c netlist.Chunk) {
	switch {
	case c.IsWhole():
	case len(c.Bits) == 1:
		w.Put("[")
		w.Int(c.Wire.Index(c.Low()))
		w.Put("]")
	default:
		w.indices(c.Wire.Index(c.Low()+len(c.Bits)-1), c.Wire.Index(c.Low()))
	}
}

// operand writes a signal as signed or unsigned, whichever its wire is declared as.
func (w writer) operand(signal netlist.Signal, signed bool) {
	switch {
	case signed:
		w.Put("$signed(")
	case w.isSignedWire(signal):
		w.Put("$unsigned(")
	default:
		w.input(signal)
		return
	}
	w.input(signal)
	w.Put(")")
}

// isSignedWire reports whether a signal is all of a signed wire. A part of one is unsigned.
func (w writer) isSignedWire(signal netlist.Signal) bool {
	if len(signal) == 0 || signal[0].IsConstant() || !w.Scope.WireOf(signal[0]).Signed {
		return false
	}
	chunk, rest := w.Scope.LastChunk(signal)
	return len(rest) == 0 && chunk.IsWhole()
}

// A cell is one of the scope's, with its index.
type cell struct {
	*netlist.Cell
	index int
}

// template writes text in which these stand for parts of a cell:
//
//	`A`   port A as an operand, which is signed if parameter A_SIGNED says so
//	`+A`  port A, unsigned
//	`=Y`  port Y as a target
//	`#W`  parameter W as a number
//	`[Y`  the range of a wire as wide as port Y
//	`.t`  the name of the cell's helper t
func (w writer) template(c cell, text string) {
	for text != "" {
		var plain, placeholder string
		plain, text, _ = strings.Cut(text, "`")
		placeholder, text, _ = strings.Cut(text, "`")
		w.Put(plain)
		if placeholder != "" {
			w.placeholder(c, placeholder)
		}
	}
}

func (w writer) placeholder(c cell, text string) {
	name := text[1:]
	switch text[0] {
	case '+':
		w.operand(c.Port(`\`+name), false)
	case '=':
		w.signal(c.Port(`\` + name))
	case '#':
		w.Int(c.Int(`\` + name))
	case '[':
		w.indices(max(len(c.Port(`\`+name)), 1)-1, 0)
	case '.':
		w.madeUp(w.Scope, "c", c.index)
		w.Put("_", name)
	default:
		port := `\` + text
		isSigned := c.Flag(port + "_SIGNED")
		w.operand(widened(c.Cell, c.Port(port), isSigned), isSigned)
	}
}

// widened extends a constant operand to the width of the other one, as the cell does. Linters warn of operands that differ.
func widened(c *netlist.Cell, operand netlist.Signal, isSigned bool) netlist.Signal {
	if !c.Spec.SameSign || !operand.IsConstant() {
		return operand
	}
	padding := netlist.Zero
	if isSigned && len(operand) > 0 {
		padding = operand[len(operand)-1]
	}
	width := max(len(c.Port(`\A`)), len(c.Port(`\B`)), len(operand))
	return slices.Concat(operand, slices.Repeat(netlist.Signal{padding}, width-len(operand)))
}
