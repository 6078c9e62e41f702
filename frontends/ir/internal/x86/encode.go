package x86

// An instruction has these parts, of which only the opcode is always there:
//
//	prefix  REX  opcode  ModRM  SIB  displacement  immediate
//
// ModRM names two operands. One, called reg, is a register, or for an instruction with a single operand three more
// bits of the opcode. The other, called rm, is a register or memory. SIB follows for memory that has an index or is
// based on rsp. These bytes have three bits for a register, and REX holds the fourth bit of each, and a bit that
// makes the operation 64 bits wide. So "add [rsp+16], r9" is 4C 01 4C 24 10.
//
// Where there are several encodings, this file takes the one that the GNU assembler does, so that the text and the object agree.

import "encoding/binary"

// The prefixes.
const (
	operandSizePrefix = 0x66 // for 16 bits, and part of some xmm opcodes
	singlePrefix      = 0xf3
	doublePrefix      = 0xf2
)

// REX bytes, which may be combined with "|".
const (
	rexPlain = 0x40
	rexBase  = 0x41 // the fourth bit of rm, or of SIB's base
	rexIndex = 0x42
	rexReg   = 0x44
	rexWide  = 0x48
)

// Parts of a ModRM byte. Its top two bits say what kind of operand rm is, and two values of its low three are special.
const (
	modDisplacement8  = 0x40
	modDisplacement32 = 0x80
	modRegister       = 0xc0
	rmSIB             = 4 // the number of rsp and r12
	rmRIPRelative     = 5 // with no displacement; the number of rbp and r13
)

// prefixOf returns the prefix that tells an xmm instruction the size of its floats, or 0 for none.
func prefixOf(op Op, size uint8) byte {
	switch {
	case encodings[op].form == vector, op == FCompare && size == 4:
		return 0
	case op == FCompare:
		return operandSizePrefix
	case size == 4:
		return singlePrefix
	default:
		return doublePrefix
	}
}

func (a *Assembler) other(op Op, size uint8, dst, src Operand) {
	code := encodings[op].code
	switch op {
	case MovBits:
		if !dst.base.IsVector() {
			code += 0x10 // the opcode for the other direction
			dst, src = src, dst
		}
		a.encode(operandSizePrefix, rex(size == 8, false), code, dst.base, src, 0)
	case Int64ToF, FToInt64:
		a.encode(prefixOf(op, size), rex(true, false), code, dst.base, src, 0)
	case X87Load, X87Store:
		opcode := uint16(0xd9)
		if size == 8 {
			opcode = 0xdd
		}
		a.encode(0, 0, opcode, Reg(code), dst, 0)
	default:
		a.encode(0, 0, 0xff, Reg(code), dst, 0)
	}
}

func isByte(n int32) bool { return n == int32(int8(n)) }

// arithmetic encodes one of the eight operations from add to cmp. Each has a row of 8 opcodes for
// its forms with registers, and they share the opcodes for immediates, in which the row takes the place of reg.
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
		a.out = append(a.out, operandSizePrefix)
	case 8:
		a.out = append(a.out, rex(true, false))
	}
	a.out = append(a.out, opcode)
	a.immediate(min(size, 4), n)
}

// integer encodes an integer instruction of any size. The opcode is that for 2 to 8 bytes; that for 1 byte is one less.
// IsRegister says whether reg is a register, and not part of the opcode.
func (a *Assembler) integer(opcode uint16, size uint8, reg Reg, isRegister bool, rm Operand, immediateBytes uint8) {
	switch size {
	case 1:
		forced := isRegister && byteNeedsREX(reg) || rm.IsReg() && byteNeedsREX(rm.base)
		a.encode(0, rex(false, forced), opcode-1, reg, rm, immediateBytes)
	case 2:
		a.encode(operandSizePrefix, 0, opcode, reg, rm, immediateBytes)
	default:
		a.encode(0, rex(size == 8, false), opcode, reg, rm, immediateBytes)
	}
}

// byteNeedsREX reports whether naming a register's low byte takes a REX. Without one, 4 to 7 mean ah, ch, dh and bh.
func byteNeedsREX(r Reg) bool { return r >= RSP }

// rex returns the REX byte that an instruction needs whatever its registers, or 0.
func rex(wide, forced bool) byte {
	switch {
	case wide:
		return rexWide
	case forced:
		return rexPlain
	default:
		return 0
	}
}

// opcodeWithRegister writes an opcode that has its register in its low bits.
func (a *Assembler) opcodeWithRegister(rex, opcode byte, r Reg) {
	if r >= R8 {
		rex |= rexBase
	}
	if rex != 0 {
		a.out = append(a.out, rex)
	}
	a.out = append(a.out, opcode|byte(r&7))
}

// immediate writes the low bytes of n.
func (a *Assembler) immediate(size uint8, n int32) {
	end := len(a.out) + int(size)
	a.out = binary.LittleEndian.AppendUint32(a.out, uint32(n))
	a.out = a.out[:end]
}

var relocationKinds = [...]relocationKind{symbol: toSymbol, gotEntry: toGOT, constant: toPool}

// encode writes all of an instruction but its immediate. It needs the size of that, since an address
// relative to rip counts from the end of the instruction.
func (a *Assembler) encode(prefix, rex byte, opcode uint16, reg Reg, rm Operand, immediateBytes uint8) {
	out := a.out
	if prefix != 0 {
		out = append(out, prefix)
	}
	if reg&8 != 0 {
		rex |= rexReg
	}
	if rm.index != NoReg && rm.index&8 != 0 {
		rex |= rexIndex
	}
	if rm.base != NoReg && rm.base&8 != 0 {
		rex |= rexBase
	}
	if rex != 0 {
		out = append(out, rex)
	}
	if opcode > 0xff {
		out = append(out, byte(opcode>>8))
	}
	out = append(out, byte(opcode))
	a.out = out

	modrm := byte(reg&7) << 3
	switch rm.kind {
	case register:
		a.out = append(a.out, modRegister|modrm|byte(rm.base&7))
	case memory:
		a.address(modrm, rm)
	default:
		a.out = append(a.out, modrm|rmRIPRelative)
		a.relocate(relocationKinds[rm.kind], rm.target, rm.number-int32(immediateBytes))
	}
}

// address completes a ModRM byte for memory, and writes it with its SIB and its displacement.
func (a *Assembler) address(modrm byte, rm Operand) {
	base := byte(rm.base & 7)
	displacementBytes := uint8(0)
	if !isByte(rm.number) {
		modrm |= modDisplacement32
		displacementBytes = 4
	} else if rm.number != 0 || base == rmRIPRelative {
		modrm |= modDisplacement8
		displacementBytes = 1
	}
	switch {
	case rm.index != NoReg:
		sib := rm.scale<<6 | byte(rm.index&7)<<3 | base
		a.out = append(a.out, modrm|rmSIB, sib)
	case base == rmSIB:
		const baseOnly = 0x24
		a.out = append(a.out, modrm|rmSIB, baseOnly)
	default:
		a.out = append(a.out, modrm|base)
	}
	a.immediate(displacementBytes, rm.number)
}

// relocate leaves 4 bytes for a distance that the linker knows.
func (a *Assembler) relocate(kind relocationKind, target, addend int32) {
	// The linker counts from the start of these bytes, and the processor from their end.
	a.addMark(mark{kind: relocationMark, detail: uint8(kind), target: target, number: addend - 4})
	a.immediate(4, 0)
}
