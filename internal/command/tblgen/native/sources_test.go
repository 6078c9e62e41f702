package native_test

import (
	"testing"

	"github.com/frontd/frontd/internal/testing/reference"
)

func TestUnchangedSourcesAreNotExpanded(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newProject(t)
	p.write("main.td", "include \"c.td\"\n")
	for _, step := range []struct {
		what, text, want string
		expansions       int32
	}{
		{"first", "def c;\n", ran, 1},
		{"again", "def c;\n", replayed, 0},
		{"a comment", "def c; // Why.\n", replayed, 1},
		{"that again", "def c; // Why.\n", replayed, 0},
		{"as it was", "def c;\n", replayed, 0},
	} {
		p.write("inc/c.td", step.text)
		p.check(step.what, step.want, tool, "-Iinc", "main.td", "-o", "out/o", "-d", "out/d")
		if got := p.service.expansions.Swap(0); got != step.expansions {
			t.Errorf("%s: %d expansions", step.what, got)
		}
	}
}

// Frontd refuses a back reference, which the tool takes.
func TestWhatFrontdCannotExpandIsKeptByItsBytes(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newProject(t)
	p.write("main.td", `def m { bit M = !match("aa", "(a)\\1"); }`+"\ninclude /* why */ // not\n \"c.td\"\n")
	for _, step := range []struct{ what, file, text string }{
		{"first", "b/c.td", "def c;\n"},
		{"an edit of an include", "b/c.td", "def d;\n"},
		{"an include that hides it", "a/c.td", "def e;\n"},
	} {
		p.write(step.file, step.text)
		for _, want := range []string{"cannot expand", replayed} {
			p.check(step.what, want, tool, "-Ia", "-Ib", "main.td", "-o", "out/o", "-d", "out/d")
		}
	}
}

func TestADepfileCanShowThatTheSourcesAreNotAll(t *testing.T) {
	p := newProject(t)
	tool := p.script(`cat other >$out; echo "$out: other" >$2`)
	p.write("main.td", "import other;\n")
	for _, text := range []string{"a", "b"} {
		p.write("other", text)
		p.check(text, "not remembered", tool, "-d", "out/d", "main.td", "-o", "out/o")
	}
}

func TestAToolThatStartedEarlyLeavesNothingBehind(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newProject(t)
	const slow = "foreach i = 1...3000 in def d#i;\n"
	p.write("main.td", slow)
	p.check("first", ran, tool, "main.td", "-o", "out/o")
	p.write("main.td", slow+"defvar unused = 1;\n")
	p.check("new tokens and the same records", replayed, tool, "main.td", "-o", "out/o")
}
