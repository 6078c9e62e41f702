// Package logic has RTLIL's constants, for both the syntax and the netlist.
package logic

import "strings"

// A State is the value of a constant bit.
type State uint8

// The states, in the order of Digits.
const (
	Zero State = iota
	One
	Unknown
	HighZ
	Marked
	DontCare
	StateCount
)

// Digits has the character of each State.
const Digits = "01xzm-"

// A Form is how a constant is written.
type Form uint8

// The forms.
const (
	Absent  Form = iota // a module's parameter with no default
	Integer             // 32 bits
	Bits
	String
)

// Flags qualify a parameter's value.
type Flags uint8

// The flags.
const (
	Signed Flags = 1 << iota
	Real
	Unsized
)

// A Constant keeps its text as it is written, so a wide one costs nothing until its bits are needed.
type Constant struct {
	// Text is the bytes of a String, or the digits of Bits, most significant first and perhaps too few or too many.
	Text string
	// Number is the value of an Integer, or the width of Bits.
	Number int32
	Form   Form
	Flags  Flags
}

// Int returns an Integer.
func Int(n int) Constant { return Constant{Form: Integer, Number: int32(n)} }

// Text returns a String.
func Text(text string) Constant { return Constant{Form: String, Text: text} }

// Flag returns one bit.
func Flag(set bool) Constant {
	if set {
		return Vector([]State{One})
	}
	return Vector([]State{Zero})
}

// Vector returns Bits, from the least significant up.
func Vector(states []State) Constant {
	digits := make([]byte, len(states))
	for i, s := range states {
		digits[len(states)-1-i] = Digits[s]
	}
	return Constant{Form: Bits, Text: string(digits), Number: int32(len(states))}
}

// Width returns the number of bits.
func (c Constant) Width() int {
	switch c.Form {
	case Integer:
		return 32
	case String:
		return 8 * len(c.Text)
	}
	return int(c.Number)
}

// Bit returns bit i, or Zero past the width. Where Bits has too few digits, it is padded as in
// Verilog: with 0 after a leading 0 or 1, and otherwise with its leading digit.
func (c Constant) Bit(i int) State {
	switch {
	case i >= c.Width():
		return Zero
	case c.Form == Integer:
		return State(c.Number >> i & 1)
	case c.Form == String:
		return State(c.Text[len(c.Text)-1-i/8] >> (i % 8) & 1)
	case i < len(c.Text):
		return stateOf(c.Text[len(c.Text)-1-i])
	case c.Text == "":
		return Unknown
	case c.Text[0] == '1':
		return Zero
	}
	return stateOf(c.Text[0])
}

func stateOf(digit byte) State {
	if digit == '0' || digit == '1' {
		return State(digit - '0')
	}
	return State(strings.IndexByte(Digits, digit))
}

// Int returns the low 32 bits as Yosys reads them: whatever is not 1 is 0.
func (c Constant) Int() int {
	if c.Form == Integer {
		return int(c.Number)
	}
	return int(int32(c.Field(0, 32)))
}

// Field returns the unsigned number in width bits from bit low.
func (c Constant) Field(low, width int) (n int) {
	for i := range min(width, c.Width()-low, 62) {
		if c.Bit(low+i) == One {
			n |= 1 << i
		}
	}
	return n
}

// True reports whether any bit is 1.
func (c Constant) True() bool {
	switch c.Form {
	case Integer:
		return c.Number != 0
	case String:
		return strings.Trim(c.Text, "\x00") != ""
	}
	return strings.Contains(c.Text[max(0, len(c.Text)-c.Width()):], "1")
}

var nibbles = [16]string{
	"0000", "0001", "0010", "0011", "0100", "0101", "0110", "0111", "1000", "1001", "1010", "1011", "1100", "1101", "1110", "1111",
}

// AppendDigits appends width bits from bit low, most significant first.
func (c Constant) AppendDigits(buf []byte, low, width int) []byte {
	if c.Form == Bits && low+width <= min(len(c.Text), c.Width()) {
		return append(buf, c.Text[len(c.Text)-low-width:len(c.Text)-low]...)
	}
	if c.Form == Integer && low == 0 && width == 32 {
		for shift := 28; shift >= 0; shift -= 4 {
			buf = append(buf, nibbles[c.Number>>shift&15]...)
		}
		return buf
	}
	for i := low + width - 1; i >= low; i-- {
		buf = append(buf, Digits[c.Bit(i)])
	}
	return buf
}

// A Direction says how a wire or a cell's port is driven. It is a set: InOut is Input|Output.
type Direction uint8

// The directions. A wire that is not a port, or a port of an unknown cell, has none.
const (
	Input Direction = 1 + iota
	Output
	InOut
)

func (d Direction) String() string { return [...]string{"", "input", "output", "inout"}[d] }

// A Trigger is the event of a process's sync rule.
type Trigger uint8

// The triggers.
const (
	Low Trigger = iota
	High
	PosEdge
	NegEdge
	AnyEdge
	Always
	Global
	Init
	TriggerCount
)

// HasSignal reports whether a rule with this trigger names a signal.
func (t Trigger) HasSignal() bool { return t < Always }

func (t Trigger) String() string {
	return [...]string{"low", "high", "posedge", "negedge", "edge", "always", "global", "init"}[t]
}
