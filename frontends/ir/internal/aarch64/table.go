package aarch64

import "github.com/frontd/frontd/frontends/ir/internal/machine"

// JumpThrough goes to the target that an index picks, by way of a row of jumps that follows. It overwrites another register.
func (a *Assembler) JumpThrough(index, other Reg, targets []machine.Label) {
	const toRow = 3 * wordSize
	if a.Names != nil {
		a.instruction("adr %s, .+%d", other.Name(8), toRow)
	} else {
		a.word(0x10000000 | toRow/wordSize<<5 | other.number())
	}
	a.Arithmetic(Add, 8, other, other, Shifted(index, LSL, 2))
	if a.Names != nil {
		a.instruction("br %s", other.Name(8))
	} else {
		a.word(0xd61f0000 | other.number()<<5)
	}
	for _, target := range targets {
		a.Jump(Jump{}, target)
	}
}
