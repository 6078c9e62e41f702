package aarch64

import (
	"fmt"
	"math"
)

// An Op is an instruction's name, and its word with all fields zero.
type Op struct {
	name string
	code uint32
}

// The operations for Arithmetic. The last two only set the flags, so their destination must be ZR.
var (
	Add            = Op{"add", 0x00000000}
	Sub            = Op{"sub", 0x40000000}
	Compare        = Op{"cmp", 0x60000000}
	CompareNegated = Op{"cmn", 0x20000000}
)

// The operations for Logical. Test only sets the flags, and OrNot takes no immediate.
var (
	And   = Op{"and", 0x00000000}
	Or    = Op{"orr", 0x20000000}
	Xor   = Op{"eor", 0x40000000}
	Test  = Op{"tst", 0x60000000}
	OrNot = Op{"orn", 0x20200000}
)

// The operations for Binary, on integers. The high halves of products are only for 8 bytes.
var (
	Mul             = Op{"mul", 0x1b007c00}
	UnsignedMulHigh = Op{"umulh", 0x9bc07c00}
	SignedMulHigh   = Op{"smulh", 0x9b407c00}
	UnsignedDiv     = Op{"udiv", 0x1ac00800}
	SignedDiv       = Op{"sdiv", 0x1ac00c00}
)

// The operations for Accumulate.
var (
	MulAdd = Op{"madd", 0x1b000000}
	MulSub = Op{"msub", 0x1b008000}
)

// Arithmetic adds, subtracts or compares. Unless m is a shifted register, n may be SP but not ZR.
func (a *Assembler) Arithmetic(op Op, size uint8, d, n Reg, m Operand) {
	word := op.code | wide(size) | fields(d, n, m.reg)
	switch {
	case a.Names != nil:
		a.printOperation(op, size, d, n, m.text(size))
	case m.form == immediate:
		a.word(word | 0x11000000 | arithmeticImmediate(m.number))
	case m.form == extended:
		a.word(word | 0x0b200000 | uint32(m.how)<<13 | uint32(m.amount)<<10)
	default:
		a.word(word | 0x0b000000 | m.shiftFields())
	}
}

// Logical combines bits.
func (a *Assembler) Logical(op Op, size uint8, d, n Reg, m Operand) {
	word := op.code | wide(size) | fields(d, n, m.reg)
	mask := uint64(m.number) & (math.MaxUint64 >> (64 - 8*size))
	switch {
	case a.Names != nil && m.form == immediate:
		a.printOperation(op, size, d, n, fmt.Sprintf("#%#x", mask))
	case a.Names != nil:
		a.printOperation(op, size, d, n, m.text(size))
	case m.form == immediate:
		field, _ := logicalImmediate(mask, size)
		a.word(word | 0x12000000 | field)
	default:
		a.word(word | 0x0a000000 | m.shiftFields())
	}
}

func (o Operand) shiftFields() uint32 { return uint32(o.how)<<22 | uint32(o.amount)<<10 }

func (a *Assembler) printOperation(op Op, size uint8, d, n Reg, m string) {
	switch {
	case d == ZR:
		a.instruction("%s %s, %s", op.name, n.Name(size), m)
	case n == ZR && op == Sub:
		a.instruction("neg %s, %s", d.Name(size), m)
	case n == ZR && op == OrNot:
		a.instruction("mvn %s, %s", d.Name(size), m)
	default:
		a.instruction("%s %s, %s, %s", op.name, d.Name(size), n.Name(size), m)
	}
}

// Binary applies an operation to two registers, of either kind.
func (a *Assembler) Binary(op Op, size uint8, d, n, m Reg) {
	if a.Names != nil {
		a.instruction("%s %s, %s, %s", op.name, d.Name(size), n.Name(size), m.Name(size))
	} else {
		a.word(op.code | sizeBit(d, size) | fields(d, n, m))
	}
}

func sizeBit(r Reg, size uint8) uint32 {
	if r.IsVector() {
		return double(size)
	}
	return wide(size)
}

