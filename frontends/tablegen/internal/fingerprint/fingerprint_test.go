package fingerprint_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/evaltest"
	"github.com/frontd/frontd/frontends/tablegen/internal/fingerprint"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func of(t *testing.T, text string) *pb.TableGenFingerprint {
	t.Helper()
	v := evaltest.View(t, text)
	return fingerprint.NewIndex(v, nil).Fingerprint(v)
}

func TestWhatEachDigestSees(t *testing.T) {
	const original = `class C<int n> { int N = n; } def a : C<2> { string S = "s"; } def b : C<2>;`
	before := of(t, original)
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
		after := of(t, strings.Replace(original, c.from, c.to, 1))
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
		return of(t, text).GetRecords()
	}
	if bytes.Equal(digest(1), digest(2)) {
		t.Error("the leaf does not count")
	}
}

// latest is a catalog that offers the last checkpoint that it was given.
type latest struct{ checkpoint *eval.Checkpoint }

func (l *latest) Choose() *eval.Checkpoint { return l.checkpoint }
func (l *latest) Keep(c *eval.Checkpoint)  { l.checkpoint = c }
func (l *latest) Report(eval.Stats)        {}

func TestAnEditDigestsOnlyTheRecordsThatItChanged(t *testing.T) {
	const original = `class Box<int i> { int n = i; }
		def a : Box<1>;
		def b : Box<a.n>;
		def c { Box held = Box<3>; }
		def : Box<4>;`
	for _, c := range []struct {
		name, from, to string
		digested       int
	}{
		{"a comment", "def a", "// why\ndef a", 0},
		{"a def that nothing reads", "Box<a.n>", "Box<7>", 1},
		{"a def that another reads", "<1>", "<2>", 2},
		{"a shift of the anonymous numbers", "def a", "def : Box<9>; def a", 1},
		{"the class", "n = i", "n = !add(i, 1)", 6},
	} {
		catalog := &latest{}
		resume := func(text string) *view.View {
			result, diagnostics := eval.Resume(t.Context(), evaltest.Input(text), catalog)
			if result == nil {
				t.Fatal(diagnostics)
			}
			return view.New(t.Context(), result, []string{"main.td"})
		}
		earlier := fingerprint.NewIndex(resume(original), nil)
		edited := strings.Replace(original, c.from, c.to, 1)
		v := resume(edited)
		index := fingerprint.NewIndex(v, earlier)
		if index.Digested != c.digested {
			t.Errorf("%s: %d records were digested, want %d", c.name, index.Digested, c.digested)
		}
		if !proto.Equal(index.Fingerprint(v), of(t, edited)) {
			t.Errorf("%s: the fingerprint is not that of a run from nothing", c.name)
		}
	}
}
