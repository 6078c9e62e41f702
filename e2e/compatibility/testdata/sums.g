class Sums extends Parser;
options { k = 2; buildAST = true; }
tokens { NEGATE; }

sum : term (PLUS^ term)* ;
term
  : (NUMBER TIMES) => NUMBER TIMES^ term
  | NUMBER (options { greedy = true; } : "percent")?
  | OPEN! sum CLOSE!
  ;

class SumsLexer extends Lexer;

PLUS : '+' ;
TIMES : '*' ;
OPEN : '(' ;
CLOSE : ')' ;
NUMBER : (DIGIT)+ ;
SPACE : (' ' | '\n') { $setType(Token.SKIP); } ;
protected DIGIT : '0'..'9' ;
