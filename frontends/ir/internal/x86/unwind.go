package x86

import "encoding/binary"

// A FrameRule tells an unwinder of a change in the frame. The frame's address is what rsp was before the call.
type FrameRule uint8

// The rules.
const (
	FrameAt       FrameRule = iota // the frame's address is the register plus the offset
	SavedAt                        // the caller's register is at the frame's address less the offset
	RememberState                  // keeps the rules, before an epilogue
	RestoreState                   // and brings them back after it
)

// Frame describes what the last instruction did to the frame.
func (a *Assembler) Frame(rule FrameRule, r Reg, offset int32) {
	switch {
	case a.Names == nil:
		a.marks = append(a.marks, mark{kind: frameMark, detail: uint8(rule), at: int32(len(a.out)), target: int32(r), number: offset})
	case rule == FrameAt:
		a.line(".cfi_def_cfa %s, %d", registerName(r, 8), offset)
	case rule == SavedAt:
		a.line(".cfi_offset %s, %d", registerName(r, 8), -offset)
	case rule == RememberState:
		a.line(".cfi_remember_state")
	default:
		a.line(".cfi_restore_state")
	}
}

// DWARF's call frame instructions.
const (
	advanceShort  = 0x40
	advanceByte   = 0x02
	advanceLong   = 0x04
	defineFrame   = 0x0c
	savedRegister = 0x80
	rememberState = 0x0a
	restoreState  = 0x0b
)

var dwarfNumbers = [16]byte{0, 2, 1, 3, 7, 6, 4, 5, 8, 9, 10, 11, 12, 13, 14, 15}

// CommonFrame is the body of the entry that all functions' unwind tables start from: version 1, addresses
// relative in 4 bytes, code in units of 1 and data of -8, and the return address, register 16, just under the frame.
const CommonFrame = "\x01zR\x00\x01\x78\x10\x01\x1b" + "\x0c\x07\x08\x90\x01"

func appendAdvance(out []byte, n int) []byte {
	switch {
	case n == 0:
		return out
	case n < 1<<6:
		return append(out, advanceShort|byte(n))
	case n < 1<<8:
		return append(out, advanceByte, byte(n))
	default:
		return binary.LittleEndian.AppendUint32(append(out, advanceLong), uint32(n))
	}
}

func appendFrameRule(out []byte, rule FrameRule, r Reg, offset int32) []byte {
	switch rule {
	case FrameAt:
		return binary.AppendUvarint(append(out, defineFrame, dwarfNumbers[r]), uint64(offset))
	case SavedAt:
		return binary.AppendUvarint(append(out, savedRegister|dwarfNumbers[r]), uint64(offset/8))
	case RememberState:
		return append(out, rememberState)
	default:
		return append(out, restoreState)
	}
}
