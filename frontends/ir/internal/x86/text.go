package x86

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

var conditionNames = [...]string{2: "b", "ae", "e", "ne", "be", "a", "s", "ns", "p", "np", "l", "ge", "le", "g", "mp"}

var registerNames = [4][16]string{
	{"%al", "%cl", "%dl", "%bl", "%spl", "%bpl", "%sil", "%dil", "%r8b", "%r9b", "%r10b", "%r11b", "%r12b", "%r13b", "%r14b", "%r15b"},
	{"%ax", "%cx", "%dx", "%bx", "%sp", "%bp", "%si", "%di", "%r8w", "%r9w", "%r10w", "%r11w", "%r12w", "%r13w", "%r14w", "%r15w"},
	{"%eax", "%ecx", "%edx", "%ebx", "%esp", "%ebp", "%esi", "%edi", "%r8d", "%r9d", "%r10d", "%r11d", "%r12d", "%r13d", "%r14d", "%r15d"},
	{"%rax", "%rcx", "%rdx", "%rbx", "%rsp", "%rbp", "%rsi", "%rdi", "%r8", "%r9", "%r10", "%r11", "%r12", "%r13", "%r14", "%r15"},
}

func registerName(r Reg, size uint8) string {
	if r.IsVector() {
		return "%xmm" + strconv.Itoa(int(r-XMM0))
	}
	return registerNames[bits.TrailingZeros8(size)][r]
}

// String returns the name of the whole register, with no "%".
func (r Reg) String() string { return registerName(r, 8)[1:] }

func suffix(size uint8) byte { return "bwlq"[bits.TrailingZeros8(size)] }

// sizedNames spells the instructions whose names follow no rule, for 4 bytes and for 8.
var sizedNames = [len(encodings)][2]string{
	FConvert:    {"cvtss2sd", "cvtsd2ss"},
	MovBits:     {"movd", "movq"},
	Int64ToF:    {"cvtsi2ssq", "cvtsi2sdq"},
	FToInt64:    {"cvttss2si", "cvttsd2si"},
	X87Load:     {"flds", "fldl"},
	X87Store:    {"fstps", "fstpl"},
	CallThrough: {"", "call *"},
}

func (a *Assembler) print(op Op, size uint8, dst, src Operand) {
	e := &encodings[op]
	out := a.out
	out = append(append(out, '\t'), e.name...)
	switch {
	case e.name == "":
		out = append(out, sizedNames[op][size/8]...)
	case e.form == scalar:
		out = append(out, 's', "sd"[size/8])
	case e.form != vector:
		out = append(out, suffix(size))
	}
	if op != CallThrough {
		out = append(out, ' ')
	}
	if src.kind != absent {
		sourceSize := size
		if e.source != 0 {
			sourceSize = e.source
		}
		out = append(a.appendOperand(out, src, sourceSize), ", "...)
	}
	if op == FToInt64 {
		size = 8
	}
	a.out = append(a.appendOperand(out, dst, size), '\n')
}

func (a *Assembler) appendOperand(out []byte, o Operand, size uint8) []byte {
	switch o.kind {
	case register:
		return append(out, registerName(o.base, size)...)
	case immediate:
		return strconv.AppendInt(append(out, '$'), int64(o.number), 10)
	case gotEntry:
		return append(append(out, a.Names(o.target)...), "@GOTPCREL(%rip)"...)
	case constant:
		return append(a.appendLabel(out, ".LC", o.target), "(%rip)"...)
	case symbol:
		out = append(out, a.Names(o.target)...)
		if o.number != 0 {
			out = fmt.Appendf(out, "%+d", o.number)
		}
		return append(out, "(%rip)"...)
	}
	if o.number != 0 {
		out = strconv.AppendInt(out, int64(o.number), 10)
	}
	out = append(append(out, '('), registerName(o.base, 8)...)
	if o.index != NoReg {
		out = append(append(append(out, ','), registerName(o.index, 8)...), ',', '0'+1<<o.scale)
	}
	return append(out, ')')
}

func (a *Assembler) appendLabel(out []byte, prefix string, n int32) []byte {
	return appendLabel(out, prefix, a.function, n)
}

func appendLabel(out []byte, prefix string, function, n int32) []byte {
	out = strconv.AppendInt(append(out, prefix...), int64(function), 10)
	return strconv.AppendInt(append(out, '_'), int64(n), 10)
}

// AppendPool appends the text of a function's constants.
func AppendPool(out []byte, function int32, pool []uint64) []byte {
	for i, bits := range pool {
		out = fmt.Appendf(appendLabel(out, ".LC", function, int32(i)), ":\t.quad %#x\n", bits)
	}
	return out
}

// AppendBytes appends the directives for some bytes.
func AppendBytes(out, data []byte) []byte {
	for row := range slices.Chunk(data, 24) {
		out = append(out, "\t.byte "...)
		for _, b := range row {
			out = append(strconv.AppendUint(out, uint64(b), 10), ',')
		}
		out[len(out)-1] = '\n'
	}
	return out
}

// IsIntel reports whether assembly text is in Intel's syntax, as BBAE's design has it, or else in AT&T's.
func IsIntel(text string) bool {
	code, _, _ := strings.Cut(text, "#")
	return !strings.ContainsAny(code, "%$")
}

// Text writes the source's own assembly. The markers make the assembler's messages name its line, and the client quotes that from the comment.
func (a *Assembler) Text(text string, line uint32, sourceLine string) {
	if IsIntel(text) {
		a.line(".intel_syntax noprefix")
	}
	a.out = fmt.Appendf(a.out, "# line %d:%s\n# %[1]d \"<source>\" 1\n\t%[3]s\n# 0 \"\" 2\n\t.att_syntax prefix\n", line, sourceLine, text)
}
