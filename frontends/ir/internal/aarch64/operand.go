// Package aarch64 writes one function's AArch64 instructions, as machine code or as GNU assembler text.
//
// The code generator makes the same calls on an Assembler for either, and assembling the text gives the same
// instructions as the machine code. Each instruction is a 32-bit word, with its registers in fields of 5 bits:
//
//	a.Arithmetic(aarch64.Add, 8, aarch64.X0, aarch64.SP, aarch64.Imm(16)) // add x0, sp, #16
//
// A size is in bytes: 4 chooses the registers w0 and s0, and 8 chooses x0 and d0. Few numbers fit in an
// instruction, so the caller asks first, with FitsArithmetic, FitsLogical or FitsOffset.
package aarch64

import (
	"fmt"
	"math/bits"
	"strconv"
)

// A Reg is a register. The low 5 bits are its number in the encoding.
type Reg uint8

// The registers. Number 31 means zero in most places, and the stack pointer in the others.
const (
	X0  Reg = 0
	X8  Reg = 8
	X14 Reg = 14
	X15 Reg = 15
	X16 Reg = 16
	X17 Reg = 17
	FP  Reg = 29 // the frame pointer
	LR  Reg = 30 // the return address
	ZR  Reg = 31
	V0  Reg = 32
	V31 Reg = V0 + 31
	SP  Reg = 64 + ZR
)

// Masks of registers in the AAPCS64 convention. Of v8 to v15, a callee keeps only the low 8 bytes.
const (
	CalleeSaved uint64 = 0x3ff<<19 | 0xff<<(V0+8) // x19 to x28, and v8 to v15
	CallerSaved uint64 = ^(CalleeSaved | 1<<FP | 1<<ZR)
)

// IsVector reports whether the register is one of those for floats and vectors.
func (r Reg) IsVector() bool { return V0 <= r && r <= V31 }

// Name spells a register as it is used for so many bytes.
func (r Reg) Name(size uint8) string {
	number := strconv.Itoa(int(r.number()))
	switch {
	case r == SP:
		return "sp"
	case r == ZR:
		number = "zr"
	case r.IsVector():
		return string("bhsdq"[log2(size)]) + number
	}
	if size == 8 {
		return "x" + number
	}
	return "w" + number
}

func (r Reg) number() uint32 { return uint32(r & 31) }

// fields puts three registers where most instructions have them.
func fields(d, n, m Reg) uint32 { return m.number()<<16 | n.number()<<5 | d.number() }

func log2(size uint8) uint32 { return uint32(bits.TrailingZeros8(size)) }

// wide returns the bit that makes an integer instruction work on 8 bytes.
func wide(size uint8) uint32 { return uint32(size/8) << 31 }

// A Shift is a way to shift a register, by its number in the encoding.
type Shift uint8

// The shifts.
const (
	LSL Shift = iota
	LSR
	ASR
	ROR
)

var shiftNames = [...]string{LSL: "lsl", LSR: "lsr", ASR: "asr", ROR: "ror"}

// An Extension says which low bytes of a register count, and whether they are signed. It is its number in the encoding.
type Extension uint8

// Whole takes all 8 bytes.
const Whole Extension = 3

// ExtensionOf returns the extension of an integer of so many bytes.
func ExtensionOf(size uint8, signed bool) Extension {
	if signed {
		return Extension(4 + log2(size))
	}
	return Extension(log2(size))
}

var extensionNames = [...]string{"uxtb", "uxth", "uxtw", "uxtx", "sxtb", "sxth", "sxtw", "sxtx"}

// size returns the bytes that are extended.
func (e Extension) size() uint8 { return 1 << (e & 3) }

type form uint8

const (
	shifted form = iota
	extended
	immediate
)

// An Operand is the second operand of arithmetic, or what is added to the base of an address.
type Operand struct {
	mode
	number int64 // the immediate
}

// mode is a struct of its own for speed: Go keeps a struct in registers only if it has four fields at most.
type mode struct {
	form   form
	reg    Reg
	how    uint8 // a Shift or an Extension
	amount uint8 // of the shift, which after an extension is to the left
}

// R returns a register as it is.
func R(r Reg) Operand { return Shifted(r, LSL, 0) }

// Shifted returns a register shifted by a constant.
func Shifted(r Reg, how Shift, amount uint8) Operand {
	if amount == 0 {
		how = LSL // as the assembler encodes a plain register
	}
	return Operand{mode: mode{form: shifted, reg: r, how: uint8(how), amount: amount}}
}

// Extended returns a register's low bytes, extended and then shifted left by 4 at most. Logical instructions lack this form.
func Extended(r Reg, how Extension, amount uint8) Operand {
	return Operand{mode: mode{form: extended, reg: r, how: uint8(how), amount: amount}}
}

// Imm returns an immediate.
func Imm(n int64) Operand { return Operand{mode: mode{form: immediate}, number: n} }

func (o Operand) text(size uint8) string {
	var text string
	switch {
	case o.form == immediate:
		return fmt.Sprintf("#%d", o.number)
	case o.form == extended:
		text = o.reg.Name(Extension(o.how).size()) + ", " + extensionNames[o.how]
	case o.amount == 0:
		return o.reg.Name(size)
	default:
		text = o.reg.Name(size) + ", " + shiftNames[o.how]
	}
	if o.amount > 0 {
		text += fmt.Sprintf(" #%d", o.amount)
	}
	return text
}

// A Condition is a test of the flags, by its number in the encoding.
type Condition uint8

// The conditions. After a comparison with a NaN, those that hold are NotEqual, AboveEq, Plus, Overflow, Above, Less and LessEq.
const (
	Equal Condition = iota
	NotEqual
	AboveEq
	Below
	Minus
	Plus
	Overflow
	NoOverflow
	Above
	BelowEq
	GreaterEq
	Less
	Greater
	LessEq
)

var conditionNames = [...]string{"eq", "ne", "hs", "lo", "mi", "pl", "vs", "vc", "hi", "ls", "ge", "lt", "gt", "le"}

// Negated returns the opposite condition, which the encoding gives the same number but for the lowest bit.
func (c Condition) Negated() Condition { return c ^ 1 }
