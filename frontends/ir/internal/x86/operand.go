// Package x86 writes one function's x86-64 instructions, as machine code or as GNU assembler text.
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

// mode is a struct of its own because Go keeps only those of up to four fields in registers.
type mode struct {
	kind        kind
	base, index Reg
	scale       uint8 // as a shift
}

// R returns a register operand.
func R(r Reg) Operand { return Operand{mode: mode{kind: register, base: r, index: NoReg, scale: 0}} }

// Imm returns an immediate, which the processor extends with its sign.
func Imm(n int32) Operand {
	return Operand{mode: mode{kind: immediate, base: NoReg, index: NoReg, scale: 0}, number: n}
}

// Mem returns the memory at an offset from a register.
func Mem(base Reg, offset int32) Operand { return Indexed(base, NoReg, 0, offset) }

// Indexed returns the memory at base + index<<scale + offset.
func Indexed(base, index Reg, scale uint8, offset int32) Operand {
	return Operand{mode: mode{kind: memory, base: base, index: index, scale: scale}, number: offset}
}

// Symbol returns the memory at an offset from a local symbol.
func Symbol(id, offset int32) Operand {
	return Operand{mode: mode{kind: symbol, base: NoReg, index: NoReg, scale: 0}, number: offset, target: id}
}

// GOT returns the entry that has a symbol's address. Only a 64-bit Mov may read it.
func GOT(id int32) Operand {
	return Operand{mode: mode{kind: gotEntry, base: NoReg, index: NoReg, scale: 0}, target: id}
}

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

// Negated returns the opposite condition.
func (c Condition) Negated() Condition { return c ^ 1 }
