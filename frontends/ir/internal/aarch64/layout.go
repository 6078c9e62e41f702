package aarch64

// A conditional jump reaches only so far. One that must go further becomes the opposite jump, over an unconditional one:
//
//	cbz x0, far       =>       cbnz x0, .+8
//	                           b far
//
// That moves what follows, and may put other jumps out of reach. So the assembler leaves jumps out of the code at first,
// and only notes them as marks, along with all else that has an offset. Finish works out which are long, and then copies the
// code and fills in the marks. The GNU assembler does not lengthen jumps, so text goes through the same steps.

import (
	"encoding/binary"
	"fmt"

	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
)

// A mark is something at an offset in the code, which moves when the jumps get their sizes.
type mark struct {
	kind       markKind
	rule       dwarf.FrameRule
	relocation uint16
	jump       Jump
	long       bool
	target     int32 // a label, a relocation's symbol, or a frame rule's register
	number     int32 // a frame rule's offset
	at         int   // in Assembler.out
	after      int64 // Assembler.size when it was added
	offset     int64 // in the finished code
}

type markKind uint8

const (
	labelMark markKind = iota
	jumpMark
	relocationMark
	frameMark
)

func (a *Assembler) addMark(m mark) {
	m.at = len(a.out)
	m.after = a.size
	a.marks = append(a.marks, m)
}

// relocate has the linker fill in a field of the next instruction.
func (a *Assembler) relocate(kind uint16, id int32) {
	a.addMark(mark{kind: relocationMark, relocation: kind, target: id})
}

// NewLabel returns one more label than Start made.
func (a *Assembler) NewLabel() machine.Label {
	a.labels = append(a.labels, 0)
	return machine.Label(len(a.labels) - 1)
}

// Bind puts a label here.
func (a *Assembler) Bind(l machine.Label) {
	a.addMark(mark{kind: labelMark, target: int32(l)})
	if a.Names != nil {
		a.out = machine.AppendLabel(a.out, ".L", a.function, int32(l))
		a.out = append(a.out, ":\n"...)
	}
}

// Offset returns where a label is in the finished code.
func (a *Assembler) Offset(l machine.Label) uint32 { return uint32(a.labels[l]) }

// Directive adds a line to the text that makes no code.
func (a *Assembler) Directive(text string) {
	if a.Names != nil {
		a.out = fmt.Appendf(a.out, "\t%s\n", text)
	}
}

// Align does nothing: no instruction crosses a line of the cache, so a loop gains little from padding.
func (*Assembler) Align() {}

// Jump goes to a label.
func (a *Assembler) Jump(j Jump, l machine.Label) {
	a.addMark(mark{kind: jumpMark, jump: j, target: int32(l)})
}

// maxRelaxations bounds the rounds in which one jump's growth puts another out of reach. After that many, all are made long.
const maxRelaxations = 12

// placeMarks works out the offsets, for the sizes that the jumps have now.
func (a *Assembler) placeMarks() {
	added := int64(0)
	for i := range a.marks {
		m := &a.marks[i]
		m.offset = m.after + added
		switch {
		case m.kind == labelMark:
			a.labels[m.target] = m.offset
		case m.long:
			added += 2 * wordSize
		case m.kind == jumpMark:
			added += wordSize
		}
	}
}

// growJumps makes long the conditional jumps that do not reach, or all of them, and reports whether there were any.
func (a *Assembler) growJumps(all bool) (grew bool) {
	for i := range a.marks {
		m := &a.marks[i]
		if m.jump.test == always || m.long {
			continue
		}
		m.long = all || !m.jump.reaches(a.labels[m.target]-m.offset)
		grew = grew || m.long
	}
	return grew
}

// Finish returns the function.
func (a *Assembler) Finish() (code machine.Code) {
	a.placeMarks()
	for round := 0; a.growJumps(round == maxRelaxations); round++ {
		a.placeMarks()
	}
	code.Bytes = make([]byte, 0, len(a.out)+wordSize*len(a.marks))
	copied := 0           // of a.out
	described := int64(0) // of the code, by the unwind rules
	for i := range a.marks {
		m := &a.marks[i]
		code.Bytes = append(code.Bytes, a.out[copied:m.at]...)
		copied = m.at
		switch m.kind {
		case jumpMark:
			code.Bytes = a.appendJump(code.Bytes, m)
		case relocationMark:
			r := machine.Relocation{Kind: m.relocation, Offset: int32(m.offset), Target: m.target}
			code.Relocations = append(code.Relocations, r)
		case frameMark:
			code.Unwind = dwarf.AppendAdvance(code.Unwind, int(m.offset-described))
			code.Unwind = dwarf.AppendFrameRule(code.Unwind, m.rule, byte(m.target), m.number)
			described = m.offset
		}
	}
	code.Bytes = append(code.Bytes, a.out[copied:]...)
	return code
}

func (a *Assembler) appendJump(out []byte, m *mark) []byte {
	jump := m.jump
	if a.Names != nil {
		if m.long {
			out = jump.Negated().appendText(out, ".+8")
			jump = Jump{}
		}
		return jump.appendText(out, string(machine.AppendLabel(nil, ".L", a.function, m.target)))
	}
	distance := a.labels[m.target] - m.offset
	if m.long {
		out = binary.LittleEndian.AppendUint32(out, jump.Negated().encode(2*wordSize))
		jump = Jump{}
		distance -= wordSize
	}
	return binary.LittleEndian.AppendUint32(out, jump.encode(distance))
}
