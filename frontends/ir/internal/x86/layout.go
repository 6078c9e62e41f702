package x86

import (
	"encoding/binary"
	"slices"
)

// Code is a finished function.
type Code struct {
	Bytes       []byte // or the text
	Relocations []Relocation
	Unwind      []byte // DWARF call frame instructions
	Pool        []uint64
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

// A mark is something at an offset that moves when the jumps get their sizes.
type mark struct {
	kind   markKind
	detail uint8 // a Condition, a RelocationKind or a FrameRule
	size   uint8
	at     int32
	target int32 // a label, a symbol or a register
	number int32
}

type markKind uint8

const (
	labelMark markKind = iota
	jumpMark
	alignMark
	relocationMark
	frameMark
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
		a.out = append(a.appendLabel(a.out, ".L", int32(l)), ":\n"...)
	} else {
		a.marks = append(a.marks, mark{kind: labelMark, at: int32(len(a.out)), target: int32(l)})
	}
}

// Jump goes to a label if the condition holds.
func (a *Assembler) Jump(c Condition, l Label) {
	if a.Names != nil {
		a.line("j%s %s", conditionNames[c], a.appendLabel(nil, ".L", int32(l)))
	} else {
		a.marks = append(a.marks, mark{kind: jumpMark, detail: uint8(c), size: 2, at: int32(len(a.out)), target: int32(l)})
	}
}

// Align pads to the Alignment.
func (a *Assembler) Align() {
	if a.Names != nil {
		a.line(".p2align 4")
	} else {
		a.marks = append(a.marks, mark{kind: alignMark, at: int32(len(a.out))})
	}
}

// maxRelaxations bounds the rounds in which one jump's growth puts another out of reach.
const maxRelaxations = 12

// relax finds which jumps must be long, and so where the labels are.
func (a *Assembler) relax() {
	for round, grew := 0, true; grew; round++ {
		added := int32(0)
		for i := range a.marks {
			m := &a.marks[i]
			switch m.kind {
			case labelMark:
				a.labels[m.target] = m.at + added
			case alignMark:
				m.size = uint8(-(m.at + added) & (Alignment - 1))
				added += int32(m.size)
			case jumpMark:
				added += int32(m.size)
				m.number = m.at + added // its end
			}
		}
		grew = false
		for i := range a.marks {
			m := &a.marks[i]
			if m.kind == jumpMark && m.size == 2 && (round == maxRelaxations || !isByte(a.labels[m.target]-m.number)) {
				m.size = 6
				grew = true
				if Condition(m.detail) == Always {
					m.size = 5
				}
			}
		}
	}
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
	copied := int32(0)
	described := 0
	for _, m := range a.marks {
		code = append(code, a.out[copied:m.at]...)
		copied = m.at
		switch m.kind {
		case jumpMark:
			code = appendJump(code, Condition(m.detail), m.size, a.labels[m.target]-m.number)
		case alignMark:
			code = Pad(code, int(m.size))
		case relocationMark:
			relocations = append(relocations, Relocation{
				Kind:   RelocationKind(m.detail),
				Offset: int32(len(code)),
				Target: m.target,
				Addend: m.number,
			})
		case frameMark:
			unwind = appendFrameRule(appendAdvance(unwind, len(code)-described), FrameRule(m.detail), Reg(m.target), m.number)
			described = len(code)
		}
	}
	a.final = Code{Bytes: append(code, a.out[copied:]...), Relocations: relocations, Unwind: unwind}
	return Code{
		Bytes:       slices.Clone(a.final.Bytes),
		Relocations: slices.Clone(relocations),
		Unwind:      slices.Clone(unwind),
		Pool:        a.pool,
	}
}

func appendJump(code []byte, c Condition, size uint8, distance int32) []byte {
	switch {
	case size == 2 && c == Always:
		return append(code, 0xeb, byte(distance))
	case size == 2:
		return append(code, 0x70+byte(c), byte(distance))
	case c == Always:
		code = append(code, 0xe9)
	default:
		code = append(code, 0x0f, 0x80+byte(c))
	}
	return binary.LittleEndian.AppendUint32(code, uint32(distance))
}
