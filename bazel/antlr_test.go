package bazel_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/reference"
)

func (w *workspace) calculate(line string) string {
	cmd := exec.Command(w.dir + "/bazel-bin/calc/calc")
	cmd.Stdin = strings.NewReader(line)
	out, _ := cmd.CombinedOutput()
	return string(out)
}

func TestAntlr(t *testing.T) {
	reference.Path(t, reference.AntlrHeaders, "libantlr-dev")
	w := newWorkspace(t)
	w.mustRun(w.buildArgs("sandboxed", "//calc")...)
	w.wantIn(w.calculate("2 + 3 * (4 + 1)"), "17\n")
	w.wantIn(w.calculate("2 + * 3"), "line 1:5: unexpected token: *")

	// A token that comes first renumbers all the others, through both parsers.
	w.replace("calc/lexer.g", "SPACE ", "MINUS : '-' ;\nSPACE ")
	w.replace("calc/sums.g", "| LPAREN", "| MINUS value=atom { value = -value; } | LPAREN")
	w.mustRun(w.buildArgs("worker,sandboxed", "//calc")...)
	w.wantIn(w.calculate("2 + 3 * -4"), "-10\n")

	w.write("more/J.g", "class J extends Parser; options { importVocab = Hand; } a : B ;\n")
	w.write("more/HandTokenTypes.txt", "Hand\nB=42\n")
	w.write("more/BUILD", `load("@frontd//bazel:defs.bzl", "antlr2_generate")
antlr2_generate(name = "java", src = "J.g", vocabularies = ["HandTokenTypes.txt"], outs = ["j/J.java", "j/JTokenTypes.java"])
antlr2_generate(name = "go", src = "J.g", vocabularies = ["HandTokenTypes.txt"], outs = ["g/J.go", "g/JTokenTypes.go"], opts = ["--emit=go"])
antlr2_generate(name = "undeclared", src = "J.g", outs = ["u/J.java"])
antlr2_generate(name = "misnamed", src = "J.g", vocabularies = ["HandTokenTypes.txt"], outs = ["K.java"])
`)
	w.mustRun(append(w.buildArgs("worker", "//more:java"), "//more:go")...)
	w.wantIn(w.read("bazel-bin/more/j/JTokenTypes.java"), "int B = 42;")
	w.wantIn(w.read("bazel-bin/more/g/JTokenTypes.go"), "= 42")
	for target, want := range map[string]string{
		"undeclared": "more/J.g:1:49: error: cannot find importVocab file 'HandTokenTypes.txt'",
		"misnamed":   "the grammar generates no K.java; it generates JTokenTypes.txt, J.java, JTokenTypes.java",
	} {
		out, _ := w.run(w.buildArgs("worker", "//more:"+target)...)
		w.wantIn(out, want)
	}
}
