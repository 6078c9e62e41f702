package aarch64

import (
	"math"
	"math/bits"
)

// FitsArithmetic reports whether an addition, a subtraction or a comparison can have a number as its immediate.
// That has 12 bits, which may be shifted left by 12.
func FitsArithmetic(n int64) bool { return n&^0xfff == 0 || n&^0xfff000 == 0 }

func arithmeticImmediate(n int64) uint32 {
	if n > 0xfff {
		return 1<<22 | uint32(n>>12)<<10
	}
	return uint32(n) << 10
}

// FitsLogical reports whether a logical instruction of so many bytes can have a mask as its immediate.
func FitsLogical(mask uint64, size uint8) bool {
	_, ok := logicalImmediate(mask, size)
	return ok
}

// logicalImmediate encodes a mask, which must repeat an element of 2, 4, 8, 16, 32 or 64 bits that is one run of ones, rotated.
func logicalImmediate(mask uint64, size uint8) (field uint32, ok bool) {
	if size == 4 {
		mask = mask<<32 | mask&math.MaxUint32
	}
	if mask == 0 || mask == math.MaxUint64 {
		return 0, false
	}
	// Rotate the start of a run to bit 0. The element is then that run, and the zeros up to the next.
	start := bits.TrailingZeros64(mask &^ bits.RotateLeft64(mask, 1))
	aligned := bits.RotateLeft64(mask, -start)
	ones := bits.TrailingZeros64(^aligned)
	element := min(ones+bits.TrailingZeros64(aligned>>ones), 64)
	if bits.RotateLeft64(aligned, element) != aligned {
		return 0, false
	}
	rotation := -start & (element - 1)
	length := (-2*element | (ones - 1)) & 63 // the leading ones of this field give the element's size
	return uint32(element/64<<22 | rotation<<16 | length<<10), true
}

// FitsOffset reports whether a load or a store of so many bytes can add an offset to its base.
func FitsOffset(offset int64, size uint8) bool {
	return fitsScaled(offset, size) || -256 <= offset && offset < 256
}

// fitsScaled reports whether the offset is a number of 12 bits times the size.
func fitsScaled(offset int64, size uint8) bool { return offset&^(0xfff<<log2(size)) == 0 }

// floatImmediate encodes a float that has only 4 bits after the point and an exponent from -3 to 4.
func floatImmediate(pattern uint64, size uint8) (field uint32, value float64, ok bool) {
	value = math.Float64frombits(pattern)
	if size == 4 {
		value = float64(math.Float32frombits(uint32(pattern)))
	}
	double := math.Float64bits(value)
	exponent := int(double>>52&0x7ff) - 1023
	if double<<16 != 0 || exponent < -3 || exponent > 4 {
		return 0, 0, false
	}
	return uint32(double>>63<<7|double>>48&0x7f) << 13, value, true
}

// The instructions that set 16 bits of a register.
const (
	moveNot  = 0x12800000 // sets them, and inverts the whole
	moveZero = 0x52800000 // clears the others
	moveKeep = 0x72800000 // keeps the others
)

// MoveBits sets an integer register to any number, in four instructions at most.
func (a *Assembler) MoveBits(d Reg, pattern uint64) {
	size := uint8(8)
	if pattern <= math.MaxUint32 {
		size = 4
	}
	// The first instruction fills the register with zeros or with ones, and only the other halfwords need one each.
	filler := uint16(0)
	if halfwordsOtherThan(math.MaxUint16, pattern, size) < halfwordsOtherThan(0, pattern, size) {
		filler = math.MaxUint16
	}
	needed := halfwordsOtherThan(filler, pattern, size)
	if needed > 1 && FitsLogical(pattern, size) {
		a.Logical(Or, size, d, ZR, Imm(int64(pattern)))
		return
	}
	first := true
	for shift := uint8(0); shift < 8*size; shift += 16 {
		half := uint16(pattern >> shift)
		switch {
		case half == filler && (needed > 0 || !first):
			continue
		case !first:
			a.moveHalfword("movk", moveKeep, size, d, half, shift)
		case filler == 0:
			a.moveHalfword("movz", moveZero, size, d, half, shift)
		default:
			a.moveHalfword("movn", moveNot, size, d, ^half, shift)
		}
		first = false
	}
}

func halfwordsOtherThan(filler uint16, pattern uint64, size uint8) (count int) {
	for shift := uint8(0); shift < 8*size; shift += 16 {
		if uint16(pattern>>shift) != filler {
			count++
		}
	}
	return count
}

func (a *Assembler) moveHalfword(name string, code uint32, size uint8, d Reg, half uint16, shift uint8) {
	switch {
	case a.Names == nil:
		a.word(code | wide(size) | uint32(shift/16)<<21 | uint32(half)<<5 | d.number())
	case shift == 0:
		a.instruction("%s %s, #%d", name, d.Name(size), half)
	default:
		a.instruction("%s %s, #%#x, lsl #%d", name, d.Name(size), half, shift)
	}
}

// MoveFloat sets a float register to a float of so many bytes. It may overwrite an integer register on the way.
func (a *Assembler) MoveFloat(size uint8, d Reg, pattern uint64, through Reg) {
	field, value, ok := floatImmediate(pattern, size)
	switch {
	case pattern == 0:
		a.Move(d, ZR)
	case !ok:
		a.MoveBits(through, pattern)
		a.Move(d, through)
	case a.Names == nil:
		a.word(0x1e201000 | double(size) | field | d.number())
	default:
		a.instruction("fmov %s, #%.7f", d.Name(size), value)
	}
}
