package x86

import "encoding/binary"

func prefixOf(op Op, size uint8) byte {
	switch {
	case encodings[op].form == vector, op == FCompare && size == 4:
		return 0
	case op == FCompare:
		return 0x66
	case size == 4:
		return 0xf3
	default:
		return 0xf2
	}
}

func (a *Assembler) other(op Op, size uint8, dst, src Operand) {
	code := encodings[op].code
	switch op {
	case MovBits:
		if !dst.base.IsVector() {
			code, dst, src = code+0x10, src, dst
		}
		a.encode(0x66, rex(size == 8, false), code, dst.base, src, 0)
	case Int64ToF, FToInt64:
		a.encode(prefixOf(op, size), rex(true, false), code, dst.base, src, 0)
	case X87Load, X87Store:
		a.encode(0, 0, 0xd9+uint16(size-4), Reg(code), dst, 0)
	default:
		a.encode(0, 0, 0xff, Reg(code), dst, 0)
	}
}

func isByte(n int32) bool { return n == int32(int8(n)) }

func (a *Assembler) arithmetic(row uint16, size uint8, dst, src Operand) {
	width := min(size, 4)
	switch {
	case src.IsReg():
		a.integer(8*row+1, size, src.base, true, dst, 0)
	case !src.IsImm():
		a.integer(8*row+3, size, dst.base, true, src, 0)
	case size > 1 && isByte(src.number):
		a.integer(0x83, size, Reg(row), false, dst, 1)
		a.immediate(1, src.number)
	case dst == R(RAX):
		a.accumulator(byte(8*row+5), size, src.number)
	default:
		a.integer(0x81, size, Reg(row), false, dst, width)
		a.immediate(width, src.number)
	}
}

func (a *Assembler) move(size uint8, dst, src Operand) {
	switch {
	case src.IsReg():
		a.integer(0x89, size, src.base, true, dst, 0)
	case !src.IsImm():
		a.integer(0x8b, size, dst.base, true, src, 0)
	case dst.IsReg() && size == 4:
		a.opcodeWithRegister(0, 0xb8, dst.base)
		a.immediate(4, src.number)
	default:
		a.integer(0xc7, size, 0, false, dst, min(size, 4))
		a.immediate(min(size, 4), src.number)
	}
}

func (a *Assembler) test(size uint8, dst, src Operand) {
	switch {
	case src.IsReg():
		a.integer(0x85, size, src.base, true, dst, 0)
	case !src.IsImm():
		a.integer(0x85, size, dst.base, true, src, 0)
	case dst == R(RAX):
		a.accumulator(0xa9, size, src.number)
	default:
		a.integer(0xf7, size, 0, false, dst, min(size, 4))
		a.immediate(min(size, 4), src.number)
	}
}

func (a *Assembler) shift(extension Reg, size uint8, dst, count Operand) {
	switch {
	case count.IsReg():
		a.integer(0xd3, size, extension, false, dst, 0)
	case count.number == 1:
		a.integer(0xd1, size, extension, false, dst, 0)
	default:
		a.integer(0xc1, size, extension, false, dst, 1)
		a.immediate(1, count.number)
	}
}

// accumulator writes the short form that an operation has for rax and an immediate.
func (a *Assembler) accumulator(opcode, size uint8, n int32) {
	switch size {
	case 1:
		opcode--
	case 2:
		a.out = append(a.out, 0x66)
	case 8:
		a.out = append(a.out, rex(true, false))
	}
	a.out = append(a.out, opcode)
	a.immediate(min(size, 4), n)
}

// integer encodes an instruction whose opcode for bytes is one less than the given one.
func (a *Assembler) integer(opcode uint16, size uint8, reg Reg, isRegister bool, rm Operand, immediateBytes uint8) {
	switch size {
	case 1: // without a REX, 4 to 7 would be ah to bh
		a.encode(0, rex(false, isRegister && reg >= RSP || rm.IsReg() && rm.base >= RSP), opcode-1, reg, rm, immediateBytes)
	case 2:
		a.encode(0x66, 0, opcode, reg, rm, immediateBytes)
	default:
		a.encode(0, rex(size == 8, false), opcode, reg, rm, immediateBytes)
	}
}

func rex(wide, forced bool) byte {
	if wide {
		return 0x48
	}
	if forced {
		return 0x40
	}
	return 0
}

// opcodeWithRegister writes an opcode that has its register in its low bits.
func (a *Assembler) opcodeWithRegister(rex, opcode byte, r Reg) {
	if r >= R8 {
		rex |= 0x41
	}
	if rex != 0 {
		a.out = append(a.out, rex)
	}
	a.out = append(a.out, opcode|byte(r&7))
}

func (a *Assembler) immediate(size uint8, n int32) {
	a.out = binary.LittleEndian.AppendUint32(a.out, uint32(n))[:len(a.out)+int(size)]
}

// encode writes all of an instruction but its immediate.
func (a *Assembler) encode(prefix, rex byte, opcode uint16, reg Reg, rm Operand, immediateBytes uint8) {
	out := a.out
	if prefix != 0 {
		out = append(out, prefix)
	}
	if reg&8 != 0 {
		rex |= 0x44
	}
	if rm.index != NoReg && rm.index&8 != 0 {
		rex |= 0x42
	}
	if rm.base != NoReg && rm.base&8 != 0 {
		rex |= 0x41
	}
	if rex != 0 {
		out = append(out, rex)
	}
	if opcode > 0xff {
		out = append(out, byte(opcode>>8))
	}
	out = append(out, byte(opcode))
	modrm := byte(reg&7) << 3
	a.out = out
	switch rm.kind {
	case register:
		a.out = append(a.out, 0xc0|modrm|byte(rm.base&7))
	case memory:
		a.address(modrm, rm)
	default:
		a.out = append(a.out, modrm|5)
		a.relocate([...]RelocationKind{
			symbol:   ToSymbol,
			gotEntry: ToGOT,
			constant: ToPool,
		}[rm.kind], rm.target, rm.number-int32(immediateBytes))
	}
}

func (a *Assembler) address(modrm byte, rm Operand) {
	base := byte(rm.base & 7)
	width := uint8(0)
	if !isByte(rm.number) {
		modrm = modrm | 0x80
		width = 4
	} else if rm.number != 0 || base == byte(RBP) {
		modrm = modrm | 0x40
		width = 1
	}
	switch {
	case rm.index != NoReg:
		a.out = append(a.out, modrm|4, rm.scale<<6|byte(rm.index&7)<<3|base)
	case base == byte(RSP):
		a.out = append(a.out, modrm|4, 0x24)
	default:
		a.out = append(a.out, modrm|base)
	}
	a.immediate(width, rm.number)
}

// relocate leaves 4 bytes for a distance that the linker knows.
func (a *Assembler) relocate(kind RelocationKind, target, addend int32) {
	a.marks = append(a.marks, mark{
		kind:   relocationMark,
		at:     int32(len(a.out)),
		detail: uint8(kind),
		target: target,
		number: addend - 4,
	})
	a.immediate(4, 0)
}
