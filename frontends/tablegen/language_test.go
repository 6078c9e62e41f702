package tablegen_test

import (
	"flag"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

var update = flag.Bool("update", false, "rewrite the golden files")

const testdata = "../../testdata/tablegen"

// The golden files hold where the reference is missing; where it is there, it vouches for them.
func TestLanguage(t *testing.T) {
	for _, path := range frontdtest.Glob(t, testdata+"/language/*.td") {
		input := reference.TableGenInput{Path: path, IncludeDirs: []string{filepath.Dir(path)}}
		t.Run(filepath.Base(path), func(t *testing.T) {
			result := compile(t, requestFor(input), "records")
			if !result.OK {
				t.Fatal(frontdtest.Describe(result))
			}
			golden := strings.TrimSuffix(path, ".td") + ".golden"
			if *update {
				frontdtest.WriteFile(t, golden, frontdtest.Output(result))
			}
			if diff := cmp.Diff(frontdtest.ReadFile(t, golden), frontdtest.Output(result)); diff != "" {
				t.Errorf("(-golden +got):\n%s", diff)
			}
			t.Run("reference", func(t *testing.T) {
				for emit := range backends {
					matchReference(t, reference.Tool(t, reference.Tblgen, "llvm-22"), input, emit)
				}
			})
		})
	}
}

func TestErrors(t *testing.T) {
	for _, c := range frontdtest.Cases(t, testdata+"/errors/*.td", "//") {
		t.Run(c.Name, func(t *testing.T) {
			want := checkError(t, c)
			t.Run("reference", func(t *testing.T) {
				tool := reference.Tool(t, reference.Tblgen, "llvm-22")
				got, stderr, err := runReference(tool, withMain(t, c.Text), []string{"main.td"}, time.Minute, nil)
				if err != nil || !cmp.Equal(want, got) {
					t.Errorf("want an error at %v, got %v:\n%s", want.Places, err, stderr)
				}
			})
		})
	}
}

// checkError checks that frontd refuses a case as it says, and returns that verdict.
func checkError(t *testing.T, c frontdtest.Case) verdict {
	t.Helper()
	want := verdict{Places: []string{"main.td:" + strconv.Itoa(c.Line)}}
	result := compile(t, files{"main.td": c.Text}.request(), "records")
	if !cmp.Equal(want, verdictOf(result)) || !strings.Contains(frontdtest.Describe(result), c.Message) || len(result.Outputs) > 0 {
		t.Errorf("want %q at %v, got:\n%s\nfor:\n%s", c.Message, want.Places, frontdtest.Describe(result), c.Text)
	}
	return want
}

// withMain returns a new folder that holds main.td.
func withMain(t testing.TB, text string) string {
	t.Helper()
	dir := t.TempDir()
	frontdtest.WriteFile(t, filepath.Join(dir, "main.td"), text)
	return dir
}

func TestFormerOperatorNames(t *testing.T) {
	got := frontdtest.Output(compile(t, files{"main.td": "def a; def b; def c { dag D = !setop((a 1), !getop((b))); }"}.request(), "records"))
	if !strings.Contains(got, "dag D = (b 1);") {
		t.Errorf("got:\n%s", got)
	}
}

func TestOnlyIndependentErrorsAreReported(t *testing.T) {
	result := compile(t, files{"main.td": `class Broken { int x = nothing; }
def usesBroken : Broken { let x = 1; }
def refers { Broken b = usesBroken; }
def typo { int y = "s"; }
multiclass M { def a : Absent; }
defm made : M;
def usesMade { dag d = (madea); }
def fine;
def again { int z = fin; }
def s1 { int = 1; }
def s2 : ;
`}.request(), "records")
	var lines []uint32
	for _, d := range result.Diagnostics {
		lines = append(lines, d.GetLine())
	}
	if diff := cmp.Diff([]uint32{1, 4, 5, 9, 10, 11}, lines); diff != "" {
		t.Fatalf("%s\n%s", diff, frontdtest.Describe(result))
	}
	if got := result.Diagnostics[3].GetNotes()[0].GetMessage(); got != "did you mean 'fine'?" {
		t.Errorf("the hint is %q", got)
	}
}

func TestBytesThatAreNotUTF8(t *testing.T) {
	text := "// \xe9\ndef \"caf\xe9\" { string S = \"\xe9\x01\x7f\xf0\x9f\x98 \xc3\xa9\"; code C = [{a\r\nb}]; }\r\n"
	got := frontdtest.Output(compile(t, files{"main.td": text}.request(), "records"))
	if !strings.Contains(got, "def caf\xe9 {\n  string S = \"\xe9\x01") {
		t.Errorf("got %q", got)
	}
	input := reference.TableGenInput{Path: filepath.Join(withMain(t, text), "main.td")}
	for emit := range backends {
		matchReference(t, reference.Tool(t, reference.Tblgen, "llvm-22"), input, emit)
	}
}
