package tablegen_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// LLVM merged this syntax after 22, so no reference here can vouch for it.
// Each case is instead set beside a text that means the same and that 22 takes.
func TestNewerSyntax(t *testing.T) {
	const classes = `def op; def x; def y;
		class C { list<int> L = [1]; string S = "s"; code K = [{k}]; dag D = (op x:$a); list<int> U; bits<4> B = 0; int append = 0; int prepend = 0; }
		class R<int n> { int N = n; } def c : R<2>; def a : R<3>; def b : R<2>;
	`
	for name, c := range map[string]struct{ newer, older string }{
		"append to each type": {
			`def A : C { let append L = [2]; let append S = "t"; let append K = [{l}]; let append D = (op y:$b); }`,
			`def A : C { let L = [1, 2]; let S = "st"; let K = [{kl}]; let D = (op x:$a, y:$b); }`,
		},
		"prepend to each type": {
			`def A : C { let prepend L = [2]; let prepend S = "t"; let prepend K = [{l}]; let prepend D = (op y:$b); }`,
			`def A : C { let L = [2, 1]; let S = "ts"; let K = [{lk}]; let D = (op y:$b, x:$a); }`,
		},
		"an unset field is set": {`def A : C { let append U = [2]; let prepend U = [1]; }`, `def A : C { let U = [1, 2]; }`},
		"an empty list":         {`def A : C { let append L = []; }`, `def A : C;`},
		"outer lets, outermost first, then the body": {
			`let append L = [2], prepend S = "r" in let append L = [3] in def A : C { let append L = [4]; }`,
			`def A : C { let L = [1, 2, 3, 4]; let S = "rs"; }`,
		},
		"a plain let starts again": {`let append L = [2] in let L = [7] in def A : C { let append L = [8]; }`, `def A : C { let L = [7, 8]; }`},
		"through classes and their arguments": {
			`class P<list<int> l> : C { let L = l; } class Q<int n> : P<[n]> { let append L = [!add(n, 1)]; } def A : Q<5> { let prepend L = [0]; }`,
			`class P<list<int> l> : C { let L = l; } class Q<int n> : P<[n]> { let L = [n, !add(n, 1)]; } def A : Q<5> { let L = [0, 5, 6]; }`,
		},
		"once for each defm and loop": {
			`multiclass M<int n> { let append L = [n] in def _m : C; } let append L = [9] in foreach i = [3, 4] in defm A#i : M<i>;`,
			`def A3_m : C { let L = [1, 3, 9]; } def A4_m : C { let L = [1, 4, 9]; }`,
		},
		"fields named as the modes": {
			`let append = 1, prepend = 2 in def A : C; def B : C { let append = 3; string prepend_ = "p"; let append prepend_ = "q"; }`,
			`def A : C { int append = 1; int prepend = 2; } def B : C { int append = 3; string prepend_ = "pq"; }`,
		},
		"bits in braces in an outer let": {`let B{2-1} = 3 in def A : C;`, `let B<2-1> = 3 in def A : C;`},
		"sort numbers and strings": {
			`def A { list<int> N = !sort(v, [3, -1, 2], v); list<int> R = !sort(v, [3, -1, 2], !sub(0, v)); list<string> S = !sort(v, ["b", "B", "a"], v); list<int> E = !sort(v, []<int>, v); }`,
			`def A { list<int> N = [-1, 2, 3]; list<int> R = [3, 2, -1]; list<string> S = ["B", "a", "b"]; list<int> E = []; }`,
		},
		"sort is stable": {`def A { list<R> L = !sort(r, [a, c, b], r.N); }`, `def A { list<R> L = [c, b, a]; }`},
		"sort waits for its list and its key": {
			`multiclass M<list<int> l> { def _m { int Sign = 1; list<int> L = !sort(v, l, !mul(v, Sign)); } } let Sign = -1 in defm A : M<[1, 3, 2]>;`,
			`def A_m { int Sign = -1; list<int> L = [3, 2, 1]; }`,
		},
		"switch": {
			`def A { string I = !switch(2, 1: "a", 2: "b", 2: "c", "d"); int S = !switch("z", "y": 1, 7); int R = !switch(b, a: 1, b: 2, 3); int O = !switch(1, 5); list<int> L = !switch(0, 1: [1], []); }`,
			`def A { string I = "b"; int S = 7; int R = 2; int O = 5; list<int> L = []; }`,
		},
		"switch waits for its key": {
			`class W<int n> { string S = !switch(n, 1: "a", "b"); } def A : W<1>; def B : W<2>;`,
			`class W<int n> { string S = !cond(!eq(n, 1): "a", true: "b"); } def A : W<1>; def B : W<2>;`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			defs := func(text string) string {
				result := compile(t, files{"main.td": classes + text}.request(), "records")
				if !result.OK {
					t.Fatal(frontdtest.Describe(result))
				}
				_, printed, _ := strings.Cut(frontdtest.Output(result), "- Defs -")
				return printed
			}
			if diff := cmp.Diff(defs(c.older), defs(c.newer)); diff != "" {
				t.Errorf("(-older +newer):\n%s", diff)
			}
		})
	}
}

// llvm-tblgen 22 has no message for these: it lacks the syntax, or it crashes.
func TestErrorsBeyondTheReference(t *testing.T) {
	for _, c := range frontdtest.Cases(t, testdata+"/unreferenced_errors.td", "//") {
		t.Run(c.Name, func(t *testing.T) { checkError(t, c) })
	}
}
