header {
package main

import (
	"fmt"
	"strconv"
)
}
options { language = "Go"; }

{
func main() {
	lexer := NewWords("SUM 0x10 2; Éa ? !hi!!; sum ωb; sum 1000; 7")
	parser := NewSums(lexer)
	parser.Filename = "input"
	parser.OnError = func(err *antlr.Error) { fmt.Println("reported:", err) }
	count, total, err := parser.ParseAll(100)
	fmt.Println(count, total, err, parser.AST, lexer.junk)
}
}
class Sums extends Parser;
options { importVocab = Words; buildAST = true; }
tokens { ALL; }

all[start int] returns [count int, total int = start]
{ var n int }
	: (n=line { count++; total += n })* { ## = #([ALL, "all"], ##) } (EOF!)?
	;

protected line returns [n int]
	: "sum"^ (x:NUMBER {len(x.Text) < 4}? { v, _ := strconv.Atoi(x.Text); n += v })+ SEMI!
	|! a:NAME NAME SEMI { #line = #(#NAME, #[a]); fmt.Println($FOLLOW.Has(LITERAL_sum), $FIRST(all).Has(SEMI)) }
	;
	exception catch [problem *antlr.Error] { fmt.Println("handled:", problem); p.Recover($FOLLOW) }
