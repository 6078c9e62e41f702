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
)

// Code is a finished function.
type Code struct {
	Bytes       []byte // or the text
	Relocations []Relocation
	Unwind      []byte   // DWARF call frame instructions
	Pool        []uint64 // its constants
}

// addMark adds a mark at the end of the code so far.
func (a *Assembler) addMark(m mark) {
	m.at = int32(len(a.out))
	a.marks = append(a.marks, m)
}

// A Relocation is 4 bytes that are to hold the distance from themselves to a target, plus an addend.
type Relocation struct {
	Kind                   RelocationKind
	Offset, Target, Addend int32
}

// A RelocationKind says what a relocation's target is.
type RelocationKind uint8

// The kinds. The target of ToPool is an entry's index, and that of the others a symbol.
const (
	ToSymbol RelocationKind = iota
	ToFunction
	ToGOT
	ToPool
)

// A mark is something at an offset in the code, which moves when the jumps get their sizes.
type mark struct {
	kind   markKind
	detail uint8 // a jump's Condition, a RelocationKind or a FrameRule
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
)

// The sizes of jumps.
const (
	shortJump           = 2
	longJump            = 5
	longConditionalJump = 6
)

// Alignment is that of functions and loops.
const Alignment = 16

// A Label is a place in the function.
type Label int32

// NewLabel returns one more label than Start made.
func (a *Assembler) NewLabel() Label {
	a.labels = append(a.labels, 0)
	return Label(len(a.labels) - 1)
}

// Bind puts a label here.
func (a *Assembler) Bind(l Label) {
	if a.Names != nil {
		a.out = a.appendLabel(a.out, ".L", int32(l))
		a.out = append(a.out, ":\n"...)
	} else {
		a.addMark(mark{kind: labelMark, target: int32(l)})
	}
}

// Jump goes to a label if the condition holds.
func (a *Assembler) Jump(c Condition, l Label) {
	if a.Names != nil {
		a.line("j%s %s", conditionNames[c], a.appendLabel(nil, ".L", int32(l)))
	} else {
		a.addMark(mark{kind: jumpMark, detail: uint8(c), size: shortJump, target: int32(l)})
	}
}

// Align pads to the Alignment.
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
			toNextMultiple := -(m.at + added) & (Alignment - 1)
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
func (a *Assembler) Finish() Code {
	if a.Names != nil {
		return Code{Bytes: slices.Clone(a.out), Pool: a.pool}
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
			r := Relocation{Kind: RelocationKind(m.detail), Offset: int32(len(code)), Target: m.target, Addend: m.number}
			relocations = append(relocations, r)
		case frameMark:
			unwind = appendAdvance(unwind, len(code)-described)
			unwind = appendFrameRule(unwind, FrameRule(m.detail), Reg(m.target), m.number)
			described = len(code)
		}
	}
	code = append(code, a.out[copied:]...)
	a.final = Code{Bytes: code, Relocations: relocations, Unwind: unwind}
	return Code{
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
