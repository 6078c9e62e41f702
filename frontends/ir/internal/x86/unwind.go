package x86

// Debuggers and C++ exceptions walk the stack with a table that says, for each instruction, where the caller's
// frame and registers are. The table is a small program in DWARF's call frame instructions, which
// alternate between advancing through the code and changing a rule.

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
		a.addMark(mark{kind: frameMark, detail: uint8(rule), target: int32(r), number: offset})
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

// CommonFrame is the body of the entry that all functions' unwind tables start from.
const CommonFrame = "\x01" + // version 1
	"zR\x00" + // the extra data below says how addresses are written
	"\x01" + // code advances in units of 1 byte
	"\x78" + // offsets in the frame are in units of -8 bytes
	"\x10" + // the return address counts as register 16
	"\x01\x1b" + // 1 byte of extra data: addresses are relative, signed and 4 bytes long
	"\x0c\x07\x08" + // at first the frame's address is rsp+8
	"\x90\x01" // and the return address is just below that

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
		out = append(out, defineFrame, dwarfNumbers[r])
		return binary.AppendUvarint(out, uint64(offset))
	case SavedAt:
		out = append(out, savedRegister|dwarfNumbers[r])
		return binary.AppendUvarint(out, uint64(offset/8))
	case RememberState:
		return append(out, rememberState)
	default:
		return append(out, restoreState)
	}
}
