package ir_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// Each case says in comments what its optimised text has and lacks, as patterns.
func TestOptimizations(t *testing.T) {
	cases := strings.Split(frontdtest.ReadFile(t, testdata+"/optimizations.bbae"), "#--- ")[1:]
	if len(cases) == 0 {
		t.Fatal("the file has no cases")
	}
	for _, c := range cases {
		name, text, _ := strings.Cut(c, "\n")
		t.Run(name, func(t *testing.T) {
			got := emit(t, text, 1, expanded)
			claims := regexp.MustCompile(`(?m)^# (has|lacks): (.*)$`).FindAllStringSubmatch(text, -1)
			for _, claim := range claims {
				if regexp.MustCompile("(?s)"+claim[2]).MatchString(got) != (claim[1] == "has") {
					t.Errorf("it is not so that this %s %s:\n%s", claim[1], claim[2], got)
				}
			}
			if len(claims) == 0 || got == emit(t, text, 0, expanded) && !strings.HasPrefix(name, "keep") {
				t.Error("the case shows nothing")
			}
		})
	}
}

// Finding dominators and pruning arguments both give up on these, and must then assume the worst.
func TestTangledLoops(t *testing.T) {
	const n = 40
	ladder := "func ladder\narg up i8\nstack_slot s 8\nstore s 1i64\nif up goto b1 99i8\ngoto b40 99i8\n"
	for i := 1; i <= n; i++ {
		ladder += fmt.Sprintf(`block b%d
arg count i8
x = load i64 s
y = mul x 6364136223846793005i64
z = add y %[1]di64
store s z
less = sub count 1i8
empty = not count
if empty goto b0 less
down = icmp_l z 0i64
if down goto b%d less
goto b%d less
`, i, i-1, min(i+1, n))
	}
	ladder += "block b0\narg count i8\nx = load i64 s\nemit = symbol_lookup_unsized emit\ncall emit x\nreturn\nendfunc\n"
	// A new value takes one round to move down each of the arguments.
	queue := "func run\nf = symbol_lookup_unsized ladder\ncall f 0i8\ncall f 1i8\n"
	queue += "goto again" + strings.Repeat(" 0i64", n+1) + "\nblock again\n"
	queue += numbered(n+1, "arg a%d i64 # %d\n")
	queue += "emit = symbol_lookup_unsized emit\ncall emit a0\nnext = add a40 1i64\nmore = cmp_l a0 3i64\n"
	queue += "if more goto again" + numbered(n, " a%[2]d") + " next\nreturn\nendfunc\n"
	agreeWithInterpreter(t, ladder+queue, quickRoutes, func(n int) string { return fmt.Sprint("result ", n) })
}

// These exhaust the register allocator's budget, so it must approximate their live ranges.
func TestManyLongLiveRanges(t *testing.T) {
	const n = 600
	text := "global i64 g\nfunc run\n" + numbered(n, "stack_slot s%d 8 # %d\n") + "g = symbol_lookup g 8\n" +
		numbered(n, "store g %[2]di64 !volatile\nv%[1]d = load i64 g !volatile\nstore s%[1]d v%[1]d\n") + "goto b0 2i8\n" +
		numbered(n, `block b%d
arg round i8
x = load i64 s%[1]d
odd = and x 1i64
if odd goto b%[2]d round
y = add x 3i64
store s%[1]d y
emit = symbol_lookup_unsized emit
call emit y
goto b%[2]d round
`) + "block b600\narg round i8\nnext = sub round 1i8\nif round goto b0 next\nemit = symbol_lookup_unsized emit\n" +
		numbered(n, "x%d = load i64 s%[1]d\ncall emit x%[1]d # %d\n") + "return\nendfunc\n"
	agreeWithInterpreter(t, text, objectRoutes, func(int) string { return "a variable" })
}
