package tablegen_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomtablegen"
	"github.com/frontd/frontd/internal/testing/reference"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// matchBackend compares a backend with llvm-tblgen's, and reports whether that accepted the input. Only enums take a class.
func matchBackend(t *testing.T, input reference.TableGenInput, emit, class string) bool {
	t.Helper()
	flag := "--print-" + emit
	if emit == "ctags" || emit == "searchable-tables" {
		flag = "--gen-" + emit
	}
	var output strings.Builder
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	verdict, stderr, err := runReference(tool, "", append(input.Args(), flag, "--class="+class), 2*time.Minute, &output)
	if errors.Is(err, errCrashed) {
		return false
	}
	if err != nil {
		t.Fatal(err)
	}
	want, _, _ := strings.Cut(output.String(), "\n-------------------- Memory Allocation Stats")

	request := requestFor(input)
	options := &pb.TableGenBackendOptions{Class: class, Paths: [][]byte{[]byte(input.Path)}}
	request.BackendOptions = options
	if emit == "ctags" {
		for _, path := range compile(t, request, "fingerprint").Dependencies {
			options.Paths = append(options.Paths, []byte(path))
		}
	}
	result := compile(t, request, emit)
	if got := frontdtest.Output(result); result.OK != verdict.OK || verdict.OK && got != want {
		t.Errorf("%s %v (-reference +frontd):\n%.3000s\nreference: %s\nfrontd: %s\ninput: %.3000q",
			flag, input.Args(), cmp.Diff(want, got), stderr, frontdtest.Describe(result), frontdtest.ReadFile(t, input.Path))
	}
	return verdict.OK
}

func debianInput(path string) reference.TableGenInput {
	return reference.TableGenInput{Name: filepath.Base(path), Path: path, IncludeDirs: []string{filepath.Dir(path), reference.DebianInclude}}
}

func TestBuiltInBackendsMatchReference(t *testing.T) {
	t.Parallel()
	listings := append(frontdtest.Glob(t, testdata+"/language/*.td"), testdata+"/backends/places.td",
		reference.DebianInclude+"/mlir/Dialect/Arith/IR/ArithOps.td", reference.DebianInclude+"/llvm/Frontend/OpenMP/OMP.td")
	for _, path := range listings {
		for _, emit := range []string{"detailed-records", "ctags"} {
			if !matchBackend(t, debianInput(path), emit, "") {
				t.Errorf("the reference refuses %s", path)
			}
		}
	}
	tables := debianInput(testdata + "/backends/tables.td")
	if !matchBackend(t, tables, "searchable-tables", "") || !matchBackend(t, tables, "enums", "ValueType") {
		t.Errorf("the reference refuses %s", tables.Path)
	}
}

// This takes minutes. The reference refuses the tables of the targets that it cannot load, which frontd does not.
func TestLLVMSourcesMatchReferenceBackends(t *testing.T) {
	llvmRoot(t)
	for _, target := range []string{"AArch64", "ARM", "SPIRV", "Sparc"} {
		for _, emit := range []string{"detailed-records", "ctags", "enums", "searchable-tables"} {
			t.Run(emit+"/"+target, func(t *testing.T) {
				if !matchBackend(t, llvmTarget(t, target), emit, "Instruction") {
					t.Error("the reference refuses it")
				}
			})
		}
	}
}

func TestRandomInputsMatchReferenceBackends(t *testing.T) {
	// With a token to a line, the same line means the same token.
	program := func(rng *rand.Rand) string { return strings.Join(randomtablegen.Program(rng.Uint64()), "\n") + "\n" }
	for emit, generate := range map[string]func(*rand.Rand) string{
		"detailed-records": program, "ctags": program, "sets": randomSets, "searchable-tables": randomTables,
	} {
		t.Run(emit, func(t *testing.T) {
			t.Parallel()
			input := debianInput(t.TempDir() + "/main.td")
			count := *programs / 6
			accepted := uint64(0)
			for seed := *firstSeed; seed < *firstSeed+count && !t.Failed(); seed++ {
				frontdtest.WriteFile(t, input.Path, generate(rand.New(rand.NewPCG(seed, 0))))
				if matchBackend(t, input, emit, "") {
					accepted++
				}
			}
			t.Logf("the reference accepted %d of %d", accepted, count)
			if accepted < count/10 {
				t.Error("that is too few to test the output")
			}
		})
	}
}

