package vocabulary

import (
	"strings"
	"testing"
)

func TestFileHasEachFormOfToken(t *testing.T) {
	v := New("V")
	v.Define("ID").Paraphrase = `"a name"`
	v.Define(`"if"`)
	v.Define(`"+="`)
	v.Define("ID")
	v.Put(&Token{Type: 9, Name: "LATE"})
	v.Define("NEXT")
	v.NameLiterals("kw_", true)

	const want = `// $ANTLR 2.7.7 (frontd): g.g -> VTokenTypes.txt$
V    // output token vocab name
ID("a name")=4
KW_IF="if"=5
"+="=6
LATE=9
NEXT=10
`
	if got := string(v.Text("g.g")); got != want {
		t.Errorf("got:\n%swant:\n%s", got, want)
	}
	read, problem := Read(want, "V")
	if got := string(read.Text("g.g")); got != want || problem != nil {
		t.Errorf("it is read back with the problem %v as:\n%s", problem, got)
	}

	for typ, want := range map[int32]string{EOF: "EOF", 4: "a name", 5: `"if"`, 7: "<7>"} {
		if got := v.Display(typ); got != want {
			t.Errorf("type %d is shown as %s, want %s", typ, got, want)
		}
	}
	// An action can use the name that was made for a literal, but a rule that mentions it means a new token.
	if v.Constant("KW_IF") != v.Tokens[5] || v.Lookup("KW_IF") != nil {
		t.Errorf("KW_IF is the constant %v and the token %v", v.Constant("KW_IF"), v.Lookup("KW_IF"))
	}
}

func TestForkGoesItsOwnWay(t *testing.T) {
	v := New("V")
	v.Define("A")
	fork := v.Fork("W")
	b := fork.Define("B")
	c := v.Define("C")
	if b.Type != 5 || c.Type != 5 || v.Lookup("B") != nil || fork.Spelling(5) != "B" || fork.Lookup("A").Type != 4 {
		t.Errorf("the original is\n%sand the fork is\n%s", v.Text(""), fork.Text(""))
	}
}

func TestReadErrors(t *testing.T) {
	// The problem is at the ^.
	for marked, want := range map[string]string{
		"/* comment */ ^": "expected the vocabulary's name",
		"V A ^4":          "expected '='",
		"V A=4 ^=5":       "expected a token's name or a string",
		`V A("a"^=4`:      "expected ')'",
		"V A=^65536":      "expected a token type from 0 to 65535",
	} {
		_, problem := Read(strings.Replace(marked, "^", "", 1), "V")
		if problem == nil || problem.Message != want || int(problem.At) != strings.Index(marked, "^") {
			t.Errorf("%s gives %v, want %q", marked, problem, want)
		}
	}
}
