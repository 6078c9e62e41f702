class P extends Parser;
a : A expresion ; // ### rule expresion is not defined
expression : B ;
//---
class P extends Parser;
a : A ;
a : B ; // ### redefinition of rule a
//---
class P extends Parser;
a : (A)? b | C ;
b : {x();} c ;
c : a D ; // ### left recursion through a -> b -> c -> a
//---
class L extends Lexer;
A : 'a' B ; // ### rule B is not defined
//---
class L extends Lexer;
a : 'a' ; // ### must start in upper case
//---
class P extends Parser;
A : B ; // ### lexical rule A is defined outside of a lexer
//---
class P extends Parser;
a : 'a' ; // ### a character literal is valid only in a lexer
//---
class P extends Parser;
a : #(A B) ; // ### trees are allowed only in a TreeParser
//---
class P extends Parser;
a : x:A
  | x:B ; // ### label x is already defined
//---
class L extends Lexer;
A : 'z'..'a' ; // ### malformed range
//---
class L extends Lexer;
A : ~("ab" | 'c') ; // ### this subrule cannot be inverted
//---
class L extends Lexer;
A : ~B ; // ### '~' cannot be applied to a lexer rule
B : 'b' ;
//---
class P extends Parser;
a : A[1] ; // ### a token takes arguments only in a lexer
//---
class P extends Parser;
options { buildAst = true; } // ### buildAst is not an option of a Parser
a : A ;
//---
class P extends Parser;
options { k = 0; } // ### k must be a whole number, at least 1
a : A ;
//---
class T extends TreeParser;
options { k = 2; } // ### a tree parser has only k=1
a : A ;
//---
class P extends Parser;
a options { greedy = true; } : A ; // ### greedy is not an option of a parser rule
//---
options { language = "Jva"; } // ### ANTLR 2 has no language "Jva"
class P extends Parser;
a : A ;
//---
options { namespace = "n"; } // ### namespace is not an option of a file in Java
class P extends Parser;
a : A ;
//---
class L extends Lexer;
options { filter = A; } // ### filter rule A must be protected
A : 'a' ;
//---
class P extends Parser;
options { importVocab = L; } // ### cannot find importVocab file 'LTokenTypes.txt'
a : A ;
//---
class P extends Base; // ### grammar Base is not defined
a : A ;
//---
class P extends Parser;
a : A ; exception catch [E e] {}
exception catch [F f] {} // ### rule a already has an exception handler
//---
class P extends Parser;
options { buildAST = true; }
a : A A { f(#A); } ; // ### ambiguous reference to AST element A in rule a
//---
class P extends Parser;
options { buildAST = true; }
a : x:A {
	#a = #(x, [B]; // ### the closing ')' is missing
} ;
//---
class P extends Parser;
a : x:A { f($x.text); } ; // ### ANTLR 2 has no $x
//---
class P extends Parser;
a : A { f($FIRST(b)); } ; // ### names rule b, which is not defined
