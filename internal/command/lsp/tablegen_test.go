package lsp_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/command/lsp/text"
)

func startToy(t *testing.T) *session {
	t.Helper()
	s := start(t, toy())
	for _, name := range []string{target, top, formats, instructions} {
		s.want(name, s.open(name))
	}
	return s
}

func (s *session) wantToyDefinitions() {
	s.t.Helper()
	for context, want := range map[string][]string{
		"Regis‸ter<n>": {target + ":1 Register"},
		"Register<n‸>": {instructions + ":1 n"},
		"Arithmetic":   {formats + ":7 Arithmetic"},
		"isBranch":     {target + ":6 isBranch"},
		"ADDrr":        {instructions + ":3 ADD", formats + ":8 rr"},
		"R1":           {instructions + ":2 R#n"},
		"Of.Size":      {instructions + ":6 Of"},
		"Of.‸Size":     {target + ":4 Size"},
		"ad‸d":         nil,
	} {
		s.want(context, s.definition(instructions, context), want...)
	}
}

func TestDefinition(t *testing.T) {
	s := startToy(t)
	s.wantToyDefinitions()
	s.want("an include", s.definition(top, "Formats"), formats+":1 ")
	s.want("an argument", s.definition(formats, "= ‸size"), formats+":3 size")
	s.want("a multiclass's", s.definition(formats, "8, ‸size"), formats+":7 size")
}

func TestAFileNeedNotBeOpenForAQuestion(t *testing.T) {
	s := start(t, toy())
	s.wantToyDefinitions()
	s.want("references", s.references(formats, "Arithmetic"), instructions+":3 Arithmetic")
}

func TestNavigationWorksWhileTheTextIsBroken(t *testing.T) {
	for _, mistake := range []string{"def Broken : Format<", "def", "class C { int x = 1;", "} )", "let a = in", "defm X : Nothing;", `def S { string s = "open`} {
		t.Run(mistake, func(t *testing.T) {
			s := startToy(t)
			// Two edits far apart move all that lies between them.
			s.replace(instructions, "let isBranch", mistake+" ; let isBranch")
			s.replace(instructions, "foreach", "/* é */ foreach")
			s.replace(instructions, "R1; }", "R1; } def")
			s.replace(instructions, " ; let isBranch = true in\ndef JMP", "\nlet isBranch = true in def JMP")
			if len(s.diagnostics(instructions)) == 0 {
				t.Error("the text is not broken")
			}
			s.want("a pasted name", s.definition(instructions, "ADDrr"), instructions+":3 ADD", formats+":8 rr")
			s.want("a field", s.definition(instructions, "Of.‸Size"), target+":4 Size")
			s.want("a let", s.definition(instructions, "isBranch"), target+":6 isBranch")
			s.wantHover(instructions, "ADDrr", "int Words = 4;")
			s.wantHover(instructions, "ADD :", "ADDrr ADDri")
		})
	}
}

func TestNavigationWorksInTextThatWasBrokenBeforeItsFirstCheck(t *testing.T) {
	s := start(t, toy())
	s.buffers[instructions] = text.New("def : ;\n" + toy()[instructions])
	s.open(instructions)
	s.want("a pasted name", s.definition(instructions, "ADDrr"), instructions+":4 ADD", formats+":8 rr")
}

func TestNavigationWorksInAFileThatWasNeverRight(t *testing.T) {
	s := start(t, map[string]string{"a.td": "class A<int n> { int x = ; int y = n; }\ndef a : A<1> A { let y = 2; }\ndef b : A<1 a>;\n"})
	s.open("a.td")
	s.want("an argument", s.definition("a.td", "= ‸n"), "a.td:1 n")
	s.want("a field", s.definition("a.td", "let ‸y"), "a.td:1 y")
	s.want("a name that was skipped", s.definition("a.td", "1 ‸a>"), "a.td:2 a")
}

// scopes has each kind of name, and many that are spelled alike.
const scopes = `class A<int x> { int v = x; }
class B { int v = 0; list<A> all = []; }
defvar x = 1;
deftype T = list<A>;
defset list<A> Set = { def a : A<x = x>; }
class C<int v> : A<v> { int w = v; }
def c : C<1> { defvar x = 2; let v = x; T t = [a]; int u = t[0].v; }
def b : B { let v = !foldl(x, Set, sum, e, !add(sum, e.v)); let all = [!cast<A>("a")]; }
multiclass M<B b> { foreach e = b.all in def _#e : A<e.v>; }
let v = 3 in defm m : M<b>;
class Later;
def l { Later later; int u = m_a.v; string s = "x" # a; }
class Later { int z; }
`

