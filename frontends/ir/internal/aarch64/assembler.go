package aarch64

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
)

// An Assembler takes one function after another.
type Assembler struct {
	// Names, if set, makes the output text. It spells a symbol.
	Names func(id int32) string

	function int32
	out      []byte // the code or its text, without the jumps: see layout.go
	size     int64  // the bytes of code that out stands for
	marks    []mark
	labels   []int64 // by label: its offset in the finished code
}

const wordSize = 4

// Start begins a function with n labels. Its symbol keeps its labels apart from those of others.
func (a *Assembler) Start(function int32, labels int) {
	a.function = function
	a.out = a.out[:0]
	a.size = 0
	a.marks = a.marks[:0]
	a.labels = append(a.labels[:0], make([]int64, labels)...)
}

func (a *Assembler) word(word uint32) {
	a.out = binary.LittleEndian.AppendUint32(a.out, word)
	a.size += wordSize
}

// instruction is word for text.
func (a *Assembler) instruction(format string, args ...any) {
	a.out = append(a.out, '\t')
	a.out = fmt.Appendf(a.out, format, args...)
	a.out = append(a.out, '\n')
	a.size += wordSize
}

// The operations for Fixed.
var (
	Return     = Op{"ret", 0xd65f03c0}
	Breakpoint = Op{"brk #0xf000", 0xd43e0000}
	Trap       = Op{"udf #0", 0x00000000}
)

// Fixed writes an instruction that has no operands to choose.
func (a *Assembler) Fixed(op Op) {
	if a.Names != nil {
		a.instruction("%s", op.name)
	} else {
		a.word(op.code)
	}
}

// Call calls a symbol.
func (a *Assembler) Call(id int32) {
	if a.Names != nil {
		a.instruction("bl %s", a.Names(id))
		return
	}
	a.relocate(call, id)
	a.word(0x94000000)
}

// CallThrough calls the address in a register.
func (a *Assembler) CallThrough(r Reg) {
	if a.Names != nil {
		a.instruction("blr %s", r.Name(8))
	} else {
		a.word(0xd63f0000 | fields(0, r, 0))
	}
}

// Bytes writes whole words of machine code as they are.
func (a *Assembler) Bytes(code string) {
	if a.Names != nil {
		a.out = AppendWords(a.out, code)
	} else {
		a.out = append(a.out, code...)
	}
	a.size += int64(len(code))
}

// AppendWords appends the directives for whole words of machine code.
func AppendWords(out []byte, code string) []byte {
	for word := range slices.Chunk([]byte(code), wordSize) {
		out = fmt.Appendf(out, "\t.inst 0x%08x\n", binary.LittleEndian.Uint32(word))
	}
	return out
}

// Text writes assembly text from a line of the source.
func (a *Assembler) Text(text string, line uint32, sourceLine string) {
	a.out = machine.AppendSourceText(a.out, text, line, sourceLine)
	a.size += conditionalReach // its size is not known, so no short jump may cross it
}

// Pad appends n bytes, a whole number of words, that do nothing.
func Pad(code []byte, n int) []byte {
	for range n / wordSize {
		code = binary.LittleEndian.AppendUint32(code, 0xd503201f)
	}
	return code
}

// Frame tells unwinders what the last instruction did to the frame.
func (a *Assembler) Frame(rule dwarf.FrameRule, r Reg, offset int32) {
	if a.Names != nil {
		a.out = dwarf.AppendFrameDirective(a.out, rule, r.Name(8), offset)
	} else {
		a.addMark(mark{kind: frameMark, rule: rule, target: int32(dwarfNumber(r)), number: offset})
	}
}

func dwarfNumber(r Reg) byte {
	if r.IsVector() {
		return 64 + byte(r.number())
	}
	return byte(r.number())
}

// CommonFrame returns the body of the entry that all functions' unwind tables start from.
func CommonFrame() []byte {
	return dwarf.AppendFrameRule(dwarf.CommonFrame(dwarfNumber(LR)), dwarf.FrameAt, dwarfNumber(SP), 0)
}
