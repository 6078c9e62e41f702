// Package x86 writes one function's x86-64 instructions, as machine code or as GNU assembler text.
//
// The code generator makes the same calls on an Assembler for either, and assembling the text gives the
// same instructions as the machine code. Operands are in Intel's order, with the destination first:
//
//	a.Emit(x86.Add, 8, x86.R(x86.RAX), x86.Mem(x86.RSP, 16)) // addq 16(%rsp), %rax
package x86

// A Reg is a register, by its number in the encoding; the xmm registers follow the others.
type Reg uint8

// The registers.
const (
	RAX Reg = iota
	RCX
	RDX
	RBX
	RSP
	RBP
	RSI
	RDI
	R8
	R9
	R10
	R11
	R12
	R13
	R14
	R15
	XMM0
	XMM1
	XMM14 Reg = XMM0 + 14
	XMM15 Reg = XMM0 + 15
	NoReg Reg = 0xff
)

// Masks of registers in the System V convention.
const (
	CalleeSaved = 1<<RBX | 1<<RBP | 1<<R12 | 1<<R13 | 1<<R14 | 1<<R15
	CallerSaved = 1<<32 - 1 - CalleeSaved - 1<<RSP
)

// IsVector reports whether the register is an xmm.
func (r Reg) IsVector() bool { return r >= XMM0 }

type kind uint8

const (
	absent kind = iota
	register
	immediate
	memory
	symbol   // the memory at a symbol
	gotEntry // the memory that holds a symbol's address
	constant // an entry in the function's pool
)

// An Operand is a register, an immediate or a place in memory. The zero Operand is none.
type Operand struct {
	mode
	number int32 // the immediate or the displacement
	target int32 // the symbol or the pool's entry
}

// mode is a struct of its own for speed: Go keeps a struct in registers only if it has four fields at most.
type mode struct {
	kind        kind
	base, index Reg
	scale       uint8 // as a shift
}

// withoutRegisters returns the mode of an operand that names no register.
func withoutRegisters(k kind) mode { return mode{kind: k, base: NoReg, index: NoReg} }

// R returns a register operand.
func R(r Reg) Operand { return Operand{mode: mode{kind: register, base: r, index: NoReg}} }

// Imm returns an immediate, which the processor extends with its sign.
func Imm(n int32) Operand { return Operand{mode: withoutRegisters(immediate), number: n} }

// Mem returns the memory at an offset from a register.
func Mem(base Reg, offset int32) Operand { return Indexed(base, NoReg, 0, offset) }

// Indexed returns the memory at base + index<<scale + offset.
func Indexed(base, index Reg, scale uint8, offset int32) Operand {
	return Operand{mode: mode{kind: memory, base: base, index: index, scale: scale}, number: offset}
}

// Symbol returns the memory at an offset from a local symbol.
func Symbol(id, offset int32) Operand {
	return Operand{mode: withoutRegisters(symbol), number: offset, target: id}
}

// GOT returns the entry that has a symbol's address. Only a 64-bit Mov may read it.
func GOT(id int32) Operand { return Operand{mode: withoutRegisters(gotEntry), target: id} }

// IsReg reports whether the operand is a register.
func (o Operand) IsReg() bool { return o.kind == register }

// IsImm reports whether the operand is an immediate.
func (o Operand) IsImm() bool { return o.kind == immediate }

// Reg returns a register operand's register.
func (o Operand) Reg() Reg { return o.base }

// Imm returns an immediate's value.
func (o Operand) Imm() int32 { return o.number }

// Reads reports whether the operand is the register, or has it in its address.
func (o Operand) Reads(r Reg) bool { return o.base == r || o.index == r }

// A Condition is a test of the flags, by its number in the encoding.
type Condition uint8

// The conditions.
const (
	Below Condition = iota + 2
	AboveEq
	Equal
	NotEqual
	BelowEq
	Above
	Sign
	NoSign
	Parity
	NoParity
	Less
	GreaterEq
	LessEq
	Greater
	Always
)

// Negated returns the opposite condition, which the encoding gives the same number but for the lowest bit. Always has none.
func (c Condition) Negated() Condition { return c ^ 1 }