func TestScopes(t *testing.T) {
	s := start(t, map[string]string{"a.td": scopes})
	s.want("diagnostics", s.open("a.td"))
	for context, want := range map[string][]string{
		"A<int ‸x":   {"a.td:1 x", "a.td:5 x"},
		"defvar ‸x":  {"a.td:5 x", "a.td:8 x"},
		"‸x = 2":     {"a.td:7 x"},
		"int ‸v = x": {"a.td:6 v", "a.td:7 v", "a.td:7 v", "a.td:8 v", "a.td:9 v", "a.td:10 v", "a.td:12 v"},
		"int ‸v = 0": {"a.td:8 v"},
		"C<int ‸v":   {"a.td:6 v"},
		"T =":        {"a.td:7 T"},
		"Set =":      {"a.td:8 Set"},
		"def ‸a":     {"a.td:7 a", `a.td:8 "a"`},
		"def ‸b":     {"a.td:10 b"},
		"sum,":       {"a.td:8 sum"},
		"foreach ‸e": {"a.td:9 e", "a.td:9 e"},
		"defm ‸m":    {"a.td:12 m_a"},
		"def ‸_":     {"a.td:12 m_a"},
		"M<B":        {"a.td:10 M"},
	} {
		s.want(context, s.references("a.td", context), want...)
	}
	s.want("a class that was declared forward", s.definition("a.td", "Later later"), "a.td:13 Later")
}

func TestReferences(t *testing.T) {
	s := startToy(t)
	s.want("a class", s.references(formats, "Format<"), formats+":8 Format", formats+":9 Format", instructions+":5 Format")
	s.want("a field", s.references(target, "Size"), formats+":5 Size", instructions+":6 Size")
	s.want("an include", s.references(top, "Formats"), top+`:2 "ToyFormats.td"`)
	params := s.at(instructions, "ADDrr")
	params.Context.IncludeDeclaration = true
	s.want("with definitions", s.locations("textDocument/references", params), instructions+":3 ADD", formats+":8 rr", instructions+":6 ADDrr")
}

func TestHover(t *testing.T) {
	s := startToy(t)
	s.wantHover(instructions, "ADDrr", `defm ADD : Arithmetic<"add", 2>`, "def rr : Format<name, size>", "def ADDrr { // Instruction Format",
		"int Words = 4; // ToyFormats.td:8", "int Size = 2; // ToyFormats.td:5", "bit isBranch = 0; // llvm/Target/Target.td:6")
	s.wantHover(instructions, "JMP", "bit isBranch = 1; // ToyInstructions.td:4")
	s.wantHover(instructions, "Format", "// The format of them all. // Its size is in bytes. class Format<string asm, int size = 4> : Instruction")
	s.wantHover(instructions, "defm", "It makes 2 defs", "ADDrr ADDri")
	s.wantHover(instructions, "foreach", "It makes 3 defs", "R0 R1 R2")
	s.wantHover(instructions, "Bytes", "int Bytes", "Alias.Bytes = 2", "where Alias.Of = ADDrr")
	s.wantHover(formats, "ri :", "It makes 1 def", `string Asm = "addi";`)
	s.wantHover(formats, "!d‸iv", "!div(a, b)")
}

func TestHoverKeepsTheUsersTextFromBeingMarkup(t *testing.T) {
	s := start(t, map[string]string{"a.td": "/*\n```\n![a](b)\n*/\nclass _A_ { int x; }\n"})
	s.open("a.td")
	s.wantHover("a.td", "_A_", "````tablegen /* ``` ![a](b) */", "````")
	s.wantHover("a.td", "x;", `A field of \_A\_`)
}

func TestSymbols(t *testing.T) {
	s := startToy(t)
	s.want("an outline", s.outline(formats), "Format", "Format.asm", "Format.size",
		"Arithmetic", "Arithmetic.name", "Arithmetic.size", "Arithmetic.rr", "Arithmetic.rr.Words", "Arithmetic.ri")
	s.want("a search", s.search("add"), "ADD at "+instructions+":3 ADD", "ADDrr at "+instructions+":3 ADD", "ADDri at "+instructions+":3 ADD")
}

