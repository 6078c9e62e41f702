package tablegen_test

import (
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/prototext"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func ask(t *testing.T, unit files, selectors string, format pb.Format) *client.Result {
	t.Helper()
	question := &pb.TableGenSelectors{}
	if err := prototext.Unmarshal([]byte(selectors), question); err != nil {
		t.Fatal(err)
	}
	result, err := inProcess().Query(t.Context(), unit.request(), question, format)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func wantReport(t *testing.T, unit files, selectors, want string) {
	t.Helper()
	got := &pb.TableGenReport{}
	frontdtest.Decode(t, ask(t, unit, selectors, pb.Format_FORMAT_UNSPECIFIED), nil, got)
	frontdtest.WantMessage(t, got, want)
}

func TestQueryConditions(t *testing.T) {
	for condition, want := range map[string]string{
		"Load=1": "ab m", "Load == false": "z", "Load!=1": "z", "U=fpu": "ab", "Doc=?": "ab z", "Doc!=?": "m",
		"Cost>1": "anonymous_0 fpu", "Cost<=0x2": "alu anonymous_0", "Cost>=4": "fpu", "Cost<1": "", "Cost>x": "",
		"L=1": "ab m z", "L=2": "", "L!=3": "", "L=[3, 1, 3]": "ab m z", "Wide=5": "ab m z", `Name="name"`: "ab m z",
		"NAME~^a.$": "ab", "NAME<al": "ab", "In~alu:": "ab m z", "U!~^a": "ab",
	} {
		selectors := prototext.Format(&pb.TableGenSelectors{Conditions: []string{condition}})
		got := strings.Fields(frontdtest.Output(ask(t, files{"main.td": machine}, selectors, pb.Format_FORMAT_TEXT)))
		if strings.Join(got, " ") != strings.TrimSpace("NAME "+want) {
			t.Errorf("%s selects %v, not %s", condition, got, want)
		}
	}
}

func TestQueryValues(t *testing.T) {
	unit := files{"main.td": "def op; class C<int n = 2>; def a : C { int Big = 0x20000000000001; bits<64> Top = -1; bits<3> B = 5; bits<2> Open;" +
		"string S = \"\xe9\"; list<C> L = [?, a]; dag D = (op 1); }"}
	wantReport(t, unit, `classes: "C" fields: "*"`, `records { name: "a"
		fields { key: "Big" value { string_value: "9007199254740993" } }
		fields { key: "Top" value { string_value: "18446744073709551615" } }
		fields { key: "B" value { number_value: 5 } }
		fields { key: "Open" value { string_value: "{ ?, ? }" } }
		fields { key: "S" value { string_value: "\uFFFD" } }
		fields { key: "L" value { list_value { values: [{ null_value: NULL_VALUE }, { string_value: "a" }] } } }
		fields { key: "D" value { string_value: "(op 1)" } } }`)
	wantReport(t, unit, `record: "C"`, `records { name: "C" is_class: true places: "main.td:1:15"
		template_arguments { name: "n" type: "int" default { number_value: 2 } } }`)
	wantReport(t, files{"main.td": machine}, `record: "ab" fields: "U"`, `records { name: "ab"
		places: ["main.td:10:20", "main.td:11:10"] superclasses: ["Named", "Op"]
		fields { key: "U" value { string_value: "fpu" } } types { key: "U" value: "Unit" } }`)
}

func TestQueryReferences(t *testing.T) {
	unit := files{"main.td": machine}
	wantReport(t, unit, `refs: "fpu"`, `references { record: "ab" field: "U" place: "main.td:10:20" }`)
	wantReport(t, unit, `refs: "ins"`, `references: [{ record: "Op" is_class: true field: "In" place: "main.td:4:7" },
		{ record: "ab" field: "In" place: "main.td:10:20" }, { record: "m" field: "In" place: "main.td:12:5" }, { record: "z" field: "In" place: "main.td:9:5" }]`)
	wantReport(t, unit, `refs: "Unit"`, `references: [
		{ record: "Op" is_class: true field: "unit" place: "main.td:4:7" }, { record: "Op" is_class: true field: "U" place: "main.td:4:7" },
		{ record: "alu" place: "main.td:2:5" }, { record: "anonymous_0" place: "main.td:13:29" }, { record: "fpu" place: "main.td:2:24" }]`)
}

func TestQueryWhy(t *testing.T) {
	unit := files{"c.td": "class C<int n> {\n  int N = n;\n  bits<4> B = 0;\n}", "main.td": `include "c.td"
class D<int n> : C<n> { let B = N; }
multiclass M<list<int> l> { foreach i = l in def x#i : D<i>; }
multiclass Heir : M<[2]>;
let B<0> = 1 in
defm a : Heir;`}
	wantReport(t, unit, `why: "ax2.B"`, `
		explanations { record: "ax2" field: "B" value { number_value: 3 } steps: [
			{ kind: KIND_DECLARATION place: "c.td:3:3" text: "bits<4> B = 0" overridden: true },
			{ kind: KIND_LET place: "main.td:2:29" text: "B = N" },
			{ kind: KIND_INHERITANCE place: "main.td:3:56" text: "D<i>" },
			{ kind: KIND_INSTANTIATION place: "main.td:4:19" text: "M<[2]>" },
			{ kind: KIND_INSTANTIATION place: "main.td:6:10" text: "Heir" },
			{ kind: KIND_LET place: "main.td:5:5" text: "B<0> = 1" }] }
		explanations { record: "ax2" field: "N" value { number_value: 2 } steps: [
			{ kind: KIND_DECLARATION place: "c.td:2:3" text: "int N = n" },
			{ kind: KIND_INHERITANCE place: "main.td:2:18" text: "C<n>" },
			{ kind: KIND_INHERITANCE place: "main.td:3:56" text: "D<i>" },
			{ kind: KIND_INSTANTIATION place: "main.td:4:19" text: "M<[2]>" },
			{ kind: KIND_INSTANTIATION place: "main.td:6:10" text: "Heir" }] }`)
}

func TestQueryGraphs(t *testing.T) {
	unit := files{
		"main.td": "include \"a.td\"\ninclude \"b.td\"\nclass A; class B : A; class C : B, Root; class Other : Root;",
		"a.td":    "include \"b.td\"", "b.td": "#ifndef B\n#define B\nclass Root;\n#endif",
	}
	const includes = `nodes: [{ name: "main.td" edges: ["a.td", "b.td"] }, { name: "a.td" edges: "b.td" }, { name: "b.td" }]`
	wantReport(t, unit, `graph: "includes"`, includes)
	wantReport(t, unit, `graph: "classes" classes: "B"`, `nodes: [{ name: "A" }, { name: "B" edges: "A" }, { name: "C" edges: "B" }]`)
	unit["main.td"] += "\ndef\n#ifdef B\nspliced\n#endif\n;"
	wantReport(t, unit, `graph: "includes"`, includes)
}

func TestQueryErrors(t *testing.T) {
	unit := files{"main.td": machine + "def deep { dag D = !foldl((ins), !range(30000), d, i, (ins d)); }"}
	for selectors, want := range map[string]string{
		`classes: "Opp"`:               "there is no class 'Opp'; did you mean 'Op'?",
		`classes: "Op" fields: "Cost"`: "none of the records has a field 'Cost'",
		`conditions: "Loud=1"`:         "did you mean 'Load'?",
		`conditions: "Load"`:           "must be a field, one of",
		`conditions: "Load~("`:         "missing closing )",
		`record: "fpy"`:                "there is no def or class 'fpy'; did you mean 'fpu'?",
		`why: "z"`:                     "takes RECORD.FIELD",
		`why: "z.X"`:                   "'z' has no field 'X'",
		`graph: "x"`:                   "takes classes or includes",
		`refs: "z" why: "z.U"`:         "--refs and --why ask different questions",
		`dot: true`:                    "needs --graph",
		`record: "deep"`:               "--max-recursion",
		`refs: "z"`:                    "--max-recursion",
	} {
		wantRefusal(t, ask(t, unit, selectors, pb.Format_FORMAT_JSON), want)
	}
}
