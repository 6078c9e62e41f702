package ir_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/frontdtest"
)

// Each case says in comments what its optimised text has and lacks, as patterns.
func TestOptimizations(t *testing.T) {
	for text := range strings.SplitSeq(frontdtest.ReadFile(t, testdata+"/optimizations.bbae"), "#--- ") {
		if text == "" {
			continue
		}
		name, text, _ := strings.Cut(text, "\n")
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

// The allocator covers long lives roughly once following them exactly has cost too much.
func TestManyLongLives(t *testing.T) {
	const n = 300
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
`) + "block b300\narg round i8\nnext = sub round 1i8\nif round goto b0 next\nemit = symbol_lookup_unsized emit\n" +
		numbered(n, "x%d = load i64 s%[1]d\ncall emit x%[1]d # %d\n") + "return\nendfunc\n"
	agreeWithInterpreter(t, text, routes[:2], func(int) string { return "a variable" })
}
