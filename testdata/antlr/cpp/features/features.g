// What Debian's examples leave out. java/features has the same in Java.
header "pre_include_hpp" {
#include <cstdlib>
#include <iostream>
}
header "post_include_hpp" {
#include "Node.hpp"
}
header "pre_include_cpp" { #define BEFORE 1 }
header "post_include_cpp" { #define AFTER BEFORE }
header { using std::string; }
options { language = "Cpp"; namespace = "outer::inner"; namespaceStd = "std"; namespaceAntlr = "antlr"; mangleLiteralPrefix = "KW_"; upperCaseMangledLiterals = true; }

{ static const int one = AFTER; }
/** The parser. */
class FeatureParser extends Parser;
options { k = 2; buildAST = true; exportVocab = Feature; classHeaderSuffix = "public Notes"; ASTLabelType = "RefNode"; }
tokens { LIST; CALL<AST=CallNode>; PRINT = "print"; }
{
	RefNode empty() { return #([LIST, "none"], [CALL]); }
}

program : (statement)* EOF! { #program = #(#[LIST], #program); } ;

statement
{ int n = 0; }
	: (NAME ASSIGN)=> {LT(1)->getText() != "fixed"}? NAME ASSIGN^ n=value[1] SEMI! { add(#NAME->getText(), n); }
	|! f:NAME args:arguments SEMI { ## = #([CALL, "call"], f, args); }
	| PRINT^ ( value[2] | COMMA { 
#if AFTER
		add("comma", one);
\#endif
	 } exception catch [antlr::RecognitionException& e] { add("inner " + e.toString()); } )+ end:SEMI!
	| "skip"! ( options { greedy = false; } : . )* SEMI SEMI
	| "other"^ x:~SEMI ~COMMA { add(x->getText(), #x->getType() + $FIRST(value).toArray().size() + $FOLLOW.toArray().size() + KW_OTHER); }
	;
	exception [end] catch [antlr::MismatchedTokenException& e] { add("no end: " + e.getMessage()); }

arguments
	: LPAREN! ( {int count = 0;} : value[count] { count++; } (COMMA! value[count])* )? RPAREN!
	  { if (!#arguments) #arguments = empty(); }
	;

protected value[int depth, const string& unused = "none"] returns [int size = -1]
options { defaultErrorHandler = false; }
	: n:NUMBER { n->getText().length() < 4 && n->getText() != "\"" }? { size = depth + std::atoi(n->getText().c_str()); }
	| NAME | STRING
	| LPAREN^ size=value[depth + 1] RPAREN! { #LPAREN->setText("group"); }
	;

class FeatureLexer extends Lexer;
options { k = 3; exportVocab = Feature; caseSensitive = false; caseSensitiveLiterals = false; testLiterals = false; charVocabulary = '\3'..'\377'; }

SPACE   : (' ' | '\t' | '\n' { newline(); })+ { $setType(antlr::Token::SKIP); } ;
COMMENT : "/*" ( options { greedy = false; } : . )* "*/" { $setType(antlr::Token::SKIP); } ;
NAME options { testLiterals = true; paraphrase = "a \"name\""; } : first:'a'..'z' ('a'..'z' | '\351')* { if (first == 'q') { $append('!'); } } ;
NUMBER
{ int n; }
	: ("0x")=> "0x"! n=HEX[16] { $setText(char(n + 33)); }
	| ('0'..'9')+
	;
STRING  : '"'! ( ESCAPE | ~('"' | '\\' | '\n') )* '"'! { string s = $getText; $setText("<" + s + ">"); } ;
TAG options { ignore = BLANK; } : '<' w:WORD '>' { w->setType(NAME); $setToken(w); } ;
ASSIGN : '=' ; SEMI : ';' ; COMMA : ',' ; LPAREN : '(' ; RPAREN : ')' ;
AT : {getColumn() == 1}? '@' (~'\n')* { $setType(STRING); } ;
protected BLANK : (' ')+ ;
protected WORD options { testLiterals = true; } : ('a'..'z')+ ;
protected ESCAPE : '\\'! ( 'n' { $setText("\\n"); } | '"' | '\\' ) ; exception catch [antlr::RecognitionException& e] { $append("?"); }
protected HEX[int base] returns [int n = 0] : ( d:'0'..'9' { n = n * base + d - '0'; } )+ ;

class FeatureWalker extends TreeParser;
options { buildAST = true; exportVocab = Feature; ASTLabelType = "RefNode"; }

program : #(LIST (statement)*) ;
statement
	: (#(ASSIGN NAME NUMBER))=> #(ASSIGN NAME n:NUMBER) { #n->setText(#NAME_in->getText() + "=" + #n_in->getText()); }
	|! #(ASSIGN a:NAME b:value) { #statement = #(#[CALL, "swap"], #b, #a); }
	| #(PRINT (value | COMMA!)+)
	| #(c:. ~NUMBER (.)*) { #c->setText(#statement_in->getText() + "'"); }
	;
value : NUMBER | NAME | STRING | #(LPAREN value) ;
