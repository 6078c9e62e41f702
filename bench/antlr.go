package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/testing/reference"
)

func antlrTool(args ...string) command {
	return command{args: slices.Concat([]string{"java", "-cp", reference.AntlrJar, "antlr.Tool"}, args)}
}

func (b *bench) antlr() ([]comparison, error) {
	if _, err := os.Stat(reference.AntlrExamples); err != nil {
		log.Print("skipping ANTLR: install antlr, antlr-doc, libantlr-dev, default-jdk-headless and g++")
		return nil, nil
	}
	dir := filepath.Join(b.dir, "antlr")
	generate := func(name, grammar string) comparison {
		return comparison{
			name:      "cold ANTLR, " + name,
			reference: antlrTool("-o", dir+"/theirs", grammar),
			frontd:    b.cold("antlr", "-o", dir+"/ours", grammar),
			speedup:   10,
		}
	}
	made := func(name, text string) comparison {
		c := generate(name, dir+"/Made.g")
		c.speedup = 5
		c.prepare = func() error { return os.WriteFile(dir+"/Made.g", []byte(text), 0o666) }
		return c
	}
	return []comparison{
		generate("java.g", reference.AntlrExamples+"/java/java/java.g"),
		made("2,000 rules", manyRules(2000, 2)),
		made("500 rules at k=4", manyRules(500, 4)),
		made("a Unicode lexer at k=4", unicodeLexer()),
		b.generatedParser(dir, "java", "Java", buildJava),
		b.generatedParser(dir, "cpp", "C++", buildCpp),
	}, os.MkdirAll(dir, 0o777)
}

// manyRules writes a parser of statements, in groups that nest in each other and share a chain of operators.
func manyRules(rules, k int) string {
	const perGroup, levels = 20, 20
	groups := (rules - levels) / perGroup
	var g strings.Builder
	fmt.Fprintf(&g, "class Made extends Parser; options { k=%d; buildAST=true; }\n", k)
	for group := range groups {
		fmt.Fprintf(&g, "g%d : s%[1]d_1", group)
		for s := 2; s < perGroup; s++ {
			fmt.Fprintf(&g, " | s%d_%d", group, s)
		}
		g.WriteString(" ;\n")
		for s := 1; s < perGroup; s++ {
			// Two statements at a time differ only in their kth token.
			fmt.Fprintf(&g, "s%d_%d : K%d^ %s V%d (e0 (COMMA! e0)*)? (OPEN! (g%d)* CLOSE!)? SEMI! ;\n",
				group, s, group*perGroup/8+s/2, strings.Repeat("NAME ", k-2), s, (group+s)%groups)
		}
	}
	for level := range levels - 1 {
		fmt.Fprintf(&g, "e%d : e%d (OP%[1]d^ e%[2]d)* ;\n", level, level+1)
	}
	fmt.Fprintf(&g, "e%d : NAME | LPAREN! e0 RPAREN! ;\n", levels-1)
	return g.String()
}

// unicodeLexer writes a lexer with a kind of word for each block of characters, and strings of all the rest.
func unicodeLexer() string {
	var g strings.Builder
	g.WriteString(`class Made extends Lexer; options { k=4; charVocabulary='\u0000'..'\uFFFE'; }` + "\n")
	for block := 1; block < 250; block++ {
		fmt.Fprintf(&g, `WORD%d : '\u%02[1]x00'..'\u%02[1]x7f' ('\u%02[1]x00'..'\u%02[1]xef' | '0'..'9')* ;`+"\n", block)
		fmt.Fprintf(&g, `TEXT%d : "<<<" '\u%02[1]xff' (~('\u%02[1]xff' | '\\') | '\\' .)* '\u%02[1]xff' ;`+"\n", block)
	}
	return g.String()
}

// generatedParser runs Debian's recognizer for Java on a large file, as each tool generates it.
func (b *bench) generatedParser(dir, folder, language string, build func(dir string) command) comparison {
	example, input := filepath.Join(reference.AntlrExamples, folder, "java"), dir+"/Large.java"
	theirs, ours := filepath.Join(dir, folder, "theirs"), filepath.Join(dir, folder, "ours")
	run := func(dir string) command {
		if language == "Java" {
			return command{args: []string{"java", "-cp", reference.AntlrJar + ":" + dir, "Main", input}}
		}
		return command{args: []string{dir + "/Main", input}}
	}
	return comparison{
		name: "generated " + language + ": java.g on 2 MB", reference: run(theirs), frontd: run(ours), speedup: 1,
		prepare: func() error {
			err := errors.Join(os.WriteFile(input, largeJava(2<<20), 0o666), os.CopyFS(theirs, os.DirFS(example)), os.CopyFS(ours, os.DirFS(example)))
			for _, step := range []func() command{
				func() command { return antlrTool("-o", theirs, theirs+"/java.g") },
				func() command { return antlrTool("-o", theirs, theirs+"/java.tree.g") },
				func() command { return b.cold("antlr", "-o", ours, ours+"/java.g", ours+"/java.tree.g") },
				func() command { return build(theirs) },
				func() command { return build(ours) },
			} {
				if err == nil {
					_, err = b.measure(step())
				}
			}
			return errors.Join(err, parsesCleanly(run(theirs)), parsesCleanly(run(ours)))
		},
	}
}

// parsesCleanly makes sure that a time is not that of giving up, for the drivers succeed even then.
func parsesCleanly(c command) error {
	out, err := exec.Command(c.args[0], c.args[1:]...).CombinedOutput()
	if text := strings.ToLower(string(out)); err == nil && (strings.Contains(text, "exception") || strings.Contains(text, "expect")) {
		return fmt.Errorf("%v: %.1000s", c.args, out)
	}
	return err
}

func buildJava(dir string) command {
	sources, _ := filepath.Glob(dir + "/*.java")
	return command{args: append([]string{"javac", "-nowarn", "-cp", reference.AntlrJar}, sources...)}
}

func buildCpp(dir string) command {
	sources, _ := filepath.Glob(dir + "/*.cpp")
	return command{args: slices.Concat([]string{"g++", "-O2", "-w", "-I", dir, "-o", dir + "/Main"}, sources, []string{"-lantlr"})}
}

// largeJava writes classes within classes, so that no list of siblings is long enough to overflow a destructor's stack.
func largeJava(size int) (text []byte) {
	const class = `	/** A queue of jobs, in order of their weight. */
	static final class Queue%d extends Base implements Runnable {
		private int[] weights = new int[16], spare = {1, 2, 0x1F};
		private String name = "queue \"%[1]d\"";

		public int add(Object job, int weight) throws IllegalStateException {
			int at = size++; // the first free place
			while (at > 0 && weights[(at - 1) >> 1] >= weight) {
				weights[at] = weights[(at - 1) >> 1];
				at = (at - 1) / 2;
			}
			for (int i = 0; i < at; i += 2) total += (long) weights[i] * 3.5e2 - 'x';
			if (job == null || !(job instanceof Job)) throw new IllegalStateException(name + ": " + at);
			else listeners.get(at).changed(this, (Job) job, at != 0 ? weight : -weight);
			try { flush(); } catch (java.io.IOException e) { log.warn(e.getMessage()); } finally { done = true; }
			return at;
		}
	}
`
	for outer := 0; len(text) < size; outer++ {
		text = fmt.Appendf(text, "class Outer%d {\n", outer)
		for inner := range 100 {
			text = fmt.Appendf(text, class, inner)
		}
		text = append(text, "}\n"...)
	}
	return text
}
