package syntax

import (
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/source"
)

// Each text starts with the token, and has something else after it.
func TestTokens(t *testing.T) {
	for _, c := range []struct {
		source string
		kind   Kind
		text   string
	}{
		{"/**/ // comment\n Name_1:", Upper, "Name_1"},
		{"/** doc */ a", Doc, "/** doc */"},
		{"options /* c */ { k", OptionsStart, "options /* c */ {"},
		{"options : a", Lower, "options"},
		{"returns[", Keyword, "returns"},
		{"..'z'", DotDot, ".."},
		{"=>a", Arrow, "=>"},
		{`'\'' a`, Char, `'\''`},
		{`"a\"b" a`, String, `"a\"b"`},
		{`{ a { "}" '}' /* } */ } } b`, Code, ` a { "}" '}' /* } */ } `},
		{"{a\r\nb}?c", Condition, "a\nb"},
		{"[int[] a] b", Arguments, "int[] a"},
		{"{}a", Code, ""},
		{"{ a", Invalid, "this '{' has no closing '}'"},
		{`'\q' a`, Invalid, `"\\q" is not an escape of ANTLR's`},
	} {
		s := scanner{text: c.source}
		if got := s.next(); got.Kind != c.kind || got.Text != c.text {
			t.Errorf("%q starts with %q of kind %d, want %q of kind %d", c.source, got.Text, got.Kind, c.text, c.kind)
		}
	}
}

func TestLiterals(t *testing.T) {
	for _, c := range []struct {
		literal string
		chars   []rune
		bytes   string
	}{
		{`"a\n\\"`, []rune{'a', '\n', '\\'}, "a\n\\"},
		{`"\377\400"`, []rune{0xFF, ' ', '0'}, "\xff 0"},
		{`"\u00e9"`, []rune{0xE9}, "é"},
		{"\"\xe9\"", []rune{0xE9}, "\xe9"},
		{"\"\U0001F600\"", []rune{0xD83D, 0xDE00}, "\U0001F600"},
	} {
		if got := Chars(c.literal); !slices.Equal(got, c.chars) {
			t.Errorf("the characters of %s are %x, want %x", c.literal, got, c.chars)
		}
		if got := Bytes(c.literal); got != c.bytes {
			t.Errorf("the bytes of %s are %q, want %q", c.literal, got, c.bytes)
		}
	}
}

func TestElements(t *testing.T) {
	f := Parse(`class P extends Parser; r : v=l:s[1]! ~A^ | (B | C)+ (D)=> ;`, &source.Limits{})
	if f.Problems != nil {
		t.Fatal(f.Problems)
	}
	alts := f.Classes[0].Rules[0].Alts
	if e := alts[0].Elements[0]; e.Assign.Text != "v" || e.Label.Text != "l" || e.Token.Text != "s" || e.Args.Text != "1" || e.Suffix != Bang {
		t.Errorf("the call is %+v", e)
	}
	if e := alts[0].Elements[1]; !e.Not || e.Token.Text != "A" || e.Suffix != Caret {
		t.Errorf("the token is %+v", e)
	}
	if e := alts[1].Elements[0]; e.Kind != Subrule || e.Repeat != Plus || len(e.Block.Alts) != 2 {
		t.Errorf("the loop is %+v", e)
	}
	if e := alts[1].Elements[1]; e.Kind != Guess {
		t.Errorf("the predicate is %+v", e)
	}
}

func TestParserGoesOnAfterAnError(t *testing.T) {
	const text = "class P extends Parser; a : ) ; b : B ; c : ( , options { k=1; x : y; } : C) ; d : D ;"
	f := Parse(text, &source.Limits{})
	var rules []string
	for _, r := range f.Classes[0].Rules {
		rules = append(rules, r.Name.Text)
	}
	if want := []string{"b", "d"}; !slices.Equal(rules, want) {
		t.Errorf("the rules are %v, want %v", rules, want)
	}
	want := []Problem{
		{At: uint32(strings.Index(text, ")")), Message: "expected ';' at the end of the rule, found ')'"},
		{At: uint32(strings.Index(text, ",")), Message: "expected ')', found ','"},
	}
	if !slices.Equal(f.Problems, want) {
		t.Errorf("got %v, want %v", f.Problems, want)
	}
}

func TestParserStopsAtALimit(t *testing.T) {
	f := Parse("class P extends Parser; a : "+strings.Repeat("(", 3000)+" ; b : ) ;", &source.Limits{})
	if len(f.Problems) != 1 || !strings.HasPrefix(f.Problems[0].Message, "the subrules are nested too deeply") {
		t.Errorf("got %v", f.Problems)
	}
}
