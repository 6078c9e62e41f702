header { package main }
options { language = "Go"; }

class Words extends Lexer;
options { charVocabulary = '\0'..'\uFFFE'; defaultErrorHandler = true; }

STRING : '"' (~'"')* '"' ;
SMILE  : "<😀>" ;
ARROW  : "->" ;
SEMI   : ';' ;
SPACE  : ' ' { $setType(antlr.Skip) } ;
