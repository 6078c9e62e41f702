package tablegen_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

const machine = `class Unit<int cost> { int Cost = cost; }
def alu : Unit<1>; def fpu : Unit<4>; def ins;
class Named { string Name = "name"; }
class Op<Unit unit, bit load> : Named {
  Unit U = unit; bit Load = load; string Doc; list<int> L = [3, 1, 3];
  bits<4> rd; bit s; bits<8> Inst = { 1, rd{1-0}, 0, ?, s, rd{3-2} }; bits<70> Wide = 5;
  dag In = (ins:$all alu:$a, 7, $c);
}
def z : Op<alu, 0>;
multiclass M { def b : Op<fpu, 1>; }
defm a : M;
def m : Op<alu, 1> { let Doc = "a\"b\n??/é"; }
defset list<Unit> spare = { def : Unit<2>; }
defvar answer = 42;
`

func render(t testing.TB, template string, limits *pb.Limits) *client.Result {
	t.Helper()
	request := files{"main.td": machine, "t.tmpl": template}.request()
	request.BackendOptions = &pb.TableGenBackendOptions{Template: &pb.Source{Path: "t.tmpl"}}
	request.Limits = limits
	return compile(t, request, "template")
}

var templates = [][2]string{
	{`{{defs "Op"}} {{defsInOrder "Op" "Named"}} {{len defs}} {{classes}} {{.File}}`, "[ab, m, z] [z, ab, m] 7 [Named, Op, Unit] main.td"},
	{`{{range defs "Op"}}{{.NAME}}:{{.U.Cost}}{{if .Load}}L{{end}}{{with .Doc}}D{{end}} {{end}}`, "ab:4L m:1LD z:1 "},
	{`{{$z := def "z"}}{{$z.Name}} {{($z.U).Cost}} {{field "L" $z}} {{has "L" $z}} {{has "X" $z}} {{isSet $z.Doc}}`, "name 1 [3, 1, 3] true false false"},
	{`{{$z := def "z"}}{{superclasses $z}} {{parents $z}} {{isa "Named" $z}} {{isa "Unit" $z}} {{location $z}}`, "[Named, Op] [Op] true false main.td:9:5"},
	{`{{range fields (def "alu")}}{{.Type}} {{.Name}} {{.Value}}{{end}} {{(class "Unit").Cost}}`, "int Cost 1 Unit:cost"},
	{`{{global "answer"}} {{range global "spare"}}{{anonymous .}}{{end}}`, "42 true"},
	{`{{range fields (def "z")}}{{kind .Value}} {{end}}`, "string record int unset list bits unset bits bits dag "},
	{`{{with (def "z").Inst}}{{.}} {{.Width}} {{.Known}} {{printf "%08b %08b" .Mask .Value}}{{end}}`, "{ 1, rd{1}, rd{0}, 0, ?, s, rd{3}, rd{2} } 8 false 10010000 10000000"},
	{`{{range (def "z").Inst.Runs}}{{.Operand}}[{{.Index}}+{{.Width}}]@{{.Position}} {{end}}`, "rd[2+2]@0 s[0+1]@2 rd[0+2]@5 "},
	{`{{with index (def "z").Inst 6}}{{.Known}} {{.Operand}} {{.Index}}{{end}} {{(last (def "z").Inst).Value}}`, "false rd 1 1"},
	{`{{with (def "z").Wide}}{{.}} {{hex .}} {{add . 1}} {{eq . 5}} {{slice . 1 3}}{{end}}`, "5 0x5 6 true 2"},
	{`{{with (def "z").In}}{{.}} {{.Operator}} {{.Name}}{{range .Args}} {{.Name}}={{kind .Value}}{{end}}{{end}}`, "(ins:$all alu:$a, 7, ?:$c) ins all a=record =int c=unset"},
	{`{{defs "Op" | where "Load" true | pluck "U.Cost"}} {{defs "Op" | where "U" "alu" | reverse}}`, "[4, 1] [z, m]"},
	{`{{defs "Op" | sortBy "U.Cost" "Load"}} {{(def "z").L | sort}} {{(def "z").L | uniq | join "-"}}`, "[z, m, ab] [1, 3, 3] 3-1"},
	{`{{range defs "Op" | groupBy "U"}}{{.Key}}{{.Items}}{{end}}`, "fpu[ab]alu[m, z]"},
	{`{{$l := append (list 1) 2}}{{$a := append $l 3}}{{$b := append $l 4}}{{concat $l $a $b}} {{first $b}}`, "[1, 2, 1, 2, 3, 1, 2, 4] 1"},
	{`{{$d := dict "b" 1}}{{set (def "alu") 2 $d}}{{range $k, $v := $d}}{{$k}}{{$v}}{{end}} {{$d.b}} {{has "c" $d}}`, "alu2b1 1 false"},
	{`{{sub 9 2 3}} {{mul 2 3}} {{div 7 2}} {{mod 7 2}} {{shl 1 4}} {{shr -1 60}} {{bitAnd 6 3}} {{bitOr 6 3}} {{bitXor 6 3}} {{min 1 2}} {{max 1 2}}`, "4 6 3 1 16 15 2 7 5 1 2"},
	{`{{lt 1 2}} {{ge "a" "b"}} {{eq (def "z") "y" "z"}} {{ne (def "z").Doc ""}} {{and 1 0 | not}}`, "true false true true true"},
	{`{{range list "HTTPServer2Go" "add_32-rr" "9é"}}{{snake .}} {{camel .}} {{pascal .}} {{upper .}} {{identifier .}},{{end}}`,
		"http_server2_go httpServer2Go HttpServer2Go HTTPSERVER2GO HTTPServer2Go,add_32_rr add32Rr Add32Rr ADD_32-RR add_32_rr,9é 9é 9é 9é _9__,"},
	{`{{with (def "m").Doc}}{{quoteC .}} {{quoteGo .}}{{end}} {{quoteC "\x011"}} {{quoteGo "\xe9"}}`, `"a\"b\n?\?/\303\251" "a\"b\n??/é" "\0011" "\xe9"`},
	{`{{" a,b " | trim | replace "," "." | split "."}} {{trimPrefix "a" "ab"}}{{trimSuffix "b" "ab"}} {{hasPrefix "a" "ab"}} {{contains "x" "ab"}}`, "[a, b] ba true false"},
	{`{{repeat 2 "ab"}}|{{indent 2 "a\n\nb"}}|{{printf "%-3s|%3d|%q|%x|%c|%%" (def "z") 7 "s" 255 65}}{{println 1 "a"}}`, "abab|  a\n\n  b|z  |  7|\"s\"|ff|A|%1 a\n"},
	{`{{define "down"}}{{if gt . 0}}{{.}}{{template "down" sub . 1}}{{end}}{{end}}{{template "down" 3}}{{range 9}}{{if eq . 2}}{{break}}{{end}}{{.}}{{end}}`, "32101"},
	{"\xef\xbb\xbf\xe9{{- /* c */ -}}\r\n{{1}}\r\n", "\xe91\r\n"},
	{"", ""},
}

