options { language = "Cpp"; }

class CalcLexer extends Lexer;

SPACE  : (' ' | '\t' | '\n' { newline(); }) { $setType(antlr::Token::SKIP); } ;
NUMBER : ('0'..'9')+ ;
PLUS   : '+' ;
STAR   : '*' ;
LPAREN : '(' ;
RPAREN : ')' ;
