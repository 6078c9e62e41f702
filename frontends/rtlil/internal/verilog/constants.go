package verilog

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/backend"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// attributes writes those that mean something to the next tool, each on a line of its own.
func (w writer) attributes(indent string, attributes netlist.Properties) {
	for _, a := range attributes {
		if !w.writesAttribute(a) {
			continue
		}
		w.Put(indent)
		start := len(w.Buf)
		w.Put("(* ")
		w.identifier(a.Name)
		w.Put(" = ")
		w.parameter(a.Value)
		w.Put(" *)")
		if w.options.Yosys.GetAttr2Comment() {
			text := bytes.ReplaceAll(w.Buf[start+2:len(w.Buf)-2], []byte("*/"), []byte("* /"))
			w.Buf = append(append(w.Buf[:start], "/*"...), text...)
			w.Put("*/")
		}
		w.Put("\n")
	}
}

func (w writer) writesAttribute(a netlist.Property) bool {
	switch a.Name {
	case initAttribute, `\cells_not_processed`, `\module_not_derived`, `\dynports`:
		return false
	case `\src`, `\hdlname`:
		if w.options.Yosys == nil {
			return false
		}
	}
	return a.Name[0] == '\\' && !w.options.Yosys.GetNoattr()
}

// parameter writes the value of one, or of an attribute. That has to be a plain literal, so it is never in pieces if it is signed.
func (w writer) parameter(c logic.Constant) {
	isSigned := c.Flags&logic.Signed != 0
	switch {
	case c.Flags&logic.Real != 0 && c.Text != "" && strings.Trim(c.Text, "0123456789.eE+-") == "":
		w.Put(c.Text)
	case c.Form == logic.String && (c.Text == "" || !w.options.Yosys.GetNostr()):
		w.Buf = backend.AppendString(w.Buf, c.Text)
	case c.Width() == 0:
		w.Put("1'b0")
	case c.Form == logic.Integer && w.options.Yosys.GetDecimal():
		w.Int(c.Int())
	case isSigned:
		w.literal(c, 0, c.Width(), true)
	default:
		w.constant(c, 0, c.Width())
	}
}

// constant writes width bits from bit low. Tools limit the length of a token, so a long one is in pieces.
func (w writer) constant(c logic.Constant, low, width int) {
	const maxDigits = 1024
	if width <= maxDigits {
		w.literal(c, low, width, false)
		return
	}
	w.Put("{")
	for ; width > maxDigits; width -= maxDigits {
		w.literal(c, low+width-maxDigits, maxDigits, false)
		w.Put(", ")
	}
	w.literal(c, low, width, false)
	w.Put("}")
}

// literal writes width bits from bit low as one token, with x for the states that Verilog lacks.
func (w writer) literal(c logic.Constant, low, width int, isSigned bool) {
	digits := c.AppendDigits(w.Scratch[:0], low, width)
	w.Scratch = digits
	isNumber := true
	for i, digit := range digits {
		isNumber = isNumber && digit <= '1' && digit != '-'
		if digit == 'm' || digit == '-' {
			digits[i] = 'x'
		}
	}
	if isNumber && width == 32 && !w.options.Yosys.GetNodec() && (isSigned || digits[0] == '0') {
		w.decimal(int32(valueOf(digits)), isSigned)
		return
	}
	w.Int(width)
	w.Put("'")
	if isSigned {
		w.Put("s")
	}
	if !isNumber || width == 1 || w.options.Yosys.GetNohex() {
		w.Put("b")
		if !isNumber && bytes.Count(digits, digits[:1]) == width {
			digits = digits[:1] // an x or a z is extended to the width
		}
		w.Buf = append(w.Buf, digits...)
		return
	}
	w.Put("h")
	for size := (width-1)%4 + 1; len(digits) > 0; size = 4 {
		w.Buf = strconv.AppendUint(w.Buf, uint64(valueOf(digits[:size])), 16)
		digits = digits[size:]
	}
}

func valueOf(binaryDigits []byte) (n uint32) {
	for _, digit := range binaryDigits {
		n = n<<1 | uint32(digit-'0')
	}
	return n
}

func (w writer) decimal(n int32, isSigned bool) {
	if n < 0 {
		w.Put("-")
	}
	if isSigned {
		w.Put("32'sd")
	} else {
		w.Put("32'd")
	}
	w.Int(max(int(n), -int(n)))
}

func (w writer) initialValue(c logic.Constant, low, width int) {
	if !isUnknown(c, low, width) {
		w.Put(" = ")
		w.constant(c, low, width)
	}
}

func isUnknown(c logic.Constant, low, width int) bool {
	for i := low; i < min(low+width, c.Width()); i++ {
		if c.Bit(i) != logic.Unknown {
			return false
		}
	}
	return true
}
