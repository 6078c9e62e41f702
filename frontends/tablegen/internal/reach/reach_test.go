package reach_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/evaltest"
	"github.com/frontd/frontd/frontends/tablegen/internal/fingerprint"
	"github.com/frontd/frontd/frontends/tablegen/internal/reach"
	"github.com/frontd/frontd/internal/testing/randomtablegen"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

const input = `
	class Listed<string t = "loose"> { int l = !size(t # "Unlisted"); } class Unlisted { int u = 0; } class Mixin; class Box<int i> { int n = i; }
	class Filtered { int f = 0; } class Settings { bit flag = 0; }
	def op;
	def held : Box<1>;
	def loose : Box<2>;
	def node : Box<3>;
	def R10 : Box<4>;
	def spelt : Box<5>;
	def filtered : Filtered { let f = 6; }
	defset list<Box> named_set = { def inSet : Box<7>; }
	def : Unlisted { let u = 8; }
	def first : Listed { dag d = (op 0, [held], Box<9>, Box<10>); list<string> s = ["R%u", "spelt", "Filtered"]; }
	multiclass M { def rr : Listed; }
	defm : M;
	def : Listed { let l = 11; }
	def settings : Settings;`

func request() *pb.TableGenReadsRequest {
	return &pb.TableGenReadsRequest{
		Words:    []byte("Listed\nUnlisted\nMixin\nSettings\nUnasked\nsome_node\nnamed_set\nabsent\n"),
		Listed:   []string{"Listed", "Settings"},
		Unlisted: []string{"Unlisted", "Mixin"},
		Manifest: true,
	}
}

func describe(t *testing.T, text string, request *pb.TableGenReadsRequest) *pb.TableGenReads {
	t.Helper()
	v := evaltest.View(t, text)
	return reach.Describe(v, fingerprint.NewIndex(v, nil), request)
}

func TestWhichEditsABackendCanRead(t *testing.T) {
	const (
		nothing = ""
		numbers = "numbered"
		records = "numbered renumbered"
		outline = "numbered renumbered outline"
	)
	before := describe(t, input, request())
	for _, c := range []struct{ name, from, to, changes string }{
		{"a def that nothing leads to", "Box<2>", "Box<0>", nothing},
		{"a def of an unlisted class", "u = 8", "u = 0", nothing},
		{"a new class with a def", "def op;", "def op; class New; def added : New;", nothing},
		{"a new anonymous def", "def op;", "def op; def : Unlisted;", numbers},
		{"a def of a listed class", "l = 11", "l = 0", records},
		{"a def of a new subclass", "def op;", "def op; class New : Listed; def added : New;", records},
		{"a def in a list in a dag", "Box<1>", "Box<0>", records},
		{"an anonymous def in a dag", "Box<9>", "Box<0>", records},
		{"which anonymous def is where", "Box<9>, Box<10>", "Box<10>, Box<9>", records},
		{"a def whose name ends a word", "Box<3>", "Box<0>", records},
		{"a new def that a word names", "def op;", "def op; def absent;", records},
		{"a def that a format names", "Box<4>", "Box<0>", records},
		{"a def that a string names", "Box<5>", "Box<0>", records},
		{"a def of a class that a string names", "f = 6", "f = 0", outline}, // it is that class's only def
		{"a defset that a word names", "Box<7>", "Box<0>", records},
		{"a class that a word names", "u = 0", "u = 1", records},
		{"the order of defs", "def held : Box<1>;\n\tdef loose : Box<2>;\n\tdef node : Box<3>;", "def node : Box<3>; def held : Box<1>;", records},
		{"a named class that the tool was not asked about", "def op;", "def op; class Unasked; def added : Unasked;", outline},
		{"a new mixture of named classes", "def op;", "def op; def added : Unlisted, Mixin;", outline},
		{"the only def of a listed class", "settings : Settings;", "settings : Settings { let flag = 1; }", outline},
		{"anonymous names that sort out of order", "defm : M;", "defm : M; foreach i = 0...9 in def : Unlisted;", outline},
	} {
		if !strings.Contains(input, c.from) {
			t.Fatalf("%s: the input lacks %q", c.name, c.from)
		}
		after := describe(t, strings.Replace(input, c.from, c.to, 1), request())
		var changes []string
		if !bytes.Equal(before.GetNumbered(), after.GetNumbered()) {
			changes = append(changes, "numbered")
		}
		if !bytes.Equal(before.GetRenumbered(), after.GetRenumbered()) {
			changes = append(changes, "renumbered")
		}
		if !bytes.Equal(before.GetOutline(), after.GetOutline()) {
			changes = append(changes, "outline")
		}
		if got := strings.Join(changes, " "); got != c.changes {
			t.Errorf("%s changes %q, want %q", c.name, got, c.changes)
		}
	}
}

