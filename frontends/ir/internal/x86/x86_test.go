package x86

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
)

func machineCode(labels int, write func(a *Assembler)) machine.Code {
	var a Assembler
	a.Start(0, labels)
	write(&a)
	return a.Finish()
}

// The bytes are those that the GNU assembler makes of the text.
func TestInstructions(t *testing.T) {
	cases := []struct {
		op          Op
		size        uint8
		dst, src    Operand
		text, bytes string
	}{
		{Add, 8, Mem(RSP, 16), R(R9), "addq %r9, 16(%rsp)", "4c 01 4c 24 10"},
		{Add, 4, R(RCX), Imm(127), "addl $127, %ecx", "83 c1 7f"},
		{Add, 4, R(RCX), Imm(128), "addl $128, %ecx", "81 c1 80 00 00 00"},
		{Cmp, 2, R(RAX), Imm(300), "cmpw $300, %ax", "66 3d 2c 01"},
		{Test, 1, R(RAX), Imm(1), "testb $1, %al", "a8 01"},
		{Mov, 1, Mem(RAX, 0), R(RBX), "movb %bl, (%rax)", "88 18"},
		{Mov, 1, Mem(RAX, 0), R(RSI), "movb %sil, (%rax)", "40 88 30"},
		{Mov, 8, R(RAX), Mem(R12, 0), "movq (%r12), %rax", "49 8b 04 24"},
		{Mov, 8, R(RAX), Mem(R13, 0), "movq (%r13), %rax", "49 8b 45 00"},
		{Mov, 4, R(R8), Imm(1), "movl $1, %r8d", "41 b8 01 00 00 00"},
		{Lea, 8, R(RDX), Indexed(RBP, R12, 3, -129), "leaq -129(%rbp,%r12,8), %rdx", "4a 8d 94 e5 7f ff ff ff"},
		{Shl, 8, R(RDX), Imm(1), "shlq $1, %rdx", "48 d1 e2"},
		{Sar, 4, R(RDX), R(RCX), "sarl %cl, %edx", "d3 fa"},
		{IDiv, 8, R(R11), Operand{}, "idivq %r11", "49 f7 fb"},
		{ZeroExtend8, 4, R(RAX), R(RDI), "movzbl %dil, %eax", "40 0f b6 c7"},
		{FMov, 4, Mem(RDI, 0), R(XMM15), "movss %xmm15, (%rdi)", "f3 44 0f 11 3f"},
		{FCompare, 8, R(XMM0), R(XMM1), "ucomisd %xmm1, %xmm0", "66 0f 2e c1"},
		{MovBits, 8, R(RAX), R(XMM1), "movq %xmm1, %rax", "66 48 0f 7e c8"},
		{FToInt64, 4, R(RAX), R(XMM1), "cvttss2si %xmm1, %rax", "f3 48 0f 2c c1"},
		{X87Store, 8, Mem(RSP, -8), Operand{}, "fstpl -8(%rsp)", "dd 5c 24 f8"},
		{CallThrough, 8, R(R11), Operand{}, "call *%r11", "41 ff d3"},
	}
	for _, c := range cases {
		code := machineCode(0, func(a *Assembler) { a.Emit(c.op, c.size, c.dst, c.src) })
		if got := fmt.Sprintf("% x", code.Bytes); got != c.bytes {
			t.Errorf("%s is %s, want %s", c.text, got, c.bytes)
		}
		text := Assembler{Names: func(int32) string { return "" }}
		text.Emit(c.op, c.size, c.dst, c.src)
		if got := strings.TrimSpace(string(text.Finish().Bytes)); got != c.text {
			t.Errorf("got %q, want %q", got, c.text)
		}
	}
}

func filler(n int) string { return strings.Repeat("\xcc", n) }

func TestJumpSizes(t *testing.T) {
	forward := func(c Condition, distance int) func(*Assembler) {
		return func(a *Assembler) {
			a.Jump(c, 0)
			a.Bytes(filler(distance))
			a.Bind(0)
		}
	}
	backward := func(distance int) func(*Assembler) {
		return func(a *Assembler) {
			a.Bind(0)
			a.Bytes(filler(distance))
			a.Jump(Always, 0)
		}
	}
	// The first jump would reach if the second were short.
	chained := func(a *Assembler) {
		a.Jump(Always, 0)
		a.Bytes(filler(125))
		a.Jump(Always, 1)
		a.Bind(0)
		a.Bytes(filler(128))
		a.Bind(1)
	}
	cases := []struct {
		name  string
		write func(*Assembler)
		want  string
	}{
		{"the longest short jump", forward(Equal, 127), "\x74\x7f" + filler(127)},
		{"one byte further", forward(Equal, 128), "\x0f\x84\x80\x00\x00\x00" + filler(128)},
		{"the longest short jump back", backward(126), filler(126) + "\xeb\x80"},
		{"one byte further back", backward(127), filler(127) + "\xe9\x7c\xff\xff\xff"},
		{"one jump's growth lengthens another", chained, "\xe9\x82\x00\x00\x00" + filler(125) + "\xe9\x80\x00\x00\x00" + filler(128)},
	}
	for _, c := range cases {
		if got := machineCode(2, c.write).Bytes; string(got) != c.want {
			t.Errorf("%s:\ngot  %x\nwant %x", c.name, got, c.want)
		}
	}
}

func TestMarksMoveWithJumpsAndPadding(t *testing.T) {
	code := machineCode(1, func(a *Assembler) {
		a.Jump(Always, 0)
		a.Align()
		a.Bind(0)
		a.Push(RBX)
		a.Frame(dwarf.FrameAt, RSP, 16)
		a.Emit(Cmp, 4, Symbol(7, 100), Imm(1))
	})
	if got := fmt.Sprintf("% x ... % x", code.Bytes[:2], code.Bytes[16:]); got != "eb 0e ... 53 83 3d 00 00 00 00 01" {
		t.Errorf("the code is %s", got)
	}
	// The address counts from the instruction's end, which is 5 bytes after the relocation's start.
	if want := []machine.Relocation{{Kind: elfKinds[toSymbol], Offset: 19, Target: 7, Addend: 95}}; !slices.Equal(code.Relocations, want) {
		t.Errorf("the relocations are %v, want %v", code.Relocations, want)
	}
	if want := dwarf.AppendFrameRule(dwarf.AppendAdvance(nil, 17), dwarf.FrameAt, 7, 16); !slices.Equal(code.Unwind, want) {
		t.Errorf("the unwind rules are %x, want %x", code.Unwind, want)
	}
}

func TestConstantsAreSharedWithinAFunction(t *testing.T) {
	var a Assembler
	for _, first := range []uint64{5, 6} {
		a.Start(0, 0)
		before := a.Constant(first)
		a.Constant(9)
		if a.Constant(first) != before {
			t.Error("one constant has two entries")
		}
		if got, want := a.Finish().Pool, []uint64{first, 9}; !slices.Equal(got, want) {
			t.Errorf("the pool is %v, want %v", got, want)
		}
	}
}
