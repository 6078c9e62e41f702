// Each name that starts with "wrong" is a mistake, which the compiler must report on its line here.
header {
package main

import "fmt"

var inHeader = wrongHeader
}
options { language = "Go"; }

{
func main() { fmt.Println(`a string
of two lines`); wrongAfterString()


	wrongAfterBlankLines() }
}
class P extends Parser;
options { buildAST = true; }
{
	n int
	longName wrongField
}

a { wrongInit() }
	: A { p.n++; p.n++; if p.n > 2 { wrongSplit() }; wrongSameLine() }
	  { // a comment
		p.n = 1 +
			wrongContinued
	  }
	  b[wrongArgument]
	  wrongTarget=b[1]
	| {wrongGuard}? (B)=> B {wrongAssertion}?
	| x:C { ## = #([A, "a"],
			x)
		wrongAfterTree() }
	;
	exception catch [e *antlr.Error] { wrongHandler() }

b[n int] returns [v int = wrongValue] : B ;
