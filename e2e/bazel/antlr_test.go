//go:build linux

package bazel_test

func antlrRule(w workspace) {
	// A token that comes first renumbers all the others, through both parsers.
	w.replace("calc/lexer.g", "SPACE ", "MINUS : '-' ;\nSPACE ")
	w.replace("calc/sums.g", "| LPAREN", "| MINUS value=atom { value = -value; } | LPAREN")
	w.pass("build", asWorker, "//calc")
	w.wantIn(w.calculate("2 + 3 * -4"), "-10\n")

	w.write("more/J.g", "class J extends Parser; options { importVocab = Hand; } a : B ;\n")
	w.write("more/HandTokenTypes.txt", "Hand\nB=42\n")
	w.write("more/BUILD", `load("@frontd//bazel:defs.bzl", "antlr2_generate")
antlr2_generate(name = "java", src = "J.g", vocabularies = ["HandTokenTypes.txt"], outs = ["j/J.java", "j/JTokenTypes.java"])
antlr2_generate(name = "go", src = "J.g", vocabularies = ["HandTokenTypes.txt"], outs = ["g/J.go", "g/JTokenTypes.go"], opts = ["--emit=go"])
antlr2_generate(name = "undeclared", src = "J.g", outs = ["u/J.java"])
antlr2_generate(name = "misnamed", src = "J.g", vocabularies = ["HandTokenTypes.txt"], outs = ["K.java"])
`)
	w.pass("build", asWorker, "//more:java", "//more:go")
	w.wantIn(w.read("bazel-bin/more/j/JTokenTypes.java"), "int B = 42;")
	w.wantIn(w.read("bazel-bin/more/g/JTokenTypes.go"), "= 42")

	out := w.fail("build", asWorker, "--keep_going", "//more:undeclared", "//more:misnamed")
	w.wantIn(out, "more/J.g:1:49: error: cannot find importVocab file 'HandTokenTypes.txt'")
	w.wantIn(out, "the grammar generates no K.java; it generates JTokenTypes.txt, J.java, JTokenTypes.java")
}