// typeAtEnd adds some text to the toy's instructions, makes a request at the "‸" in it, and takes the text out again.
func (s *session) typeAtEnd(typed, method string, result any) {
	s.t.Helper()
	const last = "R1; }\n"
	added := last + strings.Replace(typed, "‸", "", 1)
	s.replace(instructions, last, added)
	s.must(s.Call(method, s.at(instructions, last+typed), result))
	s.replace(instructions, added, last)
}

func TestCompletion(t *testing.T) {
	s := startToy(t)
	for typed, want := range map[string]string{
		"def X : ‸":                                    "Format Register Instruction",
		"def X : Instruction, reg‸":                    "Register",
		"defm X : ‸":                                   "Arithmetic",
		"def X : Format<\"\"> { let ‸":                 "Size Asm isBranch",
		"def X : Format<\"\"> {\n  let is‸\n}\ndef Y;": "isBranch",
		"def X : Register<1> { int Own; let ‸ = 1; }":  "Own Number",
		"let ‸": "Number Size Asm isBranch",
		"let Size = 1, ‸ in defm X : Arithmetic<\"\", 1>;": "Words Size Asm isBranch Number",
		"let N‸\ndef X : Register<1>;":                     "Number",
		"def X { Instruction i = AD‸":                      "ADDrr ADDri",
		"def X { int i = ADDrr.‸":                          "Words Size Asm isBranch",
		"def X { int i = !add(1, !cast<Register>(\"\").‸":  "Number",
		"multiclass M<int amount> { def a : Register<a‸":   "amount Alias ADDrr ADDri",
		"def X { int i = !foldl(0, [], sum, e, su‸":        "sum",
		"def X { int i = !list‸":                           "listconcat listflatten listremove listsplat",
		"def X { list<R‸":                                  "Register",
		"class X { in‸":                                    "int Instruction",
		"mul‸":                                             "multiclass",
		"def A‸":                                           "",
		"// def X : ‸":                                     "",
		"def X { string s = \"a, ‸":                        "",
		"include \"ToyF‸":                                  "ToyFormats.td",
		"include \"ll‸\"":                                  "llvm/",
		"include \"llvm/Target/Target.‸\"":                 "Target.td",
	} {
		var list protocol.CompletionList
		s.typeAtEnd(typed, "textDocument/completion", &list)
		var labels []string
		for _, item := range list.Items {
			if !strings.HasPrefix(item.Label, "llvm-") { // an installed LLVM has llvm-c
				labels = append(labels, item.Label)
			}
		}
		s.want(typed, sorted(labels), sorted(strings.Fields(want))...)
	}
}

func TestSignatureHelp(t *testing.T) {
	s := startToy(t)
	for typed, want := range map[string]string{
		"def X : Format<‸":                           "Format<[string asm], int size = 4>",
		"def X : Format<!strconcat(\"a\", \"b\"), ‸": "Format<string asm, [int size = 4]>",
		"def X : Format<size = ‸":                    "Format<string asm, [int size = 4]>",
		"def X : Format<[1, 2, ‸":                    "Format<[string asm], int size = 4>",
		"defm X : Arithmetic<\"a,b\", ‸>;":           "Arithmetic<string name, [int size]>",
		"def X : Format<!if(1, ‸":                    "!if(condition, [then], else)",
		"def X { Register r = !cast<Register>(‸":     "!cast<type>([value])",
		"def X : Format<\"\">‸":                      "",
	} {
		var help *protocol.SignatureHelp
		s.typeAtEnd(typed, "textDocument/signatureHelp", &help)
		got := ""
		if help != nil {
			signature := help.Signatures[0]
			var start, end int
			_, err := fmt.Sscanf(string(signature.Parameters[help.ActiveParameter].Label), "[%d,%d]", &start, &end)
			s.must(err)
			got = signature.Label[:start] + "[" + signature.Label[start:end] + "]" + signature.Label[end:]
		}
		s.want(typed, []string{got}, want)
	}
}

func sorted(words []string) []string { return slices.Sorted(slices.Values(words)) }
