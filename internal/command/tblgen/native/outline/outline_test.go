package outline_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/frontd/frontd/internal/command/tblgen/native/outline"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

func TestMain(m *testing.M) { frontdtest.Main(m) }

var ordinary = []string{
	`include "a/b.td"`,
	`def a;`,
	`def : Pat<(add GR32:$a, (i32 -1), $b), (ADD:$o ?, Imm<0x1F>:$c)>, Requires<[]>;`,
	`defm x : M<"a\n\"", [{ any; { text }], a.b, 0b01, true>;`,
	`class C<int n = 1, list<list<D>> l> : D<n>, E<> { field bits<4> B; let N = !add(n, 1); }`,
	`multiclass M { def _r : C; }`,
	`let A = 1, B = [1, 2] in { def b; }`,
	`let A = 1 in def c;`,
	`defvar v = "//";`,
}

var unusual = []string{
	`def a { let append L = [1]; }`,
	`let X{3-0} = 1 in def a;`,
	`defvar v = !sort(n, [2, 1], n);`,
	`defvar v = !unheardof(1, 2);`,
	`defvar v = [1, 2,];`,
	`defvar v = l[0];`,
	`defvar v = "a" "b";`,
	`defvar v = "\q";`,
	`defvar v = a#b;`,
	`defvar v = 99999999999;`,
	`defvar v = C<n = 1>;`,
	`defvar v = {0, 1};`,
	`def a { defvar v = 1; }`,
	`def a {};`,
	`def dump;`,
	`deftype T = int;`,
	`let A = 1, B = 2;`,
	"\uFEFF",
	"/* \x00 */",
	"// a\rb\n",
	"#define A\n",
	"/*\n#endif\n*/",
	"/* no end",
	"def a",
	"defvar v = " + strings.Repeat("[", 100) + strings.Repeat("]", 100) + ";",
}

func of(text string) outline.Outline { return outline.Of([]byte(text)) }

func TestWhatIsUnusual(t *testing.T) {
	const base = "#ifndef G\nforeach i = [1] in def d#i;\n#endif\n"
	for _, text := range ordinary {
		if got := of(base + text); got.Unusual != of(base).Unusual || got.Tokens == of(base).Tokens {
			t.Errorf("%q should change only the tokens", text)
		}
	}
	for _, text := range unusual {
		if of(base+text).Unusual == of(base).Unusual {
			t.Errorf("%q is taken to be ordinary", text)
		}
	}
	if of(base).Unusual == of(strings.TrimSpace(base)).Unusual {
		t.Error("a directive's newline does not count")
	}
}

// To a tool, the first comment is not one, since its region is switched off.
func TestACommentCannotHideTheEndOfARegion(t *testing.T) {
	const text = "#ifdef NO\nprose /*\n#endif\ndef a;\n#ifdef NO\n*/\n#endif\n"
	if of(text).Unusual == of(strings.Replace(text, "def a;", "deftype T = int;", 1)).Unusual {
		t.Error("the edit went unseen")
	}
}

func TestCommentsAndLayoutChangeNothing(t *testing.T) {
	gaps := rapid.SampledFrom([]string{" ", "\n", "\r\n\t", " // def a; \"\n", " /* /* ; */ [{ */ "})
	const text = `def x#i : C < [ 1 , ] , "a" > { let B { 3-0 } = !if ( a , b , c ) ; code c = [{\}] ; }`
	rapid.Check(t, func(t *rapid.T) {
		var spread strings.Builder
		for word := range strings.FieldsSeq(text) {
			spread.WriteString(word + gaps.Draw(t, "gap"))
		}
		if of(spread.String()) != of(text) {
			t.Fatalf("%q has another outline", spread.String())
		}
	})
}

func FuzzOf(f *testing.F) {
	for _, text := range append(ordinary, unusual...) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if of(text).Unusual == of(text+"\n!new;").Unusual {
			t.Error("an unknown operator at the end went unseen")
		}
	})
}
