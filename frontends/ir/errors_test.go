package ir_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Each mistake gets one diagnostic, and causes no other.
func TestDiagnostics(t *testing.T) {
	for _, c := range frontdtest.Cases(t, testdata+"/errors/*.bbae", "#") {
		t.Run(c.Name, func(t *testing.T) {
			text := strings.Replace(c.Text, " ### "+c.Message, "", 1)
			result := run(t, request(text, 1), "obj")
			isWarning := strings.HasPrefix(c.Name, "warnings")
			got := frontdtest.Describe(result)
			matches := strings.HasPrefix(got, fmt.Sprintf("main.bbae:%d:", c.Line)) && strings.Contains(got, c.Message)
			if result.OK != isWarning || len(result.Diagnostics) != 1 || !matches {
				t.Errorf("want %q on line %d, got:\n%s\nfor:\n%s", c.Message, c.Line, got, text)
			}
			parsed, err := inProcess().Parse(t.Context(), request(text, 1), pb.Format_FORMAT_JSON)
			if err != nil || parsed.OK == strings.HasPrefix(c.Name, "syntax") {
				t.Errorf("parsing gives %v, %v", parsed, err)
			}
		})
	}
}

func TestEveryIndependentError(t *testing.T) {
	result := run(t, request(`func f returns i8
    goto nowhere
block b
    x = frob 1i8
    y = add x x
    z = add one two
    return 1i16
endfunc
static i16 s = 1
func g
    w = fadd 1i8 1i8
endfunc
`, 1), "obj")
	var got []string
	for _, d := range result.Diagnostics {
		got = append(got, fmt.Sprint(d.GetLine(), ":", d.GetColumn()))
	}
	if diff := cmp.Diff(strings.Fields("2:10 4:9 6:13 6:17 7:12 9:12 11:5 11:14"), got); diff != "" {
		t.Errorf("(-want +got):\n%s%s", diff, frontdtest.Describe(result))
	}
}

func numbered(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func inFunction(body string) string { return "func f\narg p iptr\n" + body + "\nreturn\nendfunc\n" }

func TestLimits(t *testing.T) {
	aggregateLoads := inFunction(numbered(200, "x%d_%d = load { align.1 i.64 } p !volatile\n"))
	cases := []struct {
		name, text, want string
		limits           *pb.Limits
	}{
		{"long token", inFunction(strings.Repeat("x", 4096) + " = mov 1i8"), "the limit is 4095", nil},
		{"NUL", inFunction("x = symbol_lookup_unsized a\x00b"), "NUL", nil},
		{"huge slot", inFunction("stack_slot s 99999999999"), "from 0 to 1073741824", nil},
		{"huge slots", inFunction(numbered(3, "stack_slot s%d_%d 1000000000\n")), "too large together", nil},
		{"huge globals", numbered(3, "global { align.1 i.1000000000 } g%d_%d\n"), "too large together", nil},
		{"huge value", inFunction("x = load { align.1 i.1000000000 } p"), "--max-width", nil},
		{"huge frame", inFunction(numbered(9000, "x%d_%d = load { align.1 i.131072 } p !volatile\n")), "frame is too large", nil},
		{"many types", numbered(65001, "global { align.1 i.%[2]d } g%[1]d\n"), "too many aggregate types", nil},
		{"many operands", inFunction("call p" + strings.Repeat(" 1i8", 101)), "--max-elements", &pb.Limits{Elements: 100}},
		{"many symbols", numbered(11, "global i8 g%d_%d\n"), "--max-records", &pb.Limits{Records: 10}},
		{"long function", inFunction(strings.Repeat("store p 1i8\n", 9999)), "--max-memory-bytes", &pb.Limits{MemoryBytes: 1 << 20}},
		{"many aggregates", aggregateLoads, "--max-memory-bytes", &pb.Limits{MemoryBytes: 1 << 19}},
		{"many functions", numbered(9999, "func f%d_%d\nreturn\nendfunc\n"), "--max-memory-bytes", &pb.Limits{MemoryBytes: 1 << 20}},
		{"large output", inFunction(""), "--max-output-bytes", &pb.Limits{OutputBytes: 100}},
		{"many errors", numbered(999, "func f%d_%d\nreturn x\nendfunc\n"), "--max-errors", &pb.Limits{Errors: 3}},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			r := request(c.text, 1)
			r.Limits = c.limits
			result := run(t, r, "obj")
			got := frontdtest.Describe(result)
			if result.OK || len(result.Outputs) > 0 || !strings.Contains(got, c.want) || len(got) > 1000 {
				t.Errorf("want a short refusal with %q, got:\n%.2000s", c.want, got)
			}
		})
	}
}

// These limits are reached only in printing a module, or in making its typed result.
func TestLimitsOfExpandedForms(t *testing.T) {
	// Each value is live through every block, so the text would need n*n arguments.
	const n = 200
	wide := inFunction(numbered(n, "stack_slot s%d 1 # %d\n") +
		numbered(n, "v%d = load i8 p !volatile # %d\nstore s%[1]d v%[1]d\n") +
		numbered(n, "if v%d goto out%[1]d\nstore p 0i8 # %d\n") +
		numbered(n, "x%d = load i8 s%[1]d # %d\nstore p x%[1]d !volatile\n") +
		numbered(n, "return\nblock out%d # %d\n"))
	cases := []struct {
		text   string
		format pb.Format
		want   string
	}{
		{wide, pb.Format_FORMAT_TEXT, "main.bbae:1:1: error: the function needs too many block arguments to be printed"},
		{numbered(3000, "static i8 a_long_name_%d_%d = 1\n"), pb.Format_FORMAT_BINPB, "the typed result needs too much memory"},
	}
	for _, c := range cases {
		r := request(c.text, 1)
		r.Limits = &pb.Limits{MemoryBytes: 2 << 20}
		result, err := inProcess().Expand(t.Context(), r, c.format)
		if err != nil {
			t.Fatal(err)
		}
		if got := frontdtest.Describe(result); result.OK || !strings.Contains(got, c.want) {
			t.Errorf("want a refusal with %q, got:\n%s", c.want, got)
		}
	}
}
