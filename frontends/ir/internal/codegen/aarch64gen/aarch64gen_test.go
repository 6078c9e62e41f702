package aarch64gen

import (
	"regexp"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/irtest"
	"github.com/frontd/frontd/frontends/ir/internal/opt"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/target"
)

var directives = regexp.MustCompile(`(?m)^\t\..*\n`)

// Each function takes a in x0 and p in x1, and returns an i64.
func TestCode(t *testing.T) {
	cases := []struct{ name, body, want string }{
		{
			"an index is extended and scaled in the address",
			"n = trim i32 a; i = sext i64 n; o = shl i 3i64; q = add p o; x = load i64 q; return x",
			"ldr x0, [x1, w0, sxtw #3]; ret",
		},
		{
			"a load extends",
			"q = add p 6i64; x = load i16 q; y = sext i64 x; return y",
			"ldrsh x0, [x1, #6]; ret",
		},
		{
			"a shift is folded in",
			"s = shr a 7i64; x = xor s p; return x",
			"eor x0, x1, x0, lsr #7; ret",
		},
		{
			"a large count is taken modulo the width, however often it is used",
			"s = shr_unsafe a 0x12345603i64; x = xor p s; t = shr_unsafe x 0x12345603i64; y = add a t; return y",
			"eor x1, x1, x0, lsr #3; add x0, x0, x1, lsr #3; ret",
		},
		{
			"a product is folded in",
			"m = mul a p; x = sub a m; return x",
			"msub x0, x0, x1, x0; ret",
		},
		{
			"the machine clamps a float",
			"f = load f32 p; x = float_to_uint i64 f; return x",
			"ldr s0, [x1]; fcvtzu x0, s0; ret",
		},
		{
			"a branch tests one bit",
			"m = and a 4i64; if m goto out; store p 0i8; return a; block out; return 1i64",
			"tbnz x0, #2, .L0_2; .L0_1:; strb wzr, [x1]; ret; .L0_2:; movz w0, #1; ret",
		},
		{
			"a value across a call is in a callee-saved register",
			"g = symbol_lookup_unsized g; call g; return a",
			"stp x29, x30, [sp, #-32]!; mov x29, sp; str x19, [sp, #16]; mov x19, x0; bl g; mov x0, x19; ldr x19, [sp, #16]; ldp x29, x30, [sp], #32; ret",
		},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			e := irtest.Edit(t, "func f returns i64; arg a i64; arg p iptr;"+c.body+"; endfunc")
			opt.New(e).Clean()
			m := e.Module
			m.Target = target.AArch64
			m.Optimized = true
			m.Symbols[e.Symbol].Body = e.Save()
			code, err := New(t.Context(), m, func(id int32) string { return m.Name(ssa.SymbolID(id)) }).Compile(e.Symbol)
			if err != nil {
				t.Fatal(err)
			}
			irtest.WantLines(t, directives.ReplaceAllString(string(code.Bytes), ""), c.want)
		})
	}
}
