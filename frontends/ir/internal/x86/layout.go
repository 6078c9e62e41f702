package x86

// A jump takes 2 bytes if its target is within 128 bytes, and otherwise 5 or 6. But the distance depends on the
// sizes of the jumps and the padding in between. So the assembler leaves jumps and padding out of the code at
// first, and only notes them as marks, along with all else that has an offset: labels, relocations and unwind rules.
//
// Finish then relaxes the jumps. It takes all to be short, works out where the labels are, makes long each jump
// that does not reach, and repeats until none has grown. At last it copies the code, and fills in the marks.

import (
	"encoding/binary"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
)

// addMark adds a mark at the end of the code so far.
func (a *Assembler) addMark(m mark) {
	m.at = int32(len(a.out))
	a.marks = append(a.marks, m)
}

// A relocationKind says what a relocation's target is. Each is 4 bytes that are to hold the distance from themselves to that.
type relocationKind uint8

const (
	toSymbol relocationKind = iota
	toFunction
	toGOT
	toPool
)

// elfKinds has R_X86_64_PC32, R_X86_64_PLT32 and R_X86_64_REX_GOTPCRELX.
var elfKinds = [...]uint16{toSymbol: 2, toFunction: 4, toGOT: 42, toPool: 2}

// A mark is something at an offset in the code, which moves when the jumps get their sizes.
type mark struct {
	kind   markKind
	detail uint8 // a jump's Condition, a relocationKind or a dwarf.FrameRule
	size   uint8 // of a jump or of padding
	at     int32 // in Assembler.out
	target int32 // a label, a relocation's target, or a frame rule's register
	number int32 // where a jump ends in the finished code, a relocation's addend, or a frame rule's offset
}

type markKind uint8

const (
	labelMark markKind = iota
	jumpMark
	alignMark
	relocationMark
	frameMark
	distanceMark // follows 4 bytes for the distance from the label in number to the target
)

// The sizes of jumps.
const (
	shortJump           = 2
	longJump            = 5
	longConditionalJump = 6
)

// NewLabel returns one more label than Start made.
func (a *Assembler) NewLabel() machine.Label {
	a.labels = append(a.labels, 0)
	return machine.Label(len(a.labels) - 1)
}

// Bind puts a label here.
func (a *Assembler) Bind(l machine.Label) {
	if a.Names != nil {
		a.out = a.appendLabel(a.out, ".L", int32(l))
		a.out = append(a.out, ":\n"...)
	} else {
		a.addMark(mark{kind: labelMark, target: int32(l)})
	}
}

// Offset returns where a label is in the finished code.
func (a *Assembler) Offset(l machine.Label) uint32 { return uint32(a.labels[l]) }

// Directive adds a line to the text that makes no code.
func (a *Assembler) Directive(text string) {
	if a.Names != nil {
		a.line("%s", text)
	}
}

// Jump goes to a label if the condition holds.
func (a *Assembler) Jump(c Condition, l machine.Label) {
	if a.Names != nil {
		a.line("j%s %s", conditionNames[c], a.appendLabel(nil, ".L", int32(l)))
	} else {
		a.addMark(mark{kind: jumpMark, detail: uint8(c), size: shortJump, target: int32(l)})
	}
}

// Align pads the code, for the top of a loop.
func (a *Assembler) Align() {
	if a.Names != nil {
		a.line(".p2align 4")
	} else {
		a.addMark(mark{kind: alignMark})
	}
}

// maxRelaxations bounds the rounds in which one jump's growth puts another out of reach. After that many, all jumps are made long.
const maxRelaxations = 12

// relax finds which jumps must be long, and so where the labels are.
func (a *Assembler) relax() {
	for round := 0; ; round++ {
		a.placeMarks()
		if !a.growJumps(round == maxRelaxations) {
			return
		}
	}
}

// placeMarks works out the labels' offsets and the padding, for the sizes that the jumps have now.
func (a *Assembler) placeMarks() {
	added := int32(0)
	for i := range a.marks {
		m := &a.marks[i]
		switch m.kind {
		case labelMark:
			a.labels[m.target] = m.at + added
		case alignMark:
			toNextMultiple := -(m.at + added) & (machine.Alignment - 1)
			m.size = uint8(toNextMultiple)
			added += toNextMultiple
		case jumpMark:
			added += int32(m.size)
			m.number = m.at + added
		}
	}
}

// growJumps makes long the short jumps that do not reach, or all of them, and reports whether there were any.
func (a *Assembler) growJumps(all bool) (grew bool) {
	for i := range a.marks {
		m := &a.marks[i]
		if m.kind != jumpMark || m.size != shortJump {
			continue
		}
		if !all && isByte(a.labels[m.target]-m.number) {
			continue
		}
		m.size = longConditionalJump
		if Condition(m.detail) == Always {
			m.size = longJump
		}
		grew = true
	}
	return grew
}

// Finish returns the function.
func (a *Assembler) Finish() machine.Code {
	a.writeTables()
	if a.Names != nil {
		return machine.Code{Bytes: slices.Clone(a.out), Pool: a.pool}
	}
	a.relax()
	code := a.final.Bytes[:0]
	relocations := a.final.Relocations[:0]
	unwind := a.final.Unwind[:0]
	copied := int32(0) // of a.out
	described := 0     // of code, by the unwind rules
	for _, m := range a.marks {
		code = append(code, a.out[copied:m.at]...)
		copied = m.at
		switch m.kind {
		case jumpMark:
			code = appendJump(code, Condition(m.detail), m.size, a.labels[m.target]-m.number)
		case alignMark:
			code = Pad(code, int(m.size))
		case relocationMark:
			relocations = append(relocations, machine.Relocation{
				Kind:   elfKinds[m.detail],
				ToPool: relocationKind(m.detail) == toPool,
				Offset: int32(len(code)),
				Target: m.target,
				Addend: m.number,
			})
		case distanceMark:
			binary.LittleEndian.PutUint32(code[len(code)-4:], uint32(a.labels[m.target]-a.labels[m.number]))
		case frameMark:
			unwind = dwarf.AppendAdvance(unwind, len(code)-described)
			unwind = dwarf.AppendFrameRule(unwind, dwarf.FrameRule(m.detail), dwarfNumbers[m.target], m.number)
			described = len(code)
		}
	}
	code = append(code, a.out[copied:]...)
	a.final = machine.Code{Bytes: code, Relocations: relocations, Unwind: unwind}
	return machine.Code{
		Bytes:       slices.Clone(code),
		Relocations: slices.Clone(relocations),
		Unwind:      slices.Clone(unwind),
		Pool:        a.pool,
	}
}

func appendJump(code []byte, c Condition, size uint8, distance int32) []byte {
	switch {
	case size == shortJump && c == Always:
		return append(code, 0xeb, byte(distance))
	case size == shortJump:
		return append(code, 0x70+byte(c), byte(distance))
	case c == Always:
		code = append(code, 0xe9)
	default:
		code = append(code, 0x0f, 0x80+byte(c))
	}
	return binary.LittleEndian.AppendUint32(code, uint32(distance))
}
