package fingerprint_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/tablegen/internal/evaltest"
	"github.com/frontd/frontd/frontends/tablegen/internal/fingerprint"
)

func TestWhatEachDigestSees(t *testing.T) {
	const original = `class C<int n> { int N = n; } def a : C<2> { string S = "s"; } def b : C<2>;`
	before := fingerprint.Of(evaltest.View(t, original))
	for _, c := range []struct {
		name, from, to  string
		records, syntax bool // whether each changes
	}{
		{"a comment", "def a", "// why\ndef a", false, false},
		{"other handles", "def a", `defvar unused = ["x", "y"]; def a`, false, true},
		{"the same value", "b : C<2>", "b : C<!add(1, 1)>", false, true},
		{"a value that was the last record's", "b : C<2>", "b : C<3>", true, true},
		{"code for a string", `"s"`, "[{s}]", true, true},
		{"an operator that LLVM 14 lacks", "b : C<2>", "b : C<!div(4, 2)>", true, true},
	} {
		after := fingerprint.Of(evaltest.View(t, strings.Replace(original, c.from, c.to, 1)))
		records := !bytes.Equal(before.GetRecords(), after.GetRecords())
		syntax := !bytes.Equal(before.GetSyntax(), after.GetSyntax())
		if records != c.records || syntax != c.syntax {
			t.Errorf("%s: the records changed: %t, the syntax changed: %t", c.name, records, syntax)
		}
	}
}

// In print, these dags have 2^60 leaves.
func TestASharedValueIsDigestedOnce(t *testing.T) {
	digest := func(leaf int) []byte {
		text := fmt.Sprintf("def op; def a { dag D = !foldl((op %d), !range(60), d, i, (op d, d)); }", leaf)
		return fingerprint.Of(evaltest.View(t, text)).GetRecords()
	}
	if bytes.Equal(digest(1), digest(2)) {
		t.Error("the leaf does not count")
	}
}
