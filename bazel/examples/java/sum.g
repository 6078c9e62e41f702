// Adds numbers up, as in `1 + 2 + 3`.
header { package sum; }

class SumParser extends Parser;
options { exportVocab = Sum; defaultErrorHandler = false; }

sum returns [long total] { long next; } : total=number (PLUS next=number { total += next; })* EOF ;

number returns [long value] : n:NUMBER { value = Long.parseLong(n.getText()); } ;

class SumLexer extends Lexer;
options { exportVocab = Sum; }

SPACE  : ' ' { $setType(Token.SKIP); } ;
NUMBER : ('0'..'9')+ ;
PLUS   : '+' ;
