package tablegen_test

import (
	"bytes"
	"maps"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomtablegen"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// fingerprintOf returns nil if the unit has errors.
func fingerprintOf(t *testing.T, unit files) *pb.TableGenFingerprint {
	t.Helper()
	result := compile(t, unit.request(), "fingerprint")
	digests := &pb.TableGenFingerprint{}
	if !result.OK {
		return nil
	}
	if err := proto.Unmarshal(result.Outputs[0].Bytes(), digests); err != nil {
		t.Fatal(err)
	}
	return digests
}

func TestFingerprintSeesWhatABackendCan(t *testing.T) {
	base := files{"c.td": "class C<int n = 1> { int N = n; } def moved;", "main.td": `include "c.td" class D; def op;
		multiclass M { def x; } multiclass N { def y; } defm m : M; defm n : N;
		def a : C, D { string S = "s"; dag G = (op 1:$n); list<C> L = []; bits<2> B = {1, ?}; C R = C<2>; }
		defset list<C> set = { def b : C; } def c : C; def : D;`}
	before := fingerprintOf(t, base)
	for _, c := range []struct {
		old, new        string
		records, syntax bool // whether each changes
	}{
		{"def op;", "// A comment.\n  def /* another */ op ;", false, false},
		{"def op;", `defvar unused = !add(1, 200000000000) # "x"; def op;`, false, true},
		{"def op;", "multiclass Unused { def z : C<7>; } def op;", false, true},
		{`"s"`, `"" # "s"`, false, true},
		{`"s"`, `"t"`, true, true},
		{`"s"`, "[{s}]", true, true},
		{"$n", "$m", true, true},
		{"{1, ?}", "{?, 1}", true, true},
		{"list<C>", "list<D>", true, true},
		{"bits<2>", "field bits<2>", true, true},
		{"C, D", "D, C", true, true},
		{"class D;", "class D<int unused = 1>;", true, true},
		{"def : D;", "def anonymous_1 : D;", true, true},
		{"defm m : M; defm n : N;", "defm n : N; defm m : M;", true, true},
		{"multiclass M { def x; } multiclass N { def y; }", "multiclass N { def y; } multiclass M { def x; }", true, true},
		{"def a :", "defvar early = C<2>; def a :", true, true},
		{"} def c : C;", "def c : C; }", true, true},
		{"def op;", `defvar unused = !toupper("x"); def op;`, true, true},
		{"def op;", "def op; defvar unused = !getop((op));", true, true},
	} {
		edited := maps.Clone(base)
		edited["main.td"] = strings.Replace(base["main.td"], c.old, c.new, 1)
		after := fingerprintOf(t, edited)
		records := !bytes.Equal(before.GetRecords(), after.GetRecords())
		syntax := !bytes.Equal(before.GetSyntax(), after.GetSyntax())
		if after == nil || records != c.records || syntax != c.syntax {
			t.Errorf("%s: accepted %t, records changed %t, syntax changed %t", c.new, after != nil, records, syntax)
		}
	}

	moved := files{
		"c.td":    strings.Replace(base["c.td"], "def moved;", "", 1),
		"main.td": strings.Replace(base["main.td"], "class D;", "def moved; class D;", 1),
	}
	if after := fingerprintOf(t, moved); after == nil || bytes.Equal(before.GetRecords(), after.GetRecords()) {
		t.Error("a def moved to another file unseen")
	}
}

func TestFingerprintOfRandomPrograms(t *testing.T) {
	changed := 0
	for seed := range uint64(400) {
		tokens := randomtablegen.Program(seed)
		plain := files{"main.td": strings.Join(tokens, " ")}
		before := fingerprintOf(t, plain)
		if before == nil {
			continue
		}
		if !proto.Equal(before, fingerprintOf(t, files{"main.td": strings.Join(tokens, " // c\n\t")})) {
			t.Errorf("seed %d: layout changes the fingerprint", seed)
		}
		records := frontdtest.Output(compile(t, plain.request(), "records"))
		for _, swap := range [][2]string{{" 1 ", " 0 "}, {" 2 ", " 3 "}, {"!add", "!sub"}, {" true ", " false "}} {
			edited := files{"main.td": strings.Replace(plain["main.td"], swap[0], swap[1], 1)}
			after := fingerprintOf(t, edited)
			if after == nil || records == frontdtest.Output(compile(t, edited.request(), "records")) {
				continue
			}
			changed++
			if bytes.Equal(before.GetRecords(), after.GetRecords()) {
				t.Errorf("seed %d: %q changes the records and not the fingerprint", seed, swap)
			}
		}
	}
	if changed < 20 {
		t.Errorf("only %d edits changed the records", changed)
	}
}
