package syntax

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
)

// tokenEnd looks at 8 bytes at a time, so each byte is tried in each place of such a group.
func TestTokenEnd(t *testing.T) {
	for c := range 256 {
		for before := range 20 {
			text := strings.Repeat("x", before) + string([]byte{byte(c)}) + "yyyyyyyyy z"
			want := len(text) - len(" z")
			if strings.IndexByte(" \t\r\n#\x00", byte(c)) >= 0 {
				want = before
			}
			if got := tokenEnd(text, 0); int(got) != want {
				t.Fatalf("the token in %q ends at %d, want %d", text, got, want)
			}
		}
	}
	if got := tokenEnd("a/b//comment", 0); got != 3 {
		t.Errorf("the token before a comment ends at %d", got)
	}
}

func TestPrefixIgnoresWhatFollows(t *testing.T) {
	for _, text := range []string{"abc", "abc defghijk"} {
		if got := (Token{End: 3}).Prefix(text); got != 0x636261 {
			t.Errorf("in %q the prefix is %#x", text, got)
		}
	}
	if got := (Token{End: 9}).Prefix("abcdefghi"); got != 0x6867666564636261 {
		t.Errorf("a long token's prefix is %#x", got)
	}
}

func TestKeywords(t *testing.T) {
	find := func(word string) op.Code {
		return keywords().find(word, Token{End: uint32(len(word))}.Prefix(word)).code
	}
	for word, want := range op.Words {
		if got := find(word); got != want {
			t.Errorf("%s is %v", word, got)
		}
		if got := find(word + "?"); got != op.None {
			t.Errorf("%s? is %v", word, got)
		}
	}
}

func TestNumbers(t *testing.T) {
	cases := []struct {
		word string
		bits uint64
		err  error
	}{
		{"255i8", 0xff, nil},
		{"-128i8", 0x80, nil},
		{"256i8", 0, strconv.ErrRange},
		{"-129i8", 0, strconv.ErrRange},
		{"-0X1i16", 0xffff, nil},
		{"010i32", 10, nil},
		{"-1iptr", math.MaxUint64, nil},
		{"1_0i32", 0, strconv.ErrSyntax},
		{"-0.0f32", 0x8000_0000, nil},
		{"0x1.8f64", math.Float64bits(1.5), nil},
		{"1e39f32", 0x7f80_0000, nil},
		{"-nanf64", 0xfff8 << 48, nil},
		{"--1f64", 0, strconv.ErrSyntax},
	}
	for _, c := range cases {
		digits, typ := cutSuffix(c.word)
		parse := parseInteger
		if typ.IsFloat() {
			parse = parseFloat
		}
		bits, err := parse(digits, typ)
		if !errors.Is(err, c.err) || err == nil && bits != c.bits {
			t.Errorf("%s gives %#x, %v; want %#x, %v", c.word, bits, err, c.bits, c.err)
		}
	}
}

func TestOutline(t *testing.T) {
	tree := Parse(`func first returns i8
    arg a i16
    arg b iptr
    my_endfunc = load { align.4 i.12 } b # endfunc
block next
    arg c f32
endfunc
func unclosed
    return
func last
endfunc
static i16 s = 1 2
`, source.Limits{})
	var got []string
	for _, d := range tree.Declarations {
		lines := strings.Count(tree.Spelling(d.Body), "\n")
		got = append(got, fmt.Sprintf("%v %s: %d lines, closed %t", d.Op, tree.Spelling(d.Name), lines, d.Closed))
	}
	want := []string{
		"func first: 6 lines, closed true",
		"func unclosed: 1 lines, closed false",
		"func last: 1 lines, closed true",
		"static s: 0 lines, closed false",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
	if params := tree.Declarations[0].Params; !slices.Equal(params, []types.Type{types.I16, types.Ptr}) {
		t.Errorf("the parameters are %v", params)
	}
	// Readers run in parallel, so the type in the body must have its number already: the first, after the scalars.
	if name := tree.Types.Name(types.Invalid + 1); name != "{ align.4 i.12 }" {
		t.Errorf("the first aggregate is %s", name)
	}
}

// read describes each statement of a body as its code, its name, its operands and its jumps.
func read(body string) (statements []string, problems Problems) {
	tree := Parse("func f\n"+body+"\nendfunc\n", source.Limits{})
	problems = NewProblems(&tree.limits)
	r := tree.NewReader()
	r.Open(&tree.Declarations[0], &problems)
	for r.Next() {
		s := &r.Statement
		words := []string{s.Op.String(), tree.Spelling(s.Name), tree.Spelling(s.Text)}
		for _, v := range s.Values {
			words = append(words, tree.Spelling(v.Token))
		}
		for _, j := range s.Jumps {
			words = append(words, fmt.Sprintf("%s[%d:%d]", tree.Spelling(j.Label), j.From, j.To))
		}
		if s.Broken {
			words = append(words, "BROKEN")
		}
		statements = append(statements, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
	}
	return statements, problems
}

func TestStatements(t *testing.T) {
	for line, want := range map[string]string{
		"x = addf a b // comment":            "fadd x a b",
		"x\t=\t5i8":                          "mov x 5i8",
		"i32 x = load p !volatile":           "load x p",
		"add = add add add":                  "add add add add",
		"if c goto a 1i8 else b x y":         "if c 1i8 x y a[1:2] b[2:4]",
		"if c goto a else 1i8":               "if c else 1i8 a[1:3]",
		"call i8 f a":                        "call f a",
		"asm_clobber r 0 <- a <- b # <- x 1": "asm_clobber a <- b # x",
	} {
		got, problems := read(line)
		if len(got) != 1 || got[0] != want || problems.Failed() {
			t.Errorf("%q gives %q and %v, want %q", line, got, problems.List, want)
		}
	}
}

func TestAnErrorEndsOnlyItsLine(t *testing.T) {
	got, problems := read("x = add 300i8 400i8 extra\n\ny = neg x")
	if want := []string{"add x BROKEN", "neg y x"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if len(problems.List) != 1 || problems.List[0].Message != "'300i8' does not fit in 8 bits" {
		t.Errorf("the problems are %v", problems.List)
	}
}
