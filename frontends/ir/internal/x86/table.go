package x86

import "github.com/frontd/frontd/frontends/ir/internal/machine"

// A jumpTable follows its function's code. Each entry has 4 bytes: the distance from the table's start to a label.
type jumpTable struct {
	start   machine.Label
	targets []machine.Label
}

// LoadTableAddress adds a table of labels, and puts its address in a register.
func (a *Assembler) LoadTableAddress(r Reg, targets []machine.Label) {
	start := a.NewLabel()
	a.tables = append(a.tables, jumpTable{start: start, targets: targets})
	if a.Names != nil {
		a.line("leaq %s(%%rip), %s", a.appendLabel(nil, ".L", int32(start)), registerName(r, 8))
		return
	}
	prefix := byte(rexWide)
	if r >= R8 {
		prefix |= rexReg
	}
	a.out = append(a.out, prefix, byte(encodings[Lea].code), byte(r&7)<<3|rmRIPRelative)
	end := a.NewLabel()
	a.distance(end, start)
	a.Bind(end)
}

// JumpTo goes to the address in a register.
func (a *Assembler) JumpTo(r Reg) {
	if a.Names != nil {
		a.line("jmp *%s", registerName(r, 8))
	} else {
		a.encode(0, 0, 0xff, 4, R(r), 0)
	}
}

// distance writes 4 bytes that say how far it is from one label to another.
func (a *Assembler) distance(from, to machine.Label) {
	if a.Names != nil {
		a.line(".long %s-%s", a.appendLabel(nil, ".L", int32(to)), a.appendLabel(nil, ".L", int32(from)))
		return
	}
	a.immediate(4, 0)
	a.addMark(mark{kind: distanceMark, target: int32(to), number: int32(from)})
}

func (a *Assembler) writeTables() {
	for _, t := range a.tables {
		a.Bind(t.start)
		for _, target := range t.targets {
			a.distance(t.start, target)
		}
	}
	a.tables = a.tables[:0]
}
