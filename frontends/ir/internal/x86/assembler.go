package x86

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/machine"
)

// An Assembler takes one function after another.
type Assembler struct {
	// Names, if set, makes the output text. It spells a symbol.
	Names func(id int32) string

	function int32
	out      []byte // the code, without its jumps and padding: see layout.go
	marks    []mark
	labels   []int32          // by label: its offset in the finished code
	pool     []uint64         // the constants
	pooled   map[uint64]int32 // their indexes in pool
	tables   []jumpTable
	final    machine.Code // memory that Finish reuses
}

// Start begins a function with n labels. Its symbol keeps its labels apart from those of others.
func (a *Assembler) Start(function int32, labels int) {
	a.function = function
	a.out = a.out[:0]
	a.marks = a.marks[:0]
	a.labels = slices.Grow(a.labels[:0], labels)[:labels]
	clear(a.labels)
	if len(a.pool) > 0 {
		a.pool = nil
		a.pooled = nil
	}
}

// Constant returns 8 bytes of read-only memory.
func (a *Assembler) Constant(bits uint64) Operand {
	entry, ok := a.pooled[bits]
	if !ok {
		if a.pooled == nil {
			a.pooled = map[uint64]int32{}
		}
		entry = int32(len(a.pool))
		a.pool = append(a.pool, bits)
		a.pooled[bits] = entry
	}
	return Operand{mode: withoutRegisters(constant), target: entry}
}

// Emit writes an instruction. One with a single operand has it in dst.
func (a *Assembler) Emit(op Op, size uint8, dst, src Operand) {
	if a.Names != nil {
		a.print(op, size, dst, src)
		return
	}
	e := &encodings[op]
	switch e.form {
	case arithmetic:
		a.arithmetic(e.code, size, dst, src)
	case move:
		a.move(size, dst, src)
	case test:
		a.test(size, dst, src)
	case unary:
		a.integer(0xf7, size, Reg(e.code), false, dst, 0)
	case shift:
		a.shift(Reg(e.code), size, dst, src)
	case toRegister:
		forced := e.source == 1 && src.IsReg() && byteNeedsREX(src.base)
		a.encode(0, rex(size == 8, forced), e.code, dst.base, src, 0)
	case scalar, vector:
		code := e.code
		if !dst.IsReg() {
			code++ // the opcode that stores follows the one that loads
			dst, src = src, dst
		}
		a.encode(prefixOf(op, size), 0, code, dst.base, src, 0)
	default:
		a.other(op, size, dst, src)
	}
}

// Fixed writes an instruction that has no operands to choose.
func (a *Assembler) Fixed(f Fixed) {
	if a.Names != nil {
		a.line("%s", fixed[f].text)
	} else {
		a.out = append(a.out, fixed[f].code...)
	}
}

// MoveWide loads 64 bits.
func (a *Assembler) MoveWide(r Reg, bits uint64) {
	if a.Names != nil {
		a.line("movabsq $%d, %s", int64(bits), registerName(r, 8))
		return
	}
	a.opcodeWithRegister(rex(true, false), 0xb8, r)
	a.out = binary.LittleEndian.AppendUint64(a.out, bits)
}

// Multiply sets a register to src times n.
func (a *Assembler) Multiply(size uint8, r Reg, src Operand, n int32) {
	if a.Names != nil {
		a.line("imul%c $%d, %s, %s", suffix(size), n, a.appendOperand(nil, src, size), registerName(r, size))
		return
	}
	opcode := uint16(0x69)
	width := uint8(4)
	if isByte(n) {
		opcode = 0x6b
		width = 1
	}
	a.encode(0, rex(size == 8, false), opcode, r, src, width)
	a.immediate(width, n)
}

// Set makes a register's low byte 1 if the condition holds, and else 0.
func (a *Assembler) Set(c Condition, r Reg) {
	if a.Names != nil {
		a.line("set%s %s", conditionNames[c], registerName(r, 1))
	} else {
		a.encode(0, rex(false, byteNeedsREX(r)), 0x0f90+uint16(c), 0, R(r), 0)
	}
}

// MoveIf copies 64 bits if the condition holds.
func (a *Assembler) MoveIf(c Condition, r Reg, src Operand) {
	if a.Names != nil {
		a.line("cmov%s %s, %s", conditionNames[c], a.appendOperand(nil, src, 8), registerName(r, 8))
	} else {
		a.encode(0, rex(true, false), 0x0f40+uint16(c), r, src, 0)
	}
}

// Push pushes a register.
func (a *Assembler) Push(r Reg) { a.stack("pushq", 0x50, r) }

// Pop pops a register.
func (a *Assembler) Pop(r Reg) { a.stack("popq", 0x58, r) }

func (a *Assembler) stack(name string, opcode byte, r Reg) {
	if a.Names != nil {
		a.line("%s %s", name, registerName(r, 8))
	} else {
		a.opcodeWithRegister(0, opcode, r)
	}
}

// Call calls a symbol.
func (a *Assembler) Call(id int32) {
	if a.Names != nil {
		a.line("call %s@PLT", a.Names(id))
		return
	}
	a.out = append(a.out, 0xe8)
	a.relocate(toFunction, id, 0)
}

// Bytes writes machine code as it is.
func (a *Assembler) Bytes(code string) {
	if a.Names != nil {
		a.out = machine.AppendBytes(a.out, []byte(code))
	} else {
		a.out = append(a.out, code...)
	}
}

func (a *Assembler) line(format string, args ...any) {
	a.out = append(a.out, '\t')
	a.out = fmt.Appendf(a.out, format, args...)
	a.out = append(a.out, '\n')
}
