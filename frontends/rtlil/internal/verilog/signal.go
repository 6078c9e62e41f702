package verilog

import (
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

func (w writer) indices(left, right int) {
	w.Put("[")
	w.Int(left)
	w.Put(":")
	w.Int(right)
	w.Put("]")
}

// constant writes width bits from bit low. Tools limit the length of a token, so a long one is in pieces.
func (w writer) constant(c logic.Constant, low, width int) {
	const maxDigits = 1024
	if width <= maxDigits {
		w.literal(c, low, width)
		return
	}
	w.Put("{")
	for ; width > maxDigits; width -= maxDigits {
		w.literal(c, low+width-maxDigits, maxDigits)
		w.Put(", ")
	}
	w.literal(c, low, width)
	w.Put("}")
}

// literal writes width bits from bit low as one token, with x for the states that Verilog lacks.
func (w writer) literal(c logic.Constant, low, width int) {
	w.Int(width)
	w.Put("'b")
	start := len(w.Buf)
	w.Buf = c.AppendDigits(w.Buf, low, width)
	for i, digit := range w.Buf[start:] {
		if digit == 'm' || digit == '-' {
			w.Buf[start+i] = 'x'
		}
	}
}

func (w writer) signal(signal netlist.Signal) { w.signalIn(w.Scope, signal) }

// signalIn writes a signal. One with no bits counts as 0.
func (w writer) signalIn(s *netlist.Scope, signal netlist.Signal) {
	if len(signal) == 0 {
		w.Put("1'b0")
		return
	}
	chunk, rest := s.LastChunk(signal)
	if len(rest) == 0 {
		w.chunk(s, chunk)
		return
	}
	w.Put("{")
	w.chunk(s, chunk)
	for len(rest) > 0 {
		chunk, rest = s.LastChunk(rest)
		w.Put(", ")
		w.chunk(s, chunk)
	}
	w.Put("}")
}

func (w writer) chunk(s *netlist.Scope, c netlist.Chunk) {
	if c.Wire == nil {
		w.constant(c.Bits.Constant(), 0, len(c.Bits))
		return
	}
	w.wireName(s, c.Wire)
	if c.IsWhole() {
		return
	}
	switch {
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
	case len(signal) > 0 && !signal[0].IsConstant() && w.Scope.WireOf(signal[0]).Signed:
		w.Put("$unsigned(")
	default:
		w.signal(signal)
		return
	}
	w.signal(signal)
	w.Put(")")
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
		w.operand(c.Port(`\`+text), c.Flag(`\`+text+"_SIGNED"))
	}
}
