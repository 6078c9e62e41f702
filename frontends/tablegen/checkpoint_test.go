package tablegen_test

import (
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/testing/protocmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomtablegen"
	"github.com/frontd/frontd/internal/testing/reference"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

var (
	editors = flag.Uint64("editors", 6, "how many random units to edit")
	edits   = flag.Int("edits", 4, "how many edits to make to each real input")
)

// Between them, these backends show every record, place, event and global of an expansion.
var revealing = []string{"records", "json", "detailed-records", "fingerprint"}

// A reuse is what a warm request says of its statements.
type reuse struct {
	ok                  bool
	replayed, evaluated int
	explanation         string
}

var replayCounts = regexp.MustCompile(`replayed (\d+) statements from a checkpoint and evaluated (\d+)`)

// warmAndCold checks that a daemon answers as a new process does.
func warmAndCold(t *testing.T, daemon *client.Client, request *client.Request, backends ...string) (r reuse) {
	t.Helper()
	request.Explain = true
	for _, emit := range backends {
		warm, err := daemon.Compile(t.Context(), request, emit)
		if err != nil {
			t.Error(err)
			return r
		}
		cold := compile(t, request, emit)
		if diff := cmp.Diff(cold.Diagnostics, warm.Diagnostics, protocmp.Transform()); diff != "" {
			t.Errorf("the diagnostics (-cold +warm):\n%.3000s", diff)
		}
		if want, got := frontdtest.Output(cold), frontdtest.Output(warm); want != got {
			t.Errorf("%s (-cold +warm):\n%.3000s", emit, cmp.Diff(strings.Split(want, "\n"), strings.Split(got, "\n")))
		}
		if !slices.Equal(cold.Dependencies, warm.Dependencies) {
			t.Errorf("the dependencies are %q, not %q", warm.Dependencies, cold.Dependencies)
		}
		r.ok = cold.OK
		r.explanation += fmt.Sprint(warm.Explanation)
		if !cold.OK {
			break
		}
	}
	if counts := replayCounts.FindStringSubmatch(r.explanation); counts != nil {
		r.replayed, _ = strconv.Atoi(counts[1])
		r.evaluated, _ = strconv.Atoi(counts[2])
	}
	return r
}

// The editors share one daemon, so that they also fork one another's checkpoints at the same time.
func TestWarmIsColdAfterRandomEdits(t *testing.T) {
	const steps = 200
	daemon := frontdtest.Daemon(t, tablegen.New())
	var wrong, resumed atomic.Int64
	t.Cleanup(func() {
		if all := int64(*editors * steps); !t.Failed() && (wrong.Load() < all/10 || resumed.Load() < all/4) {
			t.Errorf("of %d edits, %d were wrong and %d were resumed, which makes a poor test", all, wrong.Load(), resumed.Load())
		}
	})
	for seed := *firstSeed; seed < *firstSeed+*editors; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			editor := randomtablegen.NewEditor(seed)
			for step := range steps {
				editor.Edit()
				request := files(editor.Files()).request()
				request.Options = &pb.TableGenOptions{Defines: []string{fmt.Sprint("UNIT", seed)}, NoWarnOnUnusedTemplateArgs: step%50 > 45}
				r := warmAndCold(t, daemon, request, revealing...)
				if t.Failed() {
					t.Fatalf("after edit %d of %v\n%s", step, editor.Files(), r.explanation)
				}
				if r.replayed > 0 {
					resumed.Add(1)
				}
				if r.ok {
					editor.Save()
					continue
				}
				wrong.Add(1)
				if step%4 != 0 {
					editor.Revert()
				}
			}
		})
	}
}

