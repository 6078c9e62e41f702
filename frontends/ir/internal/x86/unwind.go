package x86

import "github.com/frontd/frontd/frontends/ir/internal/dwarf"

// Frame tells unwinders what the last instruction did to the frame.
func (a *Assembler) Frame(rule dwarf.FrameRule, r Reg, offset int32) {
	if a.Names != nil {
		a.out = dwarf.AppendFrameDirective(a.out, rule, registerName(r, 8), offset)
	} else {
		a.addMark(mark{kind: frameMark, detail: uint8(rule), target: int32(r), number: offset})
	}
}

var dwarfNumbers = [16]byte{0, 2, 1, 3, 7, 6, 4, 5, 8, 9, 10, 11, 12, 13, 14, 15}

// CommonFrame returns the body of the entry that all functions' unwind tables start from.
func CommonFrame() []byte {
	const returnAddress = 16 // it counts as a register
	out := dwarf.CommonFrame(returnAddress)
	out = dwarf.AppendFrameRule(out, dwarf.FrameAt, dwarfNumbers[RSP], 8)
	return dwarf.AppendFrameRule(out, dwarf.SavedAt, returnAddress, 8)
}
