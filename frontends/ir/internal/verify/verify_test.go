package verify_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/irtest"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/verify"
	"github.com/frontd/frontd/frontends/source"
)

func TestBasicBlocks(t *testing.T) {
	cases := []struct{ name, body, want string }{
		{
			"an if splits its block",
			"arg n i8; if n goto out n; m = neg n; goto out m; block out; arg r i8; return r",
			"arg n i8; if n goto out n; goto b n; block b; arg n i8; m = neg n; goto out m; block out; arg r i8; return r",
		},
		{
			"a goto after an if is its second edge",
			"arg n i8; if n goto yes; goto no; block yes; return 1i8; block no; return 0i8",
			"arg n i8; if n goto yes; goto no; block no; return 0i8; block yes; return 1i8",
		},
		{
			"two edges to one block get a block between",
			"arg n i8; if n goto out 1i8 else out 2i8; block out; arg r i8; return r",
			"arg n i8; if n goto out 1i8; goto b; block b; goto out 2i8; block out; arg r i8; return r",
		},
		{
			"a first label is jumped to, and an unused block goes",
			"block first; return 1i8; block unused; return 2i8",
			"goto first; block first; return 1i8",
		},
		{
			"tests become comparisons, and copies go",
			"arg n i8; copy = mov n; same = zext i8 copy; z = not same; return z",
			"arg n i8; z = cmp_eq n 0i8; return z",
		},
		{
			"an output of machine code gets the type of its use",
			"bytes_clobber r 0 <- 0x90 <-; x = add r 1i8; return x",
			"bytes_clobber r 0 <- 0x90 <-; x = trim i8 r; x.1 = add x 1i8; return x.1",
		},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			irtest.WantBody(t, irtest.Edit(t, "func f returns i8;"+c.body+";endfunc"), c.want)
		})
	}
}

// check returns the messages for each function of a module, all from one Checker.
func check(module string) (messages []string) {
	m := ssa.NewModule(syntax.Parse(irtest.Lines(module), source.Limits{}), source.Limits{})
	checker := verify.New(&ssa.Editor{Module: m})
	for _, id := range m.Functions {
		problems, _ := checker.Function(id)
		for _, p := range problems {
			messages = append(messages, p.Message)
		}
	}
	return messages
}

func TestOneErrorForOneMistake(t *testing.T) {
	for module, want := range map[string]string{
		"func f returns i8; x = neg y; z = add x 1i64; w = fadd x x; return x; endfunc": "'y' is not defined",
		"func f; arg x i8; goto b; block b; y = neg x; return; endfunc":                 "'x' is not defined in this block",
		"func f; arg x i8; return; endfunc; func g; y = neg x; return; endfunc":         "'x' is not defined",
		"func f; return; x = 1i8; y = 2i8; endfunc":                                     "the statement follows the end of its block",
		"func f; goto b 1i16; block b; arg x i8; return; endfunc":                       "argument 1 of the block 'b' must be i8, not i16",
	} {
		if got := check(module); !slices.Equal(got, []string{want}) {
			t.Errorf("%s\ngives %q, want %q", module, got, want)
		}
	}
}

// The table of names is sized by the number of lines, which these outputs far exceed. They also share their first 8 bytes.
func TestManySimilarNames(t *testing.T) {
	var definitions, uses strings.Builder
	for line := range 20 {
		definitions.WriteString("bytes_clobber")
		for register := range 16 {
			fmt.Fprintf(&definitions, " a_long_name_%d_%d %[2]d", line, register)
		}
		definitions.WriteString(" <- 0x90 <-;")
		fmt.Fprintf(&uses, "store p a_long_name_%d_%d;", line, line%16)
	}
	got := check("func f; arg p iptr;" + definitions.String() + uses.String() + "store p a_long_name_20_0; return; endfunc")
	if want := []string{"'a_long_name_20_0' is not defined"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestStandardAlignment(t *testing.T) {
	for size, want := range map[uint32]uint32{0: 1, 1: 1, 2: 2, 3: 4, 8: 8, 9: 16, 64: 64, 1000: 64} {
		if got := verify.StandardAlignment(size); got != want {
			t.Errorf("a slot of %d bytes is aligned to %d, want %d", size, got, want)
		}
	}
}