func TestAnEditCostsWhatItTouches(t *testing.T) {
	const library = `class Op<int n> { int size = n; } class Pat<Op o> { Op op = o; }
		multiclass Pair<int n> { def rr : Op<n>; def : Pat<Op<n>>; }`
	var body strings.Builder
	for i := range 100 {
		fmt.Fprintf(&body, "defm I%d : Pair<%d>;\ndef : Pat<I%[1]drr>;\n", i, i%10)
	}
	original := `include "lib.td"` + "\n" + body.String()
	for _, c := range []struct {
		name, from, to string
		evaluated      int
		reason         string
	}{
		{"a comment", "defm I5 ", "// why\n\ndefm I5 ", 0, ""},
		{"a pattern that shifts the anonymous numbers", "defm I5 ", "def : Pat<I0rr>; defm I5 ", 1, "it is new or has changed"},
		{"a def with one user", "defm I50 : Pair<0>", "defm I50 : Pair<1>", 2, "'I50rr' has changed"},
		{"a def that comes out the same", "defm I5 : Pair<5>", "defm I5 : Pair<!add(2, 3)>", 1, "it is new or has changed"},
		{"a value that is now written earlier", "defm I0 ", "def : Pat<Op<9>>; defm I0 ", 2, "is first written elsewhere"},
		{"a let", "defm I99 : Pair<9>;\ndef", "defm I99 : Pair<9>;\nlet op = I0rr in def", 1, "a let, defvar or defset around it"},
	} {
		t.Run(c.name, func(t *testing.T) {
			daemon := frontdtest.Daemon(t, tablegen.New())
			warmAndCold(t, daemon, files{"main.td": original, "lib.td": library}.request(), "records")
			r := warmAndCold(t, daemon, files{"main.td": strings.Replace(original, c.from, c.to, 1), "lib.td": library}.request(), revealing...)
			if !r.ok || r.replayed < 200 || r.evaluated != c.evaluated || !strings.Contains(r.explanation, c.reason) {
				t.Errorf("want %d evaluated because %q, got %+v", c.evaluated, c.reason, r)
			}
		})
	}
}

// Each edit changes what a later statement means, and leaves that statement's text alone.
func TestAnEditReachesAllThatReadsIt(t *testing.T) {
	// The loop is most of the work, so that the checkpoint is chosen.
	const preamble = "class Box<int i> { int n = i; } class Early; class Mixin; foreach k = 0...99 in def filler # k;\n"
	for name, c := range map[string]struct{ before, after, reader string }{
		"a field":              {"def a : Box<1>;", "def a : Box<2>;", "def b : Box<a.n>;"},
		"a local variable":     {"let n = 0 in { defvar v = 1;", "let n = 0 in { defvar v = 2;", "def b : Box<0> { int m = v; } }"},
		"a defset's type":      {"defset list<Box> s = {", "defset list<Mixin> s = {", "def b : Box<0>; }"},
		"a def that is absent": {"", "def a : Box<1>;", `def b : Box<!exists<Box>("a")>;`},
		"an anonymous name":    {"", "def;", "def b { string s = !cast<string>(Box<7>); }"},
		"a first mention":      {"foreach i = [1] in def : Box<Box<i>.n>;", "def : Box<0>;", "foreach i = [2] in def b : Box<Box<i>.n>;"},
		"a class's parents":    {"def e : Early;", "def e : Early; class Early : Mixin;", "def b { bit is = !isa<Mixin>(e); }"},
		"a class in error":     {"", "class Box { int x; }", `def b : Box<1> { dump "read"; }`},
	} {
		t.Run(name, func(t *testing.T) {
			daemon := frontdtest.Daemon(t, tablegen.New())
			for i, edited := range []string{c.before, c.after} {
				r := warmAndCold(t, daemon, files{"main.td": preamble + edited + "\n" + c.reader}.request(), revealing...)
				if i == 0 && !r.ok || i == 1 && r.replayed == 0 {
					t.Errorf("version %d: %+v", i, r)
				}
			}
		})
	}
}

func TestTopFilesShareTheirFirstInclude(t *testing.T) {
	const library = "foreach i = 0...19999 in def lib # i { int n = !mul(i, i); }"
	daemon := frontdtest.Daemon(t, tablegen.New())
	large := `include "lib.td" foreach i = 0...79999 in def own # i { int n = !add(i, i); }`
	warmAndCold(t, daemon, files{"main.td": large, "lib.td": library}.request(), "fingerprint")
	r := warmAndCold(t, daemon, files{"main.td": `include "lib.td" def small { int n = lib7.n; }`, "lib.td": library}.request(), "records")
	if r.replayed != 1 || r.evaluated != 1 {
		t.Errorf("got %+v", r)
	}
}

