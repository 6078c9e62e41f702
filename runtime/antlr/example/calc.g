// A calculator with variables: a lexer, a parser that builds a tree, and a tree parser that works it out.
header {
package main

import "strconv"
}

options { language = "Go"; }

class CalcParser extends Parser;
options { buildAST = true; exportVocab = Calc; }
tokens { NEGATE; }

program   : (statement SEMI!)* EOF! ;
statement : "let"^ NAME ASSIGN! sum | sum ;
sum       : product ((PLUS^ | MINUS^) product)* ;
product   : factor ((STAR^ | SLASH^) factor)* ;
factor
	: NUMBER
	| NAME
	| LPAREN! sum RPAREN!
	|! MINUS f:factor { #factor = #([NEGATE, "negate"], f) }
	;

class CalcLexer extends Lexer;
options { exportVocab = Calc; }

SPACE  : (' ' | '\t' | '\r' | '\n' { p.Newline() })+ { $setType(antlr.Skip) } ;
NUMBER options { paraphrase = "a number"; } : DIGITS ('.' DIGITS)? ;
NAME   options { paraphrase = "a name"; } : ('a'..'z')+ ;
ASSIGN : '=' ;
SEMI   options { paraphrase = "';'"; } : ';' ;
PLUS   : '+' ;
MINUS  : '-' ;
STAR   : '*' ;
SLASH  : '/' ;
LPAREN : '(' ;
RPAREN : ')' ;
protected DIGITS : ('0'..'9' | '_'!)+ ;

class Evaluator extends TreeParser;
options { exportVocab = Calc; defaultErrorHandler = false; }
{
	variables map[string]float64
}

statement returns [v float64]
	: #("let" name:NAME v=value) { p.variables[name.Text] = v }
	| v=value
	;

protected value returns [v float64]
{ var a, b float64 }
	: #(PLUS a=value b=value)  { v = a + b }
	| #(MINUS a=value b=value) { v = a - b }
	| #(STAR a=value b=value)  { v = a * b }
	| #(SLASH a=value b=value) { v = a / b }
	| #(NEGATE a=value)        { v = -a }
	| n:NUMBER                 { v, _ = strconv.ParseFloat(n.Text, 64) }
	| x:NAME                   { v = p.variables[x.Text] }
	;