func TestTemplates(t *testing.T) {
	for _, c := range templates {
		if result := render(t, c[0], nil); !result.OK || frontdtest.Output(result) != c[1] {
			t.Errorf("%s\ngives %q, not %q\n%s", c[0], frontdtest.Output(result), c[1], frontdtest.Describe(result))
		}
	}
}

func TestTemplateWritesSeveralFiles(t *testing.T) {
	got := map[string]string{}
	for _, output := range render(t, "\n{{file `a.h`}}1{{file `sub/b.c`}}2{{file `empty`}}{{file `a.h`}}3", nil).Outputs {
		got[output.Name] = string(output.Bytes())
	}
	if diff := cmp.Diff(map[string]string{"a.h": "13", "sub/b.c": "2", "empty": ""}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestTemplateErrors(t *testing.T) {
	limits := &pb.Limits{Steps: 2_000_000, MemoryBytes: 32 << 20, OutputBytes: 1 << 20}
	for _, c := range [][2]string{
		{"\n{{range defs `Op`}}\n  {{.Loud}}{{end}}", "t.tmpl:3:5: error: 'ab' has no field 'Loud'; did you mean 'Load'?"},
		{"{{(def `z`).Doc}}", "the last such field to be read was z.Doc"},
		{"{{range (def `z`).Doc}}{{end}}", "to range over, but the value is '?'"},
		{"{{defs `Opp`}}", "there is no class 'Opp'; did you mean 'Op'?"},
		{"{{def `y`}}", "there is no def 'y'"},
		{"{{(def `z`).In.Arg}}", "a dag has no field 'Arg'; did you mean 'Args'?"},
		{"{{(def `z`).Load.X}}", "found a value of kind int"},
		{"{{int (def `z`).Inst}}", "are not all known"},
		{"{{eq 1 `1`}}", "int and string cannot be compared"},
		{"{{div 1 0}}", "division by zero"},
		{"{{printf `%d` `a`}}", "expected an int"},
		{"{{printf `%d %d` 1}}", "does not fit the 1 values"},
		{"{{first list}}", "the list is empty"},
		{"a\n{{fail (def `ab`) `bad ` 1}}", "main.td:10:20: error: bad 1"},
		{"a\n{{fail `plain`}}", "t.tmpl:2:3: error: plain"},
		{"a\n\n{{if}}", "t.tmpl:3:1: error: missing value for if"},
		{"{{env `HOME`}}", `function "env" not defined`},
		{"{{_step -9}}", `function "_step" not defined`},
		{"{{template `/etc/passwd`}}", "not defined"},
		{"\n {{index (list) 1}}", "t.tmpl:2:4: error: error calling index: index out of range"},
		{"{{file `../x`}}", "cannot name an output"},
		{"{{file `/x`}}", "cannot name an output"},
		{"text{{file `x`}}", "belongs to no file"},

		{"{{range 1000000000000}}{{end}}", "t.tmpl:1:24: error: the output takes too many steps"},
		{"{{range 100000}}" + strings.Repeat("x", 1000) + "{{end}}", "--max-output-bytes"},
		{"{{range 100000}}{{file (print .)}}{{end}}", "--max-memory-bytes"},
		{"{{define `a`}}{{template `a`}}{{end}}{{template `a`}}", "--max-recursion"},
		{"{{$s := `ab`}}{{range 99}}{{$s = print $s $s}}{{end}}", "--max-"},
		{"{{$l := list 1}}{{range 99}}{{$l = list $l $l}}{{end}}{{$l}}", "--max-steps"},
		{"{{$l := list 1}}{{range 99}}{{$l = concat $l $l}}{{end}}", "--max-"},
		{"{{$d := dict}}{{set `d` $d $d}}{{$d}}", "found a value of kind dict"},
		{"{{repeat 9000000000000000000 `ab`}}", "--max-"},
		{"{{printf (repeat 999 `%999999[1]d`) 1}}", "--max-"},
		{strings.Repeat("{{if 1}}", 3000) + strings.Repeat("{{end}}", 3000), "--max-nesting"},
		{"{{" + strings.Repeat(".a", 3000) + "}}", "--max-nesting"},
		{strings.Repeat("{{if 1}}", 1<<17), "unexpected EOF"},
		{strings.Repeat("x", 1<<20+1), "the template is too large"},
	} {
		wantRefusal(t, render(t, c[0], limits), c[1])
	}
}

func TestTemplateErrorsShowBothPlaces(t *testing.T) {
	for template, want := range map[string][]string{
		"{{(def `ab`).X}}":         {"t.tmpl", "main.td", "main.td"},
		"{{fail (def `ab`) `no`}}": {"main.td", "main.td", "t.tmpl"},
	} {
		d := render(t, template, nil).Diagnostics[0]
		got := []string{d.GetPath()}
		for _, note := range d.GetNotes() {
			got = append(got, note.GetPath())
		}
		if !cmp.Equal(want, got) {
			t.Errorf("%s: the error and its notes are in %v", template, got)
		}
	}
}

func TestTemplateStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	request := files{"main.td": machine}.request()
	request.BackendOptions = &pb.TableGenBackendOptions{Template: &pb.Source{Content: []byte("{{range 1000000000000}}{{end}}")}}
	request.Limits = &pb.Limits{Steps: 1 << 60}
	if result, err := inProcess().Compile(ctx, request, "template"); err == nil {
		t.Errorf("it ended with %v", result)
	}
}

func FuzzTemplate(f *testing.F) {
	for _, c := range templates {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, template string) {
		result := render(t, template, &pb.Limits{Steps: 200_000, MemoryBytes: 16 << 20})
		if said := frontdtest.Describe(result); strings.Contains(said, "runtime error") && !strings.Contains(template, "runtime error") {
			t.Error(said)
		}
	})
}
