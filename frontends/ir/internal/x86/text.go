package x86

import (
	"cmp"
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/machine"
)

// conditionNames has what follows "j", "set" or "cmov".
var conditionNames = [...]string{
	Below: "b", AboveEq: "ae", BelowEq: "be", Above: "a",
	Less: "l", GreaterEq: "ge", LessEq: "le", Greater: "g",
	Equal: "e", NotEqual: "ne", Sign: "s", NoSign: "ns", Parity: "p", NoParity: "np",
	Always: "mp", // for "jmp"
}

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

// print is Emit for text. AT&T's syntax has the size in the name, and the source first.
func (a *Assembler) print(op Op, size uint8, dst, src Operand) {
	e := &encodings[op]
	out := a.out
	out = append(out, '\t')
	out = append(out, e.name...)
	switch {
	case e.name == "":
		out = append(out, sizedNames[op][size/8]...)
	case e.form == scalar && size == 4:
		out = append(out, "ss"...)
	case e.form == scalar:
		out = append(out, "sd"...)
	case e.form != vector:
		out = append(out, suffix(size))
	}
	if op != CallThrough {
		out = append(out, ' ')
	}
	if src.kind != absent {
		out = a.appendOperand(out, src, cmp.Or(e.source, size))
		out = append(out, ", "...)
	}
	if op == FToInt64 {
		size = 8
	}
	out = a.appendOperand(out, dst, size)
	out = append(out, '\n')
	a.out = out
}

func (a *Assembler) appendOperand(out []byte, o Operand, size uint8) []byte {
	switch o.kind {
	case register:
		return append(out, registerName(o.base, size)...)
	case immediate:
		out = append(out, '$')
		return strconv.AppendInt(out, int64(o.number), 10)
	case gotEntry:
		out = append(out, a.Names(o.target)...)
		return append(out, "@GOTPCREL(%rip)"...)
	case constant:
		out = a.appendLabel(out, ".LC", o.target)
		return append(out, "(%rip)"...)
	case symbol:
		out = append(out, a.Names(o.target)...)
		if o.number != 0 {
			out = fmt.Appendf(out, "%+d", o.number)
		}
		return append(out, "(%rip)"...)
	default:
		return appendMemory(out, o)
	}
}

func appendMemory(out []byte, o Operand) []byte {
	if o.number != 0 {
		out = strconv.AppendInt(out, int64(o.number), 10)
	}
	out = append(out, '(')
	out = append(out, registerName(o.base, 8)...)
	if o.index != NoReg {
		out = append(out, ',')
		out = append(out, registerName(o.index, 8)...)
		out = append(out, ',', "1248"[o.scale])
	}
	return append(out, ')')
}

func (a *Assembler) appendLabel(out []byte, prefix string, n int32) []byte {
	return machine.AppendLabel(out, prefix, a.function, n)
}

// IsIntel reports whether assembly text is in Intel's syntax, as BBAE's design has it, or else in AT&T's.
func IsIntel(text string) bool {
	code, _, _ := strings.Cut(text, "#")
	return !strings.ContainsAny(code, "%$")
}

// Text writes assembly text from a line of the source.
func (a *Assembler) Text(text string, line uint32, sourceLine string) {
	if IsIntel(text) {
		a.line(".intel_syntax noprefix")
	}
	a.out = machine.AppendSourceText(a.out, text, line, sourceLine)
	a.line(".att_syntax prefix")
}
