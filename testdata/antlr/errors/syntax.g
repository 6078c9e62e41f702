grammar Expr; // ### this is an ANTLR 3 or ANTLR 4 grammar
e : e '+' e ;
//---
/** Three. */
lexer grammar L; // ### this is an ANTLR 3 or ANTLR 4 grammar
//---
class P extends Parser;
a : A B
b : C D
  | ) ; // ### expected ';' at the end of the rule, found ')'
//---
class P extends Parser;
a : A { if (x) { y(); } ; // ### this '{' has no closing '}'
//---
class P extends Parser;
a : A /* B ; // ### the comment has no end
//---
class P extends Parser;
a : A /** doc */ B ; // ### a /** comment, which may stand only before a class or a rule
//---
class L extends Lexer;
A : 'ab' ; // ### a character literal has exactly one character
//---
class L extends Lexer;
A : '\q' ; // ### is not an escape of ANTLR's
//---
class L extends Lexer;
A : "open ; // ### the literal has no closing quote
//---
class P extends Parser;
a : b^ ; // ### found '^'
b : B ;
//---
class P extends Parser;
a : ~"x" ; // ### after '~'
//---
class P extends Parser;
a : A @ ; // ### unexpected character "@"
//---
class T extends TreeParser;
a : #(A) ; // ### expected the root's children
//---
class P extends Parser;
options { k = 2 } // ### expected ';' after the option
a : A ;
//---
a : A ; // ### expected 'class Name extends Lexer'
