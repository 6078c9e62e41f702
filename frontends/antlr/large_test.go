package antlr_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// keyword returns the nth of kaaaa, kaaab and so on.
func keyword(n int) string {
	letters := []byte("kaaaa")
	for i := len(letters) - 1; n > 0; i-- {
		letters[i] += byte(n % 26)
		n /= 26
	}
	return string(letters)
}

// choiceOf has an alternative for each keyword of a range, with the keyword for the %s.
func choiceOf(format string, from, to int) string {
	var alts []string
	for n := from; n < to; n++ {
		alts = append(alts, fmt.Sprintf(format, `"`+keyword(n)+`"`))
	}
	return strings.Join(alts, "\n| ")
}

// largeGrammar has 20,000 keywords in one rule and 5,000 ranges in another. It also has
// a choice of many alternatives that cannot be merged, and one whose switch would be long.
func largeGrammar() string {
	var ranges, groups []string
	for n := range 5000 {
		ranges = append(ranges, fmt.Sprintf(`'\u%04x'..'\u%04x'`, 0x100+10*n, 0x100+10*n+6))
	}
	groupRules := ""
	for n := range 200 {
		groups = append(groups, fmt.Sprint("g", n))
		groupRules += fmt.Sprintf("g%d : %s..%s ;\n", n, `"`+keyword(100*n)+`"`, `"`+keyword(100*n+99)+`"`)
	}
	return `class P extends Parser; options { buildAST=true; }
		all : (keyword | DOT! pair | COMMA! group | WIDE)* EOF! ;
		keyword : ` + choiceOf("%s", 0, 19_999) + ` |! "` + keyword(19_999) + `" ;
		pair : ` + choiceOf("%s^ (NAME)+", 0, 1500) + ` | n:NAME^ NAME ;
		group : ` + strings.Join(groups, " | ") + " ;\n" + groupRules + `
		class L extends Lexer; options { charVocabulary='\0'..'\uFFFE'; }
		NAME : ('a'..'z')+ ; DOT : '.' ; COMMA : ',' ; SPACE : ' ' { $setType(Token.SKIP); } ;
		WIDE : (` + strings.Join(ranges, " | ") + `)+ ;
		class T extends TreeParser; options { buildAST=true; }
		all : (` + choiceOf("#(%s NAME (NAME!)*)", 1, 1500) + ` | "` + keyword(0) + `" | WIDE | NAME)* ;`
}

var (
	largeInput = fmt.Sprintf("%s %s .%s a b \u0100\uc44c .c d ,%[1]s", keyword(0), keyword(19_999), keyword(1499))
	largeTree  = fmt.Sprintf("%s ( %s a b ) \u0100\uc44c ( c d ) %[1]s", keyword(0), keyword(1499))
)

func TestLargeGrammarInJava(t *testing.T) {
	if testing.Short() {
		t.Skip("javac takes seconds")
	}
	t.Parallel()
	dir := t.TempDir()
	write(t, dir+"/g.g", largeGrammar())
	outputs(t, job{grammar: dir + "/g.g"}.run(t))
	write(t, dir+"/input", largeInput)
	write(t, dir+"/Main.java", `import java.io.*;
		public class Main {
			public static void main(String[] args) throws Exception {
				P parser = new P(new L(new FileReader("input")));
				parser.all();
				System.out.println(parser.getAST().toStringList());
				T walker = new T();
				walker.all(parser.getAST());
				System.out.println(walker.getAST().toStringList());
				System.out.println(parser.getTokenName(PTokenTypes.LITERAL_`+keyword(19_999)+`));
				new P(new L(new StringReader("x"))).keyword();
			}
		}`)
	javac(t, dir)
	got := mustRun(t, dir, "java", "-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-cp", reference.AntlrJar+":.", "Main")
	walked := strings.NewReplacer(" b", "", "( c d )", "c").Replace(largeTree)
	want := fmt.Sprintf(" %s\n %s\n%q\nline 1:1: unexpected token: x\n", largeTree, walked, keyword(19_999))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestLargeGrammarInTheInterpreter(t *testing.T) {
	request := grammarRequest(largeGrammar())
	got := frontdtest.Output(ask(t, request, &frontdv1.AntlrSelectors{Rule: "all", Parse: input(largeInput)}))
	if want := strings.NewReplacer("( ", "(", " )", ")").Replace(largeTree); strings.Join(strings.Fields(got), " ") != want {
		t.Errorf("got %s, want %s", got, want)
	}
	// This lies between two ranges.
	wantError(t, ask(t, request, &frontdv1.AntlrSelectors{Parse: input("\u0107")}), `unexpected character '\u0107'`)
}

// The strings start alike, so no one character tells them apart.
func TestManyStringsInALexerRule(t *testing.T) {
	rule := choiceOf("%s", 0, 20_000) + ` | "kaab" | "` + keyword(7000) + `"`
	result := ask(t, grammarRequest("class L extends Lexer; options { k=5; } K : "+rule+" ;"), &frontdv1.AntlrSelectors{Parse: input("kaabakaab")})
	if got := frontdtest.Output(result); got != "1:1\tK\t\"kaaba\"\n1:6\tK\t\"kaab\"\n" {
		t.Errorf("got %q", got)
	}
	if got := frontdtest.Describe(result); len(result.Diagnostics) != 1 || !strings.Contains(got, "between alts 7001 and 20002") {
		t.Errorf("want one conflict, got:\n%.500s", got)
	}
}
