package eval_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/evaltest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// latest is a catalog that offers the last checkpoint that it was given.
type latest struct {
	checkpoint *eval.Checkpoint
	stats      eval.Stats
}

func (l *latest) Choose() *eval.Checkpoint { return l.checkpoint }
func (l *latest) Keep(c *eval.Checkpoint)  { l.checkpoint = c }
func (l *latest) Report(stats eval.Stats)  { l.stats = stats }

func printDefs(t *testing.T, result *eval.Result, diagnostics []source.Diagnostic) string {
	t.Helper()
	if result == nil {
		t.Fatal(diagnostics)
	}
	p := result.NewPrinter(math.MaxInt)
	for _, def := range result.DefsByName() {
		p.Record(def.Record, nil)
	}
	return string(p.Buf)
}

// resume runs an input from the catalog's checkpoint, and checks that it gives what a run from nothing does.
func resume(t *testing.T, catalog *latest, in eval.Input) {
	t.Helper()
	result, diagnostics := eval.Run(t.Context(), in)
	want := printDefs(t, result, diagnostics)
	result, diagnostics = eval.Resume(t.Context(), in, catalog)
	if got := printDefs(t, result, diagnostics); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestAnEditEvaluatesOnlyWhatDependsOnIt(t *testing.T) {
	const original = `class Box<int i> { int n = i; }
		def a : Box<1>;
		def b : Box<a.n>;
		def c : Box<3>;
		def : Box<4>;`
	const isNew = "evaluated: it is new or has changed"
	for _, c := range []struct {
		name, from, to string
		replayed       int
		reasons        []string
	}{
		{"a comment", "def a", "// why\ndef a", 5, nil},
		{"a value that is read", "<1>", "<2>", 3, []string{isNew, "evaluated: 'a' has changed"}},
		{"a def that comes out the same", "<1>", "<!add(0, 1)>", 4, []string{isNew}},
		{"a shift of the anonymous numbers", "def a", "def; def a", 5, []string{isNew}},
		{"a move", "def c : Box<3>;\n\t\tdef : Box<4>;", "def : Box<4>; def c : Box<3>;", 5, nil},
		{"a let", "def c", "let n = 0 in def c", 4, []string{"evaluated: a let, defvar or defset around it has changed"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			catalog := &latest{}
			resume(t, catalog, evaltest.Input(original))
			resume(t, catalog, evaltest.Input(strings.Replace(original, c.from, c.to, 1)))
			var reasons []string
			for _, reason := range catalog.stats.Reasons {
				reasons = append(reasons, reason.Message)
			}
			if catalog.stats.Replayed != c.replayed || !slices.Equal(reasons, c.reasons) {
				t.Errorf("replayed %d, with the reasons %q", catalog.stats.Replayed, reasons)
			}
		})
	}
}

func TestARunNearALimitStartsAgainAndLeavesNoCheckpoint(t *testing.T) {
	for name, request := range map[string]*pb.Limits{"steps": {Steps: 1000}, "records": {Records: 150}} {
		t.Run(name, func(t *testing.T) {
			limits, err := source.NewLimits(request)
			if err != nil {
				t.Fatal(err)
			}
			catalog := &latest{}
			run := func(text string) {
				in := evaltest.Input(text)
				in.Limits = &limits
				resume(t, catalog, in)
			}
			run("def small;")
			first := catalog.checkpoint
			run("def small; foreach i = 1...99 in def;")
			if first == nil || catalog.checkpoint != first || !catalog.stats.Abandoned {
				t.Errorf("got %+v", catalog.stats)
			}
		})
	}
}

func TestAnErrorHidesOnlyTheErrorsThatItCauses(t *testing.T) {
	result, diagnostics := eval.Run(t.Context(), evaltest.Input(`class Broken { int x = nothing; }
		def usesBroken : Broken;
		defm made : Absent;
		defvar usesMade = made_a;
		let x = 1 in def hasNoX;
		def outsideTheLet;
		defvar independent = other;`))
	var lines []uint32
	for _, d := range diagnostics {
		lines = append(lines, d.At.Line)
	}
	if result != nil || !slices.Equal(lines, []uint32{1, 3, 5, 7}) {
		t.Errorf("got %v", diagnostics)
	}
}

func TestALoopInAMulticlassWaitsForItsList(t *testing.T) {
	v := evaltest.View(t, `multiclass M<list<int> sizes> { foreach n = sizes in if !gt(n, 1) then def _#n; else def _one; }
		defm op : M<[4, 1, 2]>;`)
	var names []string
	for _, r := range v.DefsOf() {
		names = append(names, v.NameOf(r))
	}
	if !slices.Equal(names, []string{"op_4", "op_one", "op_2"}) {
		t.Errorf("got %q", names)
	}
}
