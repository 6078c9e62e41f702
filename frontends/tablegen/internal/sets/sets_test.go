package sets_test

import (
	"testing"

	"github.com/frontd/frontd/frontends/tablegen/internal/evaltest"
	"github.com/frontd/frontd/frontends/tablegen/internal/sets"
)

const preamble = `class Set<dag d> { dag Elements = d; }
	foreach name = ["add", "sub", "and", "interleave", "shl", "trunc", "rotl", "rotr", "decimate", "sequence"] in def name;
	foreach i = 0...9 in def e#i;
	defvar four = [e0, e1, e2, e3];
`

func TestOperators(t *testing.T) {
	for set, want := range map[string]string{
		`(add e2, four)`:                       "e2 e0 e1 e3",
		`(sub four, e1, e3)`:                   "e0 e2",
		`(and four, [e3, e5, e1])`:             "e1 e3",
		`(shl four, 3)`:                        "e3",
		`(trunc four, 9)`:                      "e0 e1 e2 e3",
		`(rotl four, 5)`:                       "e1 e2 e3 e0",
		`(rotr four, 1)`:                       "e3 e0 e1 e2",
		`(rotl four, -1)`:                      "e3 e0 e1 e2",
		`(decimate four, 3)`:                   "e0 e3",
		`(interleave four, [e8, e9])`:          "e0 e8 e1 e9 e2 e3",
		`(sequence "e%u", 7, 2, 2)`:            "e7 e5 e3",
		`(sequence "e%i", 4, 4, -1)`:           "e4",
		`(add e0, (sequence "e%d", 1, 4, -1))`: "e0",
	} {
		got, err := evaltest.Print(t, preamble+"def S : Set<"+set+">;", sets.Print)
		if err != nil || got != "S = [ "+want+" ]\n" {
			t.Errorf("%s gives %q and %v, not %s", set, got, err, want)
		}
	}
}

func TestAnErrorIsAtItsSet(t *testing.T) {
	_, err := evaltest.Print(t, preamble+"def S : Set<(shl e0, -1)>;", sets.Print)
	if err == nil || err.Error() != "5:5: (shl e0, -1) needs a count that is not negative" {
		t.Errorf("got %v", err)
	}
}
