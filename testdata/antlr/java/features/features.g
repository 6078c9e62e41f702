// What Debian's examples leave out. cpp/features has the same in C++.
header {
import java.util.*;
}
options { mangleLiteralPrefix = "KW_"; upperCaseMangledLiterals = true; }

{ class Named extends antlr.CommonAST {} }
/** The parser. */
class FeatureParser extends Parser;
options { k = 2; buildAST = true; exportVocab = Feature; classHeaderSuffix = "Cloneable"; }
tokens { LIST; CALL<AST=CallNode>; PRINT = "print"; }
{
	List<String> notes = new ArrayList<String>();
	AST empty() { return #([LIST, "none"], [CALL]); }
}

program : (statement)* EOF! { #program = #(#[LIST], #program); } ;

statement
{ int n = 0; }
	: (NAME ASSIGN)=> {!LT(1).getText().equals("fixed")}? NAME ASSIGN^ n=value[1] SEMI! { notes.add(#NAME.getText() + n); }
	|! f:NAME args:arguments SEMI { ## = #([CALL, "call"], f, args); }
	| PRINT^ ( value[2] | COMMA { notes.add("comma"); } exception catch [RecognitionException e] { notes.add("inner " + e); } )+ end:SEMI!
	| "skip"! ( options { greedy = false; } : . )* SEMI SEMI
	| "other"^ x:~SEMI ~(SEMI | COMMA) { notes.add(x.getText() + #x.getType() + $FIRST(value).degree() + $FOLLOW.degree() + KW_OTHER); }
	;
	exception [end] catch [MismatchedTokenException e] { notes.add("no end: " + e.getMessage()); }

arguments
	: LPAREN! ( {int count = 0;} : value[count] { count++; } (COMMA! value[count])* )? RPAREN!
	  { if (#arguments == null) #arguments = empty(); }
	;

protected value[int depth] returns [int size = -1] throws RecognitionException
options { defaultErrorHandler = false; }
	: n:NUMBER { n.getText().length() < 4 && !"\"".equals(n.getText()) }? { size = depth + Integer.parseInt(n.getText()); }
	| NAME | STRING
	| LPAREN^ size=value[depth + 1] RPAREN! { #LPAREN.setText("group"); }
	;

class FeatureLexer extends Lexer;
options { k = 3; exportVocab = Feature; caseSensitive = false; caseSensitiveLiterals = false; testLiterals = false; charVocabulary = '\3'..'\377'; }

SPACE   : (' ' | '\t' | '\n' { newline(); })+ { $setType(Token.SKIP); } ;
COMMENT : "/*" ( options { greedy = false; } : . )* "*/" { $setType(Token.SKIP); } ;
NAME options { testLiterals = true; paraphrase = "a \"name\""; } : first:'a'..'z' ('a'..'z' | '\351')* { if (first == 'q') { $append('!'); } } ;
NUMBER
{ int n; }
	: ("0x")=> "0x"! n=HEX[16] { $setText(String.valueOf(n)); }
	| ('0'..'9')+
	;
STRING  : '"'! ( ESCAPE | ~('"' | '\\' | '\n') )* '"'! { String s = $getText; $setText("<" + s + ">"); } ;
TAG options { ignore = BLANK; } : '<' w:WORD '>' { w.setType(NAME); $setToken(w); } ;
ASSIGN : '=' ; SEMI : ';' ; COMMA : ',' ; LPAREN : '(' ; RPAREN : ')' ;
AT : {getColumn() == 1}? '@' (~'\n')* { $setType(STRING); } ;
protected BLANK : (' ')+ ;
protected WORD options { testLiterals = true; } : ('a'..'z')+ ;
protected ESCAPE : '\\'! ( 'n' { $setText("\\n"); } | '"' | '\\' ) ; exception catch [RecognitionException e] { $append("?"); }
protected HEX[int base] returns [int n = 0] : ( d:'0'..'9' { n = n * base + d - '0'; } )+ ;

class FeatureWalker extends TreeParser;
options { buildAST = true; exportVocab = Feature; }

program : #(LIST (statement)*) ;
statement
	: (#(ASSIGN NAME NUMBER))=> #(ASSIGN NAME n:NUMBER) { #n.setText(#NAME_in.getText() + "=" + #n_in.getText()); }
	|! #(ASSIGN a:NAME b:value) { #statement = #(#[CALL, "swap"], #b, #a); }
	| #(PRINT (value | COMMA!)+)
	| #(c:. ~NUMBER (.)*) { #c.setText(#statement_in.getText() + "'"); }
	;
value : NUMBER | NAME | STRING | #(LPAREN value) ;
