package ir_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Each short or older spelling gives the same module as the one that is written in full.
func TestSpellings(t *testing.T) {
	for short, full := range map[string]string{
		"r = add b 50":                                          "r = add b 50i8",
		"r = sub -128 b":                                        "r = sub -128i8 b",
		"r = cmp_l w 0xffffffff":                                "r = cmp_l w 0xffffffffi32",
		"r = ternary w 255 b":                                   "r = ternary w 255i8 b",
		"x = add 1 2; r = trim i8 x":                            "x = add 1i64 2i64; r = trim i8 x",
		"r = shl b 300":                                         "r = shl b 300i64",
		"x = fmul f -3; r = fcmp_l x 16777217":                  "x = fmul f -3f32; r = fcmp_l x 16777216f32",
		"store p 5; r = mov b":                                  "store p 5i64; r = mov b",
		"goto next 7; block next; arg r i8":                     "goto next 7i8; block next; arg r i8",
		"x = symbol_lookup_unsized g; r = call_eval i8 x 9":     "x = symbol_lookup_unsized g; r = call_eval i8 x 9i16",
		"bytes_clobber x 0 <- inc al <- p 0; r = trim i8 x":     "asm_clobber x 0 <- inc al <- p 0; r = trim i8 x",
		"bytes_clobber x 0 <- .byte 0x90 <- p 0; r = trim i8 x": "asm_clobber x 0 <- .byte 0x90 <- p 0; r = trim i8 x",
		"bytes_clobber x 0 <- 1: nop <- p 0; r = trim i8 x":     "asm_clobber x 0 <- 1: nop <- p 0; r = trim i8 x",
	} {
		module := func(body, one string) string {
			lines := "func g returns i8; arg n i16; return " + one + "; endfunc; " +
				"func f returns i8; arg b i8; arg w i32; arg f f32; arg p iptr; " + body + "; return r; endfunc"
			return emit(t, strings.ReplaceAll(lines, "; ", "\n"), 0, expanded)
		}
		if diff := cmp.Diff(module(full, "1i8"), module(short, "1")); diff != "" {
			t.Errorf("%s (-full +short):\n%s", short, diff)
		}
	}
}