// Accumulate sets d to sum plus or minus n times m.
func (a *Assembler) Accumulate(op Op, size uint8, d, n, m, sum Reg) {
	if a.Names != nil {
		a.instruction("%s %s, %s, %s, %s", op.name, d.Name(size), n.Name(size), m.Name(size), sum.Name(size))
	} else {
		a.word(op.code | wide(size) | fields(d, n, m) | sum.number()<<10)
	}
}

// ShiftBy shifts by a register, modulo the width.
func (a *Assembler) ShiftBy(how Shift, size uint8, d, n, count Reg) {
	a.Binary(Op{shiftNames[how], 0x1ac02000 | uint32(how)<<10}, size, d, n, count)
}

// Shift shifts by a constant that is below the width.
func (a *Assembler) Shift(how Shift, size uint8, d, n Reg, count uint8) {
	last := 8*size - 1
	switch {
	case a.Names != nil:
		a.instruction("%s %s, %s, #%d", shiftNames[how], d.Name(size), n.Name(size), count)
	case how == ROR:
		a.word(0x13800000 | wide(size) | double(size) | fields(d, n, n) | uint32(count)<<10)
	case how == LSL:
		a.bitfield(false, size, d, n, -count&last, last-count)
	default:
		a.bitfield(how == ASR, size, d, n, count, last)
	}
}

// Extract takes so many bits from the lowest on, and extends them.
func (a *Assembler) Extract(signed bool, size uint8, d, n Reg, lowest, count uint8) {
	switch {
	case a.Names == nil:
		a.bitfield(signed, size, d, n, lowest, lowest+count-1)
	case signed:
		a.instruction("sbfx %s, %s, #%d, #%d", d.Name(size), n.Name(size), lowest, count)
	default:
		a.instruction("ubfx %s, %s, #%d, #%d", d.Name(size), n.Name(size), lowest, count)
	}
}

// bitfield writes the instruction behind shifts and extractions. It keeps the bits up to the highest, and rotates them right.
func (a *Assembler) bitfield(signed bool, size uint8, d, n Reg, rotation, highest uint8) {
	code := uint32(0x53000000)
	if signed {
		code = 0x13000000
	}
	a.word(code | wide(size) | double(size) | uint32(rotation)<<16 | uint32(highest)<<10 | fields(d, n, 0))
}

// Select sets d to n if the condition holds, and else to m. The registers may be of either kind.
func (a *Assembler) Select(c Condition, d, n, m Reg) {
	op := Op{"csel", 0x9a800000}
	if d.IsVector() {
		op = Op{"fcsel", 0x1e600c00}
	}
	if a.Names != nil {
		a.instruction("%s %s, %s, %s, %s", op.name, d.Name(8), n.Name(8), m.Name(8), conditionNames[c])
	} else {
		a.word(op.code | uint32(c)<<12 | fields(d, n, m))
	}
}

// Set makes a register 1 if the condition holds, and else 0.
func (a *Assembler) Set(c Condition, d Reg) {
	if a.Names != nil {
		a.instruction("cset %s, %s", d.Name(4), conditionNames[c])
	} else {
		a.word(0x1a800400 | uint32(c.Negated())<<12 | fields(d, ZR, ZR))
	}
}

// Move copies 8 bytes between any two registers.
func (a *Assembler) Move(d, n Reg) {
	op := Op{"fmov", 0}
	switch {
	case d.IsVector() && n.IsVector():
		op.code = 0x1e604000 | fields(d, n, 0)
	case d.IsVector():
		op.code = 0x9e670000 | fields(d, n, 0)
	case n.IsVector():
		op.code = 0x9e660000 | fields(d, n, 0)
	case d == SP || n == SP:
		op = Op{"mov", 0x91000000 | fields(d, n, 0)} // adds 0
	default:
		op = Op{"mov", 0xaa000000 | fields(d, ZR, n)} // an "or" with zero
	}
	if a.Names != nil {
		a.instruction("%s %s, %s", op.name, d.Name(8), n.Name(8))
	} else {
		a.word(op.code)
	}
}