func TestAStringKeepsAnAnonymousDefsNumber(t *testing.T) {
	const text = `class Listed; class Box<int i> { int n = i; } %s
		def a : Listed { list<Box> l = [Box<1>, Box<2>]; string s = "anonymous_1"; }`
	before := describe(t, fmt.Sprintf(text, ""), request())
	after := describe(t, fmt.Sprintf(text, "def;"), request())
	if bytes.Equal(before.GetRenumbered(), after.GetRenumbered()) {
		t.Error("the string names another def, unseen")
	}
}

func TestChanges(t *testing.T) {
	since := request()
	since.Since = describe(t, input, request()).GetManifest()
	edited := strings.NewReplacer("Box<1>", "Box<0>", "Box<2>", "Box<0>", "l = 11", "l = 12", "def R10", "def R11", "defm : M;", "").Replace(input)
	want := []string{
		"main.td:5:6: def held has changed",
		"main.td:8:6: def R11 is new, or newly read",
		"main.td:16:2: an anonymous Listed is new or has changed",
		"def R10 is gone, or no longer read",
		"an anonymous def is gone, or no longer read",
	}
	if got := describe(t, edited, since).GetChanges(); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestProbesAreForTheClassesThatAreNotListed(t *testing.T) {
	v := evaltest.View(t, input+"class Sub : Unlisted; class Under : Listed; def mixed : Sub, Mixin;")
	var got []string
	for _, probe := range reach.Survey(v, request()).GetProbes() {
		got = append(got, strings.Join(probe.GetClasses(), ","))
	}
	if want := []string{"Unlisted", "Mixin", "Box", "Unlisted,Sub", "Mixin,Unlisted"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestASampleIsTableGenWithTheSameValues(t *testing.T) {
	const text = `class Op<int n> { bits<2> r; bits<3> b = {1, r}; int size = n; string s = "a\\\"\n"; list<Op> none = []; dag d; }
		def op; def size : Op<1>;
		def "two words" : Op<-2> { let d = (op:$o !cast<Op>("size"):$x, [op], "s", ?:$y); Op self = !cast<Op>("two words"); }`
	v := evaltest.View(t, text)
	survey := reach.Survey(v, &pb.TableGenReadsRequest{Words: []byte("Op\n"), Sample: true, Sampled: []string{"Op"}})
	sample := evaltest.View(t, "class "+strings.Join(survey.GetSampleClasses(), "; class ")+";"+string(survey.GetSample()))
	original := v.DefNamed("two words")
	copied := sample.DefNamed("two words")
	for i, field := range original.Layout.Fields {
		name := v.Text(field.Name)
		want := v.Print(original, original.Values[i])
		if got := sample.Print(copied, sample.MustGet(copied, name)); got != want {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
}

// A backend that lists every class and has a word for every def can read whatever the whole fingerprint covers.
func TestReadingEverythingSeesEveryEdit(t *testing.T) {
	changed := 0
	for seed := range uint64(300) {
		text := strings.Join(randomtablegen.Program(seed), " ")
		before, wholeBefore := describeAll(t, text)
		for _, swap := range [][2]string{{" 1 ", " 0 "}, {" 2 ", " 3 "}, {" true ", " false "}} {
			after, wholeAfter := describeAll(t, strings.Replace(text, swap[0], swap[1], 1))
			if before == nil || after == nil || bytes.Equal(wholeBefore, wholeAfter) {
				continue
			}
			changed++
			if bytes.Equal(before, after) {
				t.Errorf("seed %d: %q is not seen", seed, swap)
			}
		}
	}
	if changed < 20 {
		t.Errorf("only %d edits changed the records", changed)
	}
}

// describeAll returns nil if the text has errors.
func describeAll(t *testing.T, text string) (reads, whole []byte) {
	in := evaltest.Input(text)
	if in.Root.NeedsSplice {
		return nil, nil
	}
	if result, _ := eval.Run(t.Context(), in); result == nil {
		return nil, nil
	}
	v := evaltest.View(t, text)
	index := fingerprint.NewIndex(v, nil)
	words := slices.Concat(slices.Collect(v.RecordNames), index.Defsets())
	request := &pb.TableGenReadsRequest{Words: []byte(strings.Join(words, "\n")), Sample: true}
	reach.Survey(v, request) // which must not panic
	return reach.Describe(v, index, request).GetNumbered(), index.Fingerprint(v).GetRecords()
}
