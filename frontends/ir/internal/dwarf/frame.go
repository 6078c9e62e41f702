// Package dwarf writes the tables that debuggers and unwinders read.
package dwarf

// Debuggers and C++ exceptions walk the stack with a table that says, for each instruction, where the caller's
// frame and registers are. The table is a small program in DWARF's call frame instructions, which
// alternate between advancing through the code and changing a rule.

import (
	"encoding/binary"
	"fmt"
)

// A FrameRule tells an unwinder of a change in the frame. The frame's address is what the stack pointer was before the call.
type FrameRule uint8

// The rules.
const (
	FrameAt       FrameRule = iota // the frame's address is the register plus the offset
	SavedAt                        // the caller's register is at the frame's address less the offset
	Restored                       // the register has the caller's value again
	RememberState                  // keeps the rules, before an epilogue
	RestoreState                   // and brings them back after it
)

// The call frame instructions.
const (
	advanceShort  = 0x40
	advanceByte   = 0x02
	advanceLong   = 0x04
	defineFrame   = 0x0c
	savedLow      = 0x80 // for a register below 64
	savedAny      = 0x05
	restoredLow   = 0xc0
	restoredAny   = 0x06
	rememberState = 0x0a
	restoreState  = 0x0b
)

// CommonFrame returns the body of the entry that all functions' unwind tables start from, without its instructions.
func CommonFrame(returnRegister byte) []byte {
	return []byte{
		1,           // the version
		'z', 'R', 0, // the extra data below says how addresses are written
		1,    // code advances in units of 1 byte
		0x78, // offsets in the frame are in units of -8 bytes
		returnRegister,
		1, 0x1b, // 1 byte of extra data: addresses are relative, signed and 4 bytes long
	}
}

// AppendAdvance appends the instruction that passes n bytes of code.
func AppendAdvance(out []byte, n int) []byte {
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

// AppendFrameRule appends the instruction for a rule. The register is given by DWARF's number for it, which is below 128.
func AppendFrameRule(out []byte, rule FrameRule, register byte, offset int32) []byte {
	switch rule {
	case FrameAt:
		out = append(out, defineFrame, register)
		return binary.AppendUvarint(out, uint64(offset))
	case SavedAt:
		out = appendWithRegister(out, savedLow, savedAny, register)
		return binary.AppendUvarint(out, uint64(offset/8))
	case Restored:
		return appendWithRegister(out, restoredLow, restoredAny, register)
	case RememberState:
		return append(out, rememberState)
	default:
		return append(out, restoreState)
	}
}

func appendWithRegister(out []byte, lowForm, anyForm, register byte) []byte {
	if register < 64 {
		return append(out, lowForm|register)
	}
	return append(out, anyForm, register)
}

// AppendFrameDirective appends the assembler's directive for a rule.
func AppendFrameDirective(out []byte, rule FrameRule, register string, offset int32) []byte {
	switch rule {
	case FrameAt:
		return fmt.Appendf(out, "\t.cfi_def_cfa %s, %d\n", register, offset)
	case SavedAt:
		return fmt.Appendf(out, "\t.cfi_offset %s, %d\n", register, -offset)
	case Restored:
		return fmt.Appendf(out, "\t.cfi_restore %s\n", register)
	case RememberState:
		return append(out, "\t.cfi_remember_state\n"...)
	default:
		return append(out, "\t.cfi_restore_state\n"...)
	}
}
