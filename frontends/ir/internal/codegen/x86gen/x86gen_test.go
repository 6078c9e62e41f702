package x86gen

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/irtest"
	"github.com/frontd/frontd/frontends/ir/internal/opt"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

var directives = regexp.MustCompile(`(?m)^\t\..*\n`)

// compile optimises a module's first function, and returns its instructions and labels as text.
func compile(t *testing.T, module string) string {
	t.Helper()
	e := irtest.Edit(t, module)
	o := opt.New(e)
	o.Clean()
	o.Estimate()
	m := e.Module
	m.Optimized = true
	m.Symbols[e.Symbol].Body = e.Save()
	g := New(t.Context(), m, func(id int32) string { return m.Name(ssa.SymbolID(id)) })
	code, err := g.Compile(e.Symbol)
	if err != nil {
		t.Fatal(err)
	}
	return directives.ReplaceAllString(string(code.Bytes), "")
}

// Each function takes a in rdi and p in rsi, and returns an i64.
func TestCode(t *testing.T) {
	cases := []struct{ name, body, want string }{
		{
			"an address and a load are folded in",
			"o = shl a 3i64; q = add p o; r = add q 16i64; x = load i64 r; y = add a x; return y",
			"addq 16(%rsi,%rdi,8), %rdi; movq %rdi, %rax; ret",
		},
		{
			"a load is not moved past a store",
			"x = load i64 p; store a 0i8; y = sub a x; return y",
			"movq (%rsi), %rsi; movb $0, (%rdi); subq %rsi, %rdi; movq %rdi, %rax; ret",
		},
		{
			"a public global is changed in place",
			"g = symbol_lookup_unsized g; x = load i64 g; y = add x 1i64; store g y; return 0i64",
			"movq g@GOTPCREL(%rip), %r11; addq $1, (%r11); xorl %eax, %eax; ret",
		},
		{
			"its address is loaded once",
			"g = symbol_lookup_unsized g; store g a; store p a; x = load i64 g; return x",
			"movq g@GOTPCREL(%rip), %rcx; movq %rdi, (%rcx); movq %rdi, (%rsi); movq (%rcx), %rdi; movq %rdi, %rax; ret",
		},
		{
			"memory is compared with a constant",
			"x = load i8 p; c = cmp_l x 7i8; y = ternary c p a; return y",
			"cmpb $7, (%rsi); cmovb %rsi, %rdi; movq %rdi, %rax; ret",
		},
		{
			"a row of comparisons is a table",
			`c1 = cmp_eq a 1i64; if c1 goto odd; c2 = cmp_eq a 2i64; if c2 goto even; c3 = cmp_eq a 3i64; if c3 goto odd
			c4 = cmp_eq a 4i64; if c4 goto even; c5 = cmp_eq a 5i64; if c5 goto odd; return 0i64
			block odd; return 1i64; block even; return 2i64`,
			`movq %rdi, %rax; subq $1, %rax; cmpq $5, %rax; jae .L0_5
			leaq .L0_8(%rip), %r11; movslq (%r11,%rax,4), %rax; addq %r11, %rax; jmp *%rax
			.L0_5:; xorl %eax, %eax; ret; .L0_6:; movl $2, %eax; ret; .L0_7:; movl $1, %eax; ret; .L0_8:`,
		},
		{
			"two shifts rotate",
			"l = shl a 5i64; r = shr a 59i64; x = or l r; return x",
			"rolq $5, %rdi; movq %rdi, %rax; ret",
		},
		{
			"a mask is tested",
			"m = and a 4i64; x = ternary m p a; return x",
			"testq $4, %rdi; cmovne %rsi, %rdi; movq %rdi, %rax; ret",
		},
		{
			"a loop's test is repeated at its bottom",
			`goto top a p; block top; arg i i64; arg p iptr; done = cmp_ge i p; if done goto out i
			store i 0i8; j = add i 1i64; goto top j p; block out; arg i i64; return i`,
			`.L0_1:; cmpq %rsi, %rdi; jae .L0_3
			.L0_2:; movb $0, (%rdi); addq $1, %rdi; cmpq %rsi, %rdi; jb .L0_2
			.L0_3:; movq %rdi, %rax; ret`,
		},
		{
			"a value across a call is in a callee-saved register",
			"g = symbol_lookup_unsized g; b = trim i8 p; call g b; return a",
			"pushq %rbx; movq %rdi, %rbx; movq %rsi, %rdi; movzbl %dil, %edi; xorl %eax, %eax; call g@PLT; movq %rbx, %rax; popq %rbx; ret",
		},
		{
			"a frame is realigned",
			"stack_slot s 32; store s a !volatile; return 0i64",
			`pushq %rbp; movq %rsp, %rbp; subq $32, %rsp; andq $-32, %rsp
			movq %rdi, (%rsp); xorl %eax, %eax; leaq (%rbp), %rsp; popq %rbp; ret`,
		},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			irtest.WantLines(t, compile(t, "func f returns i64; arg a i64; arg p iptr;"+c.body+"; endfunc"), c.want)
		})
	}
}

func TestArgumentPlaces(t *testing.T) {
	m := irtest.Module(t, `func f; arg a i8; arg b f32; arg c { align.8 i.20 }; arg d i64; arg e f64
		arg f { align.16 i.32 }; arg g i8; arg h i8; arg i i8; arg j i8; arg k i8; return; endfunc`)
	places := func(args arguments, params ...int) string {
		var names []string
		for _, i := range params {
			p := args.next(m.Types, m.Symbols[0].Params[i])
			switch {
			case p.register == x86.NoReg:
				names = append(names, fmt.Sprint(p.offset))
			case p.alsoIn == x86.NoReg:
				names = append(names, p.register.String())
			default:
				names = append(names, p.register.String()+"+"+p.alsoIn.String())
			}
		}
		return strings.Join(names, " ")
	}
	if got, want := places(arguments{}, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10), "rdi xmm0 0 rsi xmm1 32 rdx rcx r8 r9 64"; got != want {
		t.Errorf("System V: got %s, want %s", got, want)
	}
	if got, want := places(arguments{microsoft: true, stack: 32}, 0, 1, 3, 4, 1, 6), "rcx xmm1+rdx r8 xmm3+r9 32 40"; got != want {
		t.Errorf("Microsoft: got %s, want %s", got, want)
	}
}