// A replay takes fewer steps and levels than the evaluation that it stands for, and must not slip under a limit.
func TestWarmMeetsTheLimitsThatColdDoes(t *testing.T) {
	const chain = "class Down<int n> { int depth = !if(!eq(n, 0), 0, !add(Down<!sub(n, 1)>.depth, 1)); }\ndef first : Down<10>;\n"
	for _, limits := range []*pb.Limits{{Steps: 3000}, {Records: 100}, {Recursion: 100}, {MemoryBytes: 240_000}} {
		daemon := frontdtest.Daemon(t, tablegen.New())
		text := chain
		outcomes := map[bool]int{}
		for i := 1; outcomes[false] < 3 && i < 200; i++ {
			text += fmt.Sprintf("def d%d : Down<%d>;\n", i, i*i)
			request := files{"main.td": text}.request()
			request.Limits = limits
			outcomes[warmAndCold(t, daemon, request, "records").ok]++
		}
		if outcomes[true] == 0 || outcomes[false] == 0 {
			t.Errorf("with %v, the outcomes were %v", limits, outcomes)
		}
	}
}

// An overlay is the file system with some files replaced.
type overlay struct{ replaced fstest.MapFS }

func (o *overlay) open(path string) (fs.File, error) {
	if f, err := o.replaced.Open(strings.TrimPrefix(path, "/")); err == nil {
		return f, nil
	}
	return os.Open(path)
}

var (
	definition = regexp.MustCompile(`(?m)^defm? [^;{}]*;\n`)
	number     = regexp.MustCompile(`\b[01]\b`)
)

// editedAtRandom removes, repeats, changes or moves a statement, or puts something before one.
func editedAtRandom(r *rand.Rand, text string) string {
	all := definition.FindAllStringIndex(text, -1)
	if len(all) == 0 {
		return "// a comment\n" + text
	}
	at := all[r.IntN(len(all))]
	other := all[r.IntN(len(all))]
	before := text[:at[0]]
	statement := text[at[0]:at[1]]
	after := text[at[1]:]
	replacement := choose(r,
		"",
		statement+statement,
		"def;\n"+statement,
		"\n// a comment\n"+statement,
		number.ReplaceAllString(statement, "1"),
		text[other[0]:other[1]]+statement,
	)
	return before + replacement + after
}

func editRealInput(t *testing.T, daemon *client.Client, input reference.TableGenInput, seed uint64) {
	r := rand.New(rand.NewPCG(seed, 3))
	disk := &overlay{replaced: fstest.MapFS{}}
	request := requestFor(input)
	paths := slices.Concat(compile(t, request, "fingerprint").Dependencies, []string{input.Path})
	request.Open = disk.open
	warmAndCold(t, daemon, request, "fingerprint")
	replayed := 0
	for step := range *edits {
		// The input's own files come last, and are edited most.
		path := paths[max(r.IntN(len(paths)), r.IntN(len(paths)))]
		name := strings.TrimPrefix(filepath.Clean(path), "/")
		old := disk.replaced[name]
		if old == nil {
			old = &fstest.MapFile{Data: []byte(frontdtest.ReadFile(t, path))}
		}
		disk.replaced[name] = &fstest.MapFile{Data: []byte(editedAtRandom(r, string(old.Data)))}
		result := warmAndCold(t, daemon, request, "fingerprint", revealing[step%3])
		if t.Failed() {
			t.Fatalf("after edit %d, of %s: %s", step, path, result.explanation)
		}
		replayed += result.replayed
		if !result.ok {
			disk.replaced[name] = old
		}
	}
	if replayed == 0 {
		t.Error("nothing was replayed")
	}
}

func TestWarmIsColdOnDebianFiles(t *testing.T) {
	inputs := slices.DeleteFunc(reference.DebianTableGen(), func(in reference.TableGenInput) bool {
		return !slices.Contains([]string{"Target.td", "ArithOps.td", "LLVMOps.td", "SCFOps.td"}, filepath.Base(in.Path))
	})
	if len(inputs) == 0 {
		reference.Missing(t, "the .td files", "libmlir-22-dev")
	}
	editEach(t, inputs)
}

func TestWarmIsColdOnLLVMTargets(t *testing.T) {
	var inputs []reference.TableGenInput
	for _, name := range []string{"Lanai", "AVR", "Mips", "ARM", "X86", "RISCV"} {
		inputs = append(inputs, llvmTarget(t, name))
	}
	editEach(t, inputs)
}

func editEach(t *testing.T, inputs []reference.TableGenInput) {
	daemon := frontdtest.Daemon(t, tablegen.New())
	for i, input := range inputs {
		t.Run(input.Name, func(t *testing.T) {
			t.Parallel()
			editRealInput(t, daemon, input, *firstSeed+uint64(i))
		})
	}
}
