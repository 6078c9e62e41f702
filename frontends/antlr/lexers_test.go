package antlr_test

import (
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func TestInterpreterTakesSurrogates(t *testing.T) {
	const text = `class L extends Lexer; options { charVocabulary='\0'..'\uFFFE'; k=2; }
		STRING : '"' (~'"')* '"' ; SMILE : "😀" ; CLEF : '\uD834' '\uDD00'..'\uDDFF' ;`
	got := frontdtest.Output(ask(t, grammarRequest(text), &frontdv1.AntlrSelectors{Parse: input(`"a😀"😀𝄞`)}))
	if want := "1:1\tSTRING\t\"\\\"a😀\\\"\"\n1:8\tSMILE\t\"😀\"\n1:12\tCLEF\t\"𝄞\"\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// In the first lexer nextToken recovers, also from an error in a protected rule. In the second the rule does.
const recoveringLexers = `
class A extends Lexer; options { defaultErrorHandler=true; }
AB : 'a' B ';' ; protected B : 'b' ; SPACE : ' ' ;
class B extends Lexer;
AB options { defaultErrorHandler=true; } : "ab;" ; SPACE : ' ' ;
`

const (
	wrongInput      = "ab; ax ab; ab;"
	recoveredTokens = "[ab;][ ][ ][ab;][ ][ab;]\n[ab;][ ][ax][ ][ab;][ ][ab;]\n"
)

// wantRecovered checks a program's tokens, among which it prints <error> for each error.
func wantRecovered(t *testing.T, printed string) {
	t.Helper()
	if strings.Count(printed, "<error>") != 2 || strings.ReplaceAll(printed, "<error>", "") != recoveredTokens {
		t.Errorf("got:\n%swant two errors and:\n%s", printed, recoveredTokens)
	}
}

func TestLexersRecover(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs three compilers")
	}
	generate := func(t *testing.T, dir, emit, header string) {
		write(t, dir+"/g.g", header+recoveringLexers)
		outputs(t, job{grammar: dir + "/g.g", emit: emit}.run(t))
	}
	t.Run("Java", func(t *testing.T) {
		t.Parallel()
		dir := t.TempDir()
		generate(t, dir, "java", "")
		write(t, dir+"/Main.java", `import antlr.*; import java.io.*;
			public class Main {
				static void list(TokenStream lexer) throws Exception {
					for (Token t; (t = lexer.nextToken()).getType() != Token.EOF_TYPE;) System.out.print("[" + t.getText() + "]");
					System.out.println();
				}
				public static void main(String[] args) throws Exception {
					list(new A(new StringReader(args[0])) { public void reportError(RecognitionException e) { System.out.print("<error>"); } });
					list(new B(new StringReader(args[0])) { public void reportError(RecognitionException e) { System.out.print("<error>"); } });
				}
			}`)
		javac(t, dir)
		wantRecovered(t, mustRun(t, dir, "java", "-cp", reference.AntlrJar+":.", "Main", wrongInput))
	})
	t.Run("C++", func(t *testing.T) {
		t.Parallel()
		dir := t.TempDir()
		generate(t, dir, "cpp", "")
		write(t, dir+"/main.cc", `#include <iostream>
			#include <sstream>
			template <class Lexer> struct Listing : Lexer {
				Listing(std::istream& in) : Lexer(in) {}
				void reportError(const antlr::RecognitionException&) { std::cout << "<error>"; }
			};
			template <class Lexer> void list(const char* text) {
				std::istringstream in(text);
				Listing<Lexer> lexer(in);
				for (antlr::RefToken t; (t = lexer.nextToken())->getType() != antlr::Token::EOF_TYPE;) std::cout << "[" + t->getText() + "]";
				std::cout << "\n";
			}
			int main(int, char** argv) { list<A>(argv[1]); list<B>(argv[1]); }`)
		reference.Path(t, reference.AntlrHeaders, "libantlr-dev")
		must(t, build(t, dir, []string{"-w", "-std=c++98"}, []string{"A.cpp", "B.cpp", "main.cc"}))
		wantRecovered(t, mustRun(t, dir, "./program", wrongInput))
	})
	t.Run("Go", func(t *testing.T) {
		t.Parallel()
		dir := goModule(t)
		generate(t, dir, "go", "header { package main }")
		write(t, dir+"/main.go", `package main
			import ("fmt"; "os"; "github.com/frontd/frontd/runtime/antlr")
			func list(lexer *antlr.Lexer) {
				lexer.OnError = func(*antlr.Error) { fmt.Print("<error>") }
				for t, _ := lexer.NextToken(); t.Type != antlr.EOF; t, _ = lexer.NextToken() { fmt.Print("[" + t.Text + "]") }
				fmt.Println()
			}
			func main() { list(&NewA(os.Args[1]).Lexer); list(&NewB(os.Args[1]).Lexer) }`)
		wantRecovered(t, mustRun(t, dir, "go", "run", ".", wrongInput))
	})
}
