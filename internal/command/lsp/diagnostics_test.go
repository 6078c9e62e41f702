package lsp_test

import (
	"strings"
	"testing"
)

const (
	target       = "llvm/include/llvm/Target/Target.td"
	top          = "llvm/lib/Target/Toy/Toy.td"
	formats      = "llvm/lib/Target/Toy/ToyFormats.td"
	instructions = "llvm/lib/Target/Toy/ToyInstructions.td"
)

// toy is a target in LLVM's layout.
func toy() map[string]string {
	return map[string]string{
		target: `class Register<int number> { int Number = number; }
// An instruction of any target.
class Instruction {
  int Size = 0;
  string Asm = "";
  bit isBranch = false;
}
`,
		top: `include "llvm/Target/Target.td"
include "ToyFormats.td"
include "ToyInstructions.td"
`,
		formats: `// The format of them all.
// Its size is in bytes.
class Format<string asm, int size = 4> : Instruction {
  let Asm = asm;
  let Size = size;
}
multiclass Arithmetic<string name, int size> {
  def rr : Format<name, size> { int Words = !div(8, size); }
  def ri : Format<name # "i">;
}
`,
		instructions: `foreach n = 0...2 in
  def R#n : Register<n>;
defm ADD : Arithmetic<"add", 2>;
let isBranch = true in
def JMP : Format<"jmp">;
def Alias { Instruction Of = ADDrr; int Bytes = Of.Size; Register Base = R1; }
`,
	}
}

func TestAnIncludedFileIsCheckedWithinItsTopFile(t *testing.T) {
	s := start(t, toy())
	s.want("at first", s.open(instructions))
	s.replace(instructions, `Format<"jmp">`, `Fromat<"jmp">`)
	got := s.diagnostics(instructions)
	s.want("after a typo", got, instructions+":5 Fromat: there is no class 'Fromat' ["+top+`:3 "ToyInstructions.td": included from here] [`+
		instructions+":5 Fromat: did you mean 'Format'?]")
	s.replace(instructions, "Fromat", "Format")
	s.want("once it is mended", s.diagnostics(instructions))
}