func choose[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func randomSets(rng *rand.Rand) string {
	var set func(depth int) string
	set = func(depth int) string {
		if depth == 0 {
			return choose(rng, "e1", "e2", "e10", "[e3, e1]", "S0", `(sequence "e%u", 2, 11, 3)`, `(sequence "e%d", 9, 4)`)
		}
		switch operator := choose(rng, "add", "sub", "and", "interleave", "shl", "trunc", "rotl", "rotr", "decimate"); operator {
		case "add", "sub", "and", "interleave":
			return fmt.Sprintf("(%s %s, %s%s)", operator, set(depth-1), set(rng.IntN(depth)), choose(rng, "", "", "", "", ", e4"))
		default:
			return fmt.Sprintf("(%s %s, %d)", operator, set(depth-1), choose(rng, -1, 0, 1, 1, 2, 2, 2, 3, 3, 3, 5, 20))
		}
	}
	return `class Set<dag d> { dag Elements = d; }
		foreach name = ["add", "sub", "and", "interleave", "shl", "trunc", "rotl", "rotr", "decimate", "sequence"] in def name;
		foreach i = 0...11 in def e#i;
		def S0 : Set<(add e5, e6, e7, e0)>;
		` + fmt.Sprintf("def S9 : Set<%s>;\ndef S10 : Set<(add S9, %s)>;\n", set(2), set(3))
}

func randomTables(rng *rand.Rand) string {
	var text strings.Builder
	fmt.Fprintf(&text, `include "llvm/TableGen/SearchableTable.td"
		class Kind<string name, int value> { string Name = name; int Value = value; }
		def k10 : Kind<"b", 1>; def k9 : Kind<"c", %d>; def kA : Kind<"a", 0>;
		def Kinds : GenericEnum { let FilterClass = "Kind"; %s %s }
		class Row<string s, bits<%d> n, Kind k, bit b, string c> { string S = s; bits<%[4]d> N = n; Kind K = k; bit B = b; string C = c; }
		`, choose(rng, 2, 5, -1), choose(rng, "", `let NameField = "Name";`), choose(rng, "", `let ValueField = "Value";`),
		choose(rng, 3, 9, 17, 64, 65))
	for i := range 1 + rng.IntN(4) {
		fmt.Fprintf(&text, "def r%d : Row<%q, %d, %s, %d, %s>;\n", 11-i, choose(rng, "ab", "AB", "_", "b"), choose(rng, i, i, i, 3, -1),
			choose(rng, "k10", "k9", "kA"), rng.IntN(2), choose(rng, `"f"`, "[{g()}]"))
	}
	fields := func(most int, from ...string) string {
		from = slices.Clone(from)
		rng.Shuffle(len(from), func(i, j int) { from[i], from[j] = from[j], from[i] })
		return `["` + strings.Join(from[:most], `", "`) + `"]`
	}
	all := []string{"S", "N", "K", "B", "C"}
	fmt.Fprintf(&text, `def T : GenericTable { let FilterClass = "Row"; let Fields = %s; string TypeOf_K = "Kinds"; %s`,
		fields(5, all...), choose(rng, "", "", `string TypeOf_C = "code";`, `let FilterClassField = "B";`, `let CppTypeName = "n::R";`))
	if rng.IntN(4) > 0 {
		fmt.Fprintf(&text, `let PrimaryKey = %s; let PrimaryKeyName = "find"; let PrimaryKeyEarlyOut = %d; let PrimaryKeyReturnRange = %d;`,
			fields(1+rng.IntN(2), choose(rng, all, all[1:4], all[1:4], all[1:4])...), rng.IntN(2), rng.IntN(2))
	}
	text.WriteString("}\n")
	for i := range rng.IntN(3) {
		fmt.Fprintf(&text, "def by%d : SearchIndex { let Table = T; let Key = %s; let EarlyOut = %t; }\n",
			10-i, fields(1+rng.IntN(2), all...), rng.IntN(4) == 0)
	}
	return text.String()
}

// wantRefusal wants no output, and an error that has the text in it.
func wantRefusal(t *testing.T, result *client.Result, want string) {
	t.Helper()
	if got := frontdtest.Describe(result); result.OK || len(result.Outputs) > 0 || !strings.Contains(got, want) {
		t.Errorf("want the error %q, got %q and the output %.200q", want, got, frontdtest.Output(result))
	}
}

func TestBackendErrors(t *testing.T) {
	const sets = "class Set<dag d> { dag Elements = d; } def add; def sequence; def e;\n"
	const tables = `class GenericEnum; class SearchIndex; class SearchableTable; class E { int I = 1; bits<2> B = 1; }
		class GenericTable<list<string> f, list<string> k = []> { string FilterClass = "E"; string FilterClassField; string CppTypeName = "E";
		list<string> Fields = f; list<string> PrimaryKey = k; string PrimaryKeyName = "f"; bit PrimaryKeyEarlyOut = 0; bit PrimaryKeyReturnRange = 0; }
		`
	for _, c := range []struct{ emit, text, want string }{
		{"enums", "class C;", "with --class"},
		{"template", "class C;", "needs --template"},
		{"sets", "class Sat;", "there is no class 'Set'; did you mean 'Sat'?"},
		{"sets", sets + "def S : Set<(add 1)>;", "main.td:2:5: error: '1' of type 'int' cannot be in a set"},
		{"sets", sets + "def S : Set<(e)>;", "needs one of the operators"},
		{"sets", sets + `def S : Set<(sequence "e%u", 1, 2)>;`, "names 'e1', and there is no such def"},
		{"sets", sets + `def S : Set<(sequence "e%s", 1, 2)>;`, "needs a format with at most one"},
		{"sets", sets + `def S : Set<(sequence "e", 1, 2, 0)>;`, "needs a stride other than 0"},
		{"sets", sets + `def S : Set<(sequence "e", 0, 1000000000)>;`, "--max-steps"},
		{"sets", sets + "def S : Set<!foldl((add e), !range(60), d, i, (add d, d))>;", "--max-steps"},
		{"sets", sets + "def S : Set<!foldl((add e), !range(30000), d, i, (add d))>;", "--max-recursion"},
		{"fingerprint", sets + "def S : Set<!foldl((add e), !range(30000), d, i, (add d))>;", "--max-recursion"},
		{"detailed-records", sets + "defvar v = !foldl((add e), !range(30000), d, i, (add d));", "--max-recursion"},
		{"searchable-tables", tables + `def T : GenericTable<["B"]>;`, "main.td:4:7: error: table 'T' has no entries"},
		{"searchable-tables", tables + `def e : E; def T : GenericTable<["I"]>;`, "main.td:4:7: error: field 'I' of 'e' must be a bit, known bits"},
		{"searchable-tables", tables + `def e : E; def T : GenericTable<["X"]>;`, "'e' has no field 'X'"},
		{"searchable-tables", tables + `def e : E; def T : GenericTable<["B"], ["I"]>;`, "'I', which is not a field of table 'T'"},
	} {
		request := files{"main.td": c.text}.request()
		request.Limits = &pb.Limits{Steps: 3_000_000}
		wantRefusal(t, compile(t, request, c.emit), c.want)
	}
}
