header { #include <cstdlib> }
options { language = "Cpp"; }

class SumParser extends Parser;
options { importVocab = CalcLexer; defaultErrorHandler = false; }

line returns [long value] : value=sum EOF ;

sum returns [long value] { long next; } : value=term (PLUS next=term { value += next; })* ;

term returns [long value] : value=atom ;

atom returns [long value = 0]
	: n:NUMBER { value = std::atol(n->getText().c_str()); }
	| LPAREN value=sum RPAREN
	;