func TestAnErrorInAMulticlassShowsAtTheDefm(t *testing.T) {
	for name, mistake := range map[string]string{
		"a value":                `def rr : Format<name, size> { int Words = !div(8, size); }`,
		"an assertion in a def":  `def rr : Format<name> { assert !ne(size, 0), "no size"; }`,
		"a multiclass's own":     `def rr : Format<name>; assert !ne(size, 0), "no size";`,
		"a name that is taken":   `def rr : Format<name>; if !eq(size, 0) then def NAME#rr;`,
		"a cast":                 `def rr : Format<name> { Register R = !cast<Register>("R" # !sub(size, 1)); }`,
		"an instance's argument": `def rr : Format<name> { int N = Register<!div(1, size)>.Number; }`,
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t, toy())
			s.open(formats)
			s.open(instructions)
			s.replace(formats, `def rr : Format<name, size> { int Words = !div(8, size); }`, mistake)
			s.want("with a good argument", s.diagnostics(formats))
			s.replace(instructions, `"add", 2`, `"add", 0`)
			got := s.diagnostics(instructions)
			if len(got) == 0 || !strings.HasPrefix(got[0], instructions+":3 ") || !strings.Contains(got[0], "["+formats+":8 ") {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestUnsavedTextCountsInEveryOpenFile(t *testing.T) {
	s := start(t, toy())
	s.open(instructions)
	s.open(formats)
	s.replace(formats, "multiclass Arithmetic", "multiclass Logic")
	if got := s.awaitCount(instructions, 1); !strings.Contains(got[0], "there is no multiclass 'Arithmetic'") {
		t.Errorf("got %q", got)
	}
	s.close(formats)
	s.awaitCount(instructions, 0)
}

func TestErrorsInAFileThatIsNotOpenComeAndGo(t *testing.T) {
	s := start(t, toy())
	s.open(formats)
	s.replace(formats, "multiclass Arithmetic", "multiclass Logic")
	s.awaitCount(instructions, 1)
	s.close(formats)
	s.awaitCount(instructions, 0)
}

func TestAChangeOnDiskIsSeenWhenTheEditorTellsOfIt(t *testing.T) {
	s := start(t, toy())
	s.open(instructions)
	s.write(formats, "class Format<string asm> : Instruction;")
	s.must(s.Notify("workspace/didChangeWatchedFiles", struct{}{}))
	s.awaitCount(instructions, 1)
}

func TestANewIncludeIsFound(t *testing.T) {
	files := toy()
	files["llvm/lib/Target/Shared/Extra.td"] = "class Extra;\n"
	s := start(t, files)
	s.open(instructions)
	s.replace(instructions, "foreach", "include \"Shared/Extr.td\"\ndef : Extra;\nforeach")
	if got := s.diagnostics(instructions); len(got) != 1 || !strings.Contains(got[0], "cannot find include file 'Shared/Extr.td'") {
		t.Errorf("got %q", got)
	}
	s.replace(instructions, "Extr.td", "Extra.td")
	s.want("with the right name", s.diagnostics(instructions))
}

func TestSettingsOverrideTheSearch(t *testing.T) {
	files := map[string]string{
		"a/part.td":     "#ifdef WIDE\ndef x : Wide;\n#else\ndef x : Narrow;\n#endif\n",
		"a/a.td":        `include "part.td"`,
		"other/main.td": "class Wide;\ninclude \"part.td\"\n",
	}
	s := start(t, files)
	if got := s.open("a/part.td"); len(got) != 1 {
		t.Fatalf("got %q", got)
	}
	s.configure(`{"frontd": {"topFiles": ["other/main.td"], "includeDirs": ["a"], "options": {"tablegen": {"defines": ["WIDE"]}}}}`)
	s.awaitCount("a/part.td", 0)
	s.configure(`{"options": {"tablegen": {"defines": ["WIDE"]}}}`)
	s.awaitCount("a/part.td", 1)
	s.configure(`{"limits": {"noSuchLimit": 1}}`)
	s.search("")
	if shown := s.Shown(); len(shown) != 1 || !strings.Contains(shown[0], "noSuchLimit") {
		t.Errorf("got %q", shown)
	}

	s = start(t, files, "--top-file", "other/main.td", "-I", "a", "-D", "WIDE")
	s.want("with flags", s.open("a/part.td"))
}

func TestEachLanguageHasDiagnostics(t *testing.T) {
	for _, c := range []struct{ name, content, before, after, want string }{
		{"a.il", "module \\m\n  wire \\a\n  connect \\a 1'0\nend\n", `connect \a`, `connect \b`, `a.il:3 \b: `},
		{"a.bbae", "func f returns i64\n    x = mov 1i64\n    return x\nendfunc\n", "return x", "return y", "a.bbae:3 y: "},
		{"a.g", "class P extends Parser;\nr : s ;\ns : A ;\n", "r : s", "r : t", "a.g:2 t: "},
	} {
		s := start(t, map[string]string{c.name: c.content})
		s.want(c.name, s.open(c.name))
		s.replace(c.name, c.before, c.after)
		if got := s.diagnostics(c.name); len(got) != 1 || !strings.HasPrefix(got[0], c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

// grammars has a parser whose lexer and supergrammar are in other files.
func grammars() map[string]string {
	return map[string]string{
		"lexer.g": "class L extends Lexer;\noptions { exportVocab = Calc; }\nPLUS : '+' ;\nINT : (DIGIT)+ ;\nprotected DIGIT : '0'..'9' ;\n",
		"sums.g": `class Sums extends Parser;
options { importVocab = Calc; }
tokens { NEGATE; }
/** A sum. */
sum : atom (PLUS atom)* EOF ;
atom : INT | NEGATE atom ;
`,
		"more.g": "class More extends Sums;\nsums : (sum)+ ;\n",
	}
}

func TestAGrammarIsCheckedWithThoseThatItNeeds(t *testing.T) {
	s := start(t, grammars())
	s.want("with a vocabulary", s.open("sums.g"))
	s.want("with a supergrammar", s.open("more.g"))

	s = start(t, map[string]string{"base/a.g": "class A extends Parser;\nr : X ;\n", "derived/b.g": "class B extends A;\ns : r ;\n"})
	s.want("with one in another folder", s.open("derived/b.g"))
}
